"""The floor plan: the IC's cluster, the power stage above it, the connectors at the edges, and the outline."""

from __future__ import annotations

import math

from ...core.circuit import NetKind
from ...core.parts.part import Kind
from ..instance import Instance
from .cluster import place_cluster
from .geometry import ANGLES, DOWN, LEFT, RIGHT, UP, Box, Point, snap, snap_up, turned
from .plan import Placed, Plan
from .pours import pour
from .silk import length_of, name_pins, pin_names, place_references, place_title
from .stage import Stage

_CHANNEL = 3.0  # mm between groups of parts, for tracks and for references
_BORDER = 1.0  # mm from the outermost courtyard or text to the edge


def place_parts(plan: Plan, instance: Instance) -> None:
    cluster = place_cluster(plan)
    stage = Stage(plan)
    stage.place()
    taken = [part.body for part in cluster] + [shape.box for shape in plan.kept]
    _stack(plan, stage, taken)
    taken += [part.body for part in stage.parts]
    spare = [part for part in plan.waiting.values() if part.component.part.kind is not Kind.CONNECTOR]
    taken += _row_below(plan, spare, Box.union(taken))

    for way, net in stage.ends.items():
        connector = _connector_for(plan, net, load=bool(stage.floating) and way == RIGHT)
        _at_side(plan, connector, net, way, stage.rail, taken)
        stage.connect(connector)
        taken.append(connector.body)
    sides, others = Box.union(taken), list(plan.waiting.values())
    labelled = [part for part in plan.parts.values() if part not in others]
    taken += place_references(plan, instance, labelled, sides._replace(bottom=math.inf))
    _at_bottom(plan, others, Box.union(part.body for part in cluster), taken)
    place_references(plan, instance, others, Box.union([*taken, *(part.body for part in others)]))
    pour(plan, stage)
    content = _content(plan)
    place_title(plan, content)
    left, top, right, bottom = _content(plan).grown(_BORDER)
    plan.outline = Box(-snap_up(-left, 0.5), -snap_up(-top, 0.5), snap_up(right, 0.5), snap_up(bottom, 0.5))


def _content(plan: Plan) -> Box:
    boxes = [part.body for part in plan.parts.values()] + [part.label.box for part in plan.parts.values() if part.label]
    boxes += [label.box for label in plan.labels] + [box for pour in plan.pours for box in pour.boxes]
    return Box.union(boxes)


def _stack(plan: Plan, stage: Stage, cluster: list[Box]) -> None:
    """The switches' gates come over their pins, and the stage as low as the cluster lets it."""
    gates = [part.largest("G") for part in stage.parts if part.component.part.kind is Kind.NMOS]
    pins = [pad for pad in plan.ic.pads if plan.kinds.get(pad.net) is NetKind.GATE and pad.box.bottom < 0]
    x = snap(Box.union(pad.box for pad in pins).centre[0] - Box.union(pad.box for pad in gates).centre[0])
    channel = max(_CHANNEL, plan.widest + 1.5)
    bodies = [part.body.moved(x, 0) for part in stage.parts]
    bodies.append(Box.union(bodies)._replace(bottom=stage.half))
    lift = max(
        body.bottom + channel - box.top
        for body in bodies
        for box in cluster
        if body.left < box.right + channel and box.left < body.right + channel
    )
    stage.move(x, -snap_up(lift))


def _row_below(plan: Plan, parts: list[Placed], above: Box) -> list[Box]:
    """For whatever belongs neither to a pin nor to the rail."""
    done: list[Placed] = []
    for part in parts:
        del plan.waiting[part.role]
        part.turn(90)
        part.move(done[-1].x if done else plan.ic.body.left, above.bottom + _CHANNEL - part.body.top)
        plan.slide(part, RIGHT, done, 1.0)
        done.append(part)
    return [part.body for part in done]


def _connector_for(plan: Plan, net: str, load: bool) -> Placed:
    """Where the LEDs hang from the supply, both connectors are on its net."""
    connectors = [part for part in plan.waiting.values() if net in part.component.pins.values()]
    return plan.waiting.pop(min(connectors, key=lambda part: (part.slot == "J_PANEL") != load).role)


def _face(connector: Placed, way: Point) -> None:
    """A terminal block takes its wires from outside. A header's pins count downwards, or to the right."""
    if "TerminalBlock" in connector.footprint.fixed:
        connector.turn(next(angle for angle in ANGLES if turned(DOWN, angle) == way))
    else:
        connector.point("1", LEFT if way == DOWN else UP)


def _at_side(plan: Plan, connector: Placed, net: str, way: Point, rail: float, taken: list[Box]) -> None:
    _face(connector, way)
    terminal = next(terminal for terminal, own in connector.component.pins.items() if own == net)
    connector.move(0, rail - connector.box(terminal).centre[1])
    names = max(length_of(name) for name in pin_names(connector).values()) + 0.4
    beside = [box for box in taken if box.top < connector.body.bottom + 1 and connector.body.top < box.bottom + 1]
    edge = Box.union(taken).reach(way) + _CHANNEL - connector.body.reach(way)
    inner = connector.body.way_past(Box.union(beside), way, max(names, plan.widest) + 0.5)
    connector.advance(way, snap_up(max(edge, inner)))
    name_pins(plan, connector, (-way[0], 0))


def _at_bottom(plan: Plan, connectors: list[Placed], cluster: Box, taken: list[Box]) -> None:
    """Beside the cluster if there is room, so that the board is no taller than it must be."""
    whole = Box.union(taken)
    for connector in connectors:
        del plan.waiting[connector.role]
        _face(connector, DOWN)
    length = sum(connector.body.width + _CHANNEL for connector in connectors) + _CHANNEL
    if cluster.left - whole.left >= whole.right - cluster.right:
        left = max(whole.left, cluster.left - length)
    else:
        left = min(whole.right - length + 2 * _CHANNEL, cluster.right + 2 * _CHANNEL)
    floor = whole.bottom
    for connector in connectors:
        connector.move(snap_up(left - connector.body.left), -connector.body.bottom)
        names = max(length_of(name) for name in pin_names(connector).values()) + 0.4
        body = connector.body
        over = [box.bottom for box in taken if box.left < body.right + 1 and body.left < box.right + 1]
        floor = max(floor, max(over, default=whole.top) + max(names, plan.widest) + 1 + body.height)
        left = body.right + _CHANNEL
    for connector in connectors:
        connector.move(0, snap_up(floor + connector.y) - connector.y)
        name_pins(plan, connector, UP)
