"""Components from outside the package can do what the built-in ones can."""

import copy
import os
import subprocess
import sys
from pathlib import Path
from typing import Literal

import pytest
import xarray as xr
from extend.changing import changed_type
from rig import box, build, run

import thermosim
from thermosim.extend import (
    BurnsFuel,
    Component,
    ComponentState,
    Fraction,
    HourlySeries,
    Positive,
    ScheduledFraction,
    Signal,
    ZoneName,
    ZoneState,
    output,
)

pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")
EVENINGS = {"evenings": {"17:00": 1, "23:00": 0}}


class StoveState(BurnsFuel):
    zone: ZoneState
    level: Signal
    power: float
    radiant_fraction: float

    def act(self, state):
        heat = self.power * self.level.value
        self.zone.add_convective_heat((1.0 - self.radiant_fraction) * heat)
        self.zone.add_radiant_heat(self.radiant_fraction * heat)

    def commit(self, state):
        self.zone.count_gain(self.power * self.level.value)
        self.burn_fuel(state, self.power * self.level.value)


class Stove(Component):
    type: Literal["stove"]
    zone: ZoneName
    power: Positive
    radiant_fraction: Fraction
    schedule: ScheduledFraction = 1

    record_type = StoveState

    def fuel_burnt(self):
        return "wood"

    def build(self, builder):
        yield StoveState(
            zone=builder.zone(self.zone),
            level=builder.signal("schedule"),
            power=self.power,
            radiant_fraction=self.radiant_fraction,
        )


class PyranometerState(ComponentState):
    sun: HourlySeries
    reading: float = output("W m-2", "irradiance")

    def commit(self, state):
        self.reading += state.hourly_value(self.sun)


class Pyranometer(Component):
    type: Literal["pyranometer"]

    record_type = PyranometerState

    def build(self, builder):
        yield PyranometerState(sun=builder.series(builder.weather.ghi))


@pytest.fixture(autouse=True)
def registered(home_parts):
    own = (Stove, Pyranometer)
    for kind in (*own, home_parts["InfraredHeater"], home_parts["HomeBattery"]):
        thermosim.register(kind)


def room(gains=None, **components):
    zones = {"room": box(infiltration_ach=0.5, gains=gains or {})}
    return build(zones=zones, components=components, schedules=EVENINGS)


@pytest.mark.parametrize("radiant_fraction", [0, 0.4, 1])
def test_radiant_heat_acts_exactly_as_the_same_internal_gain(radiant_fraction):
    heat = {"power": 900, "radiant_fraction": radiant_fraction, "schedule": "evenings"}
    holder = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 21, "sensor": "operative"}
    own = run(room(holder=holder, stove={"type": "stove", "zone": "room", **heat}))
    gain = run(room({"stove": heat}, holder=holder))
    for name in ("air_temperature", "radiant_temperature", "heating_load"):
        assert own[name] == pytest.approx(gain[name], abs=1e-7)
    assert own["energy_cost"].sum() - gain["energy_cost"].sum() == pytest.approx(0.9 * 60 * 0.07)


def test_a_zone_tells_how_its_sensor_answers_a_watt():
    fields = {"air_response": 0.01, "node_response": 0.004, "node_per_air": 0.3}
    zone = ZoneState(**fields, radiant_resistance=0.001)
    before, expected = zone.sensed_temperature(0.5), 100 * zone.sensed_response(0.5, 0.6)
    zone.add_convective_heat(40.0)
    zone.add_radiant_heat(60.0)
    assert zone.sensed_temperature(0.5) - before == pytest.approx(expected)


def test_a_radiant_heater_holds_an_operative_setpoint_with_cooler_air():
    keys = {"zone": "room", "heating_setpoint": 21, "sensor": "operative"}
    radiant = run(room(heater={"type": "infrared_heater", "power": 1e4, **keys}))
    convective = run(room(heater={"type": "ideal_loads", **keys}))
    assert radiant["operative_temperature"] == pytest.approx(21, abs=1e-9)
    assert (radiant["air_temperature"] < convective["air_temperature"]).all()
    assert radiant["electricity"] == pytest.approx(radiant["heating_load"][:, 0])


def test_a_battery_sees_the_whole_load_whatever_the_order():
    # By hand, at hourly steps: the same rule on the building's net load without the battery.
    house = (
        thermosim.load("pv_house")
        .variant("pv")
        .changed({"run.step_minutes": 60, "run.warmup_days": 0})
    )
    bare, stored, expected = thermosim.simulate(house), 0.0, []
    for net in (bare["electricity"] - bare["exported"]).values:
        taken = min(max(-net, -stored), 5000 - stored)
        stored += taken
        expected.append(net + taken)
    battery = {"a": {"type": "home_battery", "capacity": 5}}
    result = thermosim.simulate(house.changed({"components": battery | dict(house.components)}))
    assert (result["electricity"] - result["exported"]).values == pytest.approx(expected, abs=1e-6)
    assert 0 < result["exported"].sum() < bare["exported"].sum()


@pytest.mark.parametrize(("setpoint", "share"), [(20, 0), (21, 0.25), (22, 1)])
def test_an_outside_thermostat_takes_its_place_in_the_merit_order(setpoint, share):
    own = {"type": "infrared_heater", "zone": "room", "heating_setpoint": setpoint, "power": 1e4}
    other = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 21, "priority": 3}
    hourly = run(room(own=own, other=other | {"heating_capacity": 3e4}))
    assert hourly["own_heating"] == pytest.approx(share * hourly["heating_load"][:, 0])


