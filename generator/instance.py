"""One driver's place in a project: its file names, its library, its UUIDs and its nets' names."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple, Optional

from ..core.circuit import GND, PGND, Component

_LONGEST_STEM = 60  # characters: what the title block has room for
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # on Windows


class Instance(NamedTuple):
    """By default a project of its own. With a `parent`, a sheet in someone else's."""

    name: str  # UUIDs derive from it
    library: str = "backlit"  # the nickname, and the stem of the symbol and footprint libraries
    project: str = ""  # the stem of the project's files, if not our own
    parent: str = ""  # the UUID path of the sheet that holds ours, such as "/ROOT-UUID"
    references: Mapping[str, str] = MappingProxyType({})  # by role, where they are not the circuit's own
    first_power_reference: int = 1  # of `#PWR` and `#FLG`
    # The rest is as an update finds it, after the user has worked on the project.
    origin: Optional[tuple[float, float]] = None  # of the drawing on the paper, in grid units; None centres it
    sheet: str = ""  # the UUID of the sheet symbol, which pasting changes
    sheet_name: str = ""  # as in net names: "/Power/Driver/"
    uuids: Mapping[str, str] = MappingProxyType({})  # by role, of symbols that were cut and pasted
    nets: Mapping[str, str] = MappingProxyType({})  # by port, the names that the parent sheet gives them

    @property
    def stem(self) -> str:
        return file_stem(self.name)

    @property
    def embedded(self) -> bool:
        return bool(self.parent)

    def uuid(self, *key: str) -> str:
        """The same for the same name and key; shaped as a version 5 UUID."""
        text = hashlib.sha1("\0".join((self.name, *key)).encode()).hexdigest()
        return f"{text[:8]}-{text[8:12]}-5{text[13:16]}-a{text[17:20]}-{text[20:32]}"

    def symbol_uuid(self, role: str) -> str:
        return self.uuids.get(role) or self.uuid("symbol", role)

    @property
    def sheet_uuid(self) -> str:
        """Of the sheet symbol in the parent."""
        return self.sheet or self.uuid("sheet")

    @property
    def path(self) -> str:
        """The UUID path of our sheet."""
        return f"{self.parent}/{self.sheet_uuid}" if self.embedded else f"/{self.uuid('file')}"

    def reference(self, component: Component) -> str:
        return self.references.get(component.role, component.reference)

    def net_name(self, net: str) -> str:
        """What KiCad calls the net. A port's net takes the parent's name for it once the user gives it one."""
        if self.embedded:
            return self.nets.get(net) or (self.sheet_name or f"/{self.stem}/") + net
        return net if net in (GND, PGND) else f"/{net}"


def file_stem(name: str) -> str:
    """A name as a file name that every system takes, and that stays inside its folder."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*${}%]+', "_", unicodedata.normalize("NFC", name))
    stem = stem[:_LONGEST_STEM].encode()[:180].decode(errors="ignore").lstrip(". -~").rstrip(". ")
    return f"_{stem}" if _RESERVED.fullmatch(stem) else stem or "driver"
