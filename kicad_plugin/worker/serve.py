"""From a request to its answer. An error becomes `{"error": text}`, with `problems` by key for a spec's mistakes."""

from __future__ import annotations

import traceback
from importlib import import_module
from typing import Any

import pydantic  # noqa: F401  (so that a missing library is reported as such, and not as a fault)

from ...core.errors import InputError, SpecError

_JOBS = {
    "live": ("preview", "ranking"),
    "opening": ("start", "open_path", "survey"),
    "jobs": ("add", "new_project", "rules", "save_spec", "bom"),
    "arrangement": ("arrangement",),
    "judging": ("check",),
    "paste": ("settle",),
}


def answer(job: str, arguments: dict[str, Any]) -> dict[str, Any]:
    try:
        module = next(module for module, jobs in _JOBS.items() if job in jobs)
        return dict(getattr(import_module(f".{module}", __package__), job)(**arguments))
    except SpecError as error:
        return {"error": str(error), "problems": [[each.key, each.message] for each in error.problems]}
    except InputError as error:
        return {"error": str(error)}
    except OSError as error:
        return {"error": f"{error.filename or 'A file'}: {error.strerror or error}."}
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        fault = f"{type(error).__name__}: {error}, in {place.name}"
        return {"error": f"This is a fault in backlit ({fault}). Please report it with your spec."}
