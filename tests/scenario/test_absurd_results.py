"""A result that no real building would give comes with a warning."""

import numpy as np
import psychrolib
import pytest
import rig
from scenario.ordinary import SUMMER, house, told

from thermosim import simulation

HEAT, COOL = "components.heater.heating_setpoint", "components.cooler.cooling_setpoint"
EVENING = {"00:00": 18, "18:00": 23, "19:00": 18}


@pytest.mark.parametrize(
    ("parts", "changes"),
    [
        ("heater cooler", {HEAT: 22, COOL: 21}),
        ("heater cooler", {"schedules.evening": EVENING, HEAT: "evening", COOL: 22}),
        ("floor cooler", {COOL: 19}),
        ("floor cooler", {COOL: 20}),  # the floor runs on to the top of its deadband
        ("heater panels", {HEAT: 24, "components.panels.cooling_setpoint": 22}),
        ("heater cooler", {COOL: 20.1, "components.heater.sensor": "operative"}),
    ],
)
def test_heating_against_cooling_is_named(parts, changes):
    heater, cooler = parts.split()
    (text,) = (text for text in told(house(heater, cooler), changes) if "each other" in text)
    assert text.startswith(f"components.{heater}.heating_setpoint: ")
    assert f"below components.{cooler}." in text


def test_the_warning_counts_the_heat_that_is_cancelled():
    fighting = house("heater", "cooler").changed(
        {HEAT: 22, COOL: 21, "components.cooler.cooling_capacity": 500}
    )
    (text,) = told(fighting)
    assert "in 168 hours, and 84.0 kWh" in text


def test_a_change_of_mode_within_an_hour_is_no_fight():
    burst = {"00:00": 0, "12:30": 1, "13:00": 0}
    changes = {"schedules.burst": burst, COOL: 21, "zones.room.gains.oven.power": 3000}
    scenario = house("heater", "cooler").changed(
        changes | {"zones.room.gains.oven.schedule": "burst"}
    )
    hourly = rig.run(scenario)
    assert ((hourly["heater_heating"] > 1) & (hourly["cooler_cooling"] > 1)).sum() >= 7
    assert told(scenario) == []


def test_fresh_air_may_be_dried_while_the_room_is_heated():
    scenario = house("heater", "air", "pump").changed(
        {"components.air.coil": {"supply": "pump", "dew_point": 6}}
    )
    hourly = rig.run(scenario)
    assert ((hourly["heater_heating"] > 1) & (hourly["air_coil_load"] > 1)).sum() > 100
    assert told(scenario) == []


def test_a_cooled_room_that_saturates_has_its_hours_counted():
    muggy = rig.steady(air=32, dew=np.where(np.arange(8760) % 48 < 24, 27, 12))
    scenario = house("cooler").changed({COOL: 24})
    hourly = simulation.run(scenario, muggy)[1]
    psychrolib.SetUnitSystem(psychrolib.SI)
    wet = (hourly["humidity_ratio"] > psychrolib.GetHumRatioFromRelHum(24, 0.99, 101_325)).sum()
    (text,) = told(scenario, weather=muggy)
    assert f"saturated in {wet} of the 168 hours" in text
    assert "latent cooling is left out" in text
    assert told(scenario, weather=rig.steady(air=32, dew=16)) == []


@pytest.mark.parametrize(
    ("parts", "changes", "words"),
    [
        ("", {"zones.room.gains.people.power": 12_000}, "zones.room: its air temperature reaches"),
        ("", {"zones.room.gains.people.power": 4000}, "zones.room: its air temperature reaches"),
        ("", {"zones.room.gains.people.power": -4000}, "zones.room: its air temperature falls"),
        (
            "cooler opening",
            SUMMER | {"components.opening.control.cool_above": 28},
            "components.opening.control.cool_above: is never reached",
        ),
        ("", {"zones.room.infiltration_ach": 0}, "zones.room: its air is saturated"),
        ("heater", {"components.heater.heating_capacity": 150, HEAT: 25}, f"{HEAT}: is missed by"),
        ("cooler", SUMMER | {"components.cooler.cooling_capacity": 120}, f"{COOL}: is missed by"),
        (
            "floor",
            {"components.pump.capacity": 150, "components.floor.heating_setpoint": 24},
            "components.floor.heating_setpoint: is missed by",
        ),
        (
            "collector",
            SUMMER | {"components.collector.certificate.a1": 0.3},
            "components.collector: its temperature reaches",
        ),
        (
            "collector",
            SUMMER
            | {"components.tank.draw": False, "components.collector.certificate.a1": 1.5}
            | {"components.collector.thermostat.tank_limit": 300},
            "components.tank: its top temperature reaches",
        ),
    ],
)
def test_an_absurd_result_is_named(parts, changes, words):
    assert any(text.startswith(words) for text in told(house(*parts.split()), changes))
