"""Users and sources of water, and air between zones, from outside the package."""

from typing import Literal

import numpy as np
import pytest
from extend.changing import changed_type
from rig import ADIABATIC, box, build, last, run, steady

import thermosim
from thermosim.extend import (
    AirPath,
    Component,
    ComponentName,
    ComponentState,
    Positive,
    Stage,
    Thermostatic,
    ThermostatState,
    WaterCircuit,
    WaterSource,
    ZoneName,
    output,
)

pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")


class FanCoilState(ThermostatState):
    water: WaterCircuit

    def act(self, state):
        self.water.feed(self.heater, 45.0, 4000.0)

    def draw(self, state):
        self.water.serve(self.heater)

    def commit(self, state):
        self.count_service()
        self.water.count(self.heat)


class FanCoil(Thermostatic):
    type: Literal["fan_coil"]
    supply: tuple[ComponentName, ...]

    record_type = FanCoilState

    def sources(self, name):
        return [self.supply]

    def build(self, builder):
        water = builder.circuit(self.supply, 1, 2e4)
        yield FanCoilState(**self.thermostat_fields(builder, capacity=1e9), water=water)


class DoorwayState(ComponentState):
    there: AirPath
    back: AirPath
    flow: float
    by_stack: bool
    passes: float = output("-", "passes in a step")

    def couple(self, state):
        lead = abs(self.there.origin.air_temperature - self.back.origin.air_temperature)
        self.there.flow = self.back.flow = self.flow * (lead**0.5 if self.by_stack else 1.0)

    def commit(self, state):
        self.passes += state.passes + 1


class Doorway(Component):
    type: Literal["doorway"]
    between: tuple[ZoneName, ZoneName]
    flow: Positive
    by_stack: bool = False

    record_type = DoorwayState

    def build(self, builder):
        there, back = builder.air_path(*self.between), builder.air_path(*self.between[::-1])
        yield DoorwayState(there=there, back=back, flow=self.flow, by_stack=self.by_stack)


class SubstationState(ComponentState):
    source: WaterSource
    capacity: float
    heat: float = output("W", "heat given to the water", "heat given")

    def supply(self, state):
        self.source.share_capacity(self.capacity)

    def commit(self, state):
        for port in self.source.ports:
            self.heat += port.heat


class Substation(Component):
    type: Literal["substation"]
    capacity: Positive

    record_type, stage, supplies = SubstationState, Stage.SOURCE, (1,)

    def build(self, builder):
        yield SubstationState(source=builder.source(builder.name), capacity=self.capacity)


@pytest.fixture(autouse=True)
def registered(home_parts):
    for kind in (FanCoil, Doorway, Substation):
        thermosim.register(kind)


def room(**components):
    return build(zones={"room": box(infiltration_ach=0.5)}, components=components)


@pytest.mark.parametrize("capacity", [300, 1e5])
def test_an_outside_user_and_source_of_water_equal_the_built_in_pair(capacity):
    keys = {"zone": "room", "heating_setpoint": 21}
    outside, built_in = (
        run(room(coil=coil | keys, plant={"type": plant, "capacity": capacity}))
        for coil, plant in (
            ({"type": "fan_coil", "supply": ["plant"]}, "substation"),
            ({"type": "ideal_loads", "supply": "plant"}, "boiler"),
        )
    )
    for name in ("air_temperature", "plant_heat", "coil_unmet"):
        assert outside[name] == pytest.approx(built_in[name], abs=1e-7)
    assert outside["coil_unmet"].any() == (capacity == 300)


def test_water_passes_through_any_number_of_sources_in_series():
    sizes = {"first": 200, "second": 300, "third": 5000}
    sources = {name: {"type": "substation", "capacity": size} for name, size in sizes.items()}
    coil = {"type": "fan_coil", "zone": "room", "heating_setpoint": 20, "supply": [*sizes]}
    zones = {"room": box("light", surfaces=ADIABATIC, thermal_bridges=50)}
    hourly = run(build(zones=zones, components=sources | {"coil": coil}), steady(0.0))
    assert [last(hourly, f"{name}_heat") for name in sizes] == pytest.approx([200, 300, 500])


def rooms_in_a_row(count, **doorway):
    """Return rooms that lose 50 W/K each, with doorways between them and 3 kW in the first."""
    zones = {f"r{n}": box("light", surfaces=ADIABATIC, thermal_bridges=50) for n in range(count)}
    zones["r0"]["gains"] = {"stove": {"power": 3000}}
    doors = {
        f"door{n}": {"type": "doorway", "between": [f"r{n - 1}", f"r{n}"], **doorway}
        for n in range(1, count)
    }
    return build(zones=zones, components=doors)


@pytest.mark.parametrize("flow", [0.01, 1, 100])
def test_air_between_rooms_is_solved_at_once_however_stiff(flow):
    hourly = run(rooms_in_a_row(12, flow=flow), steady(0.0))
    joins = np.eye(12, k=1) + np.eye(12, k=-1)
    losses = 50 * np.eye(12) + 1006 * flow * (np.diag(joins.sum(axis=1)) - joins)
    expected = np.linalg.solve(losses, 3000 * np.eye(12)[0])
    assert hourly["air_temperature"][-1] == pytest.approx(expected, abs=1e-3)
    assert hourly["door1_passes"].mean() < 3
    assert not hourly["unsettled"].any()


def test_air_that_follows_the_temperatures_settles_with_them():
    hourly = run(rooms_in_a_row(2, flow=0.2, by_stack=True), steady(0.0))
    warm, cool = hourly["air_temperature"][-1]
    assert 1006 * 0.2 * (warm - cool) ** 1.5 == pytest.approx(50 * cool, rel=1e-3)
    assert not hourly["unsettled"].any()


def test_a_step_that_never_settles_is_counted_and_named():
    def couple(self, state):
        self.there.flow = self.back.flow = self.flow - self.there.flow

    changed_type(Doorway, couple=couple)
    with pytest.warns(thermosim.ThermosimWarning, match="in 1,440 steps .* did not settle"):
        result = thermosim.simulate(rooms_in_a_row(2, flow=1))
    summary = thermosim.summarize(result)
    assert summary["unsettled_hours"] == pytest.approx(240)
    assert summary["balance_residual"] > 10


def test_heat_that_leaves_a_source_and_does_not_reach_its_user_is_found():
    def commit(self, state):
        self.count_service()
        self.water.count(0.9 * self.heat)

    changed_type(FanCoil, commit=commit)
    coil = {"type": "fan_coil", "zone": "room", "heating_setpoint": 21, "supply": ["plant"]}
    with pytest.warns(thermosim.ThermosimWarning, match="exchange between parts misses by 10 %"):
        thermosim.simulate(room(coil=coil, plant={"type": "substation", "capacity": 1e5}))


def test_a_source_that_is_none_is_refused_by_name():
    coil = {"type": "fan_coil", "zone": "room", "heating_setpoint": 21, "supply": ["meter"]}
    with pytest.raises(thermosim.InputError, match='coil: "meter" is not an enabled source'):
        run(room(coil=coil, meter={"type": "pv", "area": 1}))


def test_a_source_that_passes_its_water_over_heats_nothing():
    changed_type(Substation, supply=lambda self, state: None)
    coil = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 21, "supply": "plant"}
    hourly = run(room(coil=coil, plant={"type": "substation", "capacity": 1e5}))
    assert not hourly["heating_load"].any()
