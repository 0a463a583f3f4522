"""The kinds of value in a spec. Each carries its unit, so that a form or a writer can be made from the model."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from ..units import example, format_quantity, parse_quantity


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Quantity(NamedTuple):
    """Marks a float field as a quantity between `low` and `high`.

    `customary` is the size of the unit in which people also give it (1e-3 for mA). A bare number is taken as SI,
    but only if it would make no sense in that other unit.
    """

    unit: str
    low: float
    high: float
    customary: float = 0.0

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_before_validator_function(self.read, handler(source))

    def read(self, given: object) -> float:
        if isinstance(given, bool) or not isinstance(given, (int, float, str)):
            raise ValueError(f"must be one value, such as {example(self.unit)!r}.")
        if isinstance(given, float) and not math.isfinite(given):
            raise ValueError(f"must be a finite number, such as {example(self.unit)!r}.")
        text = given if isinstance(given, str) else repr(given)
        value = parse_quantity(text, self.unit)
        if self.customary and value > 0 and (not self._holds(value) or self._holds(value * self.customary)):
            parse_quantity(text, self.unit, bare=False)
        if not self._holds(value):
            low, high, shown = (format_quantity(number, self.unit) for number in (self.low, self.high, value))
            raise ValueError(f"{shown} is outside what this key can mean, {low} to {high}.")
        return value

    def _holds(self, value: float) -> bool:
        return self.low <= value <= self.high
