"""Components into lines. Two share a line only when nothing in their fields tells them apart."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

from ...core.parts.numbers import squeezed
from .facts import LABELLED, prefix_of, read_fields
from .lines import Component, Line, listed, reference_order
from .values import rating_key, read_value

_NUMBERS = ("mpn", "lcsc", "digikey", "mouser")
_Member = tuple[Line, dict[str, str]]  # components with equal fields, and what must agree for others to join them


def group(components: Iterable[Component]) -> list[Line]:
    """The lines, in the order of their first references."""
    alike: dict[tuple[str, str, tuple[tuple[str, str], ...]], list[str]] = {}
    for component in sorted(components, key=lambda component: reference_order(component.reference)):
        key = (prefix_of(component.reference), component.symbol, tuple(component.fields.items()))
        alike.setdefault(key, []).append(component.reference)
    read = [
        (prefix, symbol, read_fields(dict(fields), prefix)._replace(references=tuple(references)))
        for (prefix, symbol, fields), references in alike.items()
    ]
    mpn_of = {line.lcsc.upper(): line.mpn for _, _, line in read if line.lcsc and line.mpn}
    buckets: dict[Hashable, list[_Member]] = {}
    for prefix, symbol, line in read:
        number = (line.mpn or mpn_of.get(line.lcsc.upper()) or line.lcsc or line.digikey or line.mouser).upper()
        bucket = (number or prefix, _value_key(line, prefix), _land(line) or ("" if number else _shape(symbol)))
        buckets.setdefault(bucket, []).append((line, _traits(line, prefix)))
    lines = [_joined(members) for bucket_members in buckets.values() for members in _agreeing(bucket_members)]
    return _with_conflicts(sorted(lines, key=lambda line: reference_order(line.references[0])))


def _value_key(line: Line, prefix: str) -> Hashable:
    value = read_value(line.value, prefix)
    if line.numbered and (value.amount is not None or prefix in LABELLED):
        return value.amount
    return value.amount, value.rest


def _land(line: Line) -> str:
    """The footprint's name, without the suffix of a variant that takes the same part."""
    return re.sub(r"(?:_Pad[\d.x]+mm)?_Hand[sS]older(?:ing)?$", "", line.package)


def _shape(symbol: str) -> str:
    return re.sub(r"_(?:Small|US)", "", symbol.rpartition(":")[2])


def _traits(line: Line, prefix: str) -> dict[str, str]:
    traits = {f"rating {squeezed(name)}": rating_key(name, text) for name, text in line.ratings}
    for name, text in read_value(line.value, prefix).ratings:
        if rating_key(name, text) != traits[f"rating {squeezed(name)}"]:  # the Value contradicts a field
            traits[f"value {name}"] = rating_key(name, text)
    traits.update({name: text.upper() for name in (*_NUMBERS, "manufacturer") if (text := getattr(line, name))})
    if not line.numbered and line.required:
        traits["required"] = line.required
    return traits


def _agreeing(members: list[_Member]) -> list[list[Line]]:
    """With one part number, a field left blank is no difference. Without one it is: 50 V is not "any voltage"."""
    agreed: dict[str, str] = {}
    traits = (trait for _, own in members for trait in own.items())
    if members[0][0].numbered and all(agreed.setdefault(name, key) == key for name, key in traits):
        return [[line for line, _ in members]]
    groups: dict[Hashable, list[Line]] = {}
    for line, own in members:
        groups.setdefault(frozenset(own.items()), []).append(line)
    return list(groups.values())


def _joined(lines: list[Line]) -> Line:
    if len(lines) == 1:
        return lines[0]
    first = lines[0]
    texts = {
        name: next(filter(None, (getattr(line, name) for line in lines)), "") for name in (*_NUMBERS, "manufacturer")
    }
    ratings: dict[str, tuple[str, str]] = {}
    for line in lines:
        for name, text in line.ratings:
            ratings.setdefault(squeezed(name), (name, text))
    is_label = read_value(first.value, prefix_of(first.references[0])).amount is None
    return first._replace(
        references=tuple(sorted((name for line in lines for name in line.references), key=reference_order)),
        value=" / ".join(dict.fromkeys(line.value for line in lines if line.value)) if is_label else first.value,
        description="; ".join(dict.fromkeys(line.description for line in lines if line.description)),
        ratings=tuple(ratings.values()),
        required=_by_reference(lines, "required"),
        second_source=_by_reference(lines, "second_source"),
        warnings=tuple(dict.fromkeys(warning for line in lines for warning in line.warnings)),
        **texts,  # type: ignore[arg-type]
    )


def _by_reference(lines: list[Line], name: str) -> str:
    """A text that may hold for only some of a line's references, which it then names."""
    references: dict[str, list[str]] = {}
    for line in lines:
        references.setdefault(getattr(line, name), []).extend(line.references)
    if len(references) == 1:
        return next(iter(references))
    return "; ".join(
        f"{', '.join(sorted(names, key=reference_order))}: {text}" for text, names in references.items() if text
    )


def _with_conflicts(lines: list[Line]) -> list[Line]:
    """Warn where one part number stands for different things: most often a copied symbol whose value was edited."""
    users: dict[tuple[str, ...], list[int]] = {}
    for index, line in enumerate(lines):
        for number in ((line.mpn.upper(), line.manufacturer.upper()), (line.lcsc.upper(),)):
            if number[0]:
                users.setdefault(number, []).append(index)
    warned: dict[int, str] = {}
    for key, indexes in users.items():
        if len(indexes) > 1:
            names = listed([lines[index].references[0] for index in indexes])
            for index in indexes:
                warned.setdefault(index, f"{key[0]} is the part number of {names}, whose other fields differ.")
    return [
        line._replace(warnings=(*line.warnings, warned[index])) if index in warned else line
        for index, line in enumerate(lines)
    ]
