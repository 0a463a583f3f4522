import csv
import math

import pytest

from backlit.core.parts.catalogue import builtin_catalogue
from backlit.core.parts.ceramic import bias_fraction, extrapolation, temperature_fraction
from backlit.core.parts.part import Kind, Part
from support import SHARED_PARTS

CURVES = SHARED_PARTS / "mlcc_dc_bias.csv"


def ceramic(package, microfarads, rating, dielectric):
    return Part(Kind.CERAMIC, package=package, value=microfarads / 1e6, voltage=rating, dielectric=dielectric)


@pytest.mark.skipif(not CURVES.exists(), reason="Murata's curves are absent")
def test_the_model_stays_just_under_muratas_curves():
    ratios = {}
    with CURVES.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            package, value, rating, dielectric, _ = row["source_file"].split(", ")
            part = ceramic(package, float(value[:-2]), float(rating[:-1]), dielectric)
            volts = float(row["DC Bias[V]"])
            assert extrapolation(part, volts) == ""
            ratio = bias_fraction(part, volts) * part.value / float(row["Capacitance[F]"])
            ratios.setdefault(row["mpn_base"], []).append(ratio)
    every = [ratio for curve in ratios.values() for ratio in curve]
    assert len(ratios) == 12
    assert max(every) <= 1
    assert min(every) > 0.48
    assert sum(every) / len(every) > 0.73
    assert min(ratios["GRM31CR71H475KA12"]) > 0.85  # the X7R part


@pytest.mark.parametrize(
    ("part", "volts", "microfarads"),
    [
        (ceramic("1206", 4.7, 50, "X7R"), 10, 4.09),  # Murata GRM31CR71H475KA12
        (ceramic("1206", 4.7, 50, "X7R"), 25, 2.53),
        (ceramic("1206", 4.7, 50, "X7R"), 50, 1.15),
        (ceramic("1206", 10, 50, "X5R"), 25, 1.75),  # GRT31CR61H106KE01
        (ceramic("0805", 10, 25, "X5R"), 0, 5.9),  # GRM21BR61E106KA73
        (ceramic("0805", 10, 25, "X5R"), 12.5, 1.64),
        (ceramic("0603", 1, 50, "X5R"), 5, 0.647),  # GRT188R61H105KE13
    ],
)
def test_measured_points(part, volts, microfarads):
    assert 0.75 * microfarads < bias_fraction(part, volts) * part.value * 1e6 <= microfarads


def test_larger_cases_come_out_as_such_parts_usually_do():
    assert 0.35 < bias_fraction(ceramic("1210", 10, 50, "X7S"), 28) < 0.50
    assert 0.30 < bias_fraction(ceramic("1210", 4.7, 100, "X7R"), 60) < 0.40


def test_capacitance_only_falls_with_bias_of_either_sign():
    for part in builtin_catalogue().of_kind(Kind.CERAMIC):
        shares = [bias_fraction(part, part.voltage * step / 10) for step in range(11)]
        assert shares == sorted(shares, reverse=True)
        assert shares[0] <= 1 and shares[-1] > 0
        assert bias_fraction(part, -part.voltage) == shares[-1]


@pytest.mark.parametrize("part", [ceramic("0603", 0.001, 1000, "C0G"), Part(Kind.ELECTROLYTIC, value=1e-4)])
def test_c0g_and_electrolytics_keep_their_value(part):
    assert bias_fraction(part, 50) == 1
    assert extrapolation(part, 50) == ""


@pytest.mark.parametrize("missing", [{"package": ""}, {"dielectric": ""}, {"voltage": math.nan}])
def test_a_missing_fact_never_helps(missing):
    part = ceramic("1210", 4.7, 50, "X7R")
    assert 0 < bias_fraction(part._replace(**missing), 24) < bias_fraction(part, 24)
    assert "unknown" in extrapolation(part._replace(**missing), 24)


def test_unknown_in_gives_unknown_out():
    assert math.isnan(bias_fraction(ceramic("1210", 4.7, 50, "X7R"), math.nan))
    assert math.isnan(bias_fraction(ceramic("1210", math.nan, 50, "X7R"), 12))


@pytest.mark.parametrize(
    ("dielectric", "share"),
    [("X7R", 0.85), ("X5R", 0.85), ("X7S", 0.78), ("X7T", 0.67), ("Y5V", 0.18), ("C0G", 0.997), ("", 0.18)],
)
def test_temperature_classes(dielectric, share):
    assert temperature_fraction(ceramic("0805", 1, 50, dielectric)) == pytest.approx(share)


def test_extrapolation_names_what_lies_outside():
    assert extrapolation(ceramic("1210", 4.7, 100, "X7S"), 60) == "100 V rating, 1210 case, X7S dielectric"
    assert extrapolation(ceramic("0603", 0.1, 50, "X7R"), 5) == "value under 1 µF"
    assert extrapolation(ceramic("1206", 4.7, 50, "X7R"), 60) == "bias above the rating"
