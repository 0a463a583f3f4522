"""BD81A34: peak current, sensed on the high side, in three topologies."""

from __future__ import annotations

from typing import Any

from ....core.devices.bd81a34 import data
from ....core.devices.bd81a34.procedure import BD81A34
from ..model import SMALL_SIGNAL_BIAS
from ..records import START, Run
from .sinks import SinkModel


class BD81A34Model(SinkModel[BD81A34]):
    PINS = {"gate": "OUTL", "sense": "VCC,CS", "comp": "COMP", "reg": "VREG"}  # noqa: RUF012
    ISET = data.ISET_VOLTAGE, data.ISET_GAIN
    COMP_CURRENT = data.COMP_CURRENT
    OVP_HYSTERESIS = data.OVP_HYSTERESIS.typ
    LEFT_OUT = ("the new soft start after an over-current or over-voltage", "pre-boost", "output discharge")

    @property
    def ramp(self) -> float:
        """Half the steepest down-slope that step 3 allows, which is the least that makes that step sufficient."""
        return data.SLOPE[1] / 2 / self.built.frequency.typ

    @property
    def duty_max(self) -> float:
        return self.built.duty_limit

    @property
    def soft_start_rate(self) -> float:
        return data.SS_CURRENT / self.built.bank("C_SS", SMALL_SIGNAL_BIAS).capacitance.typ

    @property
    def restart_current(self) -> float:
        return self.calculated.ocp_trip.typ

    def values(self, run: Run) -> dict[str, Any]:
        return super().values(run) | {"ss_current": data.SS_CURRENT, "ss_max": data.SS_VOLTAGE_MAX}

    def initial(self, run: Run) -> dict[str, float]:
        return super().initial(run) | {"SS": data.SS_START_VOLTAGE if run.kind == START else data.SS_VOLTAGE_MAX}


model = BD81A34Model
