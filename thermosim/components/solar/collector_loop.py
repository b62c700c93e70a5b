"""What collectors and sky radiators share: a pump that charges tanks under a differential
thermostat, through a heat exchanger."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from thermosim.components.base import BuildingModel, Component, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.orientation import Tilted
from thermosim.components.common.outputs import (
    BOILING,
    FREEZING,
    HeatsAndCoolsWater,
    UsesElectricity,
)
from thermosim.components.common.sources import ComponentName
from thermosim.components.common.tubes import PumpPower, WaterFlow
from thermosim.components.plant.tank import Tank
from thermosim.inputs.fields import (
    AS_LIST,
    AS_TEXT,
    Area,
    Efficiency,
    InputTable,
    KeyedMessage,
    Omissible,
    ScheduledFraction,
    ScheduledTemperature,
    Switch,
    UsualRange,
    by_shape,
    number,
)
from thermosim.physics.constants import WATER_SPECIFIC_HEAT
from thermosim.physics.pipe_flow import mean_temperature_fraction
from thermosim.state.charging import ChargeLoop, ChargePort
from thermosim.state.controller import AUTOMATIC
from thermosim.state.record import UNUSED, Output, hour_share, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState

MOST_TANKS = 8
# degC: the highest for a tank that is heated, and the lowest for one that is cooled.
_DEFAULT_LIMITS = {1: 90.0, -1: 4.0}

Difference = Annotated[float, number(ge=0, le=200), UsualRange(0, 40, "K")]
TankNames = Annotated[
    Annotated[ComponentName, AS_TEXT]
    | Annotated[tuple[ComponentName, ...], Field(min_length=1, max_length=MOST_TANKS), AS_LIST],
    by_shape("a tank's name or a list of names"),
]


def stream_conductance(conductance: float, capacity_rate: float, storage: float = 0.0) -> float:
    """Return W for each kelvin from the inlet to stagnation, A F_R U_L, given A F' U_L in W/K.

    `storage` is the heat capacity over the step, W/K, which acts at the mean temperature.
    """
    lag = mean_temperature_fraction(conductance / capacity_rate)
    return min(1.0 / (1.0 / (conductance + storage) + lag / capacity_rate), capacity_rate)


class CollectorLoopState(UsesElectricity, HeatsAndCoolsWater):
    capacity_rate: float  # W/K
    exchanger_resistance: float  # K/W
    pump_power: float  # W
    schedule: Signal
    ports: list[ChargePort]  # one in each tank, in order of priority
    loop: ChargeLoop = UNUSED
    pump: Signal = UNUSED
    tank_limit: Signal = UNUSED
    stagnation: float = 0.0  # degC of the plate with no flow
    available: float = 0.0  # the share of the step for which the pump may run

    running: float = hour_share("with the pump running", "running")
    stagnating: float = hour_share("with the pump stopped by the tank's limit", "stagnating")
    temperature: float = output("degC", "the fluid at the outlet, flowing or at rest")
    freezing: float = replace(
        FREEZING, alarm="without `antifreeze = true`, water would freeze in it"
    )
    boiling: float = replace(BOILING, alarm="without `antifreeze = true`, water would boil in it")

    def open_ports(self, steady: float) -> None:
        """Start the step with no offer to any tank. The plate would settle at `steady` degC."""
        loop = self.loop
        loop.tank_limit, loop.forced = self.tank_limit.value, self.pump.value != AUTOMATIC
        self.available = self.pump.value if loop.forced else self.schedule.value
        for index, port in enumerate(self.ports):
            port.conductance, port.steady_temperature = 0.0, steady
            port.available = self.available if index == 0 else 0.0

    def could_charge(self, port: ChargePort) -> bool:
        """Tell whether the pump could start, or go on, with this tank's water."""
        sign = self.loop.direction
        best = max(sign * self.stagnation, sign * port.steady_temperature)
        lead = best - sign * port.inlet_temperature
        return self.available > 0.0 and (self.loop.forced or lead > self.loop.off_difference)

    def offer(self, port: ChargePort, conductance: float, steady: float) -> None:
        """Tell a tank the plate's W/K, with the exchanger's penalty (de Winter, 1975)."""
        port.conductance = 1.0 / (1.0 / conductance + self.exchanger_resistance)
        port.steady_conductance = 1.0 / (1.0 / steady + self.exchanger_resistance)
        port.idle_temperature = self.stagnation

    def count_flow(
        self, state: SimulationState, heat: float, running: float, outlet: float
    ) -> None:
        """Record a step in which the fluid took up `heat` watts and left at `outlet`."""
        self.heat += max(heat, 0.0)
        self.cooling += max(-heat, 0.0)
        self.running += running
        self.use_electricity(state, running * self.pump_power)
        self.freezing += running * (outlet < 0.0) + (1.0 - running) * (self.stagnation < 0.0)
        self.boiling += running * (outlet > 100.0)

    def count_charge(self, state: SimulationState) -> float:
        """Record what the tank took, and return it in watts, negative for cold."""
        loop, free = self.loop, 1.0
        heat = running = inlets = limited = 0.0
        for port in self.ports:
            port.was_pumping = port.pumping
            heat, running = heat + loop.direction * port.heat, running + port.running
            inlets += port.running * port.inlet_temperature
            limited, free = max(limited, port.limited), free * (1.0 - port.kept)
        limited = min(limited, free)
        outlet = self.stagnation
        if running > 0.0:
            outlet = (inlets + heat / loop.sensed_rate) / running
        self.count_flow(state, heat, running, outlet)
        self.stagnating += limited
        stopped = 1.0 - self.available * (1.0 - limited)  # by its schedule or the tank's limit
        self.boiling += stopped * (self.stagnation > 100.0)
        self.temperature += outlet + limited * (self.stagnation - outlet)
        return heat


