"""LCSC's BOM tool."""

from __future__ import annotations

from ..lines import Bom, Line
from ..table import Cell, Table

_OPTIONAL = ("Manufacturer", "Description", "LCSC Part Number", "Package", "Customer Part Number")


def has_number(line: Line) -> bool:
    return bool(line.lcsc or line.mpn)


def table(bom: Bom) -> Table:
    rows: list[list[Cell]] = [["Quantity", "Manufacture Part Number", *(f"{name}(optional)" for name in _OPTIONAL)]]
    for line in bom.lines:
        described = line.described(has_number(line))
        rows.append(
            [bom.order(line), line.mpn, line.manufacturer, described, line.lcsc, line.package, line.designators]
        )
    return rows
