"""Rules, thermostats and limits, each just either side of its threshold."""

import pytest
from components.steady_room import BOILER, HELD, PANEL, PIPES, WINDOW, day
from rig import build, last, run, steady

pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")
FAN = {"type": "ventilation", "zone": "room", "flow": 0.1}


@pytest.mark.parametrize(("rule", "sign"), [({"heat_below": 30}, 1), ({"cool_above": 10}, -1)])
def test_air_is_let_in_only_while_it_leads_the_room_by_the_least_difference(rule, sign):
    fan = FAN | {"control": rule | {"min_difference": 3}, "inlet_temperature": 20 + sign * 8}
    hourly = day({"fan": fan}, steady(), thermal_bridges=10)
    assert last(hourly, "air_temperature") == pytest.approx(20 + sign * 5, abs=0.01)


@pytest.mark.parametrize(("rule", "inlet"), [({"heat_below": 23}, 30), ({"cool_above": 17}, 10)])
def test_air_is_let_in_only_until_the_room_is_at_the_threshold(rule, inlet):
    fan = FAN | {"control": rule, "inlet_temperature": inlet}
    hourly = day({"fan": fan}, steady(), thermal_bridges=10)
    assert last(hourly, "air_temperature") == pytest.approx(*rule.values(), abs=0.01)
    assert last(hourly, "fan_running") == pytest.approx(10 * 3 / (121.2 * 7), rel=0.01)


@pytest.mark.parametrize(
    ("sun", "room", "closed"), [(290, 19, 1), (310, 19, 0), (290, 21, 0), (290, False, 1)]
)
def test_a_blind_closes_while_its_window_is_bright_and_its_room_is_warm(sun, room, closed):
    rule = {"irradiance_above": sun, "cool_above": room}
    blind = {"type": "blind", "zone": "room", "control": rule, "schedule": 0.8}
    hourly = day({"blind": blind, "held": HELD}, steady(diffuse=500), surfaces={}, windows=WINDOW)
    assert last(hourly, "blind_closed") == pytest.approx(0.8 * closed)  # in 300 W/m2


@pytest.mark.parametrize(("air", "closed"), [(14, 0), (18, 1), (26, 1)])
def test_shutters_open_to_cool_only_where_the_outdoors_is_cold_enough(air, closed):
    shutters = {"type": "movable_insulation", "zone": "room", "windows": ["south"], "resistance": 1}
    shutters["control"] = {"cool_above": 15, "min_difference": 4}
    room = {"surfaces": {}, "windows": WINDOW, "gains": {"oven": {"power": 1000}}}
    hourly = day({"shutters": shutters, "held": HELD}, steady(air), **room)
    assert last(hourly, "shutters_closed") == closed


@pytest.mark.parametrize("emitter", [PANEL | {"surface": "floor"}, PIPES | {"depth": 0.02}])
@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"supply_temperature": 70, "surface_limit": 27}, 27),
        ({"heating_setpoint": False, "cooling_setpoint": 5, "cooling_supply_temperature": 2}, 17),
    ],
)
def test_water_is_mixed_to_what_holds_a_floor_at_its_limit(emitter, keys, limit):
    source = {"type": "heat_pump", "capacity": 1e5}
    screed = {"screed": {"layers": [{"material": "concrete", "thickness": 0.04}]}}
    floor = {"floor": {"construction": "screed", "boundary": "adiabatic"}}
    parts = {"floor": emitter | keys, "boiler": source, "held": HELD}
    hourly = day(parts, steady(), screed, surfaces=floor)
    assert last(hourly, "floor_surface_temperature") == pytest.approx(limit, abs=0.1)


def test_panels_hold_the_operative_temperature_within_each_step():
    panels = PANEL | {"count": 20, "flow": 0.02, "sensor": "operative", "heating_setpoint": 20}
    paint = {"lining": {"layers": [{"resistance": 10.0}]}}
    hourly = day({"panels": panels, "boiler": BOILER}, steady(10), paint, thermal_bridges=30)
    assert hourly["operative_temperature"] == pytest.approx(20, abs=0.01)
    assert last(hourly, "air_temperature") < 19.5


TANK = {"type": "tank", "volume": 1e6, "layers": 1, "loss_coefficient": 0}
COLLECTOR = {"type": "collector", "tank": "tank", "area": 4, "tilt": 0, "flow": 0.02}
COLLECTOR |= {"certificate": {"eta0": 0.8, "a1": 4}, "thermostat": {"on": 12, "off": 3}}


