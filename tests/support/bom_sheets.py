"""Small schematics for BOM tests, in a form that KiCad also reads."""

import csv
import io
import os
import subprocess
import uuid
from pathlib import Path

from backlit.generator.sexpr import quote

DEMOS = Path("/usr/share/kicad/demos")
_LIBRARY = '(lib_symbols (symbol "Device:R" (property "Reference" "R" (at 0 0 0))))'


def uid(name):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, name))


def _flags(dnp=False, in_bom=True, on_board=True):
    flags = {"in_bom": in_bom, "on_board": on_board, "dnp": dnp}
    return " ".join(f"({name} {'yes' if state else 'no'})" for name, state in flags.items())


def _properties(fields):
    return " ".join(f"(property {quote(name)} {quote(text)} (at 0 0 0))" for name, text in fields.items())


def symbol(references, value="10k", fields=(), unit=1, lib_id="Device:R", **flags):
    """`references` is one on the root sheet, or a dict by the names of the sheets on the way: {"A/B": "R1"}."""
    references = references if isinstance(references, dict) else {"": references}
    paths = " ".join(
        f'(path "/{"/".join(map(uid, filter(None, ["root", *way.split("/")])))}" (reference "{name}") (unit {unit}))'
        for way, name in references.items()
    )
    shown = next(iter(references.values()))
    properties = _properties({"Reference": shown, "Value": value, "Footprint": "Lib:0603_Land", **dict(fields)})
    own = uid(f"{shown}{unit}{value}")
    return (
        f'(symbol (lib_id "{lib_id}") (at 0 0 0) (unit {unit}) {_flags(**flags)} (uuid "{own}")'
        f' {properties} (instances (project "top" {paths})))'
    )


def sheet(name, file, fields=(), **flags):
    properties = _properties({"Sheetname": name, "Sheetfile": file, **dict(fields)})
    return f'(sheet (at 0 0) (size 10 10) {_flags(**flags)} (uuid "{uid(name)}") {properties})'


def write(path, *items, version=20250114):
    """A file called top.kicad_sch is the root that `symbol` refers to."""
    own = uid("root" if path.stem == "top" else path.name)
    body = "\n".join(items)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'(kicad_sch (version {version}) (uuid "{own}") {_LIBRARY}\n{body}\n)\n', encoding="utf-8")
    return path


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def kicad(scratch, *arguments):
    """Run kicad-cli with its settings in `scratch`; its output file is returned."""
    output = scratch / "from-kicad.xml"
    homes = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME"), str(scratch / "home"))
    command = ["kicad-cli", *map(str, arguments), "-o", output]
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, **homes})
    return output
