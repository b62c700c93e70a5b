"""Blinds, shutters and facades at steady conditions, against balances worked by hand."""

import math

import pytest
from components.steady_room import (
    GLAZINGS,
    HELD,
    LINING,
    MIRROR,
    WINDOW,
    day,
)
from rig import ADIABATIC, box, build, last, run, steady

from thermosim.envelope.windows.glazing import glazing_model
from thermosim.inputs.building.glazing import Glazing


def behind(cover, weather):
    """Return the last hour's cooling of a room with a covered window."""
    hourly = day({"cover": cover, "held": HELD}, weather, surfaces={}, windows=WINDOW)
    return last(hourly, "cooling_load") - last(hourly, "heating_load")


def test_a_tight_opaque_blind_is_a_shutter():
    weather, cover = steady(10.0, sky=0.0, wind=2, diffuse=600), {"zone": "room", "resistance": 0.1}
    blind = cover | {"type": "blind", "transmittance": 0, "reflectance": 0.3}
    finish = {"absorptance": 0.7, "emissivity": 0.9, "roughness": "very_smooth"}
    shutter = cover | {"type": "movable_insulation", "windows": ["south"], "outside": finish}
    assert behind(blind, weather) == pytest.approx(behind(shutter, weather))


def test_an_inner_blind_behind_a_void_gives_the_room_all_that_it_does_not_reflect():
    blind = {"type": "blind", "zone": "room", "position": "inside", "reflectance": 0.6}
    bare, drawn = (behind(blind | {"schedule": s}, steady(diffuse=20)) for s in (0, 1))
    assert drawn / bare == pytest.approx(0.4, rel=0.03)


def test_a_closed_cover_meets_the_weather_with_its_own_finish():
    finish = {"absorptance": 0.2, "emissivity": 0.3, "roughness": "smooth"}
    cover = {"type": "movable_insulation", "zone": "room", "surface": "east", "resistance": 0.2}

    def loss(wall, **components):
        surfaces, weather = (
            ADIABATIC | {"east": {"construction": "wall"}},
            steady(0, -20, 3, -20, 99),
        )
        hourly = day(components | {"held": HELD}, weather, {"wall": wall}, surfaces=surfaces)
        return last(hourly, "heating_load")

    covered = loss({"layers": [{"resistance": 0.1}]}, cover=cover | {"outside": finish})
    assert covered == pytest.approx(loss({"layers": [{"resistance": 0.3}], "outside": finish}))


@pytest.mark.parametrize("absorptance", [1, 0.3])
def test_a_facades_absorber_gives_its_sun_to_the_air_that_passes(absorptance):
    facade = {"type": "solar_facade", "zone": "room", "glazing": "mirrored", "gap": 0.05}
    outside = MIRROR | {"absorptance": absorptance}
    pane = {"thickness": 0.004, "transmittance": 0.5, "reflectance": 0.5}
    scenario = build(
        days=1,
        constructions={"absorber": LINING["lining"] | {"outside": outside}},
        glazings={"mirrored": {"panes": [pane]}},
        zones={"room": box("absorber")},
        components={"facade": facade | {"vent_area": 0.3}, "held": HELD},
    )
    hourly = run(scenario, steady(diffuse=500))
    excess = last(hourly, "facade_wall_temperature") - last(hourly, "facade_cavity_temperature")
    speed = last(hourly, "facade_air_flow") / 3600 / (0.05 * 6)
    film = 1.31 * excess ** (1 / 3) + 4 * speed  # TARP, and the flow's part of ISO 15099
    passed = glazing_model(scenario.glazings["mirrored"]).diffuse_transmittance
    # The pane absorbs nothing, so it sends back all of the wall's light that it does not pass.
    absorbed = 300 * passed * absorptance / (1 - (1 - absorptance) * (1 - passed))
    assert film * excess == pytest.approx(absorbed, rel=0.02)


