"""BD83A14: peak-current boost."""

from __future__ import annotations

from typing import Any

from ....core.devices.bd83a14 import data
from ....core.devices.bd83a14.procedure import BD83A14
from ..records import Run
from .sinks import COMP_OFFSET, SinkModel

PRE_BOOST = 7.12e-3  # Function Descriptions 3; the soft start is taken to span it
LSDET_STOP, LSDET_RESUME = 2.4, 1.2  # Function Descriptions 2.8: in V, and over the regulated voltage


class BD83A14Model(SinkModel[BD83A14]):
    PINS = {"gate": "OUTL", "sense": "CSL", "comp": "COMP", "reg": "REG"}  # noqa: RUF012
    ISET = data.ISET_VOLTAGE, data.ISET_GAIN
    COMP_CURRENT = data.COMP_CURRENT
    OVP_HYSTERESIS = 0.05  # Electrical Characteristics
    LEFT_OUT = ("self-diagnosis", "the input's over-current protection")

    @property
    def ramp(self) -> float:
        """Half the steepest down-slope that step 2 allows, which is the least that makes that step sufficient."""
        return data.SLOPE_CONSTANT / self.built.value("R_RT").typ / 2 / self.built.frequency.typ

    @property
    def duty_max(self) -> float:
        return data.DUTY_MAX

    @property
    def soft_start_rate(self) -> float:
        return (self.ceiling - COMP_OFFSET) / PRE_BOOST

    def values(self, run: Run) -> dict[str, Any]:
        resume = LSDET_RESUME * self.built.headroom.typ
        return super().values(run) | {"load_drive": data.LDSW_DRIVE.typ, "lsdet": LSDET_STOP, "lsdet_resume": resume}

    def notes(self) -> dict[str, list[str]]:
        notes = super().notes()
        notes["assumed"].append("a soft start that spans the pre-boost time, with the sinks on")
        return notes


model = BD83A14Model
