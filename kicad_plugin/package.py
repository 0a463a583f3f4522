"""What the plugin consists of. The zip and `backlit plugin install` both take it from here."""

from __future__ import annotations

import json
from importlib import import_module
from pathlib import Path
from typing import Any

from ..core.version import VERSION

IDENTIFIER = "org.backlit.kicad"
FOLDER_NAME = IDENTIFIER.replace(".", "_")  # as the Plugin and Content Manager names it
LIBRARIES = ("jinja2", "pydantic", "tomlkit", "xlsxwriter")  # click and rich serve the command line only
OLDEST_KICAD = 9
HERE = Path(__file__).parent

_PACKAGES = ("core", "generator", "kicad_plugin", "project", "symbols", "templates")
_NAME = "backlit: LED driver"
_SUMMARY = "Design an LED backlight driver from a supply and a panel, and put it into your project."


def plugin_files() -> dict[str, bytes]:
    """By path within the plugin's folder. backlit lies below it, so KiCad's shared interpreter gains no other name."""
    files = {
        "__init__.py": (HERE / "entry/action.py").read_bytes(),
        "button.py": (HERE / "entry/button.py").read_bytes(),
        "plugin.json": json_bytes(api_description()),
        "requirements.txt": b"# KiCad needs this file. The plugin brings its own libraries.\n",
        **{name: (HERE / "icons" / name).read_bytes() for name in ("icon24.png", "icon48.png")},
    }
    for package in _PACKAGES:
        root = Path(str(import_module(f"..{package}", __package__).__file__)).parent
        for path in root.rglob("*"):
            inner = path.relative_to(root)
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in inner.parts):
                files[f"backlit/{package}/{inner.as_posix()}"] = path.read_bytes()
    return dict(sorted(files.items()))


def api_description() -> dict[str, Any]:
    """`plugin.json`: eeschema's button. pcbnew's comes from `__init__.py`, since only that one can move footprints."""
    action = {
        "identifier": "design",
        "name": _NAME,
        "description": _SUMMARY,
        "show-button": True,
        "scopes": ["schematic"],
        "entrypoint": "button.py",
        "icons-light": ["icon24.png", "icon48.png"],
        "icons-dark": ["icon24.png", "icon48.png"],
    }
    runtime = {"type": "python", "min_version": "3.9"}
    return {
        "identifier": IDENTIFIER,
        "name": "backlit",
        "description": _SUMMARY,
        "runtime": runtime,
        "actions": [action],
    }


def metadata() -> dict[str, Any]:
    """`metadata.json`, for the Plugin and Content Manager."""
    return {
        "name": "backlit",
        "description": _SUMMARY,
        "description_full": (
            "Enter the supply and the LED panel. backlit chooses a ROHM driver IC and every part at worst case, and "
            "inserts the circuit as a sheet. It also writes design rules and the BOM, checks the schematic and the "
            "layout, and arranges the footprints.\n\n"
            "In the PCB editor: Tools > External Plugins, or the toolbar. The schematic editor's button needs "
            "KiCad's API, which is switched on in Preferences > Plugins."
        ),
        "identifier": IDENTIFIER,
        "type": "plugin",
        "author": {"name": "The backlit authors", "contact": {}},
        "license": "MIT",
        "resources": {},
        "tags": ["led", "backlight", "power", "generator"],
        "versions": [{"version": VERSION, "status": "stable", "kicad_version": f"{OLDEST_KICAD}.0", "runtime": "ipc"}],
    }


def json_bytes(data: Any) -> bytes:
    return json.dumps(data, indent=2).encode() + b"\n"
