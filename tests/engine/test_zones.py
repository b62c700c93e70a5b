import numpy as np
import psychrolib
import pytest
from rig import ADIABATIC, box, build, kwh, last, run, steady

import thermosim
from thermosim.weather.load import load_weather

psychrolib.SetUnitSystem(psychrolib.SI)
BOTH = {"components__air_conditioner__heating_setpoint": 20}


@pytest.mark.parametrize("radiant_fraction", [0, 0.5, 1])
def test_a_source_in_an_adiabatic_room_is_all_stored(radiant_fraction):
    source = {"power": 1000, "radiant_fraction": radiant_fraction, "schedule": "first_day"}
    hourly = run(
        build(
            days=20,
            run={"warmup_days": 0},
            schedules={"first_day": {"01-01": 1, "01-02": 0}},
            zones={"room": box(surfaces=ADIABATIC, gains={"source": source})},
        ),
        steady(),
    )
    assert hourly["storage_rate"][:24].sum() == pytest.approx(24_000, rel=1e-6)
    capacity = 126 * 0.1 * 2240 * 900 + 90 * 1.204 * 1006
    assert last(hourly, "air_temperature") - 20 == pytest.approx(24 * 3.6e6 / capacity, rel=1e-3)


def tent(weather, minutes=10, components=None, **keys):
    """Return a day in a room whose 90 m3 of air alone hold heat."""
    scenario = build(
        days=1,
        run={"warmup_days": 0, "step_minutes": minutes},
        constructions={"foam": {"layers": [{"resistance": 1.0}]}},
        zones={"room": box("foam", surfaces=ADIABATIC, **keys)},
        components=components or {},
    )
    return run(scenario, weather)


@pytest.mark.parametrize("pressure", [101_325, 80_000])
def test_sealed_air_stores_heat_and_moisture_by_its_mass(pressure):
    cat = {"power": 20, "latent": 10, "schedule": 0.5}
    hourly = tent(steady(pressure=pressure), gains={"cat": cat})
    mass = 90 * psychrolib.GetDryAirDensity(20, pressure)
    warming, wetting = (np.diff(hourly[v][:, 0]) for v in ("air_temperature", "humidity_ratio"))
    assert warming == pytest.approx(10 * 3600 / (mass * 1006), rel=0.005)
    assert wetting == pytest.approx(5 * 3600 / 2.501e6 / mass, rel=0.005)


def test_outdoor_air_reaches_each_rows_value_at_the_end_of_its_hour():
    zigzag = 20 + 5.0 * (np.arange(8760) % 2)
    hourly = tent(steady(zigzag), minutes=1, thermal_bridges=1e5)
    expected = 90 * 1.204 * 1006 * np.diff(zigzag[1:24]) / 3600
    # The last step's air is that of half a minute before the hour, at both ends.
    assert hourly["storage_rate"][2:, 0] == pytest.approx(expected * 59 / 60, rel=0.005)


def test_ventilation_carries_moisture_off_as_infiltration_does():
    weather, wet = steady(20.0, 5.0), {"people": {"latent": 200}}
    fan = {"fan": {"type": "ventilation", "zone": "room", "flow": 0.025}}
    leaky, blown = tent(weather, gains=wet, infiltration_ach=1), tent(weather, 10, fan, gains=wet)
    assert blown["humidity_ratio"] == pytest.approx(leaky["humidity_ratio"])


def test_the_radiant_part_of_a_gain_goes_to_the_surfaces_and_the_rest_to_the_air():
    lamp = {"power": 1000, "radiant_fraction": 0.3, "electric": True}
    held = {side: {"boundary": "ground"} for side in ADIABATIC}
    scenario = build(
        days=1,
        site={"ground_temperature": 20},
        constructions={"foil": {"layers": [{"resistance": 1e-4}]}},
        zones={"room": box("foil", surfaces=held, gains={"lamp": lamp})},
        components={"unit": {"type": "ideal_loads", "zone": "room", "cooling_setpoint": 20}},
    )
    hourly = run(scenario, steady())
    assert last(hourly, "cooling_load") == pytest.approx(700, rel=1e-3)
    assert last(hourly, "radiant_temperature") == pytest.approx(20, abs=0.01)
    assert last(hourly, "electricity") == pytest.approx(1000 + 700 / 3, rel=1e-3)


