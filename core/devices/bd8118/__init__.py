from __future__ import annotations

from ...device import Device

DEVICES: tuple[Device, ...] = ()
