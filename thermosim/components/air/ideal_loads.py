"""An air system that gives exactly the sensible heat that holds a setpoint."""

from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.base import BuildingModel, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.design_load import design_load
from thermosim.components.common.outputs import UsesElectricity
from thermosim.components.common.sources import ComponentName, chain, source_errors
from thermosim.components.common.thermostat import Thermostatic, ThermostatState
from thermosim.inputs.fields import (
    KeyedMessage,
    Omissible,
    Positive,
    Priority,
    ScheduledFraction,
    ScheduledTemperature,
    UsualRange,
    dotted,
    number,
)
from thermosim.inputs.schedules import written_for
from thermosim.state.controller import Controller
from thermosim.state.plant import COIL_RANGE, WaterCircuit
from thermosim.state.record import UNLIMITED, UNUSED, Record, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState

Cop = Annotated[float, number(ge=0.05, le=100), UsualRange(0.3, 9, "W/W")]
Power = Annotated[Positive, UsualRange(100, 1e12, "W")]
HOT_WATER, CHILLED_WATER = 45.0, 7.0  # degC, the rating points of EN 14511 for fan coils
_CHILLED_BELOW = 20.0  # degC: which water is meant, where a unit both heats and cools
_USUAL = {1: (HOT_WATER, 20.0), -1: (CHILLED_WATER, 26.0)}  # degC of the water and of the room
_LEAST_APPROACH = 1.0  # K between them, for which a coil is sized
_OFF_SETBACK = 5.0  # K by which a zone is taken to drift while its unit is off
_AMPLE = 1e3  # times its design size: a coil that never holds a machine back


class CoilState(Record):
    """A water coil in the unit's air, for one of its two jobs."""

    circuit: WaterCircuit
    conductance: float = 0.0  # W/K from the entering water to the air
    oversize: float = 1.0  # for water that a machine brings to its full temperature
    stated_water: Signal
    chilled_below: float  # degC: colder water is meant for cooling
    usual_water: float

    def water(self, stated: float) -> float:
        is_meant = (self.circuit.direction < 0.0) == (stated < self.chilled_below)
        return stated if is_meant else self.usual_water

    def feed(self, controller: Controller) -> None:
        if controller.can_run:
            self.circuit.feed(controller, self.water(self.stated_water.value), self.conductance)
            if self.circuit.power > 0.0:
                controller.conductance *= self.oversize


class IdealLoadsState(UsesElectricity, ThermostatState):
    per_heating: float  # W of electricity for each W of heat
    per_cooling: float
    fan_fraction: Signal
    has_coil: bool = False
    heating_coil: CoilState = UNUSED
    cooling_coil: CoilState = UNUSED

    fan_electricity: float = output("W", "the fan's part of it")

    def idle_hooks(self) -> tuple[str, ...]:
        return () if self.has_coil else ("act", "draw")

    def act(self, state: SimulationState) -> None:
        self.heating_coil.feed(self.heater)
        self.cooling_coil.feed(self.cooler)

    def draw(self, state: SimulationState) -> None:
        self.heating_coil.circuit.serve(self.heater)
        self.cooling_coil.circuit.serve(self.cooler)

    def commit(self, state: SimulationState) -> None:
        self.count_service()
        heating, cooling = self.heater.heat, -self.cooler.heat
        if heating + cooling > 0.0:
            fan = self.fan_fraction.value * (heating + cooling)
            self.fan_electricity += fan
            self.use_electricity(
                state, heating * self.per_heating + cooling * self.per_cooling + fan
            )
            if self.has_coil:
                self.heating_coil.circuit.count(heating)
                self.cooling_coil.circuit.count(cooling)


