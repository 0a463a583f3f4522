"""Heat in the power parts. A catalogue gives few of the facts needed, so these are estimates that err high."""

from __future__ import annotations

import math
from typing import NamedTuple

from .limits import assume, clamp, least, most
from .parts.part import Kind, Part

HOT_RDS = 1.5  # Rds(on) near 100 °C over its 25 °C figure
HOT_COPPER = 1.25  # a winding near 90 °C
GATE_RESISTANCE = 2.0  # Ω inside a small FET
MILLER_SHARE = 0.22  # of the gate charge at 10 V: the part that moves while the drain does
LEAKAGE_DOUBLING = 15.0  # °C
RESISTOR_FULL_POWER, RESISTOR_NO_POWER = 70.0, 155.0  # °C: the usual derating line of chip resistors

# Stand-ins for a part that is flagged or whose source is silent, so that the rest can still be estimated.
_RDS, _DCR, _GATE_CHARGE, _FORWARD_VOLTAGE = 0.1, 0.1, 20e-9, 0.8


class GateDrive(NamedTuple):
    voltage: float
    resistance: float


def on_resistance(fet: Part) -> float:
    return assume(fet.resistance, _RDS) * HOT_RDS


def winding_resistance(inductor: Part) -> float:
    return assume(inductor.resistance, _DCR) * HOT_COPPER


def gate_charge(fet: Part, drive: float) -> float:
    """At this drive. Charge grows about as Vgs + 1 V; where its Vgs is not stated, taking 4.5 V errs high."""
    stated = fet.gate_charge * (drive + 1) / (assume(fet.gate_charge_voltage, 4.5) + 1)
    return assume(stated, assume(2 * fet.ciss * drive, _GATE_CHARGE))


def input_capacitance(fet: Part) -> float:
    return assume(fet.ciss, gate_charge(fet, 5.0) / 5.0)


def switching_time(fet: Part, drive: GateDrive) -> float:
    """One edge of the drain, with the plateau at half the drive."""
    return MILLER_SHARE * gate_charge(fet, 10.0) * (drive.resistance + GATE_RESISTANCE) / (drive.voltage / 2)


def drain_capacitance(fet: Part, voltage: float) -> float:
    """Coss is stated near 25 V and falls as the root of the voltage above that."""
    return assume(fet.coss, input_capacitance(fet) / 5) * least(1.0, 4 / 3 * math.sqrt(25 / most(voltage, 1.0)))


def fet_loss(
    fet: Part, drive: GateDrive, rms: float, voltage: float, valley: float, peak: float, frequency: float
) -> float:
    """Conduction, both edges, and the drain's charge at turn-on."""
    edges = voltage * (most(valley, 0.0) + peak) * switching_time(fet, drive) / 2
    return rms * rms * on_resistance(fet) + (edges + drain_capacitance(fet, voltage) * voltage**2 / 2) * frequency


def forward_voltage(diode: Part, current: float) -> float:
    """A knee at 60 % of the stated drop, and a straight line through the stated point."""
    stated_at = assume(diode.forward_current, assume(diode.current, current))
    return assume(diode.forward_voltage, _FORWARD_VOLTAGE) * (0.6 + 0.4 * current / stated_at)


def diode_loss(
    diode: Part, average: float, flowing: float, voltage: float, duty: float, valley: float, frequency: float,
    ambient: float,
) -> float:  # fmt: skip
    """Conduction at the current `flowing`, leakage while it blocks for `duty`, and reverse recovery."""
    # The stated leakage is a maximum at the rated voltage; it is taken to fall with the square of the voltage.
    leakage = assume(diode.leakage * (voltage / diode.voltage) ** 2, 0.0) * 2 ** ((ambient - 25) / LEAKAGE_DOUBLING)
    recovery = assume(diode.recovery, 50e-9) if diode.kind is Kind.ULTRAFAST else 0.0
    recovered = most(valley, 0.0) * recovery / 4 * frequency
    return average * forward_voltage(diode, flowing) + voltage * (leakage * duty + recovered)


def resistor_rating(power: float, ambient: float) -> float:
    """The rating that a resistor needs to shed `power` at this ambient."""
    return power / clamp((RESISTOR_NO_POWER - ambient) / (RESISTOR_NO_POWER - RESISTOR_FULL_POWER), 0.05, 1.0)