@pytest.mark.parametrize(
    ("air", "job", "heat", "cop"), [(0, "heating", 150, 2), (40, "cooling", 250, 5)]
)
def test_heating_and_cooling_each_have_their_capacity_and_their_cop(air, job, heat, cop):
    unit = {"type": "ideal_loads", "zone": "room", "schedule": 0.5, "fan_fraction": 0.1}
    unit |= {"heating_setpoint": 20, "heating_capacity": 300, "heating_cop": 2}
    unit |= {"cooling_setpoint": 20, "cooling_capacity": 500, "cooling_cop": 5}
    hourly = tent(steady(air), components={"unit": unit}, thermal_bridges=100)
    assert last(hourly, f"{job}_load") == pytest.approx(heat)
    assert last(hourly, "electricity") == pytest.approx(heat / cop + 0.1 * heat)


def test_sun_reflected_back_out_is_a_term_of_the_balance():
    def sun_kept(absorptance):
        layers = [{"resistance": 2.0}, {"material": "concrete", "thickness": 0.1}]
        window = {"surface": "south", "glazing": "double", "width": 5.5, "height": 2.7}
        house = build(
            days=365,
            constructions={"wall": {"layers": layers, "inside": {"absorptance": absorptance}}},
            zones={"room": box("wall", windows={"large": window})},
            components={"heater": {"type": "ideal_loads", "zone": "room", "heating_setpoint": 20}},
        )
        return kwh(run(house), "sun_gain")

    # 80 % is reflected, and a third of that leaves by a window with 15 m2 of the room's 126.
    assert 0.7 < sun_kept(0.2) / sun_kept(1.0) < 0.85


def test_infiltration_and_bridges_lose_their_conductance():
    room = box(surfaces=ADIABATIC, infiltration_ach=2, thermal_bridges=10)
    heater = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 20}
    hourly = run(build(zones={"room": room}, components={"heater": heater}), steady(0.0, -60.0))
    density = psychrolib.GetDryAirDensity(0, 101_325)
    assert last(hourly, "heating_load") == pytest.approx(
        20 * (0.05 * density * 1006 + 10), rel=1e-3
    )


def test_moisture_settles_where_the_air_change_carries_off_the_gain():
    room = box(surfaces=ADIABATIC, infiltration_ach=1, gains={"people": {"latent": 200}})
    hourly = run(build(zones={"room": room}), steady(20.0, 5.0))
    outdoors = psychrolib.GetHumRatioFromTDewPoint(5, 101_325)
    flow = 0.025 / psychrolib.GetMoistAirVolume(20, outdoors, 101_325)
    expected = psychrolib.GetRelHumFromHumRatio(20, outdoors + 200 / 2.501e6 / flow, 101_325)
    assert last(hourly, "relative_humidity") == pytest.approx(100 * expected, abs=0.2)


def test_ample_heating_holds_its_setpoint_and_idle_cooling_uses_nothing():
    hourly = run(
        "athens_house", run__start="01-01", run__end="01-10", components__radiator=False, **BOTH
    )
    heating = hourly["heating_load"][:, 0]
    all_hour = (heating > 0) & (np.roll(heating, 1) > 0) & (np.roll(heating, -1) > 0)
    assert hourly["air_temperature"][all_hour] == pytest.approx(20, abs=0.005)
    assert hourly["cooling_load"].max() == 0
    assert hourly["electricity"] == pytest.approx(heating / 3)


def test_operative_control_holds_the_operative_temperature():
    heater = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 20, "sensor": "operative"}
    hourly = run(build(zones={"room": box()}, components={"heater": heater}), steady(-10.0))
    assert hourly["operative_temperature"] == pytest.approx(20, abs=1e-6)
    assert last(hourly, "air_temperature") > 20.5


