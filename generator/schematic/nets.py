"""From a composed sheet to its wires, junctions and net names; and the proof that it draws the circuit."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...symbols.model import LEFT, RIGHT, UP, Point
from .geometry import Box, step
from .sheet import Label, Sheet

Segment = tuple[Point, Point]


class DrawingError(Exception):
    """The drawing is not the circuit. That is our fault, never the user's, and nothing may be written."""


class Wiring(NamedTuple):
    segments: dict[Segment, str]  # each with its net
    junctions: list[Point]
    labels: list[Label]
    open_pins: dict[str, Point]  # of the IC, by name


def connect(sheet: Sheet) -> Wiring:
    pins = [(point, each.nets.get(name, ""), name) for each in sheet.placed for name, point in each.pins.items()]
    named = [(point, net) for point, net, _ in pins] + [(label.at, label.net) for label in sheet.labels]
    segments = _split(sheet.wires, [point for point, _ in named])
    parents: dict[Point, Point] = {}

    def island(point: Point) -> Point:
        while (parent := parents.get(point, point)) != point:
            parents[point] = parents.get(parent, parent)
            point = parent
        return point

    for start, end in segments:
        parents[island(start)] = island(end)
    nets: dict[Point, str] = {}
    for point, net in named:
        if nets.setdefault(island(point), net) != net:
            raise DrawingError(f"The drawing joins {net or 'an open pin'} to {nets[island(point)]} at {point}.")
    # An island is tied to the others of its net by a label or a ground symbol.
    tied = {island(label.at) for label in sheet.labels}
    tied |= {island(each.at) for each in sheet.placed if each.symbol.prefix == "#PWR"}
    loose = [(root, net) for root, net in nets.items() if net and root not in tied]
    if split := [net for net, count in Counter(net for _, net in loose).items() if count > 1]:
        raise DrawingError(f"The drawing leaves {split[0]} in pieces.")
    ends = Counter(point for segment in segments for point in segment)
    if stray := {point for point, count in ends.items() if count == 1} - {point for point, _ in named}:
        raise DrawingError(f"A wire ends in nothing at {min(stray)}.")
    roles = {each.key for each in sheet.placed}
    for role in sheet.circuit.components.keys() - roles:
        if not (sheet.instance.embedded and role.startswith("J_")):
            raise DrawingError(f"{role} is not on the sheet.")

    with_nets = {segment: nets[island(segment[0])] for segment in segments}
    labels, taken = list(sheet.labels), obstacles(sheet)
    for root, net in loose:
        own = [segment for segment in segments if island(segment[0]) == root]
        labels.append(_name(net, own or [(root, root)], taken))
        taken.append(labels[-1].box)
    ends.update(point for point, _, _ in pins)
    if crossed := [point for point, count in ends.items() if count > 3]:
        raise DrawingError(f"Four wires meet at {crossed[0]}, which reads as a crossing.")
    junctions = sorted(point for point, count in ends.items() if count > 2)
    return Wiring(with_nets, junctions, labels, {name: point for point, net, name in pins if not net})


def obstacles(sheet: Sheet) -> list[Box]:
    """Everything that text must keep clear of."""
    boxes = [Box.around(wire, 0.05) for wire in sheet.wires]
    for each in sheet.placed:
        boxes += [each.body, *(caption.box for caption in each.captions.values())]
        for pin in each.symbol.pins:
            ends = [each.point(pin.at), each.point(step(pin.at, pin.inward, pin.length))]
            left, top, right, bottom = Box.around(ends, 0.05)
            room = 0.7 if each.symbol.show_numbers else 0.0  # a number stands above its pin, or on its left
            boxes.append(
                Box(left - room, top, right, bottom)
                if ends[0][0] == ends[1][0]
                else Box(left, top - room, right, bottom)
            )
    return boxes + [each.box for each in sheet.labels] + [each.box for each in sheet.notes]


def _split(wires: list[Segment], stops: list[Point]) -> list[Segment]:
    """The wires without overlaps, cut wherever a pin, a label or another wire's end touches them."""
    points = {*stops, *(point for wire in wires for point in wire)}
    lines: dict[tuple[int, float], list[Point]] = defaultdict(list)
    for point in sorted(points):
        lines[0, point[0]].append(point)
        lines[1, point[1]].append(point)
    pieces: set[Segment] = set()
    for wire in wires:
        start, end = sorted(wire)
        axis = 0 if start[0] == end[0] else 1
        on = [point for point in lines[axis, start[axis]] if start <= point <= end]
        pieces.update(zip(on, on[1:]))
    # Two pieces in one line with nothing at their joint are one wire.
    touching: dict[Point, list[Segment]] = defaultdict(list)
    for piece in pieces:
        for point in piece:
            touching[point].append(piece)
    idle = {
        point
        for point, at in touching.items()
        if len(at) == 2 and (at[0][0][0] == at[0][1][0]) == (at[1][0][0] == at[1][1][0])
    } - set(stops)
    merged: dict[Point, Point] = {}
    segments = []
    for start, end in sorted(pieces):
        first = merged.pop(start) if start in idle else start
        if end in idle:
            merged[end] = first
        else:
            segments.append((first, end))
    return segments


def _name(net: str, segments: list[Segment], taken: list[Box]) -> Label:
    """A label for the net on one of its wires, in the first place where its text is clear."""
    reach = Box.around((point for segment in segments for point in segment), 8)
    near = [box for box in taken if box.meets(reach)]
    for margin in (0.15, 0.0):
        for label in _places(net, segments):
            left, top, right, bottom = label.box
            box = Box(
                left - (label.direction == LEFT) * margin,
                top - margin,
                right + (label.direction != LEFT) * margin,
                bottom,
            )
            if not any(map(box.meets, near)):
                return label
    raise DrawingError(f"There is no room to name {net}.")


def _places(net: str, segments: list[Segment]) -> Iterator[Label]:
    """Along the longest level wire, then beside an upright one, then overhanging."""
    level = sorted((each for each in segments if each[0][1] == each[1][1]), key=lambda each: each[0][0] - each[1][0])
    upright = sorted((each for each in segments if each[0][1] != each[1][1]), key=lambda each: each[0][1] - each[1][1])

    def along(segment: Segment) -> list[Point]:
        (x, y), (end_x, end_y) = segment
        halves = round(2 * (end_x - x + end_y - y))
        return [(x + n / 2, y) if y == end_y else (x, y + n / 2) for n in (*range(1, halves + 1), 0)]

    for segment in level:
        for point in along(segment):
            if (label := Label(net, point, RIGHT)).box.right <= segment[1][0]:
                yield label
    for direction in (RIGHT, LEFT, UP):
        for segment in upright + level * (direction != UP):
            points = along(segment)
            for point in points[1:] + points[:1]:
                yield Label(net, point, direction)
