"""Covers, ponds, the solar facade and PV."""

import numpy as np
import pandas as pd
import psychrolib
import pvlib
import pytest
from rig import ADIABATIC, box, build, kwh, last, run, steady

import thermosim
from thermosim.weather.load import load_weather

psychrolib.SetUnitSystem(psychrolib.SI)
WINDOW = {"south": {"surface": "south", "glazing": "double", "width": 4, "height": 2}}
HELD = {"type": "ideal_loads", "zone": "room", "heating_setpoint": 20, "cooling_setpoint": 26}
SLAB = {"material": "concrete", "thickness": 0.15}


@pytest.mark.parametrize(("position", "layers"), [(1, [{"resistance": 1.7}, SLAB]), (0, [SLAB])])
def test_insulation_that_never_moves_equals_the_fixed_construction(position, layers):
    still = {"components__insulation__control": False, "components__insulation__schedule": position}
    movable = run("roof_radiator", **still)
    fixed = run("roof_radiator", components__insulation=False, constructions__roof__layers=layers)
    assert movable["air_temperature"] == pytest.approx(fixed["air_temperature"], abs=0.02)
    for load in ("heating_load", "cooling_load"):
        assert kwh(movable, load) == pytest.approx(kwh(fixed, load), rel=0.002)


def test_the_rule_uncovers_the_roof_only_while_that_helps():
    hourly = run("roof_radiator")
    bare, month = (
        hourly["insulation_closed"] == 0,
        hourly.stamps.astype("datetime64[M]").astype(int) % 12,
    )
    assert (hourly["insulation_surface_loss"][bare & (month == 6)] > 0).all()
    assert (hourly["insulation_surface_loss"][bare & (month == 0)] < 0).mean() > 0.95


def test_closed_shutters_add_their_resistance_and_pass_no_sun():
    def house(closed):
        shutters = {
            "type": "movable_insulation",
            "zone": "room",
            "windows": ["south"],
            "resistance": 1.0,
        }
        zones = {"room": box("light", surfaces=ADIABATIC | {"south": {}}, windows=WINDOW)}
        return build(
            zones=zones, components={"held": HELD, "shutters": shutters | {"schedule": closed}}
        )

    bare, shut = (
        -8 * 20 / last(run(house(closed), steady(0.0, wind=4.0)), "window_gain")
        for closed in (0, 1)
    )
    # The inside film grows a little as the glass warms, and the air is warmer than the walls.
    assert shut - bare == pytest.approx(1.0, rel=0.1)
    assert run(house(1))["sun_gain"].max() == pytest.approx(0, abs=1e-9)


def blinded(**keys):
    blind = {"type": "blind", "zone": "room", "transmittance": 0.3, "reflectance": 0.5} | keys
    black = {"layers": [{"resistance": 2.0}, SLAB], "inside": {"absorptance": 1}}
    zones = {"room": box("black", windows=WINDOW)}
    return run(
        build(
            constructions={"black": black}, zones=zones, components={"held": HELD, "blind": blind}
        )
    )


def test_a_blind_passes_its_share_of_the_light_and_inside_keeps_what_it_absorbs():
    light = kwh(blinded(schedule=0), "sun_gain")
    outside, inside = blinded(), blinded(position="inside")
    # What is scattered can leave again by the window, which is 6 % of the room.
    assert kwh(outside, "sun_gain") == pytest.approx(0.3 * light, rel=0.04)
    assert kwh(inside, "sun_gain") == pytest.approx(kwh(outside, "sun_gain"))
    kept = kwh(inside, "component_gain") - kwh(inside, "heating_load") + kwh(inside, "cooling_load")
    assert 0.2 * light < kept < 0.7 * light
    assert kept + kwh(inside, "blind_sun_kept_out") == pytest.approx(
        kwh(outside, "blind_sun_kept_out")
    )


def test_a_blind_that_moves_within_the_hour_keeps_the_balance():
    blind = {"type": "blind", "zone": "room", "schedule": "noon", "transmittance": 0}
    scenario = build(
        schedules={"noon": {"11:20": 1, "12:30": 0}},
        zones={"room": box(windows=WINDOW)},
        components={"blind": blind},
    )
    hourly, bare = run(scenario), run(scenario, components={})
    assert hourly["blind_closed"][10:14] == pytest.approx([0, 2 / 3, 1 / 2, 0])
    assert hourly["sun_gain"][:, 0] == pytest.approx(
        bare["sun_gain"][:, 0] * (1 - hourly["blind_closed"])
    )


SHUTTERS = {"type": "movable_insulation", "zone": "room", "windows": ["south"], "resistance": 1.0}


