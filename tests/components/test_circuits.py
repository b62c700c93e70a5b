"""Users and sources that are joined by water: who gets what, and at which temperature."""

import pytest
from rig import ADIABATIC, box, build, kwh, last, run, steady

import thermosim
from thermosim import simulation

pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")
MINUTES = pytest.mark.parametrize("minutes", [1, 10, 60])
SEA = {"type": "tank", "volume": 1e6, "location": 35, "initial_temperature": 35}


def rooms(losses, minutes=10, outdoor=0.0, **components):
    """Return the run of rooms that lose so many W/K each, and nothing else."""
    zones = {
        name: box("light", surfaces=ADIABATIC, thermal_bridges=ua) for name, ua in losses.items()
    }
    scenario = build(5, run={"step_minutes": minutes}, zones=zones, components=components)
    return run(scenario, steady(outdoor))


def coil(zone, supply, **keys):
    return {"type": "ideal_loads", "zone": zone, "heating_setpoint": 20, "supply": supply} | keys


def boiler(capacity):
    return {"type": "boiler", "capacity": capacity}


@MINUTES
def test_a_coil_on_tepid_water_gives_what_its_one_size_allows(minutes):
    # 2500 W at 45 and 20 degC is 100 W/K, so the room settles halfway to the water.
    hourly = rooms({"a": 100}, minutes, tank=SEA, coil=coil("a", "tank", heating_capacity=2500))
    assert last(hourly, "air_temperature") == pytest.approx(17.5, abs=0.01)


def test_a_coil_of_no_stated_size_is_sized_for_its_zone_and_the_run_says_so():
    zones = {"a": box("light", surfaces=ADIABATIC, thermal_bridges=100)}
    scenario = build(5, zones=zones, components={"tank": SEA, "coil": coil("a", "tank")})
    assembled, hourly = simulation.run(scenario, steady(0.0))
    assert any("sized for 2,500 W with water at 45 degC" in text for text in assembled.assumptions)
    assert any("rests on an estimate of its size" in text for text in hourly.warnings)
    assert last(hourly, "air_temperature") == pytest.approx(17.5, abs=0.01)


@MINUTES
def test_a_small_backup_adds_its_power_to_a_tanks_water(minutes):
    # The coil's 500 W/K of water gain 1 K from the boiler, so it sees 36 degC.
    fed = coil("a", "tank", backup="boiler", heating_capacity=2500)
    hourly = rooms({"a": 100}, minutes, tank=SEA, boiler=boiler(500), coil=fed)
    assert last(hourly, "air_temperature") == pytest.approx(18, abs=0.01)
    assert last(hourly, "boiler_heat") == pytest.approx(500)
    assert last(hourly, "tank_heat_out") == pytest.approx(1300, abs=1)


@MINUTES
def test_a_short_source_is_shared_by_full_load_and_what_one_leaves_goes_to_the_others(minutes):
    sizes = {"a": 4000, "b": 8000, "c": 4000}
    coils = {f"in_{z}": coil(z, "boiler", heating_capacity=size) for z, size in sizes.items()}
    hourly = rooms({"a": 100, "b": 200, "c": 10}, minutes, boiler=boiler(3200), **coils)
    assert [last(hourly, f"in_{z}_heating") for z in sizes] == pytest.approx(
        [1000, 2000, 200], abs=1
    )
    assert hourly["boiler_heat"].max() <= 3200 * (1 + 1e-9)


@MINUTES
def test_a_short_source_holds_back_its_own_user_and_no_other(minutes):
    parts = {"one": coil("a", "small", priority=1), "other": coil("a", "large")}
    hourly = rooms({"a": 100}, minutes, small=boiler(300), large=boiler(1e4), **parts)
    assert hourly["air_temperature"] == pytest.approx(20, abs=1e-6)
    assert (last(hourly, "small_heat"), last(hourly, "large_heat")) == pytest.approx((300, 1700))
    assert not hourly["large_capacity_limited"].any()


