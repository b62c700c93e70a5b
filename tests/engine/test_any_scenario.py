"""Seeded random buildings and plants: finite results, closed balances, and the second law."""

import numpy as np
import pytest
from dice import PLATE, TUBE, Dice
from hypothesis import example, given, settings
from hypothesis import strategies as st
from rig import build, kwh, run, steady

from thermosim.components.registry import COMPONENTS


def random_plant(dice):
    def tank(**keys):
        sizes = {"volume": dice.wide(0.005, 5), "layers": dice.pick(1, 2, 6, 20)}
        return {"type": "tank", "loss_coefficient": dice.pick(0, 0.5, 10), **sizes, **keys}

    def charger(kind, tanks, limit, **keys):
        on = dice.even(0, 10)
        return {
            "type": kind,
            "tank": tanks,
            "area": dice.wide(0.5, 40),
            "tilt": dice.even(0, 90),
            "flow": dice.wide(0.002, 0.5),
            "exchanger_effectiveness": dice.even(0.2, 1),
            "thermostat": {"on": on, "off": on * dice.pick(0, 0.3, 1), "tank_limit": limit},
            "schedule": dice.share(),
            **keys,
        }

    draw = {"litres_per_day": dice.wide(10, 2000), "schedule": dice.share()}
    curve = {
        "eta0": 0.8,
        "a1": dice.wide(1, 15),
        "a2": dice.pick(0, 0.02),
        "a5": dice.pick(0, 8000),
    }
    absorber = {"spacing": 0.1, "tube": TUBE, "plate": PLATE}
    return {
        "hot": tank(draw=draw | {"backup": dice.pick(False, "spare", "boiler", "machine")}),
        "spare": tank(location=dice.pick(20, "outdoors")),
        "cold": tank(location=dice.pick(20, "outdoors")),
        "boiler": {"type": "boiler", "capacity": dice.wide(200, 2e4)},
        "machine": {"type": "heat_pump", "capacity": dice.wide(200, 2e4)},
        "sun": charger("collector", dice.pick("hot", ["spare", "hot"]), 80, certificate=curve),
        "sky": charger(
            dice.pick("water_radiator", "pvt"), "cold", 8, construction=absorber, mode="cooling"
        ),
    }


def random_services(dice, zone, roofed):
    def served(kind, **keys):
        heats = dice.pick(True, False)
        supply = dice.pick("hot" if heats else "cold", "machine")
        setpoint = {"heating_setpoint": 21} if heats else {"cooling_setpoint": 23}
        water = dice.even(28, 60) if heats else dice.even(6, 19)
        fed = {"supply": supply, "backup": dice.pick(False, "machine"), "supply_temperature": water}
        return {"type": kind, "sensor": dice.pick("air", "operative"), **setpoint, **fed, **keys}

    pipes = {
        "spacing": dice.even(0.05, 0.3),
        "flow": dice.wide(0.002, 1),
        "deadband": dice.pick(0, 1),
    }
    channel = {"length": dice.wide(0.5, 8), "width": 4, "gap": 0.03, "air_speed": dice.wide(0.1, 5)}
    coil = dice.pick(False, {"supply": dice.pick("cold", "machine"), "dew_point": 12})
    offered = [
        served("ideal_loads"),
        served("floor_loop", pipe=TUBE, depth=dice.even(0.006, 0.02), **pipes),
        served(
            "radiant_panel",
            surface="north",
            tubes=3,
            length=1,
            count=4,
            tube=TUBE,
            plate=PLATE,
            **pipes,
        ),
        {"type": "ventilation", "flow": dice.wide(0.005, 2), "coil": coil, "control": dice.rule()},
        {"type": "air_radiator", "control": dice.rule(), **channel},
        {"type": "window_opening", "area": dice.wide(0.1, 5), "control": dice.rule()},
        {"type": "blind", "position": dice.pick("inside", "outside")},
        {
            "type": "movable_insulation",
            "windows": ["south"],
            "resistance": 1,
            "control": dice.rule(),
        },
        {"type": "solar_facade", "glazing": "double", "vent_area": dice.pick(0, 0.3)},
    ]
    if roofed:
        offered.append(
            {
                "type": "movable_insulation",
                "surface": "roof",
                "resistance": 2,
                "control": dice.rule(),
            }
        )
    chosen = [part | {"schedule": dice.share()} for part in offered if dice.pick(True, False)]
    if roofed and dice.pick(True, False):
        chosen.append(
            {"type": "roof_pond", "depth": dice.wide(0.01, 0.5), "open": dice.pick(True, False)}
        )
    return {f"{zone}_{index}": part | {"zone": zone} for index, part in enumerate(chosen)}


