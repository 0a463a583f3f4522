"""Our Jinja2 templates."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..core.units import format_quantity

FOLDER = Path(__file__).parents[1] / "templates"


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=lambda name: ".html" in (name or ""),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,  # each template is compiled to run once
    )
    environment.filters["quantity"] = format_quantity
    return environment


def render(template: str, **values: Any) -> str:
    """HTML templates escape every value."""
    return _environment().get_template(template).render(values)
