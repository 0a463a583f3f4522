"""Which footprint each part has, and the project's footprint library."""

from __future__ import annotations

from ..core.circuit import Component
from ..core.outcome import Design
from ..core.parts.packages import package_of
from ..core.parts.part import Kind
from .instance import Instance

_STOCK_ICS = {
    "DIP16": "Package_DIP:DIP-16_W7.62mm",
    "SOP16": "Package_SO:SOP-16_4.4x10.4mm_P1.27mm",
    "VQFN24FV4040": "Package_DFN_QFN:VQFN-24-1EP_4x4mm_P0.5mm_EP2.45x2.45mm",
    "VQFN28SV5050": "Package_DFN_QFN:QFN-28-1EP_5x5mm_P0.5mm_EP2.7x2.7mm",
}


def footprint_id(component: Component, instance: Instance) -> str:
    """`Library:Name`; empty for a flagged part whose package is open."""
    if component.part.kind is Kind.IC:
        return _STOCK_ICS.get(component.part.package, "")
    package = package_of(component.part)
    return package.footprint if package else ""


def footprint_library(design: Design, instance: Instance) -> dict[str, str]:
    """The files of `LIBRARY.pretty`, by name."""
    return {}


def footprint_cautions(design: Design) -> list[str]:
    """The dimensions that the user should check against ROHM's drawing."""
    return []