def random_scenario(seed):
    dice = Dice(seed)
    layers = [
        {"resistance": dice.wide(0.01, 8)},
        {"material": "concrete", "thickness": dice.wide(0.03, 0.5)},
    ]
    shape = {"length": dice.even(4, 12), "width": dice.even(3, 9), "height": 3}
    storeys = [f"floor{level}" for level in range(dice.pick(0, 1, 2, 3))]
    zones, components = {}, random_plant(dice) | {"pv": {"type": "pv", "area": 10}}
    for level, name in enumerate(storeys):
        zones[name] = {
            "box": shape | dict.fromkeys(("walls", "roof", "floor"), "any"),
            "surfaces": {"floor": {"boundary": storeys[level - 1]}} if level else {},
            "windows": {
                "south": {
                    "surface": "south",
                    "glazing": "double",
                    "width": 3,
                    "height": dice.even(0.3, 2.5),
                }
            },
            "gains": {
                "people": {"power": dice.wide(10, 1500), "latent": 100, "schedule": dice.share()}
            },
            "infiltration_ach": dice.pick(0, 0.5, 5),
        }
        components |= random_services(dice, name, name == storeys[-1])
    month = dice.pick(1, 4, 7)
    return build(
        site={"weather": dice.pick("athens", "phoenix")},
        run={
            "start": f"0{month}-01",
            "end": f"0{month}-06",
            "warmup_days": 1,
            "step_minutes": dice.pick(2, 10, 60),
        },
        constructions={"any": {"layers": layers}},
        schedules={"day": {"07:20": 1, "19:00": 0}},
        zones=zones,
        components=components,
    )


def test_the_random_scenarios_hold_every_type_of_component():
    assert {c.type for seed in range(30) for c in random_scenario(seed).components.values()} == set(
        COMPONENTS
    )


@settings(max_examples=200)
@given(st.integers(0, 2**32))
@example(33554432)  # a floor with a mode so fast that it is dropped
def test_any_valid_scenario_is_finite_and_conserves_energy(seed):
    scenario = random_scenario(seed)
    hourly = run(scenario)
    for name in hourly.variables:
        assert np.isfinite(hourly[name]).all(), name

    def total(*quantities, of):
        parts = (name for name, kind in hourly.components.items() if kind in of)
        found = (hourly.output(name, quantity) for name in parts for quantity in quantities)
        return sum(series.sum() / 1000 for series in found if series is not None)

    sources = ("collector", "water_radiator", "pvt", "boiler", "heat_pump")
    users = ("ideal_loads", "floor_loop", "radiant_panel")
    supplied = total("heat", of=sources) - total("cooling", of=sources)
    delivered = (
        total("heating", of=users)
        - total("cooling", of=users)
        - total("coil_load", of=["ventilation"])
    )
    drawn = kwh(hourly, "hot_draw_need") - kwh(hourly, "hot_draw_shortfall")
    kept = total("loss", "storage_rate", of=["tank"])
    assert supplied == pytest.approx(
        delivered + drawn + kept, abs=1e-6 * total("heat", "cooling", of=sources) + 1e-6
    )

    air = hourly["outdoor_temperature"]
    for tank in ("hot", "spare", "cold"):
        top, bottom = hourly[f"{tank}_top_temperature"], hourly[f"{tank}_bottom_temperature"]
        assert (top >= bottom - 1e-9).all()
        assert top.max() <= 80 + 1e-6
    assert hourly["cold_bottom_temperature"].min() >= min(8, air.min() - 5) - 1e-6
    for name, part in scenario.components.items():
        for output in part.outputs():
            if output.units == "1":
                assert (
                    -1e-9
                    <= hourly.output(name, output.name).min()
                    <= hourly.output(name, output.name).max()
                    <= 1 + 1e-9
                ), (name, output.name)


@given(st.integers(0, 2**32))
def test_no_layer_of_a_tank_gets_hotter_than_the_collector_can(seed):
    plant = random_plant(Dice(seed))
    plant["sun"] |= {
        "certificate": {"eta0": 0.7, "a1": 10},
        "tilt": 0,
        "thermostat": {"tank_limit": 150},
    }
    sunny = steady(20.0, diffuse=400.0)
    hourly = run(build(3, schedules={"day": {"07:20": 1, "19:00": 0}}, components=plant), sunny)
    hottest = max(hourly[f"{tank}_top_temperature"].max() for tank in ("hot", "spare"))
    assert hottest <= 20 + 0.7 * 400 / 10 + 1e-6