@pytest.mark.parametrize("position", ["inside", "outside"])
@pytest.mark.parametrize("order", [list, reversed])
def test_a_blind_behind_closed_shutters_changes_nothing(position, order):
    blind = {"type": "blind", "zone": "room", "position": position}
    zones, parts = {"room": box(windows=WINDOW)}, [("blind", blind), ("shutters", SHUTTERS)]
    both = run(build(zones=zones, components=dict(order(parts))))
    alone = run(build(zones=zones, components={"shutters": SHUTTERS}))
    assert both["air_temperature"] == pytest.approx(alone["air_temperature"], abs=1e-6)
    assert both["blind_sun_kept_out"] == pytest.approx(0)


def test_a_tight_blind_and_shutters_on_one_window_are_refused():
    blind = {"type": "blind", "zone": "room", "resistance": 0.1}
    with pytest.raises(thermosim.InputError, match='"south" has "shutters" on it already'):
        build(zones={"room": box(windows=WINDOW)}, components={"shutters": SHUTTERS, "b": blind})


def pond(weather, **keys):
    zones = {"room": box("light", surfaces={k: v for k, v in ADIABATIC.items() if k != "roof"})}
    component = {"type": "roof_pond", "zone": "room", "depth": 0.1} | keys
    return run(build(days=30, zones=zones, components={"pond": component}), weather)


def test_an_open_pond_that_cannot_radiate_settles_at_the_wet_bulb():
    hourly = pond(steady(35.0, 10.0, wind=3.0), open=True, emissivity=0.001)
    wet_bulb = psychrolib.GetTWetBulbFromTDewPoint(35, 10, 101_325)
    assert last(hourly, "pond_temperature") == pytest.approx(wet_bulb, abs=0.15)
    assert last(hourly, "pond_water_use") * 2.455e6 / 3600 == pytest.approx(
        last(hourly, "pond_evaporation"), rel=0.002
    )


def test_a_closed_pond_is_a_layer_of_water():
    closed = run("roof_pond", components__insulation=False)
    water = {"conductivity": 0.2 / 0.005, "density": 997, "specific_heat": 4180}
    roof = {
        "layers": [
            {"material": "water", "thickness": 0.2},
            {"material": "concrete", "thickness": 0.06},
        ],
        "outside": {"absorptance": 0.9, "emissivity": 0.95, "roughness": "very_smooth"},
    }
    built = run(
        "roof_pond",
        components__insulation=False,
        components__pond=False,
        materials__water=water,
        constructions__roof=roof,
    )
    assert closed["air_temperature"] == pytest.approx(built["air_temperature"], abs=1e-6)
    assert closed["pond_water_use"].max() == 0


def test_a_covered_pond_does_not_evaporate():
    hourly = run("roof_pond", components__pond__open=True)
    assert hourly["pond_water_use"][hourly["insulation_closed"] == 1] == pytest.approx(0)
    assert hourly["pond_water_use"].sum() > 0


def test_an_unvented_facade_agrees_with_a_thin_sunspace():
    panes = [{"thickness": 0.004, "transmittance": 0.83, "reflectance": 0.075}] * 2
    # Black, as a zone shares reflected light by area and the facade sends it to the glass.
    mass = {
        "layers": [{"material": "concrete", "thickness": 0.25}],
        "outside": {"absorptance": 1},
    }
    room = box(infiltration_ach=1.5, surfaces={"south": {"construction": "mass"}})
    facade = {"type": "solar_facade", "zone": "room", "glazing": "double"}
    common = {
        "days": 365,
        "site": {"ground_temperature": 18},  # on soil, a sunspace would shelter the floor's edge
        "constructions": {"mass": mass},
        "glazings": {"double": {"panes": panes, "gaps": [{"thickness": 0.012}]}},
    }
    built = run(build(zones={"room": room}, components={"held": HELD, "facade": facade}, **common))
    glass = {"surface": "front", "glazing": "double", "width": 6, "height": 3}
    front = {"area": 18, "tilt": 90, "azimuth": 180, "construction": "light", "elevation": 1.5}
    cavity = {"volume": 1.8, "surfaces": {"front": front}, "windows": {"glass": glass}}
    room["surfaces"]["south"]["boundary"] = "cavity"
    zoned = run(build(zones={"room": room, "cavity": cavity}, components={"held": HELD}, **common))
    error = built["facade_cavity_temperature"] - zoned["air_temperature"][:, 1]
    assert np.sqrt(np.mean(error**2)) < 0.5
    for load in ("heating_load", "cooling_load"):
        assert kwh(built, load) == pytest.approx(kwh(zoned, load), rel=0.02)


