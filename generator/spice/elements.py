"""The circuit's parts as SPICE elements, with the parasitics that the loss estimate also uses."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Callable

from ...core import losses
from ...core.circuit import GND, PGND, Circuit, Component, NetKind
from ...core.errors import InputError
from ...core.limits import assume
from ...core.parts.groups import effective, esr_of
from ...core.parts.part import CAPACITORS, DIODES, FETS, Kind

GATE_THRESHOLD = 1.5  # V: under every drive here, so that it decides nothing
OFF_RESISTANCE = 1e8
_BODY_DIODE = 0.6, 0.5  # its knee and its resistance
_FUSE_RESISTANCE = 1e-3  # where none is stated


def number(value: float) -> str:
    """Plain exponents, as SPICE reads both `m` and `M` as milli."""
    if not math.isfinite(value):
        raise InputError("The circuit cannot be simulated, as a value in it is not known. See `backlit design`.")
    return f"{value:.6g}"


def comment(text: str) -> str:
    """Anybody's text, fit to follow `* `: one line, with nothing that continues a line or that ngspice expands."""
    return " ".join(re.sub(r"[^A-Za-z0-9 _.,:()/+%-]", "_", text).split())


def node(net: str) -> str:
    """The net tie is ideal, so both grounds are node 0."""
    return "0" if net in (GND, PGND) else net


def diode(name: str, anode: str, cathode: str, knee: float, resistance: float) -> str:
    """A knee and a straight line.

    With a junction, ngspice can take a solution for converged while the diode still conducts backwards.
    """
    return f"B{name} {anode} {cathode} I=max(v({anode},{cathode}) - {number(knee)}, 0)/{number(resistance)}"


def part_lines(circuit: Circuit, bias: Callable[[Component], float]) -> Iterator[str]:
    """Every part but the IC, the connectors and the net tie. `bias` gives the DC voltage across a capacitor."""
    for each in circuit.components.values():
        if each.part.kind not in (Kind.IC, Kind.CONNECTOR, Kind.NET_TIE):
            yield f"* {comment(f'{each.role}: {each.purpose}, ' + (each.part.mpn or 'no part number'))}"
            yield from _elements(circuit, each, bias)


def drain_lines(fet: Component, capacitance: float) -> Iterator[str]:
    """What a ringing drain meets."""
    drain, source = node(fet.pins["D"]), node(fet.pins["S"])
    yield f"* {fet.role}: all the capacitance on its drain, and its body diode"
    yield f"C{fet.reference} {drain} {source} {number(capacitance)}"
    yield diode(fet.reference, source, drain, *_BODY_DIODE)


def _is_drawn_backwards(circuit: Circuit) -> bool:
    """The inductor's current counts as positive towards the low-side switch."""
    low = circuit.components.get("Q_SW")
    return low is not None and circuit.components["L"].pins["1"] == low.pins["D"]


def _elements(circuit: Circuit, component: Component, bias: Callable[[Component], float]) -> list[str]:
    name, part = component.reference, component.part
    at = {terminal: node(net) for terminal, net in component.pins.items()}
    if part.kind in FETS:
        # Not against a sense resistor: the solver's first guess at turn-on puts volts there, and would open it again.
        source = at["S"] if circuit.nets[component.pins["S"]].kind is NetKind.SWITCHING else "0"
        control = f"{at['G']} {source}" if part.kind is Kind.NMOS else f"{at['S']} {at['G']}"
        resistances = f"ron={number(losses.on_resistance(part))} roff={OFF_RESISTANCE:g}"
        return [
            f"S{name} {at['D']} {at['S']} {control} {name}_fet",
            f".model {name}_fet sw vt={GATE_THRESHOLD} {resistances}",
        ]
    if part.kind in DIODES:
        knee = losses.forward_voltage(part._replace(forward_current=1.0), 0.0)
        stated_at = assume(part.forward_current, assume(part.current, 1.0))
        slope = (losses.forward_voltage(part, stated_at) - knee) / stated_at
        return [diode(name, at["A"], at["K"], knee, slope)]
    if part.kind is Kind.FUSE:
        return [f"R{name} {at['1']} {at['2']} {number(assume(part.resistance, _FUSE_RESISTANCE))}"]
    if part.kind is Kind.RESISTOR:
        if component.role == "R_RT":  # the clock's period is made from this parameter
            return [f".param R_RT={number(part.value)}", f"{name} {at['1']} {at['2']} {{R_RT}}"]
        return [f"{name} {at['1']} {at['2']} {number(part.value)}"]
    if part.kind in CAPACITORS:
        value, resistance = effective(part, bias(component)).typ, esr_of(part)
    else:
        value, resistance = part.value, losses.winding_resistance(part)
        if _is_drawn_backwards(circuit):
            at = {"1": at["2"], "2": at["1"]}
    return [f"R{name} {at['1']} {name}_r {number(resistance)}", f"{name} {name}_r {at['2']} {number(value)}"]
