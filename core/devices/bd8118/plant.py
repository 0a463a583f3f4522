"""A voltage-mode boost, small-signal. The load is a current sink, so it adds no damping."""

from __future__ import annotations

import math
from typing import Callable

from ... import converter
from ...converter import BOOST
from ...loop import Plant

Admittance = Callable[[float], complex]  # of the output capacitors, by frequency


def effective_inductance(vin: float, vout: float, inductance: float) -> float:
    """As the output capacitors see it."""
    return inductance / (1 - converter.duty_cycle(BOOST, vin, vout)) ** 2


def continuous_plant(
    vin: float, vout: float, iout: float, inductance: float, resistance: float, ramp: float, output: Admittance
) -> Plant:
    """The LC resonance, damped by the inductor's path and the capacitors' ESR, and the right-half-plane zero."""
    share = 1 - converter.duty_cycle(BOOST, vin, vout)
    zero = converter.right_half_plane_zero(BOOST, vin, vout, iout, inductance)

    def plant(frequency: float) -> complex:
        series = (resistance + 2j * math.pi * frequency * inductance) / share**2
        return vout / share / ramp * (1 - 1j * frequency / zero) / (1 + series * output(frequency))

    return plant


def discontinuous_plant(vin: float, vout: float, iout: float, duty: float, ramp: float, output: Admittance) -> Plant:
    """The output current goes as duty² / (vout − vin), and the inductor keeps nothing from cycle to cycle."""
    _, falling = converter.inductor_voltages(BOOST, vin, vout)
    return lambda frequency: 2 * iout / (duty * ramp) / (iout / falling + output(frequency))
