"""Which of a zone's systems runs, against what can be worked out by hand."""

import numpy as np
import pytest
from components.steady_room import BOILER, PANEL, PIPES
from dice import Dice
from rig import ADIABATIC, box, build, kwh, last, run, steady

pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")
UNIT = {"type": "ideal_loads", "zone": "room"}
WINDOWS = {"type": "window_opening", "zone": "room", "area": 3}


def room(outdoor, minutes=10, gains=0, **components):
    """Return the run of a room that loses 100 W/K and nothing else."""
    zone = box("light", surfaces=ADIABATIC, thermal_bridges=100, gains={"all": {"power": gains}})
    scenario = build(4, run={"step_minutes": minutes}, zones={"room": zone}, components=components)
    return run(scenario, steady(outdoor))


def heater(setpoint, capacity=False, **keys):
    return UNIT | {"heating_setpoint": setpoint, "heating_capacity": capacity} | keys


@pytest.mark.parametrize("minutes", [1, 60])
@pytest.mark.parametrize(
    ("first", "second", "watts", "air"),
    [
        (heater(19), heater(20), (0, 2000), 20),
        (heater(19), heater(20, 1950), (0, 1950), 19.5),
        (heater(19), heater(20, 1500), (400, 1500), 19),
        (heater(19, priority=1), heater(20), (0, 2000), 20),
        (heater(20), heater(20), (1000, 1000), 20),
        (heater(20, 1000), heater(20, 3000), (500, 1500), 20),
        (heater(20, 4000, schedule=0.25), heater(20, 3000), (500, 1500), 20),
        (heater(20), heater(20, 1500, priority=1), (500, 1500), 20),
        (heater(20, 300), heater(20, 400), (300, 400), 7),
    ],
)
def test_heaters_are_served_by_setpoint_then_priority_and_equals_share(
    first, second, watts, air, minutes
):
    hourly = room(0.0, minutes, a=first, b=second)
    assert (last(hourly, "a_heating"), last(hourly, "b_heating")) == pytest.approx(watts, abs=1e-2)
    assert last(hourly, "air_temperature") == pytest.approx(air, abs=1e-3)


def test_a_unit_of_any_size_shares_as_one_of_its_design_size():
    # The design load is 100 W/K x 20 K x 1.25.
    hourly = room(0.0, a=heater(20), b=heater(20, 2500))
    assert last(hourly, "a_heating") == pytest.approx(1000)


def test_a_cooler_below_a_heater_runs_to_its_capacity_against_it():
    hourly = room(0.0, a=heater(22), b=UNIT | {"cooling_setpoint": 21, "cooling_capacity": 700})
    assert (last(hourly, "a_heating"), last(hourly, "b_cooling")) == pytest.approx((2900, 700))


@pytest.mark.parametrize(("priority", "by_windows"), [(4, 2000), (0, 0)])
def test_free_cooling_goes_first_unless_it_is_told_not_to(priority, by_windows):
    cooler = UNIT | {"cooling_setpoint": 25, "priority": priority}
    hourly = room(15.0, gains=3000, a=cooler, b=WINDOWS | {"control": {"cool_above": 25}})
    assert last(hourly, "b_cooling") == pytest.approx(by_windows, abs=1e-2)
    assert last(hourly, "a_cooling") == pytest.approx(2000 - by_windows, abs=1e-2)


def test_a_radiant_and_an_air_heater_each_hold_their_own_sensor():
    panels = PANEL | {"count": 20, "flow": 0.02, "sensor": "operative", "heating_setpoint": 20.3}
    hourly = room(0.0, air=heater(20), panels=panels, boiler=BOILER)
    assert hourly["air_temperature"] == pytest.approx(20, abs=1e-6)
    assert hourly["operative_temperature"] == pytest.approx(20.3, abs=1e-6)
    assert last(hourly, "air_heating") + last(hourly, "panels_heating") == pytest.approx(2000)
    assert min(last(hourly, "air_heating"), last(hourly, "panels_heating")) > 0


@pytest.mark.parametrize("seed", range(25))
def test_each_unit_is_off_holding_or_wide_open_as_its_own_reading_asks(seed):
    dice = Dice(seed)
    units = {}
    for name in "abcde":
        job = dice.pick("heating", "cooling")
        units[name] = UNIT | {
            f"{job}_setpoint": dice.pick(20, 21, 22, dice.even(18, 26)),
            f"{job}_capacity": dice.wide(200, 5000),
            "sensor": dice.pick("air", "operative"),
            "priority": dice.pick(1, 2),
        }
    swings = steady(20 + 25 * np.sin(np.arange(8760) / 4))
    zones = {"room": box(dice.pick("light", "heavy"), infiltration_ach=2)}
    hourly = run(build(4, run={"step_minutes": 60}, zones=zones, components=units), swings)
    for name, unit in units.items():
        job, sign = ("heating", 1) if "heating_setpoint" in unit else ("cooling", -1)
        short = sign * (unit[f"{job}_setpoint"] - hourly[f"{unit['sensor']}_temperature"][:, 0])
        share = hourly[f"{name}_{job}"] / unit[f"{job}_capacity"]
        assert share[short > 1e-6] == pytest.approx(1)
        assert share[short < -1e-6] == pytest.approx(0)


