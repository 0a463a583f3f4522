"""Reading only the wanted parts of a large KiCad file, many times faster than parsing all of it.

The quoted strings are cut out first, so that every bracket left is structure. A search then jumps from one wanted
node to the next, and of the text between them only the brackets are looked at. Layout plays no part.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable

from ..core.errors import InputError
from ..generator.sexpr import MAX_DEPTH, Node

_NOT_BRACKETS = bytes(set(range(256)) - set(b"()"))
_ESCAPE = re.compile(r"[\\\0](.)", re.DOTALL)
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t", "b": "\\", "q": '"'}
_MARKERS = (b"<<<<<<<", b"=======", b">>>>>>>")  # Git's, at the start of a line
_TEXT_OR_MARKER = rb'(?ms)"[^"\\]*(?:\\.[^"\\]*)*"|^(%b)' % b"|".join(_MARKERS)


class Skimmer:
    """Reads files that begin with `(root`, keeping each node that is one of `heads` and whose parent is kept.

    A kept node holds its head, the atoms before its first child, and its kept children. It has no position.
    """

    def __init__(self, root: str, heads: Iterable[str], kind: str) -> None:
        self._kind = kind
        self._start = re.compile(rb"\s*\(\s*%b[\s()]" % root.encode())
        self._wanted = re.compile(rb"\(\s*((?:%b)(?![^\s()])[^()]*)" % "|".join([root, *heads]).encode())

    def read(self, data: bytes, name: str) -> Node:
        """The file's tree. `name` is for the InputError that a damaged file gives."""
        data = data.removeprefix(codecs.BOM_UTF8)
        if not self._start.match(data):
            if data.startswith(_MARKERS):
                refuse_conflict(data, name)
            raise InputError(f"{name} is {f'not a KiCad {self._kind}' if data.strip() else 'empty'}.")
        if b"\0" in data:
            raise InputError(f"{name} is damaged: it holds zero bytes. Restore it from a backup.")
        pieces = data.replace(b"\\\\", b"\0b").replace(b'\\"', b"\0q").split(b'"')
        strings, bare = pieces[1::2], b' " '.join(pieces[::2])
        if _may_conflict(bare):
            refuse_conflict(data, name)
        if len(pieces) % 2 == 0:
            raise InputError(f"{name} is cut short or damaged: a quoted text never closes. Restore it from a backup.")
        del pieces
        runs = self._wanted.split(bare)
        del bare
        return self._tree(runs, strings, name)

    def _tree(self, runs: list[bytes], strings: list[bytes], name: str) -> Node:
        """`runs` alternates the atoms of a wanted node with all that lies between them and the next such node."""
        top = Node()
        kept = [top]  # kept[n] is the open node at depth n
        steps: dict[bytes, tuple[int, int]] = {}
        depth = string = 0
        for atoms, gap in zip(runs[1::2], runs[2::2]):
            depth += 1
            if depth == len(kept):
                node = Node()
                for atom in atoms.split():
                    if atom == b'"':
                        node.append(_text(strings[string]))
                        string += 1
                    else:
                        node.append(atom.decode("utf-8", "replace"))
                kept[-1].append(node)
                kept.append(node)
            else:
                string += atoms.count(b'"')
            string += gap.count(b'"')
            brackets = gap.translate(None, _NOT_BRACKETS)
            if brackets not in steps:
                steps[brackets] = _unmatched(brackets, name)
            closed, opened = steps[brackets]
            depth -= closed
            if depth < 0 or (depth == 0 and opened) or len(top) > 1:
                raise InputError(f"{name} is damaged: it closes a bracket too early. Restore it from a backup.")
            del kept[depth + 1 :]
            depth += opened
            if depth > MAX_DEPTH:
                raise _too_deep(name)
        if depth:
            raise InputError(f"{name} is cut short: it ends inside {depth} open brackets. Restore it from a backup.")
        root: Node = top[0]
        return root


def refuse_conflict(data: bytes, name: str) -> None:
    """Raises InputError where a merge has left its markers. Both sides would be read, as if they were one."""
    matches = re.finditer(_TEXT_OR_MARKER, data) if _may_conflict(data) else ()
    if marker := next((match for match in matches if match[1]), None):
        line = data.count(b"\n", 0, marker.start()) + 1
        raise InputError(
            f"{name} has a Git conflict marker, {marker[1].decode()}, on line {line}. Finish the merge, and try again."
        )


def _may_conflict(data: bytes) -> bool:
    """The search for one byte is many times faster, and outside quotes these three are rare."""
    return any(marker[:1] in data and marker in data for marker in _MARKERS)


def _unmatched(brackets: bytes, name: str) -> tuple[int, int]:
    """How many brackets a run closes, and how many it then leaves open."""
    for _ in range(MAX_DEPTH):
        if b"()" not in brackets:
            closed = brackets.count(b")")
            return closed, len(brackets) - closed
        brackets = brackets.replace(b"()", b"")
    raise _too_deep(name)


def _too_deep(name: str) -> InputError:
    return InputError(f"{name} nests brackets more than {MAX_DEPTH} deep, so it is not a KiCad file.")


def _text(raw: bytes) -> str:
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        text = raw.decode("cp1252", "replace")
    return _ESCAPE.sub(_unescape, text) if "\\" in text or "\0" in text else text


def _unescape(match: re.Match[str]) -> str:
    return _ESCAPED[match[1]] if match[0][0] == "\0" or match[1] in "nrt" else match[0]