@pytest.mark.parametrize(("height", "rise"), [(False, 3), (1.5, 1.5)])
def test_a_facades_vents_are_two_orifices_under_a_column_of_warm_air(height, rise):
    facade = {"type": "solar_facade", "zone": "room", "glazing": "void", "height": height}
    facade |= {"vent_area": 0.2, "schedule": 0.5}
    sink = {"ice": {"power": -1e4}}  # so that the room always wants the heat
    hourly = day({"facade": facade, "held": HELD}, steady(diffuse=500), surfaces={}, gains=sink)
    cavity = last(hourly, "facade_cavity_temperature")
    across_each = 9.81 * rise * (cavity - 20) / (cavity + 273.15) / 2  # Pa over the density
    expected = 0.6 * 0.1 * math.sqrt(2 * across_each)
    assert last(hourly, "facade_air_flow") / 3600 == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize(("schedule", "transmittance"), [(1, 0.3), (0.7, 0)])
def test_a_loose_outer_blind_leaves_tinted_glass_as_in_a_weaker_sun(schedule, transmittance):
    def cooling(sun, **blind):
        windows = {"south": WINDOW["south"] | {"glazing": "tinted"}}
        hourly = day(blind | {"held": HELD}, steady(diffuse=sun), surfaces={}, windows=windows)
        return last(hourly, "cooling_load")

    blind = {"type": "blind", "zone": "room", "schedule": schedule, "transmittance": transmittance}
    assert cooling(500, blind=blind) == pytest.approx(cooling(150), rel=0.005)


def test_a_tight_blind_of_no_resistance_is_a_loose_one():
    blind = {"type": "blind", "zone": "room", "transmittance": 0.5, "reflectance": 0.5}
    windows = {"south": WINDOW["south"] | {"glazing": "tinted"}}
    loose, tight = (
        day(
            {"blind": blind | keys, "held": HELD}, steady(diffuse=500), surfaces={}, windows=windows
        )
        for keys in ({}, {"resistance": 1e-5})
    )
    assert last(tight, "cooling_load") == pytest.approx(last(loose, "cooling_load"), rel=1e-3)


def test_a_chimney_draws_by_its_lead_over_the_outdoor_air():
    facade = {"type": "solar_facade", "zone": "room", "glazing": "void", "vent_area": 0.1}
    parts = {"facade": facade | {"control": {"cool_above": 10}}}
    hourly = day(parts, steady(10, diffuse=300), surfaces={}, gains={"oven": {"power": 1000}})
    cavity = last(hourly, "facade_cavity_temperature")
    expected = 0.6 * 0.1 * math.sqrt(9.81 * 3 * (cavity - 10) / (cavity + 273.15))
    assert last(hourly, "facade_air_flow") / 3600 == pytest.approx(expected, rel=0.01)


def test_tinted_glass_before_a_white_wall_loses_what_it_absorbs_on_both_passes():
    white = {"lining": LINING["lining"] | {"outside": {"absorptance": 0}}}
    facade = {"type": "solar_facade", "zone": "room", "glazing": "tinted"}
    hourly = day({"facade": facade, "held": HELD}, steady(diffuse=500), white, surfaces={})
    glass = glazing_model(Glazing(**GLAZINGS["tinted"]))
    passed, taken = glass.diffuse_transmittance, 2 * glass.diffuse_absorbed_outer
    absorbed = 300 * taken * (1 + passed / (passed + taken))
    outer = last(hourly, "facade_wall_temperature") - 0.01 * absorbed / 2
    lost = 1.31 * (outer - 20) ** (4 / 3) + 0.9 * 5.670e-8 * ((outer + 273.15) ** 4 - 293.15**4)
    assert lost == pytest.approx(absorbed, rel=0.005)


def test_the_time_that_blinds_are_closed_is_weighted_by_their_area():
    north = WINDOW["south"] | {"surface": "north", "width": 1}
    blind = {"type": "blind", "zone": "room", "control": {"irradiance_above": 100}}
    surfaces, windows = {"north": {"sun": False}}, WINDOW | {"north": north}
    hourly = day({"blind": blind}, steady(diffuse=500), surfaces=surfaces, windows=windows)
    assert last(hourly, "blind_closed") == pytest.approx(4 / 5)
