"""The numbers in a cell, such as `±10%`, `28mOhm @ 5A, 10V` or `1:0,12|100:0,09`. ValueError says what is wrong."""

from __future__ import annotations

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...limits import UNKNOWN
from ...units import CELSIUS, OHM, PERCENT, parse_quantity
from ..prices import Prices
from .columns import CURRENCIES, Column

_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,])\d{3}(?![\d.,]|[eE][+-]?\d)")
_SURELY_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:([.,])\d{3}(?:\1\d{3})+|([.,])\d{3}(?=(?!\2)[.,]\d))")
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_DECIMAL = re.compile(r"(?<![\d.,])(?:(?:0|\d{4,})([.,])\d+|\d+(?:[.,]\d{3})*([.,])(?:\d{1,2}|\d{4,}))(?![\d.,])")
_BARE = re.compile(r"[+-]?[\d.,]+(?:[eE][+-]?\d+)?")
_LIST = re.compile(r"\s*(?:, |[;、~]|\.\.+|(?<=[A-Za-zΩ%)]),|(?<=[A-Za-zΩ%])\s*/\s*(?=[\d+-])| to )\s*")
_CURRENCY = re.compile("|".join(["US\\$", *map(re.escape, CURRENCIES)]), re.IGNORECASE)
_TOLERANCE_LETTERS = {"B": 0.001, "D": 0.005, "F": 0.01, "G": 0.02, "J": 0.05, "K": 0.1, "M": 0.2}
_NEVER_MEGA = re.compile(r"(?<=\d)\s*M(?=[AVWHS]$)")


class Figure(NamedTuple):
    value: float
    bare: bool  # it had no unit, in its cell or in the header
    at: str  # the condition under which it holds, such as "5A, 10V"


class Notation(NamedTuple):
    """How a column writes numbers, which decides whether `1,500` is more or less than two."""

    decimal_mark: str = ""  # empty: the file does not show; ",.": it may be either

    def plain(self, text: str) -> str:
        """The text with no marks between thousands."""
        if text.isdecimal() or (text.startswith("0.") and text[2:].isdecimal()):
            return text
        text = _SURELY_GROUPED.sub(lambda match: re.sub("[.,]", "", match[0]), _SPACED.sub("", text))

        def settled(match: re.Match[str]) -> str:
            mark = match[1]
            has_unit = not _BARE.fullmatch(text)
            if mark == self.decimal_mark or (mark == "." and (has_unit or not self.decimal_mark)):
                return match[0].replace(",", ".")
            if len(self.decimal_mark) != 1:
                raise ValueError("could have a decimal mark or a mark between thousands")
            return match[0].replace(mark, "")

        return _GROUPED.sub(settled, text)

    def figures(self, text: str, unit: str, header_unit: str = "") -> list[Figure]:
        """Each figure in the cell, without its sign. A cell may list several: `4.3A (Ta), 20A (Tc)`."""
        text = _normal(text)
        if "@" in text:
            pieces = (
                re.split(r"[,;、]\s*(?=[^,;、@]*[^\d,;、@][\d.,]*@|[^,;、@]*\s@)", text)
                if text.count("@") > 1
                else [text]
            )
        else:
            pieces = _LIST.split(re.sub(r"\s*\([^)]*\)", "", text))
        return [self._figure(piece, unit, header_unit) for piece in pieces[:20] if piece]

    def _figure(self, text: str, unit: str, header_unit: str) -> Figure:
        number, _, at = text.partition("@")
        number = re.sub(r"(?i)\([^)]*\)|\b(?:max|typ|min)\b\.?|[DA]C$|rms$|^[<>≤≥=±+ -]+", "", number.strip()).strip()
        if unit == "W" and (fraction := re.fullmatch(r"(\d{1,2})/([1-9]\d?) ?W?", number)):
            return Figure(int(fraction[1]) / int(fraction[2]), False, at)
        number = self.plain(number)
        bare = bool(_BARE.fullmatch(number))
        if bare:
            number += header_unit
        elif unit == OHM:  # Ω does not survive a Western code page
            number = re.sub(r"(?<=[\dkKmM ])[?O]$", OHM, number)
        try:
            value = parse_quantity(_NEVER_MEGA.sub("m", number), unit)
        except ValueError:
            raise ValueError(f"is not in {unit}" if unit else "is not a number") from None
        return Figure(float(f"{value:.12g}"), bare and not header_unit, at)

    def condition(self, at: str, unit: str) -> float:
        """The figure in this unit among conditions such as `5A, 10V` or `Vgs = 4.5 V`."""
        found = re.search(rf"\d+(?:[.,]\d+)?\s*[mμu]?{unit}(?![a-z])", at)
        return self._figure(found[0], unit, "").value if found else UNKNOWN

    def tolerance(self, text: str, header_unit: str, value: float) -> float:
        """A bare number under 1 is taken for a fraction, which is the worse reading."""
        text = _normal(text)
        if text.upper() in _TOLERANCE_LETTERS:
            return _TOLERANCE_LETTERS[text.upper()]
        if text.endswith("F") and value > 0:
            return max(figure.value for figure in self.figures(text, "F")) / value
        figures = self.figures(text, PERCENT, header_unit)
        return max(figure.value / 100 if figure.bare and figure.value >= 1 else figure.value for figure in figures)

    @staticmethod
    def pieces(text: str) -> int:
        """A number of pieces, such as `12.500` or `1,234 In Stock`."""
        if text.isdecimal():
            return int(text[:15])
        text = _SPACED.sub("", _normal(text))
        if re.fullmatch(r"(?i)(?:out of|not in|no|non)[ -]stock(?:ed)?.*|-\d+", text):
            return 0
        found = re.fullmatch(r"[>≥]? ?(\d{1,3}(?:[.,]\d{3})+|\d{1,15})(?:[.,]0+)?(k?)\+?(?: ?[^\W\d].*)?", text)
        if not found or "order" in text.lower():
            raise ValueError("is not a number of pieces")
        return int(re.sub("[.,]", "", found[1])[:15]) * (1000 if found[2] else 1)

    def prices(self, text: str, least: int) -> Prices:
        """One price, which holds from `least` pieces, or a list of `quantity:price`."""
        text = _CURRENCY.sub("", _normal(text)).strip()
        if ":" not in text:
            breaks = [(str(least), text)]
        else:
            breaks = re.findall(r"(\d+)(?:\+|-\d*)?\s*:\s*(\d+(?:[.,]\d+(?![\d+-]*\s*:))?(?:[eE]-\d+)?)", text)
        try:
            prices = {int(count): float(self.plain(price).replace(",", ".")) for count, price in breaks}
        except ValueError:
            prices = {}
        if not prices or not all(0 <= price < math.inf for price in prices.values()):
            raise ValueError("is not a price")
        return tuple(sorted(entry for entry in prices.items() if entry[1]))  # lists write 0 for "not priced"


