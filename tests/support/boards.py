"""Boards as real KiCad sees them: zones filled by pcbnew, then DRC."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from backlit.project.kicad import run_kicad_cli

SYSTEM_PYTHON = "/usr/bin/python3"  # the only one that has pcbnew
_EDITOR = Path(__file__).with_name("pcbnew_edits.py")


class Violation(NamedTuple):
    type: str
    text: str
    items: list


class Report(NamedTuple):
    violations: list
    parity: list
    unconnected: list


def fill(boards):
    """Fill and save each board. `boards` maps its path to statements of pcbnew_edits.py that are run on it first."""
    jobs = json.dumps({str(path): edits for path, edits in boards.items()})
    done = subprocess.run([SYSTEM_PYTHON, "-B", _EDITOR], input=jobs, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def drc(board, parity=True):
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "drc.json")
        flags = ["--severity-all", "--format", "json", *["--schematic-parity"] * parity]
        run_kicad_cli("pcb", "drc", *flags, "-o", output, board)
        report = json.loads(output.read_text(encoding="utf-8"))

    def listed(key):
        return [
            Violation(
                each["type"],
                each["description"],
                [(item["description"], *item["pos"].values()) for item in each["items"]],
            )
            for each in report[key]
        ]

    return Report(listed("violations"), listed("schematic_parity"), listed("unconnected_items"))