def test_a_heater_too_small_runs_flat_out_and_reports_the_hours():
    heater = {
        "type": "ideal_loads",
        "zone": "room",
        "heating_setpoint": 20,
        "heating_capacity": 300,
    }
    hourly = run(build(zones={"room": box()}, components={"heater": heater}), steady(-10.0))
    assert hourly["heating_load"] == pytest.approx(300)
    assert hourly["heater_unmet"].sum() == pytest.approx(240)


def test_units_of_any_size_stop_at_each_others_setpoints_and_report_the_miss():
    units = {
        "heater": {"type": "ideal_loads", "zone": "room", "heating_setpoint": 20},
        "cooler": {"type": "ideal_loads", "zone": "room", "cooling_setpoint": 19.5},
    }
    room = box(gains={"oven": {"power": 3000}})
    hourly = run(build(days=2, zones={"room": room}, components=units), steady())
    assert hourly["heater_heating"].max() == 0
    assert hourly["air_temperature"] == pytest.approx(20, abs=1e-6)
    assert hourly["cooler_unmet"].sum() == pytest.approx(48)


@pytest.mark.parametrize("variant", ["no_radiator", "fan_only", "radiator"])
def test_loads_hardly_depend_on_the_step(variant):
    house = thermosim.load("athens_house").variant(variant).changed({"run": {}})
    fine, coarse = (run(house, run__step_minutes=minutes, **BOTH) for minutes in (2, 30))
    for load in ("heating_load", "cooling_load"):
        assert kwh(coarse, load) == pytest.approx(kwh(fine, load), rel=0.02)


@pytest.mark.parametrize("name", ["athens_house", "ceiling_panel_office"])
def test_a_season_equals_the_same_dates_of_a_year(name):
    season, year = run(name), run(name, run={})
    same = np.isin(year.stamps, season.stamps)
    assert season["air_temperature"] == pytest.approx(year["air_temperature"][same], abs=0.01)


def test_a_winter_runs_through_new_year_without_a_reset():
    free = thermosim.load("athens_house").changed({"components": {}})
    winter, year = run(free, run={"start": "11-01", "end": "03-31"}), run(free, run={})
    assert (np.diff(winter.stamps) == np.timedelta64(1, "h")).all()
    january = slice(61 * 24, 92 * 24)
    assert winter["air_temperature"][january] == pytest.approx(
        year["air_temperature"][:744], abs=0.01
    )


@pytest.mark.parametrize("minutes", [60, 10])
def test_east_and_west_windows_gain_alike_on_a_symmetric_day(minutes):
    height = np.maximum(np.cos(np.radians(load_weather("athens").sun_zenith)), 0)
    clear = steady(dni=900 * height**0.5, dhi=100 * height, ghi=100 * height + 900 * height**1.5)
    glass = {"glazing": "double", "width": 3, "height": 2}
    zones = {side: box(windows={"one": {"surface": side, **glass}}) for side in ("east", "west")}
    hourly = run(
        build(run={"start": "06-15", "end": "06-15", "step_minutes": minutes}, zones=zones), clear
    )
    east, west = hourly["sun_gain"].sum(axis=0)
    assert east == pytest.approx(west, rel=0.02)


def test_turning_the_box_turns_its_windows():
    def house(side, rotation):
        window = {"surface": side, "glazing": "double", "width": 3, "height": 2}
        room = box(length=5, windows={"one": window})
        room["box"]["rotation"] = rotation
        return run(build(zones={"room": room}))["air_temperature"]

    assert house("east", 90) == pytest.approx(house("south", 0), abs=1e-6)


def test_zones_that_do_not_touch_are_solved_as_if_alone():
    rooms = {"first": box(infiltration_ach=1), "second": box("light", length=9)}
    together = run(build(zones=rooms, run={"warmup_days": 30}))["air_temperature"]
    for column, name in enumerate(rooms):
        alone = run(build(zones={name: rooms[name]}, run={"warmup_days": 30}))["air_temperature"]
        assert together[:, column] == pytest.approx(alone[:, 0], abs=0.02)


def test_a_temperature_that_runs_away_is_an_error_and_not_a_result():
    room = box("light", surfaces=ADIABATIC, gains={"furnace": {"power": 1e6}})
    with pytest.raises(thermosim.InputError, match=r"zones\.room: its temperature runs away"):
        run(build(zones={"room": room}))
