"""What the parts of one board cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..catalogue import Catalogue
from ..part import Kind, Part
from ..prices import Offer, unit_price
from .choice import BuyersCatalogue


class Cost(NamedTuple):
    per_board: float  # of the priced parts only
    boards: int
    priced: int  # parts on one board
    unpriced: int
    short: tuple[str, ...]  # part numbers with less in stock than the boards need
    currency: str = ""  # empty: the catalogue does not say

    def __str__(self) -> str:
        if not self.priced:
            return "The cost per board is not known: the catalogue has no price for any of the parts."
        amount = f"{self.per_board:.{2 if self.per_board >= 1 else 4}f} {self.currency}".strip()
        text = f"Cost per board at {self.boards:,} board{'s' * (self.boards != 1)}: {amount}"
        text += "" if self.currency else " in the catalogue's currency"
        if self.unpriced:
            text += f", not counting {self.unpriced} of {self.priced + self.unpriced} parts that have no price"
        return text + (f". Too few in stock: {', '.join(self.short)}." if self.short else ".")


def board_cost(parts: Iterable[Part], boards: int, catalogue: Catalogue | None = None) -> Cost:
    """`parts` are those of one board. Each is priced at the number of it that all the boards need."""
    price_list = catalogue.price_list if isinstance(catalogue, BuyersCatalogue) else None
    offers = Counter(
        Offer(part.mpn, part.manufacturer, part.lcsc, part.prices, part.stock)
        for part in parts
        if part.kind is not Kind.NET_TIE
    )
    total, priced, short = 0.0, 0, []
    for offer, count in offers.items():
        if price_list and not offer.prices:
            offer = price_list.find(offer.mpn, offer.manufacturer, offer.lcsc) or offer
        if (price := unit_price(offer.prices, count * boards)) is not None:
            total, priced = total + price * count, priced + count
        if offer.stock is not None and offer.stock < count * boards:
            short.append(offer.mpn)
    currency = price_list.currency if price_list else ""
    return Cost(round(total, 6), boards, priced, sum(offers.values()) - priced, tuple(short), currency)
