"""Writing a design as a project of its own."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import NamedTuple

from ..core.errors import InputError
from ..core.outcome import Design
from ..generator.outputs import render_project
from .files import write_all

_RECORD = ".backlit/written.json"


class Written(NamedTuple):
    files: list[Path]
    notes: list[str]


def write_project(design: Design, folder: str | os.PathLike[str]) -> Written:
    """Write the project into a folder. A file that we did not write, or that has changed since, stops it."""
    root = Path(folder)
    files, notes = render_project(design, root)
    record = json.loads((root / _RECORD).read_bytes()) if (root / _RECORD).exists() else {}
    for name, data in files.items():
        if (root / name).is_file() and _digest((root / name).read_bytes()) not in (_digest(data), record.get(name)):
            raise InputError(f"{root / name} was changed, or is not ours. Move it away, or choose another folder.")
    record |= {name: _digest(data) for name, data in files.items()}
    write_all({root / name: data for name, data in files.items()} | {root / _RECORD: json.dumps(record).encode()})
    return Written([root / name for name in files], notes)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
