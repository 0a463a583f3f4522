"""The closed forms against a current that is integrated step by step."""

import math

import pytest

from backlit.core.converter import divider_gain, waveform, worst_case
from backlit.core.limits import Limits
from backlit.core.loop import Loop

STEPS = 4000


def one_cycle(topology, vin, vout, inductance, frequency, duty, start):
    """(inductor, input, output) currents at each step."""
    current, samples = start, []
    for step in range(STEPS):
        on = step + 0.5 < duty * STEPS
        from_input, to_output = on or topology == "boost", not on or topology == "buck"
        current = max(current + (vin * from_input - vout * to_output) / inductance / frequency / STEPS, 0.0)
        samples.append((current, current * from_input, current * to_output))
    return zip(*samples)


def mean(values):
    return sum(values) / len(values)


def alternating(values):
    return math.sqrt(mean([value**2 for value in values]) - mean(values) ** 2)


@pytest.mark.parametrize("inductance", [100e-6, 3e-6], ids=["continuous", "discontinuous"])
@pytest.mark.parametrize(("topology", "vin", "vout"), [("boost", 9, 28), ("buck-boost", 12, 17), ("buck", 24, 10)])
def test_waveform(topology, vin, vout, inductance):
    wave = waveform(topology, vin, vout, 0.3, inductance, 300e3)
    assert (wave.valley < 0) == (inductance < 10e-6)
    coil, source, load = one_cycle(topology, vin, vout, inductance, 300e3, wave.duty, max(wave.valley, 0))
    assert coil[-1] == pytest.approx(max(wave.valley, 0), abs=2e-3)
    assert mean(load) == pytest.approx(0.3, rel=5e-3)
    assert (wave.peak, wave.average) == pytest.approx((max(coil), mean(coil)), rel=5e-3)
    assert wave.rms == pytest.approx(math.sqrt(mean([each**2 for each in coil])), rel=5e-3)
    assert (wave.input_rms, wave.output_rms) == pytest.approx((alternating(source), alternating(load)), rel=1e-2)
    for charge, current in ((wave.input_charge, source), (wave.output_charge, load)):
        level = mean(current)
        assert charge == pytest.approx(mean([max(each - level, 0) for each in current]) / 300e3, rel=2e-2)


@pytest.mark.parametrize(
    ("topology", "vin", "vout"),
    [
        ("boost", (6, 12, 20), (24, 26, 28)),
        ("buck", (18, 24, 30), (9, 14, 17)),
        ("buck-boost", (6, 12, 20), (9, 14, 17)),
    ],
)
def test_no_point_inside_the_ranges_is_worse_than_the_worst_case(topology, vin, vout):
    worst = worst_case(topology, Limits(*vin), Limits(*vout), 0.4, 47e-6, 300e3, 0.85)
    grid = [
        waveform(
            topology,
            vin[0] + (vin[2] - vin[0]) * i / 28,
            vout[0] + (vout[2] - vout[0]) * j / 8,
            0.4,
            47e-6,
            300e3,
            0.85,
        )
        for i in range(29)
        for j in range(9)
    ]
    for field in ("ripple", "peak", "rms", "input_rms", "output_rms"):
        assert getattr(worst, field) == pytest.approx(max(getattr(wave, field) for wave in grid), rel=0.01), field
    assert worst.valley == pytest.approx(min(wave.valley for wave in grid), abs=0.01)


def test_a_divider_counts_each_tolerance_once():
    gain = divider_gain(Limits.around(10e3, 0.01), Limits.around(10e3, 0.01))
    assert gain == pytest.approx((20 / 10.1, 2, 20 / 9.9))


def test_an_integrator_and_a_pole_at_its_crossover_leave_45_degrees():
    capacitance = 1e-3 / (2 * math.pi * 1e3) / math.sqrt(2)
    loop = Loop(1e-3, 0.0, capacitance, 0.0, lambda frequency: 1 / (1 + 1j * frequency / 1e3), estimate=False)
    assert loop.margins() == pytest.approx((1e3, 45), rel=5e-3)
