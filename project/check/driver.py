"""Checking one IC: the reading of its wiring that has the fewest faults, and the judgement of its parts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ...core.circuit import Parts
from ...core.devices import find_device
from ...core.limits import UNKNOWN
from ...core.parts.part import Kind, Part
from ...core.results import FAIL, UNCHECKED, WARN
from ...core.spec.model import Spec
from .channels import Channel, channel_findings, read_channels, string_findings
from .faults import ground_findings, part_findings
from .identify import Found, symbol_findings
from .intent import spec_findings
from .judging import assumed_facts, judge, swapped_dividers
from .match import best_match
from .members import Filling, fill
from .network import Sorted
from .pattern import Family, Variant
from .pins import pin_findings
from .result import DriverCheck, Finding
from .site import Reading, Site
from .surroundings import channel_checks, forbidden_findings, led_findings, leftover_findings, outside_findings

# What a finding counts against a setup, beside `match.FAULT`. The strings are believed before the spec and the straps,
# and a strap before the spec's options.
_COSTS = {"channel": 0.6, "spec.strings": 0.45, "pin.level": 0.25, "spec.option": 0.2}
_COSTS_BY_STATUS = {FAIL: 0.5, WARN: 0.15, UNCHECKED: 0.1}
_NIL = Part(Kind.CERAMIC, value=0.0, tolerance=0.0, dielectric="C0G")


class _Choice(NamedTuple):
    cost: float
    reading: Reading
    variant: Variant
    channels: list[Channel]
    findings: list[Finding]


def check_driver(parts: Sorted, found: Found, spec: Spec | None, spec_name: str) -> DriverCheck:
    choice = min(_choices(parts, found, spec), key=lambda each: round(each.cost, 3))
    _, reading, variant, channels, _ = choice
    device, setup = reading.family.device, variant.setup
    filling = fill(reading, variant, channels)
    findings = [*found.findings, *symbol_findings(found.item, device), *_wiring_findings(choice, spec)]
    findings += filling.findings
    if len(found.devices) > 1:
        text = f"Nothing says which package {found.item.reference} is. {device.name} fits its wiring best."
        findings.append(Finding("symbol.package", WARN, text, (found.item.reference,), "IC"))

    judged, unused = _judged_parts(reading, filling, findings)
    judgement = judge(spec, device, setup, judged)

    def failures(parts: Parts) -> int:
        return sum(check.status == FAIL for check in judge(spec, device, setup, parts).checks)

    findings += swapped_dividers(device, setup, judged, filling.members, failures)
    on_channels = list(channel_checks(reading, channels))
    accounted = {each.reference for each in filling.members} | reading.match.used
    accounted |= {item.reference for _, items in on_channels for item in items}
    accounted |= {reference for each in findings for reference in each.references}
    findings += leftover_findings(reading, accounted)
    notes = [f"{role} is not fitted, which switches its function off." for role in unused]
    return DriverCheck(
        found.item.reference,
        found.item.sheet,
        device,
        setup,
        spec_name,
        filling.members,
        tuple(sorted(dict.fromkeys(findings), key=lambda each: (FAIL, WARN, UNCHECKED).index(each.status))),
        tuple(figure for figure in judgement.figures if figure.role not in unused),
        (*(check for check in judgement.checks if check.role not in unused), *(check for check, _ in on_channels)),
        judgement.need_spec,
        (*assumed_facts(filling.members), *notes, *judgement.assumptions),
    )


@cache
def _family(device: str) -> Family:
    return Family(find_device(device))


def _choices(parts: Sorted, found: Found, spec: Spec | None) -> Iterator[_Choice]:
    for device in found.devices:
        site = Site(parts, found.item, _family(device.name))
        for pattern in site.family.patterns:
            reading = Reading(site, pattern, best_match(pattern, site.network, site.pins))
            channels = read_channels(reading)
            for variant in pattern.variants:
                findings = [*pin_findings(reading, variant), *channel_findings(reading, channels, variant)]
                findings += spec_findings(spec, device, variant.setup) if spec else ()
                yield _Choice(reading.match.cost + sum(map(_cost, findings)), reading, variant, channels, findings)


def _cost(finding: Finding) -> float:
    own = _COSTS.get(finding.id) or _COSTS.get(finding.id.partition(".")[0])
    return own if own and finding.status == FAIL else _COSTS_BY_STATUS[finding.status]


def _wiring_findings(choice: _Choice, spec: Spec | None) -> Iterator[Finding]:
    _, reading, variant, channels, findings = choice
    told = {
        variant.pins[each.pin]
        for each in findings
        if each.id in ("pin.floating", "pin.miswired") and each.pin in variant.pins
    }
    yield from findings
    yield from part_findings(reading, told)
    yield from ground_findings(reading)
    yield from string_findings(reading, channels)
    yield from forbidden_findings(reading)
    yield from outside_findings(reading, variant, channels)
    yield from led_findings(reading, variant, channels, spec.leds.series if spec else UNKNOWN)


def _judged_parts(reading: Reading, filling: Filling, findings: list[Finding]) -> tuple[Parts, list[str]]:
    """The parts whose values hold as they stand, and the slots whose function is switched off."""
    allowances = reading.family.allowances
    unsure = {each.role for each in findings if each.id == "part.unidentified"}
    unsure |= {allowances.scaled_by.get(each.pin, "") for each in findings if each.id == "pin.divided"}
    unused = [role for role in allowances.nil_when_absent if role not in filling.parts and role not in unsure]
    parts = {role: members for role, members in filling.parts.items() if role not in unsure}
    return parts | {role: [_NIL] for role in unused}, unused
