"""A boiler or an electric heater."""

from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.base import Component, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.outputs import BurnsFuel, HeatsWater
from thermosim.components.plant.machine import Capacity, MachineState
from thermosim.inputs.fields import KeyedMessage, number
from thermosim.state.simulation import SimulationState

Fuel = Literal["gas", "oil", "lpg", "wood", "district_heat", "electricity"]


class BoilerState(BurnsFuel, MachineState, HeatsWater):
    per_heating: float  # W bought for each W of heat
    electric: bool

    def commit(self, state: SimulationState) -> None:
        heat = 0.0
        for port in self.source.ports:
            heat += port.heat
        self.count_use(heat)
        bought = heat * self.per_heating
        self.heat += heat
        if self.electric:
            self.use_electricity(state, bought)
        else:
            self.burn_fuel(state, bought)


class Boiler(Component):
    """Heats water for the components that name it, at a constant efficiency."""

    type: Literal["boiler"]
    capacity: Capacity
    """The most heat that it gives, W. If that is too little, each component that it
    holds back gets the same share of its own full load."""
    efficiency: Annotated[float, number(ge=0.01, le=1.15)] = 0.9
    """The heat given for each unit of fuel. It can exceed 1 for a condensing boiler that is rated
    on the lower heating value."""
    fuel: Fuel = "gas"
    """What it burns."""

    record_type = BoilerState
    stage = Stage.SOURCE
    supplies = (1,)
    electricity_for = "heat"
    minor_outputs = ("efficiency", "electricity", "fuel", "running")

    def warnings(self) -> Iterator[KeyedMessage]:
        if self.efficiency < 0.3:
            yield "efficiency", f"{self.efficiency:g} is far below any boiler's: 90 % is 0.9."

    def fuel_burnt(self) -> str | None:
        return None if self.fuel == "electricity" else self.fuel

    def build(self, builder: ComponentBuilder) -> Iterator[BoilerState]:
        yield BoilerState(
            source=builder.source(builder.name),
            capacity=self.capacity,
            per_heating=1 / self.efficiency,
            electric=self.fuel == "electricity",
        )
