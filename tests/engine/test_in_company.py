"""Seeded random buildings with several systems: order, names, the step and idle parts."""

from functools import cache

import pytest
from dice import PLATE, TUBE, Dice
from in_company import random_building, scenario_of, shuffled, totals
from rig import run

from thermosim.components.registry import COMPONENTS

SEEDS = range(60)
MAIN = ("heating_load", "cooling_load", "electricity", "fuel", "exported")
# By seed and minutes. docs/models/together.md says how often such buildings miss.
KNOWN_MISSES = {
    (8, 30): "a floor in a light room, whose bursts in April are hardly longer than the step",
    (53, 10): "the fuel that tops up a collector with a heat capacity and two tanks",
}


@cache
def at(seed, minutes=10):
    return run(scenario_of(random_building(seed), minutes))


def test_every_type_takes_part_and_does_something():
    working = {
        at(seed).components[variable.component]
        for seed in SEEDS
        for variable in at(seed).outputs.values()
        if variable.units == "W" and variable.values.any()
    }
    assert working == set(COMPONENTS)


def test_sources_fall_short_and_light_buildings_are_among_them():
    for output in ("boiler_capacity_limited", "machine_capacity_limited", "cylinder_draw_unmet"):
        assert sum(at(seed)[output].sum() > 24 for seed in SEEDS) >= 5
    walls = [random_building(seed)["zones"]["room_0_0"]["box"]["walls"] for seed in SEEDS]
    assert walls.count("light") >= 20


def in_file_order(model):
    return dict(sorted(model.components.items(), key=lambda item: item[1].stage))


@pytest.mark.parametrize("is_sorted", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_neither_order_nor_names_change_a_total(seed, is_sorted, monkeypatch):
    at(seed)
    if not is_sorted:  # assembly sorts the components, which must not be all that makes this hold
        monkeypatch.setattr("thermosim.engine.assembly.components.in_stage_order", in_file_order)
    sections, names = shuffled(random_building(seed), seed)
    other = totals(run(scenario_of(sections)))
    for (owner, quantity), kwh in totals(at(seed)).items():
        assert other[names.get(owner), quantity] == pytest.approx(kwh, rel=1e-3, abs=1e-6)


@pytest.mark.parametrize(("minutes", "tolerance"), [(10, 0.03), (30, 0.05)])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_totals_hardly_depend_on_the_step(seed, minutes, tolerance, request):
    if (seed, minutes) in KNOWN_MISSES:
        request.applymarker(pytest.mark.xfail(reason=KNOWN_MISSES[seed, minutes]))
    fine, coarse = ([totals(at(seed, m))[None, name] for name in MAIN] for m in (1, minutes))
    # A total under a tenth of the largest, such as a backup's fuel, is held to that tenth.
    assert coarse == pytest.approx(fine, rel=tolerance, abs=tolerance * max(fine) / 10)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_step_settles(seed):
    assert not any(at(seed, minutes)["unsettled"].any() for minutes in (1, 10, 30))


def idle_parts(dice, zone):
    sensor = dice.pick("air", "operative")
    spare = {"type": "ideal_loads", "zone": zone, "sensor": sensor, "heating_setpoint": -20}
    plate = {"tank": ["buffer", "cylinder"], "area": 10, "tilt": 30, "flow": 3, "schedule": 0}
    absorber = {"spacing": 0.1, "tube": TUBE, "plate": PLATE}
    shut = {"zone": zone, "schedule": 0, "control": {"cool_above": 22}}
    return {
        "spare": spare,
        "spare_coil": spare | {"supply": "buffer", "backup": "boiler"},
        "spare_off": spare | {"heating_setpoint": 23, "schedule": 0, "priority": 1},
        "spare_boiler": {"type": "boiler", "capacity": 1000},
        "spare_pump": {"type": "heat_pump", "capacity": 1000},
        "spare_tank": {"type": "tank", "volume": 0.3},
        "spare_sun": {"type": "collector", "certificate": {"eta0": 0.8, "a1": 4}, **plate},
        "spare_sky": {"type": "water_radiator", "construction": absorber, **plate},
        "spare_limited": {"type": "water_radiator", "construction": absorber, **plate}
        | {"schedule": 1, "thermostat": {"tank_limit": 150}},
        "spare_window": {"type": "window_opening", "area": 1, **shut},
        "spare_fan": {
            "type": "ventilation",
            "flow": 0.1,
            "coil": {"supply": "machine", "dew_point": 12},
            **shut,
        },
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_a_component_that_never_runs_changes_nothing(seed):
    sections, dice = random_building(seed), Dice(seed)
    sections["components"] = (
        idle_parts(dice, dice.pick(*sections["zones"])) | sections["components"]
    )
    more, own = totals(run(scenario_of(sections))), totals(at(seed))
    assert {key: more[key] for key in own} == pytest.approx(own, rel=1e-6, abs=1e-6)
