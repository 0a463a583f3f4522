"""Where our own board has each footprint, for the window inside pcbnew to apply to the open board."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.selection import design
from ...core.spec.read import load_spec
from ...generator.board import placements
from ...generator.board.silk import SIZE
from ...generator.footprints import footprint_id
from ...project.update.drivers import drivers_in


def arrangement(project: str, name: str) -> dict[str, Any]:
    """For the driver as the project keeps it, whatever the form says now. Lengths are in mm from the IC."""
    driver = next((each for each in drivers_in(Path(project)) if each.name == name), None)
    if driver is None:
        raise InputError(f"{name} is no longer in the project.")
    made, instance = design(load_spec(driver.spec)), driver.instance
    places = placements(made, instance)
    if not places:
        raise InputError("The arrangement needs KiCad's footprint library, which was not found. Install it.")
    sheet = f"/{instance.sheet_uuid}" * instance.embedded
    components = made.circuit.components
    parts = {
        role: {
            **place._asdict(),
            "name": instance.reference(components[role]),
            "path": f"{sheet}/{instance.symbol_uuid(role)}",
            "footprint": footprint_id(components[role], instance).partition(":")[2],
        }
        for role, place in places.items()
    }
    return {"name": name, "parts": parts, "text_size": SIZE}
