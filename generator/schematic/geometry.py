"""Points, boxes and the size of text on a sheet, in grid units of 2.54 mm with y downwards."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...symbols.model import Point

MM = 2.54  # in one unit
TEXT, SMALL = 1.27, 1.0  # heights, in mm
LINE = 0.8  # from one line of text to the next

# Advances of KiCad's stroke font in 21sts of its height, rounded up. Other Latin letters take 22, and the rest 32.
_ADVANCES = {" ": 16, "m": 28, "@": 27, "%": 24, "M": 24, "W": 24, "Ω": 24, "&": 26}
_ADVANCES |= dict.fromkeys("Iij.,:;'!`", 10) | dict.fromkeys("lft", 12) | dict.fromkeys("r()[]{}", 14)
_ADVANCES |= dict.fromkeys("abcdeghknopqsuvxyzAEFJLTVY_", 19) | dict.fromkeys("0123456789SXZ", 20)
_ADVANCES |= dict.fromkeys("-+=<>±×≤≥−", 26)


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Iterable[Point], margin: float = 0.0) -> Box:
        xs, ys = zip(*points)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    @classmethod
    def union(cls, boxes: Iterable[Box]) -> Box:
        lefts, tops, rights, bottoms = zip(*boxes)
        return cls(min(lefts), min(tops), max(rights), max(bottoms))

    def meets(self, other: Box) -> bool:
        return self[0] < other[2] and other[0] < self[2] and self[1] < other[3] and other[1] < self[3]


def text_width(text: str, size: float = TEXT) -> float:
    return sum(_ADVANCES.get(char, 22 if char < "\u0250" else 32) for char in text) / 21 * size / MM


def text_box(text: str, at: Point, justify: str, size: float = TEXT) -> Box:
    """Of one line, centred in height on `at`. `justify` is "left", "right" or "centre"."""
    width, half = text_width(text, size), size / MM * 0.7
    left = at[0] - {"left": 0.0, "centre": width / 2, "right": width}[justify]
    return Box(left, at[1] - half, left + width, at[1] + half)


def wrap(text: str, width: float, size: float = TEXT) -> list[str]:
    """Lines no wider than `width`. A word that is wider on its own is cut short."""
    lines: list[str] = []
    used = width
    for word in text.split():
        word = shorten(word, width, size)
        needed = text_width(" " + word, size)
        if used + needed > width:
            lines.append(word)
            used = needed
        else:
            lines[-1] += " " + word
            used += needed
    return lines


def shorten(text: str, width: float, size: float = TEXT) -> str:
    if text_width(text, size) <= width:
        return text
    while text and text_width(text + "...", size) > width:
        text = text[:-1]
    return text + "..."


def step(point: Point, direction: Point, distance: float) -> Point:
    return point[0] + direction[0] * distance, point[1] + direction[1] * distance


def turn(point: Point, angle: int, mirror: bool) -> Point:
    """As KiCad places a symbol: turned anticlockwise on the screen, then flipped from left to right."""
    x, y = point
    x, y = {0: (x, y), 90: (y, -x), 180: (-x, -y), 270: (-y, x)}[angle]
    return (-x if mirror else x) + 0.0, y + 0.0
