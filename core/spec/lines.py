"""Where each key of a TOML text stands, which the parser does not say."""

from __future__ import annotations

import re

_NAME = r"""(?:"[^"\n]*"|'[^'\n]*'|[\w-]+)"""
_DOTTED = rf"{_NAME}(?:\s*\.\s*{_NAME}){{0,8}}"
_HEADER = re.compile(rf"\s*\[\[?\s*({_DOTTED})\s*\]")
_KEY = re.compile(rf"\s*({_DOTTED})\s*[=:]")


def key_lines(text: str) -> dict[str, int]:
    """Dotted key -> its line, counted from 1. A key inside an inline table has the table's line."""
    lines: dict[str, int] = {}
    table: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := _HEADER.match(line[:200]):
            path = table = _names(match[1])
        elif match := _KEY.match(line[:200]):
            path = table + _names(match[1])
        else:
            continue
        for length in range(1, len(path) + 1):
            lines.setdefault(".".join(path[:length]), number)
    return lines


def line_of(key: str, lines: dict[str, int]) -> int | None:
    """The line of the key, or of the nearest table around it that the text has."""
    while key and key not in lines:
        key = key.rpartition(".")[0]
    return lines.get(key)


def _names(dotted: str) -> list[str]:
    return [name.strip("\"'") for name in re.findall(_NAME, dotted)]
