"""JLCPCB's assembly BOM and placement file. Both are for one board."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..lines import NO_PART_NUMBER, Bom, Line, reference_order
from ..table import Cell, Table

MAX_DESIGNATORS = 200  # on one line


class Placement(NamedTuple):
    """A footprint's centre in mm, with y upwards, and KiCad's angle for it."""

    reference: str
    x: float
    y: float
    bottom: bool
    angle: float


def has_number(line: Line) -> bool:
    return bool(line.lcsc or line.mpn)


def table(bom: Bom) -> Table:
    pieces = (piece for line in bom.lines for piece in line.split(MAX_DESIGNATORS))
    rows = [[_comment(piece), piece.designators, piece.package, piece.lcsc] for piece in pieces]
    return [["Comment", "Designator", "Footprint", "LCSC Part #"], *rows]


def _comment(line: Line) -> str:
    """Without an LCSC code, the comment is all that JLCPCB has to find the part by."""
    if line.lcsc:
        return line.value or line.mpn
    if line.mpn:
        repeats = not line.value[:1].isdigit() and line.value.upper() in line.mpn.upper()
        return line.mpn if repeats or line.value == line.mpn else f"{line.value} {line.mpn}"
    return f"{line.summary} ({NO_PART_NUMBER.lower()})".strip()


def placement_table(placements: Iterable[Placement]) -> Table:
    rows: list[list[Cell]] = [["Designator", "Mid X", "Mid Y", "Layer", "Rotation"]]
    for part in sorted(placements, key=lambda part: reference_order(part.reference)):
        # JLCPCB looks at a bottom part from below, flipped left to right; KiCad from above, flipped top to bottom.
        angle = round(180 - part.angle if part.bottom else part.angle, 4) % 360
        x, y = round(part.x, 4) + 0.0, round(part.y, 4) + 0.0
        rows.append([part.reference, x, y, "Bottom" if part.bottom else "Top", angle])
    return rows
