"""The schematic as inline SVG."""

from __future__ import annotations

from markupsafe import Markup, escape

from ..schematic.drawing import Drawing
from ..schematic.picture import picture

_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}
_EM = 1.3  # a font's size over the height of its capitals


def sheet_svg(drawing: Drawing) -> Markup:
    width, height, lines, circles, words = picture(drawing)
    parts = [
        f'<polyline points="{" ".join(f"{x},{y}" for x, y in points)}" stroke="{colour}" stroke-width="{pen}"'
        f' fill="{fill or "none"}"/>'
        for points, colour, pen, fill in lines
    ]
    parts += [
        f'<circle cx="{x}" cy="{y}" r="{radius}" stroke="{colour}" stroke-width="{pen}" fill="{fill or "none"}"/>'
        for (x, y), radius, colour, pen, fill in circles
    ]
    for text, (x, y), justify, size, _, colour, upright in words:
        turned = f' transform="rotate(-90 {x} {y})"' * upright
        parts.append(
            f'<text x="{x}" y="{y + size / 2:.2f}" font-size="{size * _EM:.2f}" text-anchor="{_ANCHORS[justify]}"'
            f' fill="{colour}"{turned}>{escape(text)}</text>'
        )
    return Markup(
        f'<svg class="sheet" viewBox="0 0 {width:.1f} {height:.1f}" role="img" aria-label="The schematic">'
        + "".join(parts)
        + "</svg>"
    )
