"""Moving a driver's footprints on an open board. The IC stays as it lies, on either side, and the rest follow it."""

from __future__ import annotations

from typing import Any

import pcbnew

from .link import Data
from .style import FAIL, PASS, WARN

_UPDATE = "Run Tools > Update PCB from Schematic first."


def arrange(board: Any, plan: Data) -> tuple[str, ...]:
    """Returns the status, a title and more lines, for the user."""
    parts = plan["parts"]
    footprints = list(board.GetFootprints())
    found = {role: footprint for role, part in parts.items() if (footprint := _find(footprints, role, part))}
    if "IC" not in found:
        return FAIL, f"{parts['IC']['name']}, the IC of {plan['name']}, is not on this board.", _UPDATE
    ic = found["IC"]
    centre, below = pcbnew.VECTOR2I(ic.GetPosition()), ic.IsFlipped()
    turn = _degrees(ic.GetOrientationDegrees() - (180 - parts["IC"]["rotation"] if below else parts["IC"]["rotation"]))
    moved = {role: each for role, each in found.items() if role == "IC" or not each.IsLocked()}
    for role, footprint in moved.items():
        if footprint.IsFlipped():
            footprint.Flip(centre, pcbnew.FLIP_DIRECTION_LEFT_RIGHT)
        _place(footprint, parts[role], centre, plan["text_size"])
        if below:
            footprint.Flip(centre, pcbnew.FLIP_DIRECTION_LEFT_RIGHT)
        footprint.Rotate(centre, turn)
    missing = [part["name"] for role, part in parts.items() if role not in found]
    locked = [each.GetReference() for role, each in found.items() if role not in moved]
    other = [each.GetReference() for role, each in moved.items() if _name(each) != parts[role]["footprint"]]
    remarks = [
        f"{text}: {', '.join(references)}. {cure}".strip()
        for text, references, cure in (
            ("Not on the board", missing, _UPDATE),
            ("Locked, and left in place", locked, ""),
            ("Not the designed footprint", other, "See that they fit."),
        )
        if references
    ]
    title = f"Arranged {len(moved) - 1} footprints around {ic.GetReference()}."
    return WARN if remarks else PASS, title, "One Undo takes it back. Tracks and zones have not moved.", *remarks


def _find(footprints: list[Any], role: str, part: Data) -> Any:
    """By its link to the symbol; failing that, by its reference and role together."""
    linked = [each for each in footprints if each.GetPath().AsString().endswith(part["path"])]
    named = [each for each in footprints if each.GetReference() == part["name"]]
    return next(iter(linked or [each for each in named if dict(each.GetFieldsText()).get("Role") == role]), None)


def _place(footprint: Any, part: Data, centre: Any, text_size: float) -> None:
    def point(x: float, y: float) -> Any:
        return pcbnew.VECTOR2I(centre.x + pcbnew.FromMM(x), centre.y + pcbnew.FromMM(y))

    footprint.SetOrientationDegrees(part["rotation"])
    footprint.SetPosition(point(part["x"], part["y"]))
    text = footprint.Reference()
    text.SetVisible(part["reference"] is not None)
    if part["reference"]:
        x, y, angle = part["reference"]
        text.SetPosition(point(x, y))
        text.SetTextAngle(_degrees(angle))
        text.SetTextSize(pcbnew.VECTOR2I_MM(text_size, text_size))


def _degrees(angle: float) -> Any:
    return pcbnew.EDA_ANGLE(angle, pcbnew.DEGREES_T)


def _name(footprint: Any) -> str:
    return str(footprint.GetFPIDAsString()).rpartition(":")[2]
