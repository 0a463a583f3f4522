"""The controller that the four current-sink ICs share: it holds the lowest LED pin, by peak current or by duty."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

from ....core.devices.sinks.steps import SinkDriver
from ....core.units import PERCENT, format_quantity
from ..model import CLOSE_AGREEMENT, DISTURBANCE, LED_NOTE, Expected, Model
from ..records import START, STEADY, Run

S = TypeVar("S", bound=SinkDriver)

COMP_OFFSET = 0.7  # V on COMP at which switching begins. Only BD81A34 gives a figure, as its soft-start threshold.
SINK_KNEE = 0.5  # of the regulated LED pin voltage: below it a sink is a resistor
SOFT_START_CYCLES = 12_000  # a soft start that would take longer to reach the running level is sped up to this


class SinkModel(Model[S]):
    SPREADS = tuple((id, id) for id in ("led_current", "ovp_trip", "ocp_trip", "input_trip"))
    PINS: ClassVar[Mapping[str, str]]  # "gate", "sense", "comp", "reg" -> the pin's name
    ISET: ClassVar[tuple[float, float]]  # the pin's voltage, and a channel's current over the pin's
    COMP_CURRENT: ClassVar[float]
    OVP_HYSTERESIS: ClassVar[float]
    CURRENT_MODE: ClassVar[bool] = True
    LEFT_OUT: ClassVar[tuple[str, ...]] = ()

    @property
    @abstractmethod
    def ramp(self) -> float:
        """Volts in a whole cycle, on COMP's scale."""

    @property
    @abstractmethod
    def duty_max(self) -> float: ...

    @property
    def soft_start_rate(self) -> float:
        """V/s at which the IC lets COMP rise; 0 where only the amplifier's current limits it."""
        return 0.0

    @property
    def ovp_trip(self) -> float:
        return self.calculated.ovp_trip.typ

    @property
    def ceiling(self) -> float:
        """COMP at which the current limit or the greatest duty takes over."""
        return COMP_OFFSET + self.ramp * self.duty_max + self.CURRENT_MODE * self.built.OCP_THRESHOLD.typ

    def running_level(self, vin: float) -> float:
        """COMP, by the calculation."""
        wave = self.calculated.operating_point(vin).wave
        return COMP_OFFSET + self.ramp * wave.duty + self.CURRENT_MODE * wave.peak * self.calculated.value("R_CS").typ

    @property
    def speed_up(self) -> float:
        """Of the soft start."""
        if not self.soft_start_rate:
            return 1.0
        seconds = (self.running_level(self.calculated.vin.min) - COMP_OFFSET) / self.soft_start_rate
        return math.ceil(seconds * self.calculated.frequency.typ / SOFT_START_CYCLES)

    def values(self, run: Run) -> dict[str, Any]:
        built = self.built
        return {
            **self.PINS,
            "starting": run.kind == START,
            "speed_up": self.speed_up,
            "soft_start_rate": self.soft_start_rate,
            "channels": [pin for pin, net in self.ic.pins.items() if net in self.cathodes],
            "frequency": built.frequency.typ,
            "rt": 0.0 if self.setup.external_sync else built.value("R_RT").typ,
            "drive": built.DRIVE.voltage,
            "iset_voltage": self.ISET[0],
            "iset_gain": self.ISET[1],
            "headroom": built.headroom.typ,
            "knee": built.headroom.typ * SINK_KNEE,
            "gm": built.GM,
            "comp_current": self.COMP_CURRENT,
            "offset": COMP_OFFSET,
            "ceiling": self.ceiling,
            "ramp": self.ramp,
            "duty_max": self.duty_max,
            "current_mode": self.CURRENT_MODE,
            "ocp": built.OCP_THRESHOLD.typ,
            "ovp": built.OVP_THRESHOLD.typ,
            "ovp_release": built.OVP_THRESHOLD.typ - self.OVP_HYSTERESIS,
        }

    def initial(self, run: Run) -> dict[str, float]:
        if run.kind == START:
            return {"COMP_RC": COMP_OFFSET}
        low = DISTURBANCE * self.calculated.headroom.typ * (run.kind == STEADY)
        return {self.anode: self.calculated.vout.typ - low, "COMP_RC": self.running_level(run.vin)}

    def settling_time(self, vin: float) -> float:
        """A period of the crossover, which is where a loop rings, or the time constant of the compensation's zero."""
        loop = self.calculated.loop(vin)
        return max(1 / loop.margins()[0], loop.resistance * loop.capacitance)

    def regulated(self) -> tuple[str, float]:
        return "pin", self.calculated.headroom.typ

    def probes(self) -> Mapping[str, tuple[str, ...]]:
        return {**super().probes(), "pin": (f"v({self.inside('lowest')})",)}

    def expected(self, vin: float) -> list[Expected]:
        level = self.calculated.headroom.typ
        return [
            *super().expected(vin),
            Expected("regulated", "LED pin voltage", level, level, "V", 2.5 * CLOSE_AGREEMENT),
        ]

    def notes(self) -> dict[str, list[str]]:
        built, ramp = self.built, format_quantity(self.ramp, "V")
        assumed = [f"the error amplifier's gain, {format_quantity(built.GM, 'S')}"] * built.GM_IS_ESTIMATE
        if self.CURRENT_MODE:
            assumed.append(f"slope compensation of {ramp} a cycle, and a gain of 1 from the sense pin to COMP")
        else:
            assumed.append(f"a PWM ramp of {ramp}")
        assumed.append(f"COMP's range, {COMP_OFFSET} V to {format_quantity(self.ceiling, 'V')}")
        assumed.append(LED_NOTE)
        assumed.append(f"a greatest duty of {format_quantity(self.duty_max, PERCENT)}")
        scaled = (
            f"the soft start alone, which runs {self.speed_up:g} times as fast as the IC's, "
            "so a board takes longer to start"
        )
        return {
            "given": [
                "the sinks' current for the ISET resistor",
                "the frequency for the RT resistor",
                "the regulated LED pin voltage",
                "the thresholds of the OVP and sense pins",
                "the LEDs' forward voltage",
            ],
            "assumed": assumed,
            "left_out": [
                "switching edges and their losses",
                "inductor saturation",
                "inrush as the supply comes up",
                "dimming",
                *["spread spectrum"] * self.setup.spread_spectrum,
                "the latching of open and shorted strings, so that OVP alone has to stop the output",
                *self.LEFT_OUT,
            ],
            "scaled": [scaled] * (self.speed_up > 1),
        }
