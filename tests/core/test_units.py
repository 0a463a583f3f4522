import random

import pytest

from backlit.core.units import format_quantity, format_value, parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("80mA", "A", 0.08), ("0.08 A", "A", 0.08), ("80\u00a0mA", "A", 0.08), ("80 ma", "A", 0.08),
        ("0,3 MHz", "Hz", 3e5), ("300KHz", "Hz", 3e5), ("300k", "Hz", 3e5), ("3e5 Hz", "Hz", 3e5),
        ("4k7", "Ω", 4700), ("0R075", "Ω", 0.075), ("R10", "Ω", 0.1), ("75m", "Ω", 0.075), ("1M", "Ω", 1e6),
        ("15 k\u2126", "Ω", 15e3), ("15 kOhm", "Ω", 15e3), ("100R", "Ω", 100),
        ("22\u00b5H", "H", 22e-6), ("22\u03bcH", "H", 22e-6), ("22uH", "H", 22e-6), ("4u7", "H", 4.7e-6),
        ("85C", "°C", 85), ("85 °C", "°C", 85), ("85 ℃", "°C", 85), ("85 ºC", "°C", 85), ("−40 °C", "°C", -40),
        ("3V3", "V", 3.3), ("１２ V", "V", 12), ("30 %", "%", 0.3), ("5 mm", "m", 5e-3),
    ],
)  # fmt: skip
def test_spellings(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "reason"),
    [
        ("80 mV", "A", "is not in A"), ("22 uF", "H", "is not in H"), ("300 kH", "Hz", "is not in Hz"),
        ("185 °F", "°C", "is not in °C"), ("358 K", "°C", "is not in °C"), ("3V3", "A", "is not in A"),
        ("2,200 kHz", "Hz", "could mean 2.200 or 2200"), ("2 200 kHz", "Hz", "space inside"),
        ("", "V", "not a number"), ("nan V", "V", "not a number"), ("1e999 V", "V", "too large"),
        ("9-16 V", "V", "is not in V"), ("1" * 99, "V", "not a number"),
    ],
)  # fmt: skip
def test_refusals(text, unit, reason):
    with pytest.raises(ValueError, match=reason):
        parse_quantity(text, unit)


def test_printing():
    assert [format_value(*each) for each in ((15e3, "Ω"), (22e-6, "H"), (0.075, "Ω"))] == ["15k", "22uH", "75m"]
    assert format_quantity(0.99996, "A") == "1 A"
    assert format_quantity(0.0801, "A") == "80.1 mA"
    assert format_quantity(float("nan"), "A") == "unknown"


def test_what_is_printed_reads_back():
    rng = random.Random(1)
    for _ in range(500):
        value, unit = 10 ** rng.uniform(-11, 8), rng.choice(["V", "A", "Hz", "Ω", "F", "H"])
        assert parse_quantity(format_quantity(value, unit, 9), unit) == pytest.approx(value, rel=1e-8)
