"""The parts that a design may choose from."""

from __future__ import annotations

import csv
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from .part import Kind, Part

_TEXT_COLUMNS = frozenset({"mpn", "manufacturer", "lcsc", "package", "dielectric"})


class Catalogue:
    """Parts in order of preference: of two that both fit, the earlier is taken."""

    def __init__(self, parts: Iterable[Part]) -> None:
        self.parts = tuple(parts)
        self._by_kind: dict[Kind, list[Part]] = {kind: [] for kind in Kind}
        self._by_number: dict[str, Part] = {}
        for part in self.parts:
            self._by_kind[part.kind].append(part)
            self._by_number.setdefault(part.mpn.upper(), part)
            self._by_number.setdefault(part.lcsc.upper(), part)
        self._by_number.pop("", None)

    def of_kind(self, kind: Kind) -> list[Part]:
        return self._by_kind[kind]

    def find(self, number: str) -> Part | None:
        """The part with this manufacturer's part number or LCSC code."""
        return self._by_number.get(number.strip().upper())


@cache
def builtin_catalogue() -> Catalogue:
    """Our own selection: `data/KIND.csv`, whose columns are fields of `Part`."""
    folder = Path(__file__).parent / "data"
    parts = []
    for path in sorted(folder.glob("*.csv")):
        kind = Kind(path.stem)
        with path.open(encoding="utf-8", newline="") as file:
            header, *rows = csv.reader(file)
        parts += [Part(kind, **{name: _cell(name, text) for name, text in zip(header, row) if text}) for row in rows]
    return Catalogue(parts)


def _cell(column: str, text: str) -> Any:
    if column in _TEXT_COLUMNS:
        return text
    return text == "yes" if column == "aec_q" else float(text)
