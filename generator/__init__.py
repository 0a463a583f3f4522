"""`Design` to file contents. The public names load on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core.lazy import exporter

if TYPE_CHECKING:
    from .outputs import Outputs, render_project

__all__ = ["Outputs", "render_project"]

if not TYPE_CHECKING:
    __getattr__ = exporter(__name__, {"outputs": "Outputs render_project"})