def test_a_vented_facades_flow_and_heat_follow_from_its_buoyancy():
    facade = {"type": "solar_facade", "zone": "room", "glazing": "double", "vent_area": 0.2}
    held = HELD | {"cooling_setpoint": 20}
    hourly = run(
        build(
            zones={"room": box(thermal_bridges=500)}, components={"held": held, "facade": facade}
        ),
        steady(5.0, diffuse=600.0),
    )
    noon = -12
    cavity, flow = hourly["facade_cavity_temperature"][noon], hourly["facade_air_flow"][noon] / 3600
    # Duffie and Beckman's Trombe wall: v = sqrt(2 g H dT / T / (8 (gap / vent)^2 + 2)).
    speed = np.sqrt(2 * 9.81 * 3 * (cavity - 20) / (cavity + 273.15) / (8 * (0.6 / 0.2) ** 2 + 2))
    # Their vents lose four velocity heads each, and a sharp orifice 2.8.
    assert flow == pytest.approx(0.6 * speed, rel=0.25)
    outlet = 20 + hourly["facade_heating"][noon] / (flow * 1.27 * 1006)
    assert cavity < outlet < hourly["facade_wall_temperature"][noon]


def test_a_chimney_cools_and_hardly_depends_on_the_step():
    fine, coarse = (run("solar_facade", run__step_minutes=minutes) for minutes in (2, 30))
    closed = run("solar_facade", components__facade__control__cool_above=False)
    assert kwh(fine, "cooling_load") < kwh(closed, "cooling_load")
    assert kwh(coarse, "cooling_load") == pytest.approx(kwh(fine, "cooling_load"), rel=0.02)


@pytest.mark.parametrize("climate", ["athens", "phoenix"])
@pytest.mark.parametrize("kind", ["pv", "pvt"])
def test_pv_and_pvt_with_no_flow_agree_with_pvlib(climate, kind):
    changes = {
        "site__weather": climate,
        f"components__{kind}__enabled": True,
        "components__pvt__schedule": 0,
    }
    hourly, weather = run("pv_house", site__terrain="country", **changes), load_weather(climate)
    sun = (weather.sun_zenith, weather.sun_azimuth)
    extra = pvlib.irradiance.get_extra_radiation(pd.DatetimeIndex(weather.stamps)).to_numpy()
    plane = pvlib.irradiance.get_total_irradiance(
        30, 180, *sun, weather.dni, weather.ghi, weather.dhi, extra, albedo=0.2, model="perez"
    )
    beam, sky, ground = (
        np.nan_to_num(plane[f"poa_{key}"]) for key in ("direct", "sky_diffuse", "ground_diffuse")
    )
    diffuse = pvlib.iam.marion_diffuse("ashrae", 30)
    light = (
        beam * pvlib.iam.ashrae(pvlib.irradiance.aoi(30, 180, *sun))
        + sky * diffuse["sky"]
        + ground * diffuse["ground"]
    )
    rack = pvlib.temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    cell = pvlib.temperature.sapm_cell(
        beam + sky + ground, hourly["outdoor_temperature"], weather.wind_speed, **rack
    )
    expected = 0.9 * pvlib.pvsystem.pvwatts_dc(light, cell, 3000, -0.0037)
    assert hourly[f"{kind}_generation"].sum() == pytest.approx(expected.sum(), rel=0.02)


def test_pv_is_set_against_the_buildings_use():
    without, with_pv = run("pv_house"), run("pv_house", components__pv__enabled=True)
    net = with_pv["electricity"] - with_pv["exported"]
    assert net == pytest.approx(without["electricity"] - with_pv["pv_generation"], abs=1e-6)
    assert min(with_pv["electricity"].min(), with_pv["exported"].min()) >= 0


def test_water_cools_a_pvt_module_by_the_heat_that_it_takes():
    module = thermosim.load("pv_house").components["pvt"].model_dump(exclude_unset=True)
    tank = {"type": "tank", "volume": 1e6, "layers": 1, "initial_temperature": 15}
    components = {
        "tank": tank,
        "pvt": module | {"enabled": True, "tilt": 0, "b0": 0, "elevation": 10},
    }
    hourly = run(build(1, components=components), steady(25.0, wind=1.0, diffuse=800.0))
    cell, direct = last(hourly, "pvt_cell_temperature"), last(hourly, "pvt_generation") / 0.9
    lost = 15 * ((9.5 + 11) * (cell - 25) + 0.85 * 5.670e-8 * ((cell + 273.15) ** 4 - 298.15**4))
    assert lost + direct + last(hourly, "pvt_heat") == pytest.approx(15 * 0.9 * 800, rel=0.002)
    assert direct == pytest.approx(pvlib.pvsystem.pvwatts_dc(800, cell, 3000, -0.0037))