class IdealLoads(Thermostatic):
    """An air heater or air conditioner that holds its setpoints exactly. It does not dry the
    air."""

    type: Literal["ideal_loads"]
    heating_cop: Cop = 3
    """Heat for each unit of electricity, where there is no `supply`."""
    cooling_cop: Cop = 3
    """Cooling for each unit of electricity, where there is no `supply`."""
    heating_capacity: Omissible[Power] = None
    """The most heat that it gives, W. Left out, it has no limit but its `supply`: on a tank's
    water alone, its coil has a size that is estimated from the zone."""
    cooling_capacity: Omissible[Power] = None
    """The most heat that it removes, W. Left out, it has no limit but its `supply`: on a tank's
    water alone, its coil has a size that is estimated from the zone."""
    supply: Omissible[ComponentName] = None
    """A tank, boiler or heat pump that feeds its coil with water. The two COPs are then not
    used."""
    backup: Omissible[ComponentName] = None
    """A second source, which gives what `supply` cannot."""
    supply_temperature: Omissible[ScheduledTemperature] = None
    """The temperature of the water that the coil needs from `supply`, degC. Left out, 7 for cooling
    and 45 for heating. In a unit that both heats and cools, a value below 20 replaces the 7, and
    any other value replaces the 45."""
    fan_fraction: ScheduledFraction = 0
    """The fan's electricity, in W for each W of heating or cooling."""
    priority: Priority = 4
    """Where setpoints are equal, the lowest number is served first, and equals share the load."""

    record_type = IdealLoadsState
    stage = Stage.CONDITIONER
    electricity_for = "heat"
    minor_outputs = ("cop",)

    def sources(self, name: str) -> list[tuple[str, ...]]:
        return [chain(self.supply, self.backup)] if self.supply else []

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        yield from super().errors(model, name)
        if self.backup and not self.supply:
            yield "backup", "needs a `supply` to stand behind."
        named = {"supply": self.supply, "backup": self.backup}
        yield from source_errors(model, named, self.directions())

    def unused_keys(self) -> Iterator[KeyedMessage]:
        if self.supply:
            for key in ("heating_cop", "cooling_cop"):
                yield key, f'"{self.supply}" makes the heat or cold, at its own efficiency'
        elif "supply" not in self.model_fields_set:  # `false` takes it away on purpose
            yield "supply_temperature", "there is no `supply` of water"
        for job in ("heating", "cooling"):
            if f"{job}_setpoint" not in self.model_fields_set:
                yield f"{job}_capacity", f"there is no `{job}_setpoint`"

    def capacity(self, direction: int) -> float | None:
        return self.heating_capacity if direction > 0 else self.cooling_capacity

    def build(self, builder: ComponentBuilder) -> Iterator[IdealLoadsState]:
        is_sized = all(map(self.capacity, self.directions()))
        shares = written_for(self.schedule, builder.building.schedules)
        if any(0 < share < 1 for share in shares) and not is_sized:
            text = "a share of the time limits nothing in a unit of any size. Give it a capacity."
            builder.warn("schedule", text)
        record = IdealLoadsState(
            **self.thermostat_fields(builder),
            per_heating=0.0 if self.supply else 1 / self.heating_cop,
            per_cooling=0.0 if self.supply else 1 / self.cooling_cop,
            fan_fraction=builder.signal("fan_fraction") if self.fan_fraction != 0 else UNUSED,
        )
        if self.supply:
            record.has_coil = True
            record.heating_coil = self._coil(builder, record.heater)
            record.cooling_coil = self._coil(builder, record.cooler)
        builder.once_scheduled(lambda: self._size(builder, record))
        yield record

    def _coil(self, builder: ComponentBuilder, controller: Controller) -> CoilState:
        chilled_below = _CHILLED_BELOW
        if self.supply_temperature is not None and len(self.directions()) == 1:
            chilled_below = UNLIMITED if self.heating_setpoint is None else -UNLIMITED
        return CoilState(
            circuit=builder.circuit_for(controller, self.sources(builder.name)[0], 0.0),
            stated_water=builder.signal("supply_temperature", CHILLED_WATER),
            chilled_below=chilled_below,
            usual_water=_USUAL[int(controller.direction)][0],
        )

    def _size(self, builder: ComponentBuilder, record: IdealLoadsState) -> None:
        """Give each job its one size for the run."""
        path = dotted("components", builder.name)
        jobs = (
            (1, "heating", record.heater, record.heating_coil),
            (-1, "cooling", record.cooler, record.cooling_coil),
        )
        # With no equal in its zone, a unit of any size needs no size by which to share the load.
        ranks = [getattr(part, "priority", None) for _, part in builder.building.in_zone(self.zone)]
        needs_size = self.supply or ranks.count(self.priority) > 1
        for sign, job, controller, coil in jobs:
            if not builder.may_run(controller):
                continue
            stated, room, setback = self.capacity(sign), _USUAL[sign][1], 0.0
            if sign in self.directions():
                low, high = builder.span(f"{path}.{job}_setpoint")
                is_ever_off = builder.span(f"{path}.schedule")[0] == 0.0
                room = high if sign > 0 else low
                setback = max(min(high - low, 2 * _OFF_SETBACK), _OFF_SETBACK * is_ever_off)
            size = stated or (
                design_load(builder, self.zone, sign, room, setback) if needs_size else 1e3
            )
            controller.capacity = stated or (UNLIMITED if self.supply else size)
            if not self.supply:
                controller.overload = 1.0 if stated else UNLIMITED / size
                continue
            stated_waters = builder.span(f"{path}.supply_temperature")
            waters = [each for each in stated_waters if coil.water(each) == each]
            water = sign * max((sign * each for each in waters), default=sign * coil.usual_water)
            approach = max(sign * (water - room), _LEAST_APPROACH)
            coil.conductance = size / approach
            coil.circuit.capacity_rate = size / min(COIL_RANGE, approach)
            has_store = any(port.source.is_store for port in coil.circuit.ports)
            coil.oversize = 1.0 if stated and has_store else _AMPLE
            if has_store and not stated and sign in self.directions():
                builder.assume(
                    f"{job}_capacity",
                    f"is left out, so the coil is sized for {size:,.0f} W with water at {water:g}"
                    " degC. That limits what it gives on a tank's water alone.",
                )
