"""The bill of materials as every format sees it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Optional

from ...core.parts.prices import Offer, unit_price

NO_PART_NUMBER = "No part number"


class Component(NamedTuple):
    """One physical part to buy, however many units it is drawn as."""

    reference: str
    fields: Mapping[str, str]  # as on its symbol, with Value and Footprint
    symbol: str = ""  # the library symbol's name


class Line(NamedTuple):
    """Components that are the same part."""

    references: tuple[str, ...]
    value: str
    footprint: str = ""
    ratings: tuple[tuple[str, str], ...] = ()  # (name, text) of all else that tells this part from another
    manufacturer: str = ""
    mpn: str = ""
    lcsc: str = ""
    digikey: str = ""
    mouser: str = ""
    description: str = ""
    required: str = ""  # the ratings that a substitute must meet
    second_source: str = ""
    warnings: tuple[str, ...] = ()
    offer: Optional[Offer] = None  # from the buyer's catalogue

    @property
    def quantity(self) -> int:
        return len(self.references)

    @property
    def numbered(self) -> bool:
        return bool(self.mpn or self.lcsc or self.digikey or self.mouser)

    @property
    def designators(self) -> str:
        return ",".join(self.references)

    @property
    def package(self) -> str:
        """The footprint without its library."""
        return self.footprint.rpartition(":")[2]

    @property
    def rating_text(self) -> str:
        return "; ".join(f"{name} {text}" for name, text in self.ratings)

    @property
    def summary(self) -> str:
        """The value with the ratings that it does not already show."""
        shown = set(re.split(r"[\s/_;,]+", self.value))
        plain = ("Voltage", "Current", "Power", "Tolerance", "Dielectric")
        more = [text if name in plain else f"{name} {text}" for name, text in self.ratings if text not in shown]
        return " ".join([self.value, *more]).strip()

    @property
    def note(self) -> str:
        return " ".join(([] if self.numbered else [f"{NO_PART_NUMBER}."]) + list(self.warnings))

    def described(self, orderable: bool) -> str:
        """For a vendor's description column, which is where a line that it cannot order has to say so."""
        return self.summary if orderable else f"{NO_PART_NUMBER}: {self.summary}"

    def split(self, most: int) -> Iterator[Line]:
        """The line as several of at most `most` references."""
        for start in range(0, self.quantity, most):
            yield self._replace(references=self.references[start : start + most])


class Omitted(NamedTuple):
    """A component that is drawn but not ordered."""

    reference: str
    value: str
    reason: str


class Bom(NamedTuple):
    name: str
    lines: Sequence[Line]
    boards: int = 1
    spares: float = 0.0  # a fraction of each line's quantity, rounded up
    omitted: Sequence[Omitted] = ()
    priced: bool = False  # a catalogue was consulted
    currency: str = ""

    def spare_count(self, line: Line) -> int:
        return math.ceil(round(line.quantity * self.boards * self.spares, 6))

    def order(self, line: Line) -> int:
        """How many to buy."""
        return line.quantity * self.boards + self.spare_count(line)

    def price(self, line: Line) -> float | None:
        """Of one piece, at the quantity ordered."""
        return unit_price(line.offer.prices, self.order(line)) if line.offer else None

    def cost(self, line: Line) -> float | None:
        price = self.price(line)
        return None if price is None else round(price * self.order(line), 6)

    @property
    def cost_per_board(self) -> float | None:
        """Of the lines that have a price, spares included."""
        costs = [cost for line in self.lines if (cost := self.cost(line)) is not None]
        return round(sum(costs) / self.boards, 6) if costs else None

    @property
    def summary(self) -> str:
        parts = sum(line.quantity for line in self.lines)
        text = f"{_counted(len(self.lines), 'line')}, {_counted(parts, 'part')} on each board"
        text += f", {len(self.omitted)} not ordered." if self.omitted else "."
        if (cost := self.cost_per_board) is not None:
            text += f" At {_counted(self.boards, 'board')}, the priced parts cost {cost:.4f} {self.currency}".rstrip()
            text += " a board."
        return text

    def supply_note(self, line: Line) -> str:
        """What stands in the way of buying the quantity."""
        offer, order, notes = line.offer, self.order(line), []
        if offer and offer.stock is not None and offer.stock < order:
            notes.append(f"Only {offer.stock} in stock.")
        if offer and offer.prices and offer.prices[0][0] > order:
            notes.append(f"The price holds from {offer.prices[0][0]} pieces.")
        return " ".join(notes)


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def reference_order(reference: str) -> tuple[list[str], str]:
    """A sort key that puts R2 before R10."""
    return [run.zfill(12) if run.isdigit() else run for run in re.split(r"(\d+)", reference)], reference


def listed(references: Sequence[str], most: int = 8) -> str:
    """References for a message: the first few, and how many more."""
    more = f" and {len(references) - most} more" if len(references) > most else ""
    return ", ".join(references[:most]) + more
