"""The arguments that the commands which read a spec share."""

from __future__ import annotations

from functools import wraps
from pathlib import Path
from typing import Any, Callable

import click


class _Path(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # as an unset shell variable gives it; Path would take it for the current folder
            self.fail("The path is empty. Name a file or folder; the current folder is a dot.", param, ctx)
        return super().convert(value, param, ctx)


FILE = _Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
force_option = click.option("--force", is_flag=True, help="Write even if the design fails a check.")


def spec_argument(function: Callable[..., None]) -> Callable[..., None]:
    """SPEC and the catalogue flags; the command gets the loaded `spec`."""

    @click.argument("spec", type=FILE)
    @click.option(
        "--catalog", type=FILE, multiple=True, metavar="FILE", help="Your own parts, CSV or xlsx. May repeat."
    )
    @click.option("--catalog-only", is_flag=True, help="Use your parts in place of ours.")
    @click.option("--aec-q", is_flag=True, help="Choose only parts known to be AEC-Q qualified.")
    @click.option("--boards", type=click.IntRange(1, 10**9), metavar="N", help="Price your parts for N boards.")
    @wraps(function)
    def with_spec(
        spec: Path, catalog: tuple[Path, ...], catalog_only: bool, aec_q: bool, boards: int, **rest: Any
    ) -> None:
        from ..core.spec.read import load_spec_with

        flags = {"files": catalog, "only": catalog_only, "aec_q": aec_q, "boards": boards}
        function(spec=load_spec_with(spec, {key: value for key, value in flags.items() if value}), **rest)

    return with_spec
