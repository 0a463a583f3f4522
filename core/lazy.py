"""A package's public names, imported when they are first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import Any, Callable


def exporter(package: str, names: Mapping[str, str]) -> Callable[[str], Any]:
    """A module's `__getattr__`, from each submodule's names. No name may also be a submodule's."""

    def get(name: str) -> Any:
        for module, offered in names.items():
            if name in offered.split():
                return getattr(import_module(f".{module}", package), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return get
