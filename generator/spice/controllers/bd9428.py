"""BD9428: peak-current boost, whose compensation capacitors also time the soft start."""

from __future__ import annotations

from typing import Any

from ....core.devices.bd9428 import data
from ....core.devices.bd9428.procedure import BD9428
from ..records import Run
from .sinks import SinkModel


class BD9428Model(SinkModel[BD9428]):
    PINS = {"gate": "N", "sense": "CS", "comp": "SSFB", "reg": "REG100"}  # noqa: RUF012
    ISET = 1.0, data.ISET_CONSTANT  # only the product is stated
    COMP_CURRENT = data.COMP_CURRENT
    OVP_HYSTERESIS = data.OVP_HYSTERESIS.typ

    @property
    def ramp(self) -> float:
        """Half the down-slope of the datasheet's example, which is taken to be stable at any duty."""
        return data.EXAMPLE_DOWN_SLOPE / 2

    @property
    def duty_max(self) -> float:
        return data.DUTY_MAX

    @property
    def soft_start_rate(self) -> float:
        loop = self.built.loop(self.built.vin.min)
        return data.SS_CURRENT.typ / (loop.capacitance + loop.shunt)

    def values(self, run: Run) -> dict[str, Any]:
        return super().values(run) | {"ss_current": data.SS_CURRENT.typ}


model = BD9428Model
