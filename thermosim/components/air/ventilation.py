"""Outdoor air, with an optional fan and an optional cooling coil that dries it."""

from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.air.outdoor_air import Fan, FanDrivenState, OutdoorAir
from thermosim.components.base import BuildingModel
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.sources import ComponentName, chain, source_errors
from thermosim.inputs.fields import (
    AS_NUMBER,
    NUMBER_OR_SCHEDULE,
    Bounds,
    InputTable,
    KeyedMessage,
    Omissible,
    ScheduledFactor,
    ScheduledTemperature,
    ScheduleName,
    UsualRange,
    dotted,
    number,
)
from thermosim.inputs.schedules import written_for
from thermosim.physics.constants import LATENT_HEAT
from thermosim.physics.moist_air import dry_air_density, humidity_ratio_at, specific_heat
from thermosim.state.plant import COIL_RANGE, WaterCircuit
from thermosim.state.record import UNLIMITED, UNUSED, Record, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState
from thermosim.state.weather import site_means

COIL_APPROACH = 4.0  # K by which the coil's water is colder than the air that leaves it
DewPoint = Annotated[
    Annotated[float, number(ge=-20, le=60), AS_NUMBER] | ScheduleName,
    NUMBER_OR_SCHEDULE,
    Bounds(-20, 60),
    UsualRange(-20, 30, "degC"),
]


class DryingCoilState(Record):
    """A coil in the outdoor air. Its valve lets it cool the air no further than to `dew_point`."""

    circuit: WaterCircuit
    dew_point: Signal
    effectiveness: float = 1.0  # the air's fall in temperature over its lead on the water
    conductance: float = 1.0  # W/K, of sensible and latent heat together
    leaving: float = -UNLIMITED  # degC for which `saturated` was last found
    saturated: float = 0.0  # kg/kg
    # In this step.
    water: float = 0.0  # degC
    chilling: float = 0.0  # K by which it cools the air
    drying: float = 0.0  # kg/kg that it takes out
    load: float = 0.0  # W, with the whole flow
    treated: float = 1.0  # the share of the air for which there is cold water
    is_held_back: bool = False

    def treat(self, state: SimulationState, inlet: float, flow: float, share: float) -> None:
        """Cool `flow` m3/s of air at `inlet` as far as the water on offer can, for this share."""
        circuit, wanted = self.circuit, self.dew_point.value - COIL_APPROACH
        circuit.describe(wanted, self.conductance, share)
        self._cool(state, inlet, flow, wanted)
        self.treated, self.is_held_back = 1.0, False
        if share * self.load <= circuit.power:
            return
        needed, by_machines = self.load, circuit.power / share
        if -circuit.reach > wanted:
            self._cool(state, inlet, flow, min(-circuit.reach, inlet))
            self.is_held_back = self.load < needed
            if self.load < by_machines:
                self._cool(state, inlet, flow, wanted)
                self.treated = by_machines / needed

    def _cool(self, state: SimulationState, inlet: float, flow: float, water: float) -> None:
        weather = state.weather
        leaving = self.dew_point.value
        if water > self.circuit.set_temperature:
            leaving = max(leaving, inlet - self.effectiveness * (inlet - water))
        self.water, self.chilling, self.drying = water, max(inlet - leaving, 0.0), 0.0
        if self.chilling > 0.0:
            if leaving != self.leaving:
                self.leaving, self.saturated = leaving, humidity_ratio_at(leaving, weather.pressure)
            self.drying = max(state.outdoor_humidity_ratio - self.saturated, 0.0)
        latent = weather.density * self.drying * LATENT_HEAT
        self.load = flow * (weather.air_capacity * self.chilling + latent)


class VentilationState(FanDrivenState):
    has_inlet: bool
    inlet_temperature: Signal
    inlet: float = 0.0  # degC
    has_coil: bool = False
    coil: DryingCoilState = UNUSED

    supply_temperature: float = output("degC", "temperature of the air blown in")
    coil_load: float = output("W", "sensible and latent heat taken by the coil", "coil load")

    def idle_hooks(self) -> tuple[str, ...]:
        return () if self.has_coil else ("draw",)

    def refresh(self, state: SimulationState) -> None:
        self.weigh_stream(state)
        if self.has_coil:
            self.coil.leaving = -UNLIMITED  # the pressure has changed

    def act(self, state: SimulationState) -> None:
        self.inlet = self.inlet_temperature.value if self.has_inlet else state.outdoor_temperature
        coil, schedule = self.coil, self.schedule.value
        if self.has_coil:
            coil.treat(state, self.inlet, self.flow, schedule)
            if self.control.active:
                # Air that the coil cannot treat is kept out, if it is too warm to help.
                useful = self.zone.previous_air_temperature - self.control.min_difference
                self.cooler.longest = UNLIMITED
                if self.inlet + self.fan_rise > useful and coil.treated < 1.0:
                    self.cooler.longest, coil.treated = schedule * coil.treated, 1.0
        self.supply_air = self.inlet - coil.treated * coil.chilling + self.fan_rise
        self.supply_humidity_ratio = state.outdoor_humidity_ratio - coil.treated * coil.drying
        self.blow()

    def draw(self, state: SimulationState) -> None:
        coil, share = self.coil, self.share
        is_wide_open = share >= self.schedule.value > 0.0 or (
            self.control.active and share >= self.cooler.longest
        )
        load = share * coil.treated * coil.load
        coil.circuit.draw(load, coil.water, self.inlet, coil.is_held_back and is_wide_open)

    def commit(self, state: SimulationState) -> None:
        self.count_stream_and_fan(state)
        self.supply_temperature += self.supply_air
        if self.has_coil:
            load = self.share * self.coil.treated * self.coil.load
            self.coil_load += load
            self.coil.circuit.count(load)


