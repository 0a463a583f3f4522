"""KiCad's S-expressions: reading them with their positions, so that a file can be edited in place, and writing them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ..core.errors import InputError

MAX_DEPTH = 200  # KiCad's own files nest about ten deep

_TOKEN = re.compile(r'([()])|"([^"\\]*(?:\\.[^"\\]*)*)"|([^\s()"]+)|"', re.DOTALL | re.ASCII)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", '"': '"', "\\": "\\"}


class Text(str):
    """An atom that stands in quotes."""

    __slots__ = ()


class Node(list[Any]):
    """A list of atoms (`str`, `Text`) and nodes. One that was read knows its place: `source[start:end]`."""

    __slots__ = ("end", "start")
    start: int
    end: int

    @property
    def head(self) -> str:
        return self[0] if self and isinstance(self[0], str) else ""

    def children(self, head: str | None = None) -> Iterator[Node]:
        return (item for item in self if type(item) is Node and (head is None or (item and item[0] == head)))

    def child(self, head: str) -> Node | None:
        return next(self.children(head), None)

    def atom(self, head: str, default: str = "") -> str:
        """The first atom of the child `head`: `(uuid "x")` gives `x`."""
        child = self.child(head)
        return child[1] if child and len(child) > 1 and isinstance(child[1], str) else default


def parse(source: str, name: str = "the file") -> Node:
    """The one expression in `source`. `name` is for the InputError that a damaged file gives."""
    current = top = Node()
    stack: list[Node] = []
    for match in _TOKEN.finditer(source):
        kind = match.lastindex
        if kind == 3:
            current.append(match[3])
        elif kind == 2:
            text = match[2]
            current.append(Text(_ESCAPE.sub(_unescape, text) if "\\" in text else text))
        elif kind is None:
            raise InputError(f"{name} is cut short: the text that opens on line {_line(source, match)} never closes.")
        elif match[1] == "(":
            node = Node()
            node.start = match.start()
            current.append(node)
            stack.append(current)
            current = node
            if len(stack) > MAX_DEPTH:
                raise InputError(f"{name} nests brackets more than {MAX_DEPTH} deep, so it is not a KiCad file.")
        elif stack:
            current.end = match.end()
            current = stack.pop()
        else:
            raise InputError(f"{name} is damaged: line {_line(source, match)} closes a bracket that was never opened.")
    if stack:
        raise InputError(f"{name} is cut short: it ends inside {len(stack)} open brackets.")
    if len(top) != 1 or not isinstance(top[0], Node):
        raise InputError(f"{name} is {'not a KiCad file' if top else 'empty'}.")
    return top[0]


def _unescape(match: re.Match[str]) -> str:
    return _ESCAPED.get(match[1], match[0])


def _line(source: str, match: re.Match[str]) -> int:
    return source.count("\n", 0, match.start()) + 1


def quote(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r") + '"'


def literal(text: str) -> str:
    """A user's text, changed only so that KiCad shows it as typed instead of as a variable or markup."""
    return re.sub(r"([$~^_@])\{", r"\1 {", text)


def number(value: float) -> str:
    """Millimetres or degrees, to KiCad's schematic resolution."""
    text = f"{value:.4f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def dump(item: Any) -> str:
    """A node or atom as text, on one line."""
    if isinstance(item, list):
        return "(" + " ".join(map(dump, item)) + ")"
    if isinstance(item, Text):
        return quote(item)
    return number(item) if isinstance(item, float) else str(item)
