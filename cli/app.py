"""The `backlit` command: its list of commands, and what becomes of an error."""

from __future__ import annotations

import gc
import io
import os
import sys
from importlib import import_module
from typing import Any

import click

from ..core.errors import InputError, Problem, SpecError
from ..core.version import VERSION
from .output import BAD_INPUT, INTERNAL_ERROR, print_json, printable

COMMANDS = {
    "generate": "Write a KiCad project for a spec.",
    "design": "Show a spec's parts, figures and checks.",
    "select": "Rank every IC and topology for a panel.",
    "new": "Print a commented starter spec.",
    "devices": "List the supported ICs and their ranges.",
    "add": "Add the driver to an existing KiCad project.",
    "bom": "Write the bill of materials of any schematic.",
    "check": "Judge a project's schematic and board as they stand.",
    "simulate": "Run the designed circuit in ngspice.",
    "gui": "Open the design dialog.",
    "plugin": "Install or remove the KiCad plugin.",
}


class Commands(click.Group):
    """Imports a command only when it runs."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f".commands.{cmd_name}", __package__).command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        if args[0] not in COMMANDS and not args[0].startswith("-") and not ctx.resilient_parsing:
            from ..core.errors import did_you_mean

            ctx.fail(f"No such command {args[0]!r}.{did_you_mean(args[0], COMMANDS)}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        as_json = "--json" in ctx.args
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except InputError as error:
            _report(error, as_json)
            ctx.exit(BAD_INPUT)
        except OSError as error:
            _report(InputError(f"{error.filename or 'A file'}: {error.strerror or error}."), as_json)
            ctx.exit(BAD_INPUT)
        except Exception as error:
            if os.environ.get("BACKLIT_DEBUG"):
                raise
            hint = "Please report it with your input; BACKLIT_DEBUG=1 shows the details."
            _report(InputError(f"This is a fault in backlit ({type(error).__name__}: {error}). {hint}"), as_json)
            ctx.exit(INTERNAL_ERROR)


def _report(error: InputError, as_json: bool) -> None:
    for line in str(error).splitlines():
        click.echo(f"error: {printable(line)}", err=True)
    if as_json:
        problems = error.problems if isinstance(error, SpecError) else [Problem("", str(error))]
        print_json({"ok": False, "errors": [problem._asdict() for problem in problems]})


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, prog_name="backlit", message="%(prog)s %(version)s")
def app() -> None:
    """Design an LED backlight driver from a supply and a panel, as a KiCad project.

    \b
    Start with:  backlit new -o panel.toml
                 backlit generate panel.toml -o out

    Exit status: 0 done, 1 the design fails a check, 2 bad input or usage.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a terminal without µ or Ω must not stop the work
    gc.set_threshold(100_000)  # start-up makes many lasting objects and next to no garbage
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # finding them reads every installed package's files
    try:
        app(prog_name="backlit")
    finally:
        gc.freeze()  # spares the collections at exit
