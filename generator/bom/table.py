"""Rows of cells as CSV that neither an importer nor a spreadsheet misreads."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Callable, Sequence
from typing import Union

Cell = Union[str, int, float, None]
Table = Sequence[Sequence[Cell]]  # the header first

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")
_CONTROL = re.compile(r"[\x00-\x1f\x7f]")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|sept|oct|nov|dec)"
_REWRITTEN = re.compile(  # text that a spreadsheet takes for a number, date or time, and then shows otherwise
    r"0\d[\d.,]*|[\d.,]{12,}|\d*[.,]\d*0|\d*,[\d,]+|\.\d+|[\d.,]+e[+-]?\d+|\(\d+\)|true|false"
    rf"|\d{{1,4}}[-/:]\d{{1,4}}(?:[-/:]\d{{1,4}})?|\d+\.\d+\.\d+|{_MONTH}[-/ ]?\d{{1,4}}|\d{{1,2}}[-/ ]?{_MONTH}"
    r"|\d{1,2} [ap]m?",
    re.ASCII | re.IGNORECASE,
)


def spreadsheet_would_change(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 250 and bool(_REWRITTEN.fullmatch(cell))


def spreadsheet_csv(table: Table) -> bytes:
    """For opening in a spreadsheet: marked as UTF-8, with `0603` written as `="0603"`."""
    return codecs.BOM_UTF8 + _csv(table, lambda text: f'="{text}"' if spreadsheet_would_change(text) else _inert(text))


def upload_csv(table: Table) -> bytes:
    """For a vendor's importer, which needs part numbers bare. Marked as UTF-8 only where it is more than ASCII."""
    data = _csv(table, _inert)
    return data if data.isascii() else codecs.BOM_UTF8 + data


def _inert(text: str) -> str:
    """No spreadsheet runs this, even one that splits the line at semicolons."""
    text = re.sub(r';(?=[\s"]*[=+@-])', ";'", _CONTROL.sub(" ", text).strip())
    return "'" + text if text.startswith(_FORMULA_STARTS) else text


def _csv(table: Table, guard: Callable[[str], str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(
        [guard(cell) if isinstance(cell, str) else _number(cell) for cell in row] for row in table
    )
    return text.getvalue().encode("utf-8", "replace")


def _number(cell: float | None) -> str:
    return "" if cell is None else f"{cell:.6f}".rstrip("0").rstrip(".")
