"""Charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from ...core.units import format_quantity

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 460, 250, 64, 22, 10, 38


class Axis(NamedTuple):
    label: str
    unit: str
    log: bool = False
    from_zero: bool = False


class Series(NamedTuple):
    label: str  # empty: not in the legend
    points: Sequence[tuple[float, float]]
    dashed: bool = False


class Mark(NamedTuple):
    """A labelled line across the chart, at a value of "x" or "y"."""

    axis: str
    value: float
    label: str


class _Scale:
    def __init__(self, axis: Axis, values: Sequence[float], start: float, end: float, tight: bool) -> None:
        self._log, self._start, self._end = axis.log, start, end
        low, high = min(values), max(values)
        if axis.log:
            self._low, self._high = math.log10(low), math.log10(high) + 1e-9
            self.ticks = [10.0**power for power in range(math.ceil(self._low), math.floor(self._high) + 1)]
            return
        low = min(low, 0.0) if axis.from_zero else low
        if high - low <= 1e-6 * abs(high):
            low, high = low - 0.05 * (abs(low) or 1), high + 0.05 * (abs(high) or 1)
        decade = 10.0 ** math.floor(math.log10((high - low) / 5))
        step = next(decade * each for each in (1, 2, 5, 10) if (high - low) / (decade * each) <= 6)
        if not tight:
            low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
        self._low, self._high = low, high
        self.ticks = [step * n for n in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]

    def __call__(self, value: float) -> float:
        share = ((math.log10(value) if self._log else value) - self._low) / (self._high - self._low)
        return round(self._start + share * (self._end - self._start), 1)


def chart(title: str, x: Axis, y: Axis, series: Sequence[Series], marks: Sequence[Mark] = (), note: str = "") -> Markup:
    """A `<figure>`; empty where no point is known. Text is escaped."""
    series = [each._replace(points=[p for p in each.points if math.isfinite(p[0] + p[1])]) for each in series]
    series, marks = [each for each in series if each.points], [each for each in marks if math.isfinite(each.value)]
    if not series:
        return Markup()
    xs, ys = ([point[at] for each in series for point in each.points] for at in (0, 1))
    right, bottom = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM
    across = _Scale(x, xs + [each.value for each in marks if each.axis == "x"], _LEFT, right, tight=True)
    up = _Scale(y, ys + [each.value for each in marks if each.axis == "y"], bottom, _TOP, tight=False)

    def text(at_x: float, at_y: float, anchor: str, words: str, more: str = "") -> str:
        return f'<text x="{at_x:g}" y="{at_y:g}" text-anchor="{anchor}"{more}>{escape(words)}</text>'

    grid = "".join(f"M{across(tick)} {_TOP}V{bottom}" for tick in across.ticks)
    grid += "".join(f"M{_LEFT} {up(tick)}H{right}" for tick in up.ticks)
    parts = [f'<path class="grid" d="{grid}"/><path class="frame" d="M{_LEFT} {_TOP}V{bottom}H{right}"/>']
    parts += [text(across(tick), bottom + 15, "middle", format_quantity(tick, x.unit, 4)) for tick in across.ticks]
    parts += [text(_LEFT - 5, up(tick) + 4, "end", format_quantity(tick, y.unit, 4)) for tick in up.ticks]
    parts.append(text((_LEFT + right) / 2, _HEIGHT - 5, "middle", x.label))
    parts.append(text(-(_TOP + bottom) / 2, 10, "middle", y.label, ' transform="rotate(-90)"'))
    legend = []
    for index, each in enumerate(series):
        colour, dash = COLOURS[index % len(COLOURS)], ' stroke-dasharray="6 4"' * each.dashed
        points = " ".join(f"{across(a):g},{up(b):g}" for a, b in each.points)
        parts.append(f'<polyline points="{points}" stroke="{colour}"{dash}/>')
        if len(set(each.points)) == 1:
            parts.append(
                f'<circle cx="{across(each.points[0][0])}" cy="{up(each.points[0][1])}" r="3" fill="{colour}"/>'
            )
        if each.label:
            style = f"border-color:{colour}" + ";border-style:dashed" * each.dashed
            legend.append(f'<span><i style="{style}"></i>{escape(each.label)}</span>')
    for index, mark in enumerate(marks):
        if mark.axis == "x":
            at = across(mark.value)
            side = (-4, "end") if at > _WIDTH / 2 else (4, "start")
            line, label = f"M{at} {_TOP}V{bottom}", text(at + side[0], bottom - 6 - 13 * index, side[1], mark.label)
        else:
            at = up(mark.value)
            line, label = f"M{_LEFT} {at}H{right}", text(_LEFT + 6, at + 13 if at < 26 else at - 4, "start", mark.label)
        parts.append(f'<g class="mark"><path d="{line}"/>{label}</g>')
    return Markup(
        f'<figure class="chart"><figcaption>{escape(title)}</figcaption>'
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(title)}">{"".join(parts)}</svg>'
        f'<p class="legend">{"".join(legend)}</p>' + (f"<p>{escape(note)}</p>" if note else "") + "</figure>"
    )