def test_a_spare_on_the_same_short_boiler_cannot_draw_it_past_its_capacity():
    parts = {"main": coil("a", "boiler"), "spare": coil("a", "boiler", heating_setpoint=19.9)}
    hourly = rooms({"a": 100}, boiler=boiler(1985), **parts)
    assert last(hourly, "air_temperature") == pytest.approx(19.85, abs=1e-3)
    assert hourly["boiler_heat"].max() <= 1985 * (1 + 1e-9)
    assert not hourly["unsettled"].any()


def test_a_drying_coil_on_a_tank_keeps_its_effectiveness():
    # For air at 32 degC, water at 8 and a dew point of 12, that is 20 / 24.
    air = {"type": "ventilation", "zone": "a", "flow": 0.1}
    air["coil"] = {"supply": "tank", "dew_point": 12}
    tank = SEA | {"location": 20, "initial_temperature": 20}
    hourly = rooms({"a": 100}, outdoor=32.0, tank=tank, air=air)
    assert last(hourly, "air_supply_temperature") == pytest.approx(32 - 12 * 20 / 24, abs=0.01)


@pytest.mark.parametrize("a5", [0, 7000])
def test_a_collector_with_two_tanks_gives_each_the_same_at_any_step(a5):
    draw = {"litres_per_day": 160, "temperature": 45, "backup": "boiler"}
    changes = {
        "components.cylinder": {"type": "tank", "volume": 0.2, "draw": draw},
        "components.collector.tank": ["cylinder", "tank"],
        "components.collector.certificate.a5": a5,
    }
    fine, *others = (run("patras_solar_floor", run__step_minutes=m, **changes) for m in (1, 10, 30))
    for hourly in others:
        for name in ("cylinder_heat_in", "tank_heat_in", "fuel"):
            assert kwh(hourly, name) == pytest.approx(kwh(fine, name), rel=0.03)


def test_a_plate_that_has_stood_hot_does_not_lock_its_pump_out():
    heater = thermosim.load("solar_water_heater").variant("solar")
    changes = {"collector.area": 8, "collector.thermostat.tank_limit": 60}
    changes |= {"collector.certificate.a5": 7000}
    heater = heater.changed({f"components.{key}": value for key, value in changes.items()})
    fine, coarse = (kwh(run(heater, run__step_minutes=m), "collector_heat") for m in (1, 30))
    assert fine == pytest.approx(coarse, rel=0.03)


def test_a_coil_of_no_stated_size_never_holds_back_its_backup():
    tank = SEA | {"location": 22, "initial_temperature": 22}
    fed = coil("a", "tank", backup="boiler", heating_setpoint="step")
    zones = {"a": box(infiltration_ach=1)}
    parts = {"tank": tank, "boiler": boiler(1e6), "coil": fed}
    schedules = {"step": {"06:00": 21, "20:00": 5}}
    hourly = run(
        build(5, run={"step_minutes": 1}, zones=zones, components=parts, schedules=schedules)
    )
    assert not hourly["coil_unmet"].any()


@pytest.mark.parametrize(
    "air",
    [
        {"type": "window_opening", "area": 1.5},
        {"type": "ventilation", "flow": 0.2, "inlet_temperature": -15},
        {"type": "air_radiator", "length": 2, "width": 4, "gap": 0.03, "air_speed": 2},
    ],
)
def test_the_estimate_of_a_coils_size_counts_air_that_no_rule_stops(air):
    tank = SEA | {"location": 50, "initial_temperature": 50}
    hourly = rooms({"a": 20}, tank=tank, coil=coil("a", "tank"), air=air | {"zone": "a"})
    assert not hourly["coil_unmet"].any()


def test_a_coil_is_sized_for_the_water_of_its_own_season():
    fed = coil("a", "tank", cooling_setpoint=26, heating_capacity=1500, supply_temperature="year")
    zones = {"a": box("light", surfaces=ADIABATIC, thermal_bridges=74)}
    schedules = {"year": {"10-15": 35, "05-15": 15}}
    scenario = build(5, zones=zones, components={"tank": SEA, "coil": fed}, schedules=schedules)
    assert last(run(scenario, steady(0.0)), "air_temperature") == pytest.approx(20)
