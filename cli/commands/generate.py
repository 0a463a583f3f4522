"""`backlit generate`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..options import FILE, force_option, json_option, spec_argument
from ..output import FAILED_CHECK, print_json

if TYPE_CHECKING:
    from ...core.spec.model import Spec


@click.command("generate")
@spec_argument
@click.option("-o", "--output", type=FILE, metavar="DIR", help="The project's folder. Default: the spec's name.")
@force_option
@json_option
def command(spec: Spec, output: Path | None, force: bool, as_json: bool) -> None:
    """Design the driver for SPEC and write it as a KiCad project."""
    from ...core.selection import design
    from ...generator.instance import file_stem
    from ...project.standalone import write_project

    result = design(spec)
    folder = output or Path(file_stem(spec.name))
    written = write_project(result, folder) if result.ok or force else None
    if as_json:
        files = [str(path) for path in written.files] if written else []
        print_json({**result.as_dict(), "files": files, "notes": written.notes if written else []})
    else:
        from ..tables import print_verdict, say

        print_verdict(result)
        say(
            f"Wrote {len(written.files)} files to {folder}."
            if written
            else "Nothing was written; --force writes it anyway."
        )
    if not result.ok:
        raise click.exceptions.Exit(FAILED_CHECK)
