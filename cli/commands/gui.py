"""`backlit gui`."""

from __future__ import annotations

from pathlib import Path

import click

from ..options import FILE


@click.command("gui")
@click.argument("path", type=FILE, required=False)
def command(path: Path | None) -> None:
    """Open the design dialog, the same as in KiCad.

    PATH is a spec, a KiCad project or a project's folder. Default: the project in this folder, if there is one.
    """
    from ...kicad_plugin.standalone import open_window

    open_window(path)
