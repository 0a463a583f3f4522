"""A buyer's parts list, with an account of every row in it."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...limits import known
from ..numbers import stated
from ..part import DIODES, Kind, Part
from ..prices import Offer
from .cells import currency_in, notations_of
from .columns import AMPS_OR_ID, Column, header_score, read_header, units_under
from .rows import RowReader, Unusable
from .tables import HEADER_WITHIN, Rows, Table, read_tables

_SAMPLE = 2000  # rows from which a file's decimal mark is judged
_WORDY = {"mpn", "manufacturer", "lcsc", "package", "kind", "configuration", "description", "size", "stock", "quantity"}
_GUARDED = re.compile(r'="(.*)"|\'([\d=+-].*)')  # what keeps a spreadsheet from changing a text
_NAMES_A_NUMBER = re.compile(r"mpn|lcsc|part|p/n|number|nummer|#| no")
_IN_AMPS = re.compile(r"\d ?m?A(?: ?\(T[aAcC]\))?$")
_UNSEEN = re.compile(r"\x1b\[[\d;]*m|[\0-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u2060\ufeff]")
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width letters and digits

_Row = tuple[int, list[str]]
_Cells = dict[str, list[tuple[Column, str]]]


class Fault(NamedTuple):
    """Rows with the same thing wrong."""

    reason: str
    rows: int
    example: str  # the first of them


class Imported(NamedTuple):
    source: str
    rows: int  # under a header and not blank: len(parts) and the rows of `unusable`
    parts: tuple[Part, ...]
    offers: tuple[Offer, ...]  # of every row with a part number, usable or not
    unusable: tuple[Fault, ...]
    unread: tuple[Fault, ...]  # cells that were left unknown, in rows that are used all the same
    currency: str
    remarks: tuple[str, ...]

    @property
    def notes(self) -> list[str]:
        """The account for people."""
        if not self.rows:
            return list(self.remarks)
        reasons = "; ".join(f"{fault.rows:,} × {fault.reason}, such as {fault.example}" for fault in self.unusable)
        left = f" {self.rows - len(self.parts):,} cannot be used: {reasons}." if reasons else ""
        leaky = sum(part.kind in DIODES and not known(part.leakage) for part in self.parts)
        lacking = [f"{self.source}: {leaky:,} × diode of unknown leakage, which some circuits pass over."] * bool(leaky)
        if unrated := [part.mpn for part in self.parts if part.kind is Kind.RESISTOR and not known(part.voltage)]:
            lacking.append(
                f"{self.source}: {len(unrated):,} × resistor with no voltage rating, such as {unrated[0][:40]}. These "
                "are picked only as sense resistors: add a Voltage column to use them elsewhere."
            )
        return [f"{self.source}: {len(self.parts):,} of {self.rows:,} rows are usable.{left}", *lacking, *self.cautions]

    @property
    def cautions(self) -> list[str]:
        """What bears on prices and stock as much as on a design."""
        unread = [
            f"{self.source}: {f.rows:,} × {f.reason}, taken as unknown, such as {f.example}." for f in self.unread
        ]
        return [*unread, *self.remarks]


class _Tally:
    def __init__(self) -> None:
        self._faults: dict[str, Fault] = {}

    def add(self, reason: str, place: str, detail: str) -> None:
        fault = self._faults.get(reason) or Fault(reason, 0, f"{place} ({detail})" if detail else place)
        self._faults[reason] = fault._replace(rows=fault.rows + 1)

    @property
    def faults(self) -> tuple[Fault, ...]:
        return tuple(sorted(self._faults.values(), key=lambda fault: -fault.rows))


def load_catalogue(path: Path | str, *, offers_only: bool = False) -> Imported:
    """Read a CSV or xlsx parts list. With `offers_only`, ratings are not read and there are no `parts`."""
    path = Path(path)
    loader = _Loader(path, offers_only)
    headerless = [table.name for table in read_tables(path) if not loader.read(table)]
    if not loader.has_header:
        raise InputError(
            f"{path} is not a parts list: none of its first {HEADER_WITHIN} rows is a header with a column of part "
            "numbers. Name that column MPN, Manufacturer Part Number or LCSC."
        )
    if headerless:
        loader.remarks.append(f"{path.name}: no part numbers on the sheets {', '.join(headerless[:10])}.")
    return loader.result()


class _Loader:
    def __init__(self, path: Path, offers_only: bool) -> None:
        self.has_header = False
        self.remarks: list[str] = []
        self._path, self._offers_only = path, offers_only
        self._rows = 0
        self._offers: dict[tuple[str, str, str], Offer] = {}
        self._parts: dict[tuple[str, str, str], Part] = {}
        self._unusable, self._unread = _Tally(), _Tally()
        self._currency = ""

    def read(self, table: Table) -> bool:
        """False where the table has rows but no header."""
        top = list(itertools.islice(table.rows, HEADER_WITHIN))
        if any(cell.strip().lower().startswith("dc bias") for _, cells in top[:5] for cell in cells[1:]) and not any(
            header_score(cells) for _, cells in top
        ):
            self.has_header = True
            self.remarks.append(f"{self._path.name} holds DC-bias curves, not a parts list, so it adds no parts.")
            return True
        scores = [header_score(cells) for _, cells in top]
        if not any(scores):
            return not top
        self.has_header = True
        # The first real header, but not a title block's "Part number: | 123".
        start = next(index for index, score in enumerate(scores) if score >= min(3, max(scores)))
        rows = self._by_fact(itertools.chain(top[start:], table.rows), table)
        sample = list(itertools.islice(rows, _SAMPLE))
        numbers: dict[Column, set[str]] = {}
        for _, cells, _ in sample:
            for column, text in (cell for fact in cells.keys() - _WORDY for cell in cells[fact]):
                numbers.setdefault(column, set()).add(text)
        titles = [table.name, *(" ".join(cells) for _, cells in top[:start]), self._path.stem]
        reader = RowReader(notations_of(numbers, table.delimiter), titles)
        for number, cells, misshapen in itertools.chain(sample, rows):
            self._add(reader, f"{table.name} row {number}".strip(), cells, misshapen)
        if not sample:
            self.remarks.append(f"{self._path.name}: there are no rows under the header.")
        if table.code_page:
            self.remarks.append(f"{self._path.name} is not plain UTF-8, and was read as {table.code_page}.")
        return True

    def _by_fact(self, rows: Rows, table: Table) -> Iterator[tuple[int, _Cells, str]]:
        """Each row's cells by fact, and what is wrong with its shape. The first row is a header; later ones may be."""
        columns: list[tuple[int, Column]] = []
        width = 0
        units_row = None
        for (number, cells), following in _with_next(rows):
            if number == units_row:
                continue
            if not width or _may_be_header(cells):
                read = [read_header(_clean(cell)) for cell in cells]
                if following and (units := units_under(read, following[1])):
                    read, units_row = units, following[0]
                columns, width = [(index, column) for index, column in enumerate(read) if column.fact], len(cells)
                continue
            if not "".join(cells).strip():
                continue
            found: _Cells = {}
            for index, column in columns:
                text = _clean(cells[index]) if index < len(cells) else ""
                if text and (column.fact != AMPS_OR_ID or column.unit or _IN_AMPS.search(text)):
                    found.setdefault(column.fact, []).append((column, text))
            misshapen = ""
            if not table.name and any(cell.strip() for cell in cells[width:]):
                misshapen = "more cells than the header (put quotes around a cell with a comma)"
            elif table.ends_mid_line and following is None and len(cells) < width:
                misshapen = "cut short at the end of the file"
            yield number, found, misshapen

    def _add(self, reader: RowReader, place: str, cells: _Cells, misshapen: str) -> None:
        self._rows += 1
        faults: dict[str, str] = {}
        name = ""
        try:
            if misshapen:
                raise Unusable(misshapen)
            offer = self._in_one_currency(reader.offer(cells, faults), cells, faults)
            name = (offer.mpn or offer.lcsc)[:40]
            key = (offer.mpn.upper(), offer.manufacturer.upper(), offer.lcsc)
            if earlier := self._offers.get(key):  # another price break, or another kind of reel
                prices = tuple(sorted(dict(offer.prices + earlier.prices).items())[:100])
                stocks = [stock for stock in (offer.stock, earlier.stock) if stock is not None]
                offer = earlier._replace(prices=prices, stock=max(stocks, default=None))
            self._offers[key] = offer
            if key in self._parts:
                self._parts[key] = self._parts[key]._replace(prices=offer.prices, stock=offer.stock)
                raise Unusable("repeats an earlier row, to which its prices are added")
            if not self._offers_only:
                self._parts[key] = reader.part(cells, offer, faults)
        except Unusable as unusable:
            self._unusable.add(unusable.reason, place, ": ".join(filter(None, [name, unusable.detail])))
            return
        for fact, detail in faults.items():
            self._unread.add(f"unreadable {fact.replace('_', ' ')}", place, detail)

    def _in_one_currency(self, offer: Offer, cells: _Cells, faults: dict[str, str]) -> Offer:
        for column, text in cells.get("price", []) + cells.get("currency", []):
            currency = currency_in(text) or currency_in(column.unit)
            self._currency = self._currency or currency
            if currency and currency != self._currency:
                faults["price"] = f"it is in {currency}, and earlier ones are in {self._currency}"
                return offer._replace(prices=())
        return offer

    def result(self) -> Imported:
        found = tuple(self._parts.values()), tuple(self._offers.values())
        faults = self._unusable.faults, self._unread.faults
        return Imported(self._path.name, self._rows, *found, *faults, self._currency, tuple(self.remarks))


def _may_be_header(cells: list[str]) -> bool:
    """Lists that were pasted one under another bring their headers with them."""
    return bool(_NAMES_A_NUMBER.search(" ".join(cells).lower())) and header_score(cells) >= 2


def _with_next(rows: Iterable[_Row]) -> Iterator[tuple[_Row, _Row | None]]:
    own, ahead = itertools.tee(rows)
    next(ahead, None)
    return itertools.zip_longest(own, ahead)


@lru_cache(maxsize=8192)
def _clean(cell: str) -> str:
    text = stated(cell if cell.isascii() and cell.isprintable() else _UNSEEN.sub("", cell).translate(_NARROW))
    if text[:1] in ("=", "'") and (guarded := _GUARDED.fullmatch(text)):
        return stated(guarded[1] or guarded[2] or "")
    return text
