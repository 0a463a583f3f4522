"""Errors that a user can mend. Front ends show their text and never a traceback."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Optional


class InputError(Exception):
    """Bad input or usage: exit status 2. The text names the cause and what to do."""


class Problem(NamedTuple):
    """One mistake in a spec."""

    key: str
    message: str
    line: Optional[int] = None

    def __str__(self) -> str:
        place = ": ".join(filter(None, [f"line {self.line}" if self.line else "", self.key]))
        return f"{place}: {self.message}" if place else self.message


class SpecError(InputError):
    """Everything that is wrong with one spec."""

    def __init__(self, problems: Sequence[Problem], source: str = "") -> None:
        self.problems = tuple(problems)
        self.source = source
        prefix = f"{source}: " if source else ""
        super().__init__("\n".join(f"{prefix}{problem}" for problem in problems))


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or nothing when none is near."""
    import difflib

    folded = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower()[:80], folded, n=1, cutoff=0.6)
    return f" Did you mean {folded[nearest[0]]}?" if nearest else ""
