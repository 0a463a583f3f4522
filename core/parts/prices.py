"""What a seller asks for a part."""

from __future__ import annotations

from typing import NamedTuple, Optional

Prices = tuple[tuple[int, float], ...]  # (from this quantity, the price of one), by rising quantity


class Offer(NamedTuple):
    """A row of a buyer's catalogue, whether or not a design could use the part."""

    mpn: str
    manufacturer: str = ""
    lcsc: str = ""
    prices: Prices = ()
    stock: Optional[int] = None


def unit_price(prices: Prices, quantity: int) -> float | None:
    """The price of one when `quantity` are bought. Below the first break, it is that break's price."""
    return next((price for least, price in reversed(prices) if quantity >= least), prices[0][1] if prices else None)