def notations_of(columns: Mapping[Column, Iterable[str]], delimiter: str) -> dict[Column, Notation]:
    """For any column, from a sample of those that hold numbers: its own decimal mark, else that of the file."""
    marks = {column: _marks(cells) for column, cells in columns.items()}
    # A spreadsheet writes only bare numbers in its own way, so those count first.
    in_file = {mark for bare, _ in marks.values() for mark in bare} or {m for _, own in marks.values() for m in own}
    usual = Notation("".join(sorted(in_file)) or (",." if delimiter == ";" else ""))
    own = {column: Notation("".join(bare)) for column, (bare, _) in marks.items() if len(bare) == 1}
    return defaultdict(lambda: usual, own)


def _marks(cells: Iterable[str]) -> tuple[set[str], set[str]]:
    """The marks that are surely decimal, in bare numbers and in other cells."""
    bare: set[str] = set()
    worded: set[str] = set()
    for cell in cells:
        if "," in cell or "." in cell:
            number = _CURRENCY.sub("", cell).strip()
            (bare if _BARE.fullmatch(number) else worded).update(map("".join, _DECIMAL.findall(number)))
    return bare, worded


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text)
    return CURRENCIES.get(found[0].upper(), "USD") if found else ""


def top_temperature(text: str) -> float:
    """The upper end of `-55℃~+125℃`."""
    numbers = re.findall(r"(?<![\d.,])-?\d{1,3}(?![\d])", re.sub(r"(?<=[\dC])\s*-\s*(?=\d)", " ", _normal(text)))
    if not numbers or "F" in text:
        raise ValueError(f"is not in {CELSIUS}")
    return max(map(float, numbers))


def _normal(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:2000]).replace("−", "-").replace("–", "-").replace("+/-", "±").strip()
