"""The cells of an xlsx workbook, read as a stream. Formulas give the results that were stored with them."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from xml.parsers import expat

from ...errors import InputError

MAX_UNPACKED_BYTES = 1_000_000_000
MAX_SHARED_STRINGS = 5_000_000

_CHUNK = 1 << 16
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, ValueError, EOFError, RuntimeError, OSError)
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", **{str(number): "d" for number in range(14, 23)}}
_LITERALS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')

_Event = tuple[str, dict[str, str], str]  # an element that has closed: its name, attributes and own text


def read_sheets(data: bytes, source: str, most_columns: int) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """The name and the numbered rows of each sheet that is not hidden."""
    try:
        book = _Workbook(data, source, most_columns)
    except _DAMAGE:
        raise _damaged(source) from None
    for name, member in book.sheets:
        yield name, book.rows(member)


def _damaged(source: str) -> InputError:
    return InputError(f"{source} is cut short, damaged or not an xlsx workbook. Save it again as .xlsx or CSV.")


class _Workbook:
    def __init__(self, data: bytes, source: str, most_columns: int) -> None:
        self._source, self._most_columns = source, most_columns
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{source} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB.")
        links = [own for name, own, _ in self._events("xl/_rels/workbook.xml.rels") if name == "Relationship"]
        members = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
        by_type = {link["Type"].rpartition("/")[2]: members[link["Id"]] for link in links}
        sheets = {
            members[next(text for key, text in own.items() if key.endswith(":id"))]: own["name"]
            for name, own, _ in self._events("xl/workbook.xml")
            if name == "sheet" and own.get("state", "visible") == "visible"
        }
        self.sheets = [(name, member) for member, name in sheets.items()]
        self._strings = self._read_strings(by_type["sharedStrings"]) if "sharedStrings" in by_type else []
        self._formats = self._read_formats(by_type["styles"]) if "styles" in by_type else []

    def _events(self, member: str) -> Iterator[_Event]:
        closed: list[_Event] = []
        opened: list[dict[str, str]] = []
        text: list[str] = []

        def start(_: str, attributes: dict[str, str]) -> None:
            opened.append(attributes)
            text.clear()
            if len(opened) > 100:
                raise ValueError("no workbook nests this deep")

        def end(name: str) -> None:
            closed.append((name.rpartition(":")[2], opened.pop(), "".join(text)))
            text.clear()

        def refuse(*_: object) -> None:
            raise ValueError("no workbook declares entities")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text.append, refuse
        with self._zip.open(member) as file:
            while True:
                chunk = file.read(_CHUNK)
                parser.Parse(chunk, not chunk)
                yield from closed
                closed.clear()
                if not chunk:
                    return

    def _read_strings(self, member: str) -> list[str]:
        strings: list[str] = []
        runs: list[str] = []
        for name, _, text in self._events(member):
            if name == "t":
                runs.append(text)
            elif name == "rPh":  # a phonetic reading, not part of the text
                del runs[-1:]
            elif name == "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()
                if len(strings) > MAX_SHARED_STRINGS:
                    raise InputError(f"{self._source} has more than the limit of {MAX_SHARED_STRINGS:,} texts.")
        return strings

    def _read_formats(self, member: str) -> list[str]:
        """The number format of each cell style."""
        codes = dict(_BUILT_IN_FORMATS)
        formats: list[str] = []
        for name, own, _ in self._events(member):
            if name == "numFmt":
                codes[own["numFmtId"]] = own["formatCode"][:100]
            elif name == "xf":
                formats.append(codes.get(own.get("numFmtId", ""), "").partition(";")[0])
            elif name == "cellStyleXfs":
                formats.clear()
            elif name == "cellXfs":
                break
        return formats

    def rows(self, member: str) -> Iterator[tuple[int, list[str]]]:
        cells: list[str] = []
        value, number, column = "", 0, -1
        try:
            for name, own, text in self._events(member):
                if name in ("v", "t"):
                    value += text
                elif name == "c":
                    column = min(_column(own["r"]) if "r" in own else column + 1, self._most_columns)
                    if value:
                        cells += [""] * (column + 1 - len(cells))
                        cells[column] = self._cell(value, own)
                    value = ""
                elif name == "row":
                    number = int(own.get("r", number + 1))
                    if cells:
                        yield number, cells
                    cells, column = [], -1
        except _DAMAGE:
            raise _damaged(self._source) from None

    def _cell(self, value: str, own: dict[str, str]) -> str:
        kind = own.get("t", "n")
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "yes" if value == "1" else "no"
        if kind != "n":
            return _unescaped(value)
        style = int(own.get("s", 0))
        return _shown(value, self._formats[style] if style < len(self._formats) else "")


def _column(address: str) -> int:
    index = 0
    for letter in address.rstrip("0123456789")[:4].upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def _unescaped(text: str) -> str:
    return re.sub(r"_x00([0-9A-F]{2})_", lambda match: chr(int(match[1], 16)), text) if "_x00" in text else text


def _shown(value: str, code: str) -> str:
    """A number at full precision, with what its format adds to its meaning: a unit, a per cent sign, leading zeros."""
    number = float(value)
    plain = f"{number:.15g}"
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", plain):
        plain += "0"  # so that it cannot be taken for a typed "1.500" that means 1500
    if not code or code == "General":
        return plain
    pattern = _LITERALS.sub("", code).strip()
    if "%" in pattern:
        return f"{number * 100:.12g}%"
    if re.search(r"[dy]|mm", pattern.lower()):
        return "(a date)"  # such as 1/4 typed for a quarter of a watt: its serial number must not pass for a value
    if re.fullmatch("00+", pattern):
        plain = plain.zfill(len(pattern))
    unit = "".join("".join(parts) for parts in _LITERALS.findall(code)) + "".join(re.findall("[$€£¥]", pattern))
    return f"{plain} {unit.strip()}".strip()
