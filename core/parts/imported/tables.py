"""A CSV file or a workbook as rows of text, however it was saved."""

from __future__ import annotations

import csv
import io
import itertools
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...textfile import decode, read_bytes
from .columns import header_score

MAX_BYTES = 200_000_000
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
HEADER_WITHIN = 50  # rows

Rows = Iterator[tuple[int, list[str]]]  # each row with its number as an editor shows it

# A file that is not Unicode does not say what it is. Of these, the one that gives most unit signs is taken.
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp949", "cp950", "mac_roman", "cp437", "cp850", "cp1251")
_SIGNS = re.compile(r"\d ?[µμ][FHAs]|[\dkmM] ?[Ω\u2126]|±\d|\d ?(?:°C|℃)|插件|型号|封装|型番")
_DELIMITERS = ",;\t|"
_MAX_LINE = 100_000  # characters


class Table(NamedTuple):
    name: str  # of a workbook's sheet; empty for CSV
    rows: Rows
    decimal_mark: str = ""  # where the format settles it
    code_page: str = ""  # where the text's encoding had to be guessed
    ends_mid_line: bool = False


def read_tables(path: Path) -> Iterator[Table]:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError(f"{path} is not a file. A catalogue is a CSV or xlsx file.")
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        from .xlsx import read_sheets

        for name, rows in read_sheets(data, str(path), MAX_COLUMNS):
            yield Table(name, _limited(rows, path), ".")
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old .xls workbook, or has a password. Save it as .xlsx or CSV without one.")
    elif data.count(b"\n") > MAX_ROWS + 1:
        raise _too_long(path)
    else:
        text, code_page = _text(data.rstrip(b"\x1a"), path)
        rows = _csv_rows(text, _delimiter(text), path)
        yield Table("", _limited(rows, path), "", code_page, not text.endswith("\n"))


def _limited(rows: Rows, path: Path) -> Rows:
    for count, (number, cells) in enumerate(rows):
        if count > MAX_ROWS:
            raise _too_long(path)
        if len(cells) > MAX_COLUMNS and any(cells[MAX_COLUMNS:]):
            raise InputError(f"{path} has more than the limit of {MAX_COLUMNS:,} columns in row {number}.")
        yield number, cells[:MAX_COLUMNS]


def _too_long(path: Path) -> InputError:
    return InputError(f"{path} has more than the limit of {MAX_ROWS:,} rows. Filter it first.")


def _text(data: bytes, path: Path) -> tuple[str, str]:
    if b"\0" in data or data.startswith((b"\xff\xfe", b"\xfe\xff")) or _decoded(data, "utf-8") is not None:
        return decode(data, str(path)), ""
    # Lines may come from different sources, as when a UTF-8 export was extended in an old editor.
    lines = [(line, _decoded(line, "utf-8")) for line in data.splitlines(keepends=True)]
    mixed = sum(text is not None and not text.isascii() for _, text in lines) >= sum(text is None for _, text in lines)
    foreign = [line for line, text in lines if text is None or not (mixed or text.isascii())]
    sample = b"".join(foreign[:2000])
    readings = {name: text for name in _CODE_PAGES if (text := _decoded(sample, name)) is not None}
    code_page = max(readings, key=lambda name: len(_SIGNS.findall(readings[name])))
    texts = (text if mixed and text is not None else line.decode(code_page, "replace") for line, text in lines)
    return decode("".join(texts).encode(), str(path)), code_page


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _delimiter(text: str) -> str:
    """The one that finds the best header among the first lines."""
    lines = text[: HEADER_WITHIN * _MAX_LINE].split("\n", HEADER_WITHIN)[:HEADER_WITHIN]

    def score(delimiter: str) -> int:
        records = csv.reader([line[:_MAX_LINE] + "\n" for line in lines], delimiter=delimiter, skipinitialspace=True)
        best = 0
        try:
            for cells in records:
                best = max(best, header_score(cells[:MAX_COLUMNS]))
        except csv.Error:
            pass  # with the wrong delimiter, quotes do not pair up
        return best

    return max(_DELIMITERS, key=score)


def _csv_rows(text: str, delimiter: str, path: Path) -> Rows:
    lines, again = itertools.tee(io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            source = list(itertools.islice(again, reader.line_num - number + 1))
            if len(source) > 1 or (source[0].count('"') % 2 and not source[0].endswith("\n")):
                # A stray quote would swallow the rows after it without a word.
                list(csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path} is cut short or damaged: a quotation mark in the row on line {number} is not closed."
        ) from None