def test_heat_that_is_given_and_not_counted_draws_a_warning():
    stove = room(stove={"type": "stove", "zone": "room", "power": 500, "radiant_fraction": 0.5})
    assert not any("balance" in text for text in run(stove).warnings)

    def commit(self, state):
        StoveState.commit(self, state)
        self.zone.count_gain(-100.0)

    changed_type(Stove, commit=commit)
    with pytest.warns(thermosim.ThermosimWarning, match="balance of the zone room misses.*stove"):
        thermosim.simulate(stove)


def test_a_stepper_does_not_go_on_from_half_a_step():
    def commit(self, state):
        if self.level.value == 1.0:
            raise ValueError("too hot")
        StoveState.commit(self, state)

    changed_type(Stove, commit=commit)
    stove = {"type": "stove", "zone": "room", "power": 500, "radiant_fraction": 0, "schedule": 0}
    stepper = thermosim.Stepper(room(stove=stove))
    start = stepper.state()
    for level in (1, 0):
        stepper.override({"components.stove.schedule": level})
        with pytest.raises(thermosim.InputError, match="raised an exception at 2001-01-01 00:00"):
            stepper.advance()
    stepper.restore(start)
    stepper.advance()
    assert stepper.step == 1


def test_an_hourly_series_follows_the_weather():
    hourly = run(room(meter={"type": "pyranometer"}))
    assert hourly["meter_reading"] == pytest.approx(hourly["global_irradiance"])


@pytest.fixture
def heated():
    heater = {"type": "infrared_heater", "zone": "room", "heating_setpoint": 20, "power": 2000}
    return room(heater=heater, store={"type": "home_battery", "capacity": 1})


def test_its_own_check_and_a_wrong_key_are_errors_of_the_scenario(heated):
    with pytest.raises(thermosim.InputError, match=r"heater\.cooling_setpoint: it cannot cool"):
        heated.changed({"components.heater.cooling_setpoint": 26})
    with pytest.raises(thermosim.InputError, match=r"radiant_fraction: must be at most 1"):
        heated.changed({"components.heater.radiant_fraction": 60})


def test_its_outputs_reach_the_summary_and_the_report(heated, tmp_path):
    summary = thermosim.summarize(result := thermosim.simulate(heated))
    assert summary["heater_radiated_energy"] == pytest.approx(0.6 * summary["heating_energy"])
    assert summary["heater_cop"] == pytest.approx(1)
    assert summary["fan_and_pump_electricity"] == 0
    thermosim.save(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "heat radiated" in page.lower()
    assert "heater (infrared heater)" in page


def test_a_stepper_reads_overrides_and_restores_it(heated):
    stepper = thermosim.Stepper(heated)
    start = stepper.state()
    stepper.override({"components.heater.heating_setpoint": 21})
    stepper.advance(hours=30)
    assert stepper.read()["air_temperature"]["room"] == pytest.approx(21)
    assert stepper.read()["heater_radiated"] > 0
    stepper.restore(start)
    stepper = copy.deepcopy(stepper)
    stepper.advance(stepper.steps)
    xr.testing.assert_equal(stepper.result(), thermosim.simulate(heated))


def powers_by_hand(heated, powers):
    designs = (heated.changed({"components.heater.power": power}) for power in powers)
    return [thermosim.summarize(thermosim.simulate(one))["electricity"].item() for one in designs]


def test_a_sweep_on_threads_equals_its_runs(heated):
    swept = thermosim.sweep(heated, {"components.heater.power": [200, 400, 2000]})
    assert swept["electricity"].values == pytest.approx(powers_by_hand(heated, [200, 400, 2000]))


def test_a_cluster_takes_a_type_that_only_this_process_has_defined(heated):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        swept = thermosim.sweep(heated, {"components.heater.power": [200, 400]}, scheduler=client)
    assert swept["electricity"].values == pytest.approx(powers_by_hand(heated, [200, 400]))


LAMP = """
from __future__ import annotations
from typing import Literal
from thermosim.extend import Component, Signal, UsesElectricity
POWER = 60.0
class LampState(UsesElectricity):
    level: Signal
    def commit(self, state):
        self.use_electricity(state, POWER * self.level.value)
class Lamp(Component):
    type: Literal["lamp"]
    level: float = 1
    record_type = LampState
    def build(self, builder):
        yield LampState(level=builder.signal("level"))
"""
SWEEP = """
import thermosim
from thermosim.studies.parallel import pools, runner
runner._WORTH_PROCESSES, answers = 0, []
class Watched(pools.Processes):
    def submit(self, designs):
        answers.append((batch := super().submit(designs)).exception())
        return batch
runner.Processes = Watched
thermosim.register(Lamp)
house = thermosim.load("athens_house").changed({"components.a": {"type": "lamp"}})
levels = [1 + at / 100 for at in range(60)]
swept = thermosim.sweep(house, {"components.a.level": levels}, workers=2)
print(*{round(w, 6) for w in swept["a_electricity_peak"].values / levels}, answers.count(None) > 1)
"""


@pytest.mark.parametrize(
    ("start", "printed"),
    [(LAMP, "60.0 True"), ("import lamp\nfrom lamp import Lamp\nlamp.POWER = 5.0", "5.0 False")],
    ids=["defined in the script", "changed after its import"],
)
def test_a_sweep_moves_to_processes_only_if_they_have_the_same_code(tmp_path, start, printed):
    (tmp_path / "lamp.py").write_text(LAMP, encoding="utf-8")
    (tmp_path / "study.py").write_text(start + SWEEP, encoding="utf-8")
    settings = os.environ | {"PYTHONPATH": str(Path(thermosim.__file__).parents[1])}
    command = [sys.executable, "study.py"]
    ended = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert ended.stdout.strip() == printed, ended.stderr
