"""Our own CSV: everything about each line, for people."""

from __future__ import annotations

from ..lines import Bom, Line
from ..table import Cell, Table

_HEADER = ["References", "Quantity", "Order Quantity", "Value", "Ratings", "Footprint", "Manufacturer", "MPN", "LCSC"]
_HEADER += ["DigiKey", "Mouser", "Description", "Required", "Second Source", "Note"]


def table(bom: Bom) -> Table:
    prices = ["Unit Price", "Line Cost", "Stock"] if bom.priced else []
    return [_HEADER + prices, *(_row(bom, line) for line in bom.lines)]


def _row(bom: Bom, line: Line) -> list[Cell]:
    row: list[Cell] = [line.designators, line.quantity, bom.order(line), line.value, line.rating_text, line.footprint]
    row += [line.manufacturer, line.mpn, line.lcsc, line.digikey, line.mouser, line.description]
    row += [line.required, line.second_source, f"{line.note} {bom.supply_note(line)}".strip()]
    if bom.priced:
        row += [bom.price(line), bom.cost(line), line.offer.stock if line.offer else None]
    return row
