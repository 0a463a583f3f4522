"""Exit statuses, and output that is safe for any terminal."""

from __future__ import annotations

import json
from typing import Any

import click

FAILED_CHECK, BAD_INPUT, INTERNAL_ERROR = 1, 2, 3


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, indent=1, allow_nan=False))


def printable(text: str) -> str:
    """A user's text, without the control characters that a terminal would obey."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)
