"""A schematic symbol. Lengths are in grid units of 2.54 mm, with y downwards as on a sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

Point = tuple[float, float]
LEFT, RIGHT, UP, DOWN = (-1.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 1.0)


class SymbolPin(NamedTuple):
    terminal: str  # what a circuit calls it
    number: str  # the pad
    name: str
    type: str  # KiCad's electrical type
    at: Point  # where a wire meets it
    inward: Point  # the direction from there to the body
    length: float
    hidden: bool = False


class Shape(NamedTuple):
    """A "line" through its points, a "box" between two corners, an "arc" through three, or a "circle".

    A circle's points are its centre and one on its rim.
    """

    kind: str
    points: Sequence[Point]
    fill: str = "none"  # or "outline", or "background"
    bold: bool = True


class Symbol(NamedTuple):
    name: str
    prefix: str  # of its references
    description: str
    pins: Sequence[SymbolPin]
    shapes: Sequence[Shape]
    show_names: bool = False
    show_numbers: bool = False
    power: bool = False  # its value names a net in the whole project


class Outline(NamedTuple):
    """Where an IC's pins sit: by name, each at its distance from the top or from the left."""

    width: float
    height: float
    left: Mapping[str, float]
    right: Mapping[str, float]
    top: Mapping[str, float]
    bottom: Mapping[str, float]
