"""`backlit design`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from ..options import json_option, spec_argument
from ..output import FAILED_CHECK, print_json

if TYPE_CHECKING:
    from ...core.spec.model import Spec


@click.command("design")
@spec_argument
@json_option
def command(spec: Spec, as_json: bool) -> None:
    """Show the parts, figures and checks for SPEC. Writes nothing."""
    from ...core.selection import design

    result = design(spec)
    if as_json:
        print_json(result.as_dict())
    else:
        from .. import tables

        tables.print_parts(result)
        tables.print_figures(result.figures.values())
        tables.print_checks(result.checks)
        tables.print_table("Assumptions", ("Assumed or unconfirmed",), ([each.text] for each in result.assumptions))
        tables.print_verdict(result)
    if not result.ok:
        raise click.exceptions.Exit(FAILED_CHECK)
