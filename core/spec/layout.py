"""The spec's `[layout]` table."""

from __future__ import annotations

from .fields import Table


class Layout(Table):
    """Distances that the datasheets leave to the designer."""
