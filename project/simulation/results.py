"""A simulation as files and as JSON."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.outcome import Design, check_data, plain
from ...generator.instance import Instance
from ...generator.report.page import report_html
from ...generator.report.simulation import simulation_html
from ...generator.schematic.drawing import Drawing
from ...generator.spice.records import DECKS, DISCLAIMER, Simulation
from ..files import write_all
from ..update.record import digest

FOLDER = "simulation"  # of its own, so that `generate` and `simulate` never meet in a file
REPORT = "report.html"
_RECORD = ".written.json"  # by name, the digest of each file as we wrote it


def ensure_writable(project: Path) -> list[Path]:
    """Refuses a folder in which a file of our names is not as we left it. Returns those that are."""
    folder = project / FOLDER
    if blocked := next((each for each in (folder, *folder.parents) if each.exists() and not each.is_dir()), None):
        raise InputError(f"{blocked} is a file. Name another folder with -o.")
    try:
        written = dict(json.loads((folder / _RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        written = {}
    present = [folder / name for name in (*DECKS, REPORT) if (folder / name).exists() or (folder / name).is_symlink()]
    theirs = [
        each.name for each in present if not each.is_file() or digest(each.read_bytes()) != written.get(each.name)
    ]
    if theirs:
        raise InputError(
            f"{folder} has files that were changed, or not written by `backlit simulate`: {', '.join(theirs)}. "
            "Rename or remove them, or name another folder with -o. Nothing was changed."
        )
    return present


def save(design: Design, simulation: Simulation, project: Path) -> list[Path]:
    """The decks and the report, all or none. Decks of an earlier design go."""
    report = report_html(design, Drawing(design, Instance(design.name)), simulation_html(design, simulation))
    files = {name: text.encode() for name, text in {**simulation.decks, REPORT: report}.items()}
    record = json.dumps({name: digest(data) for name, data in files.items()}, indent=1) + "\n"
    changes: dict[Path, bytes | None] = dict.fromkeys(ensure_writable(project))
    changes |= {project / FOLDER / name: data for name, data in {**files, _RECORD: record.encode()}.items()}
    write_all(changes)
    return [project / FOLDER / name for name in files]


def simulation_data(simulation: Simulation) -> dict[str, Any]:
    """docs/simulation.md has the keys."""
    return {
        "model": {"disclaimer": DISCLAIMER, **simulation.notes},
        "runs": [
            {
                "id": each.run.id,
                "vin": plain(each.run.vin),
                "time": plain(each.cycles[-1].time) if each.cycles else 0.0,
                "cycles": len(each.cycles),
                "error": each.error or None,
            }
            for each in simulation.outcomes
        ],
        "results": [
            {
                "run": row.run,
                "title": row.title,
                "simulated": plain(row.simulated),
                "calculated_min": plain(row.calculated[0]),
                "calculated_max": plain(row.calculated[1]),
                "unit": row.unit,
                "check": check_data(row.check),
            }
            for row in simulation.rows
        ],
        "monte_carlo": [
            {
                "id": each.figure.id,
                "unit": each.figure.unit,
                "boards": len(each.samples),
                "min": plain(each.samples[0]),
                "median": plain(each.median),
                "max": plain(each.samples[-1]),
                "worst_min": plain(each.figure.low),
                "worst_max": plain(each.figure.high),
                "outside": each.outside,
            }
            for each in simulation.spreads
        ],
    }
