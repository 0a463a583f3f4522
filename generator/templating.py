"""Our Jinja2 templates."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket

from ..core.units import format_quantity
from ..core.version import VERSION

FOLDER = Path(__file__).parents[1] / "templates"


class _Compiled(FileSystemBytecodeCache):
    """Jinja's own cache, in the user's private temporary folder. Compiling a template costs more than running it."""

    def load_bytecode(self, bucket: Bucket) -> None:
        try:
            super().load_bytecode(bucket)
        except Exception:  # a damaged file can raise nearly anything
            bucket.reset()

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(FOLDER),
        autoescape=lambda name: ".html" in (name or ""),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,  # each template runs once
    )
    with suppress(OSError, RuntimeError):  # there is no such folder
        environment.bytecode_cache = _Compiled(pattern=f"backlit-{VERSION}-{jinja2.__version__}-%s.cache")
    environment.filters["quantity"] = format_quantity
    return environment


def render(template: str, **values: Any) -> str:
    """HTML templates escape every value."""
    return _environment().get_template(template).render(values)
