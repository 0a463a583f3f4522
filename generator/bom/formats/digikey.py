"""DigiKey's list upload, where the buyer maps the columns."""

from __future__ import annotations

from ..lines import Bom, Line
from ..table import Cell, Table


def has_number(line: Line) -> bool:
    return bool(line.digikey or line.mpn)


def table(bom: Bom) -> Table:
    rows: list[list[Cell]] = [["Quantity", "Part Number", "Customer Reference"]]
    for line in bom.lines:
        wanted = "" if has_number(line) else f"{line.described(False)} {line.package}"
        rows.append([bom.order(line), line.digikey or line.mpn, f"{line.designators} {wanted}".strip()])
    return rows
