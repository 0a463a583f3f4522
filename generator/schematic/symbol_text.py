"""Symbols as KiCad's library text, for a `.kicad_sym` and for a sheet's own copy."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ...symbols.model import DOWN, LEFT, RIGHT, UP, Point, Shape, Symbol, SymbolPin
from ..sexpr import number, quote
from .geometry import MM

_PIN_ANGLES = {RIGHT: 0, UP: 90, LEFT: 180, DOWN: 270}
_FONT = "(effects (font (size 1.27 1.27)))"
_HIDDEN = "(effects (font (size 1.27 1.27)) (hide yes))"


def library_text(symbols: Iterable[Symbol]) -> str:
    body = "".join(f"\t{symbol_text(symbol, symbol.name)}\n" for symbol in symbols)
    return f'(kicad_symbol_lib (version 20241209) (generator "backlit")\n{body})\n'


def symbol_text(symbol: Symbol, name: str) -> str:
    real = not symbol.prefix.startswith("#")
    flags = [
        "(power)" * symbol.power,
        "(pin_numbers (hide yes))" * (not symbol.show_numbers),
        "(pin_names (offset 0.762))" if symbol.show_names else "(pin_names (offset 0) (hide yes))",
        f"(exclude_from_sim no) (in_bom {'no' if symbol.prefix == 'NT' else 'yes'}) (on_board yes)",
    ]
    lines = [
        f"(symbol {quote(name)} {' '.join(filter(None, flags))}",
        f'(property "Reference" {quote(symbol.prefix)} (at 5.08 3.81 0) {_FONT if real else _HIDDEN})',
        f'(property "Value" {quote(symbol.name)} (at 5.08 1.27 0) {_FONT})',
        f'(property "Footprint" "" (at 0 0 0) {_HIDDEN})',
        f'(property "Datasheet" "" (at 0 0 0) {_HIDDEN})',
        f'(property "Description" {quote(symbol.description)} (at 0 0 0) {_HIDDEN})',
        f"(symbol {quote(symbol.name + '_1_1')}",
        *(f"\t{_shape(shape)}" for shape in symbol.shapes),
        *(f"\t{_pin(pin)}" for pin in symbol.pins),
        "))",
    ]
    return "\n\t\t".join(lines)


def _xy(point: Point) -> str:
    """A library's y runs upwards."""
    return f"{number(point[0] * MM)} {number(-point[1] * MM)}"


def _shape(shape: Shape) -> str:
    points = [_xy(point) for point in shape.points]
    style = f"(stroke (width {0.254 if shape.bold else 0}) (type default)) (fill (type {shape.fill}))"
    if shape.kind == "box":
        return f"(rectangle (start {points[0]}) (end {points[1]}) {style})"
    if shape.kind == "arc":
        return f"(arc (start {points[0]}) (mid {points[1]}) (end {points[2]}) {style})"
    if shape.kind == "circle":
        return f"(circle (center {points[0]}) (radius {number(math.dist(*shape.points) * MM)}) {style})"
    return f"(polyline (pts {' '.join(f'(xy {point})' for point in points)}) {style})"


def _pin(pin: SymbolPin) -> str:
    return (
        f"(pin {pin.type} line (at {_xy(pin.at)} {_PIN_ANGLES[pin.inward]}) (length {number(pin.length * MM)})"
        f"{' (hide yes)' * pin.hidden} (name {quote(pin.name)} {_FONT})"
        f" (number {quote(pin.number)} (effects (font (size 1.016 1.016)))))"
    )
