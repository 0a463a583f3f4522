"""What L and C_OUT do when no string holds their voltage: at the start, and when the string opens."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...limits import clamp, least, most
from . import data


class Start(NamedTuple):
    peak: float  # in L
    time_over_trip: float


def start_up(
    current: float, trip: float, flux: float, period: float, drop: float, inductance: float, capacitance: float
) -> Start:
    """From `current` in L and an empty C_OUT, with the shortest pulse, of `flux` volt-seconds, in every `period`.

    CS cannot shorten such a pulse. The pulses' mean voltage, less `drop`, rings L and C_OUT, unless the IC stops first.
    """
    step, root = flux / inductance, math.sqrt(inductance * capacitance)
    pushed = most(flux / period - drop, 0.0) * root / inductance
    amplitude = math.hypot(current, pushed)
    after_peak = math.acos(clamp(trip / amplitude, 0.0, 1.0))
    before_peak = least(after_peak, math.atan2(pushed, current))
    stopped = trip + step * data.FAULT_TIME / period
    return Start(least(amplitude, stopped) + step / 2, (before_peak + after_peak) * root)


def overshoot(current: float, inductance: float, capacitance: float) -> float:
    """Beyond VIN, when the string opens: C_OUT reaches VIN with the switch closed and `current` still in L."""
    return current * math.sqrt(inductance / capacitance)