class Coil(InputTable):
    """A cooling coil that dries the air. It cools the air to `dew_point`, and condenses the water
    that the cooled air cannot hold. There is no reheat."""

    supply: ComponentName
    """A heat pump or a tank."""
    backup: Omissible[ComponentName] = None
    """A second source, which gives what `supply` cannot."""
    dew_point: DewPoint
    """The temperature that the air is cooled to, and so its highest dew point, degC. The coil's
    water is 4 K colder."""


class Ventilation(OutdoorAir):
    """A set flow of outdoor air."""

    type: Literal["ventilation"]
    flow: Annotated[float, number(ge=1e-6, le=1e5), UsualRange(1e-4, 500, "m3/s")]
    """The flow of outdoor air, m3/s, at the outdoor density."""
    schedule: ScheduledFactor = 1
    """Multiplies the flow and the fan's power."""
    fan: Omissible[Fan] = None
    """Its fan. Left out, moving the air takes no electricity."""
    coil: Omissible[Coil] = None
    """Cools and dries the air before the fan."""
    inlet_temperature: Omissible[Annotated[ScheduledTemperature, UsualRange(-50, 50, "degC")]] = (
        None
    )
    """The temperature of the incoming air, degC, if it has been warmed or cooled on its way. Left
    out, that of the outdoor air."""

    record_type = VentilationState
    minor_outputs = ("running", "heat_per_electricity")

    def sources(self, name: str) -> list[tuple[str, ...]]:
        return [chain(self.coil.supply, self.coil.backup)] if self.coil else []

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        if coil := self.coil:
            named = {"coil.supply": coil.supply, "coil.backup": coil.backup}
            yield from source_errors(model, named, [-1])

    def build(self, builder: ComponentBuilder) -> Iterator[VentilationState]:
        has_inlet = self.inlet_temperature is not None
        record = VentilationState(
            **self.stream_fields(builder),
            flow=self.flow,
            fan_power=self.fan.power(self.flow) if self.fan else 0.0,
            has_inlet=has_inlet,
            inlet_temperature=builder.signal("inlet_temperature", unread=not has_inlet),
        )
        if coil := self.coil:
            record.has_coil = True
            record.coil = DryingCoilState(
                circuit=builder.circuit(self.sources(builder.name)[0], -1, 0.0),
                dew_point=builder.signal("coil.dew_point"),
            )
            builder.once_scheduled(lambda: self._size(builder, record.coil))
            dew_points = written_for(coil.dew_point, builder.building.schedules)
            if any(dew_point < COIL_APPROACH for dew_point in dew_points):
                builder.warn("coil.dew_point", "needs water below 0 degC, which would freeze.")
        yield record

    def _size(self, builder: ComponentBuilder, coil: DryingCoilState) -> None:
        """Size the coil so that its own water just suffices in the hardest hour of the weather."""
        weather, path = builder.weather, dotted("components", builder.name)
        dew_point = builder.span(f"{path}.coil.dew_point")[0]
        hottest = float(weather.temp_air.max())
        if self.inlet_temperature is not None:
            hottest = builder.span(f"{path}.inlet_temperature")[1]
        fall = max(hottest - dew_point, 1.0)
        coil.effectiveness = fall / (fall + COIL_APPROACH)

        _, pressure, humidity = site_means(weather)
        dampest = humidity_ratio_at(float(weather.temp_dew.max()), pressure)
        drying = max(dampest - humidity_ratio_at(dew_point, pressure), 0.0)
        mass_flow = self.flow * dry_air_density(dew_point, humidity, pressure)
        load = mass_flow * (specific_heat(humidity) * fall + drying * LATENT_HEAT)
        coil.conductance = load / (fall + COIL_APPROACH)
        coil.circuit.capacity_rate = load / COIL_RANGE
