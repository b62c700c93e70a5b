"""Temperatures and humidity that no building reaches."""

from collections.abc import Iterator

import numpy as np

from thermosim.components.air.outdoor_air import OutdoorAir
from thermosim.engine.assembly.simulation import Simulation
from thermosim.inputs.fields import dotted
from thermosim.physics.moist_air import humidity_ratio_at, relative_humidity
from thermosim.results.hourly import HourlyResults
from thermosim.results.plausibility.scheduled_keys import is_sauna, setpoints, span
from thermosim.state.weather import site_means

# degC. A closed sunspace or an attic can pass 70 for an hour, but does not stay there.
_HOTTEST_AIR, _HOTTEST_MEAN_AIR, _HOTTEST_SURFACES = 85.0, 50.0, 100.0
_HOTTEST_SAUNA = 130.0  # degC
_MOST_BELOW_OUTDOORS = 20.0  # K
# degC, by a component's type and output. Water that boils or freezes has alarms of its own.
_HOTTEST = {
    "air_radiator": ("plate_temperature", 250.0),
    "collector": ("temperature", 500.0),
    "floor_loop": ("surface_temperature", 60.0),
    "movable_insulation": ("surface_temperature", 120.0),
    "pv": ("cell_temperature", 120.0),
    "pvt": ("cell_temperature", 120.0),
    "roof_pond": ("temperature", 95.0),
    "solar_facade": ("wall_temperature", 180.0),
    "tank": ("top_temperature", 150.0),
    "water_radiator": ("temperature", 250.0),
}
_SATURATED = 99.0  # %
_AIRTIGHT = 0.1  # air changes an hour


def extreme_warnings(simulation: Simulation, hourly: HourlyResults) -> Iterator[str]:
    for index, zone in enumerate(hourly.zones):
        if text := _temperature(simulation, hourly, index) or _saturation(
            simulation, hourly, index
        ):
            yield f"{dotted('zones', zone)}: {text}"
    for name, kind in hourly.components.items():
        quantity, limit = _HOTTEST.get(kind, ("", 0.0))
        if (values := hourly.output(name, quantity)) is not None and values.max() > limit:
            yield (
                f"{dotted('components', name)}: its {quantity.replace('_', ' ')} reaches"
                f" {values.max():,.0f} degC, which no real one does. Check the units of its"
                " values, and that it can lose heat."
            )


def _temperature(simulation: Simulation, hourly: HourlyResults, index: int) -> str | None:
    air, radiant = hourly["air_temperature"][:, index], hourly["radiant_temperature"][:, index]
    advice = "Check the units of its gains and sizes, and that it can lose heat."
    highest = air.max()
    if _HOTTEST_MEAN_AIR < highest < _HOTTEST_SAUNA and is_sauna(simulation, hourly.zones[index]):
        return None
    if highest > _HOTTEST_AIR or (highest > _HOTTEST_MEAN_AIR and air.mean() > _HOTTEST_MEAN_AIR):
        return f"its air temperature reaches {highest:,.0f} degC. {advice}"
    if radiant.max() > _HOTTEST_SURFACES:
        return f"the mean temperature of its surfaces reaches {radiant.max():,.0f} degC. {advice}"
    lowest, outdoors = air.min(), hourly["outdoor_temperature"].min()
    if lowest < outdoors - _MOST_BELOW_OUTDOORS and not hourly["cooling_load"].any():
        return (
            f"its air temperature falls to {lowest:,.0f} degC, though outdoors it is never below"
            f" {outdoors:.0f}. Check the signs of its gains, and the temperatures around it."
        )
    return None


def _saturation(simulation: Simulation, hourly: HourlyResults, index: int) -> str | None:
    scenario, zone = simulation.scenario, hourly.zones[index]
    is_aired = any(isinstance(part, OutdoorAir) for _, part in scenario.in_zone(zone))
    if cooled_to := [low for low, _ in setpoints(simulation, zone, "cooling")]:
        # The air can lie some kelvin below a setpoint on the operative temperature.
        dry = humidity_ratio_at(min(cooled_to) - 4, site_means(simulation.weather)[1])
        humid = np.flatnonzero(hourly["humidity_ratio"][:, index] > dry)
        cooling = hourly["cooling_load"][:, index]
        wet = _saturated_hours(simulation, hourly, index, humid[cooling[humid] > 0])
        if wet and wet > 0.01 * (cooled := np.count_nonzero(cooling)):
            return (
                f"its air is saturated in {wet:,} of the {cooled:,} hours in which it is cooled."
                " Its cooling does not dry the air, so latent cooling is left out of the load and"
                " the electricity, and the humidity and PMV are too high."
            )
    is_moist = any(gain.latent for gain in scenario.zones[zone].gains.values())
    if (
        is_moist
        and not is_aired
        and span(simulation, "zones", zone, "infiltration_ach")[1] < _AIRTIGHT
    ):
        wet = _saturated_hours(simulation, hourly, index, np.arange(len(hourly.stamps)))
        if wet > 0.1 * len(hourly.stamps):
            return (
                f"its air is saturated in {wet:,} hours, as next to no outdoor air carries its"
                " latent gains away. Give it `infiltration_ach` or a ventilation component."
            )
    return None


def _saturated_hours(
    simulation: Simulation, hourly: HourlyResults, index: int, hours: np.ndarray
) -> int:
    if not hours.size:
        return 0
    air, water = (hourly[name][hours, index] for name in ("air_temperature", "humidity_ratio"))
    pressure = simulation.weather_hours["pressure"][hours + simulation.hours.warmup_hours]
    return int(np.count_nonzero(relative_humidity(air, water, pressure) > _SATURATED))