@pytest.mark.parametrize(("lead", "running"), [(8, "never"), (14, "cycling"), (25, "always")])
def test_a_pump_starts_on_the_idle_plate_and_stops_on_its_outlet(lead, running):
    # With the pump on, the outlet leads the tank by a sixth as much as the idle plate does.
    components = {"tank": TANK | {"initial_temperature": 20}, "sun": COLLECTOR}
    share = last(run(build(1, components=components), steady(diffuse=5 * lead)), "sun_running")
    assert {0: "never", 1: "always"}.get(round(share, 6), "cycling") == running


def test_a_radiator_chills_the_warm_top_of_a_tank_and_fills_it_from_below():
    plate = {key: PANEL[key] for key in ("spacing", "tube", "plate")}
    radiator = {"type": "water_radiator", "tank": "tank", "area": 20, "flow": 0.03}
    tank = TANK | {"volume": 1, "layers": 20, "initial_temperature": 30}
    components = {"tank": tank, "plate": radiator | {"construction": plate}}
    hourly = run(build(1, components=components), steady(10.0))
    # In its first hours less than a third of the tank has passed, so the inlet has not changed.
    assert hourly["tank_top_temperature"][:3] == pytest.approx(30, abs=0.01)
    assert hourly["plate_cooling"][:3] == pytest.approx(hourly["plate_cooling"][0], rel=1e-3)
    assert hourly["tank_bottom_temperature"][2] == pytest.approx(
        hourly["plate_temperature"][2], abs=0.3
    )


@pytest.mark.parametrize(("setpoint", "running"), [(20.9, 0), (21.1, 1)])
def test_a_floor_starts_half_of_its_deadband_below_its_setpoint(setpoint, running):
    floor = PIPES | {"depth": 0.05, "deadband": 2, "heating_setpoint": setpoint}
    slab = {"floor": {"construction": "heavy", "boundary": "adiabatic"}}
    hourly = day({"floor": floor, "boiler": BOILER}, steady(), surfaces=slab, thermal_bridges=1e5)
    assert last(hourly, "floor_running") == pytest.approx(running)


def test_a_panels_return_fills_a_tank_from_below():
    tank = TANK | {"volume": 1, "layers": 20, "initial_temperature": 35}
    panels = PANEL | {"supply": "tank", "count": 6, "surface": "floor"}
    hourly = day({"tank": tank, "panels": panels, "held": HELD}, steady())
    assert hourly["panels_supply_temperature"][4] == pytest.approx(35, abs=0.01)
    returned = hourly["panels_return_temperature"][4]
    assert hourly["tank_bottom_temperature"][4] == pytest.approx(returned, abs=0.01)


def test_the_dew_point_limits_a_panel_over_its_inlet_and_not_its_water():
    panels = PANEL | {"heating_setpoint": False, "cooling_setpoint": 5, "supply_temperature": 2}
    parts = {"panels": panels, "boiler": {"type": "heat_pump", "capacity": 1e5}, "held": HELD}
    hourly = day(parts, steady(dew=12), infiltration_ach=5)
    water, mean = (last(hourly, f"panels_{at}_temperature") for at in ("supply", "surface"))
    assert water < 12 + 1 < mean


COOLING = {"heating_setpoint": False, "cooling_setpoint": 5, "supply_temperature": 2, "flow": 5}


@pytest.mark.parametrize(
    "emitter",
    [
        # A plate that conducts so well is as cold between its tubes as over them.
        PANEL | {"surface": "floor", "plate": {"thickness": 0.02, "conductivity": 400}},
        PIPES | {"depth": 0.02},
    ],
)
def test_an_even_surface_is_cooled_just_to_its_margin_above_the_dew_point(emitter):
    screed = {"screed": {"layers": [{"material": "concrete", "thickness": 0.04}]}}
    floor = {"floor": {"construction": "screed", "boundary": "adiabatic"}}
    parts = {"floor": emitter | COOLING, "boiler": {"type": "heat_pump", "capacity": 1e5}}
    hourly = day(parts | {"held": HELD}, steady(dew=17), screed, surfaces=floor, infiltration_ach=5)
    assert last(hourly, "floor_surface_temperature") == pytest.approx(17 + 1, abs=0.02)
    assert last(hourly, "floor_supply_temperature") < 17.9  # so its path to the surface counts