class Differential(InputTable):
    """A thermostat that runs the pump on the temperature difference between the plate and the tank.
    It reads the tank's bottom when heating, and its top when cooling."""

    on: Difference = 7
    """The pump starts when the plate is this much warmer than the tank, K; or this much colder,
    when cooling."""
    off: Difference = 2
    """The pump stops when the outlet is less than this much warmer than the tank, K; or colder,
    when cooling."""
    tank_limit: Omissible[ScheduledTemperature] = None
    """When heating, the pump stops while the tank's top is above this, degC. When cooling, it stops
    while the bottom is below this. Left out, 90 for heating and 4 for cooling."""

    @model_validator(mode="after")
    def _stops_below_its_start(self) -> Self:
        if self.off > self.on:
            raise ValueError(f"`off` ({self.off:g}) is above `on` ({self.on:g}). Lower `off`")
        return self


class CollectorLoop(Tilted, Component):
    """The keys of a plate that charges a tank."""

    tank: TankNames
    """The tank that it serves. Given a list, it serves the first tank that can take the heat or
    cold."""
    area: Area
    """m2."""
    flow: WaterFlow
    """The fluid's flow, kg/s. It is the same on both sides of any heat exchanger."""
    specific_heat: Annotated[float, number(ge=500, le=1e4), UsualRange(900, 5000, "J/kgK")] = (
        WATER_SPECIFIC_HEAT
    )
    """Of the fluid, J/kgK."""
    exchanger_effectiveness: Efficiency = 1
    """The effectiveness of the heat exchanger between its loop and the tank. 1 means no exchanger:
    the tank's own water passes through the plate."""
    antifreeze: Switch = False
    """Whether its loop is built to stand frost and stagnation, as a sealed one of glycol is. The
    hours below 0 and above 100 degC are then counted, but draw no warning."""
    pump_power: PumpPower = 0
    """Of the pumps together, W."""
    thermostat: Differential = Differential.model_construct()
    """The differential thermostat that runs the pumps."""
    schedule: ScheduledFraction = 1
    """The share of the time for which the pumps may run."""

    stage = Stage.COLLECTOR
    electricity_for = "flow"

    @property
    def tanks(self) -> tuple[str, ...]:
        return (self.tank,) if isinstance(self.tank, str) else tuple(dict.fromkeys(self.tank or ()))

    @property
    def capacity_rate(self) -> float:
        return self.flow * self.specific_heat

    @property
    def exchanger_resistance(self) -> float:
        """K/W that the exchanger adds between the tank and the plate's inlet."""
        return (1 / self.exchanger_effectiveness - 1) / self.capacity_rate

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        for tank in self.tanks:
            found = model.components[tank]
            if not isinstance(found, Tank):
                yield "tank", f'"{tank}" is a {found.type}. Name a tank.'
            elif not found.enabled:
                yield "tank", f'"{tank}" is disabled. Enable it, or disable "{name}" too.'

    def alarms(self) -> list[Output]:
        return [] if self.antifreeze else super().alarms()

    def loop_fields(self, builder: ComponentBuilder, direction: int) -> dict[str, Any]:
        """Return the fields of a `CollectorLoopState` that heats (1) or cools (-1) its tanks."""
        rate = self.capacity_rate
        fields: dict[str, Any] = {
            "capacity_rate": rate,
            "exchanger_resistance": self.exchanger_resistance,
            "pump_power": self.pump_power,
            "schedule": builder.signal("schedule", switches=True),
            "ports": [],
        }
        if self.tanks:
            fields["pump"] = builder.pump()
            fields["tank_limit"] = builder.signal(
                "thermostat.tank_limit", _DEFAULT_LIMITS[direction]
            )
            loop = fields["loop"] = ChargeLoop(
                direction=direction,
                capacity_rate=rate,
                sensed_rate=rate * self.exchanger_effectiveness,
                on_difference=self.thermostat.on,
                off_difference=self.thermostat.off,
            )
            fields["ports"] = builder.charge_ports(self.tanks, loop)
        return fields
