"""An air-source heat pump, which heats or chills water."""

from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.base import Component, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.outputs import HeatsAndCoolsWater
from thermosim.components.plant.machine import Capacity, MachineState
from thermosim.inputs.fields import Efficiency, UsualRange
from thermosim.physics.constants import ZERO_CELSIUS
from thermosim.state.simulation import SimulationState

WATER_APPROACH, AIR_APPROACH = 5.0, 10.0  # K between the refrigerant and each stream
LEAST_LIFT = 15.0  # K


def carnot_cop(direction: float, water: float, outdoor: float) -> float:
    """Return the ideal COP for heating (1) or chilling (-1) water. Temperatures in degC."""
    refrigerant = water + direction * WATER_APPROACH
    lift = direction * (refrigerant - outdoor) + AIR_APPROACH
    return (refrigerant + ZERO_CELSIUS) / max(lift, LEAST_LIFT)


class HeatPumpState(MachineState, HeatsAndCoolsWater):
    carnot_efficiency: float

    def commit(self, state: SimulationState) -> None:
        total = 0.0
        for port in self.source.ports:
            given = port.heat
            if given > 0.0:
                sign, water = port.circuit.direction, port.circuit.set_temperature
                ideal = carnot_cop(sign, water, state.outdoor_temperature)
                self.use_electricity(state, given / (self.carnot_efficiency * ideal))
                self.heat += max(sign, 0.0) * given
                self.cooling += max(-sign, 0.0) * given
                total += given
        self.count_use(total)


class HeatPump(Component):
    """An air-source heat pump or chiller. Its COP is worked out for each component that it serves,
    at that component's own water temperature."""

    type: Literal["heat_pump"]
    capacity: Capacity
    """The most heat that it gives or takes, W. If that is too little, each component that it
    holds back gets the same share of its own full load."""
    carnot_efficiency: Annotated[Efficiency, UsualRange(0.15, 0.8, "shares of 1")] = 0.45
    """Its COP as a share of the Carnot COP between its evaporator and its condenser."""

    record_type = HeatPumpState
    stage = Stage.SOURCE
    supplies = (1, -1)
    electricity_for = "heat"
    minor_outputs = ("running",)

    def build(self, builder: ComponentBuilder) -> Iterator[HeatPumpState]:
        yield HeatPumpState(
            source=builder.source(builder.name),
            capacity=self.capacity,
            carnot_efficiency=self.carnot_efficiency,
        )