def house(minutes=10, **components):
    window = {"surface": "south", "glazing": "double", "width": 4, "height": 1.5}
    zone = box(infiltration_ach=1, windows={"south": window})
    sections = {"zones": {"room": zone}, "components": components | {"boiler": BOILER}}
    return run(
        build(31, site={"ground_temperature": 18}, run={"step_minutes": minutes}, **sections)
    )


FLOOR = PIPES | {"depth": 0.04, "heating_setpoint": 21.8, "supply_temperature": 35}


@pytest.mark.parametrize("sensor", ["air", "operative"])
@pytest.mark.parametrize("emitter", [heater(21.8, supply="boiler"), FLOOR, FLOOR | {"deadband": 3}])
@pytest.mark.parametrize("threshold", [15, 22])
def test_windows_under_a_rule_never_run_against_a_heater(emitter, sensor, threshold):
    emitter = emitter | {"sensor": sensor}
    hourly = house(60, heat=emitter, windows=WINDOWS | {"control": {"cool_above": threshold}})
    opened = hourly["windows_running"] > 0
    assert opened.any()
    assert hourly[f"{sensor}_temperature"][opened].min() >= 21.8 - 1e-9
    assert kwh(hourly, "fuel") < 1.1 * kwh(house(60, heat=emitter), "fuel")


@pytest.mark.parametrize(
    "system",
    [
        {"type": "solar_facade", "glazing": "double", "vent_area": 0.4},
        {"type": "air_radiator", "length": 4, "width": 4, "gap": 0.03, "air_speed": 1},
    ],
)
def test_free_heating_never_runs_against_a_cooler(system):
    dark = {"absorptance": 0.95, "wind_screens": 2} if system["type"] == "air_radiator" else {}
    free = system | dark | {"zone": "room", "control": {"heat_below": 30}}
    hourly = house(60, free=free, cooler=UNIT | {"cooling_setpoint": 16, "sensor": "operative"})
    assert hourly["free_heating"].any()
    assert not (hourly["free_heating"] * hourly["cooler_cooling"]).any()


def test_a_blind_stays_open_while_the_room_is_heated():
    blind = {"type": "blind", "zone": "room", "control": {"cool_above": 18}}
    hourly = house(60, blind=blind, heat=heater(22))
    assert hourly["blind_closed"].any()
    assert not (hourly["blind_closed"][1:] * hourly["heat_heating"][:-1]).any()


def test_a_floor_switches_within_a_step():
    running = house(60, floor=FLOOR)["floor_running"]
    switches = np.count_nonzero(np.diff(running > 0))
    assert np.count_nonzero((running > 0.02) & (running < 0.98)) > 0.8 * switches > 20


@pytest.mark.parametrize("setpoint", [21.5, 21.8])
def test_a_spare_heater_within_a_floors_deadband_leaves_the_floor_to_do_the_work(setpoint):
    hourly = house(floor=FLOOR, spare=heater(setpoint))
    assert kwh(hourly, "spare_heating") < 0.03 * kwh(hourly, "floor_heating")


def test_two_rules_that_fight_draw_a_warning():
    fan = {"type": "ventilation", "zone": "room", "flow": 0.2, "inlet_temperature": 35}
    parts = {"fan": fan | {"control": {"heat_below": 23}}}
    hourly = house(**parts, windows=WINDOWS | {"control": {"cool_above": 21}})
    assert any('"fan" heats while "windows" cools' in text for text in hourly.warnings)


@pytest.mark.parametrize("sensor", ["air", "operative"])
def test_units_of_any_size_that_oppose_each_other_settle_in_a_cupboard(sensor):
    parts = {"a": heater(22, sensor=sensor), "b": UNIT | {"cooling_setpoint": 20}}
    hourly = run(build(zones={"room": box("light", 1, 1, 2)}, components=parts))
    assert not hourly["unsettled"].any()
    assert kwh(hourly, "a_heating") + kwh(hourly, "b_cooling") < 50


@pytest.mark.parametrize(
    ("floor", "ceiling"),
    [({}, {"priority": 5}), ({"deadband": 2}, {"heating_setpoint": 21.3, "deadband": 0.2})],
)
def test_pipes_that_are_served_second_leave_the_work_to_the_first(floor, ceiling):
    hourly = house(floor=FLOOR | floor, ceiling=FLOOR | {"surface": "roof"} | ceiling)
    assert kwh(hourly, "ceiling_heating") < 0.02 * kwh(hourly, "floor_heating")


def test_pipes_that_are_served_second_start_where_the_first_are_too_weak():
    weak = FLOOR | {"supply_temperature": 23}
    hourly = house(floor=weak, ceiling=FLOOR | {"surface": "roof", "priority": 5})
    assert hourly["air_temperature"].min() > 20.3
    assert min(kwh(hourly, "floor_heating"), kwh(hourly, "ceiling_heating")) > 10
