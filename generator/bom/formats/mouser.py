"""Mouser's BOM import."""

from __future__ import annotations

from ..lines import Bom, Line
from ..table import Cell, Table

_HEADER = ("Mfr Part Number (Input)", "Manufacturer Part Number", "Mouser Part Number", "Manufacturer Name")


def has_number(line: Line) -> bool:
    return bool(line.mouser or line.mpn)


def table(bom: Bom) -> Table:
    rows: list[list[Cell]] = [[*_HEADER, "Description", "Quantity 1", "Customer Part Number"]]
    for line in bom.lines:
        described = f"{line.described(has_number(line))} {line.package}".strip()
        rows.append([line.mpn, line.mpn, line.mouser, line.manufacturer, described, bom.order(line), line.designators])
    return rows
