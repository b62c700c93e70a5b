"""The monthly f-chart estimate of a solar water heater, beside the hourly result.

Klein, Beckman and Duffie (1976), for liquid systems, with the corrections for the exchanger, the
tank's size and water heating. It is a correlation of simulations, good to a few per cent a year.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from thermosim.components.plant.tank import Tank
from thermosim.components.solar.collector import Collector
from thermosim.components.solar.collector_loop import stream_conductance
from thermosim.components.solar.cover_optics import passed_light
from thermosim.errors import InputError, warn
from thermosim.inputs.fields import dotted
from thermosim.scenario.contents import document_of
from thermosim.scenario.load import ScenarioLike, WeatherLike, as_scenario
from thermosim.scenario.model import Scenario

if TYPE_CHECKING:
    import pandas as pd

_STANDARD_STORAGE = 75.0  # litres for each m2
_USUAL_EXCESS = 40.0  # K, at which a certificate's curve is taken as a straight line


def solar_fraction(losses: Any, absorbed: Any) -> Any:
    """Return f from X and Y: the collector's reference loss and absorbed sun, over the load."""
    x, y = np.clip(losses, 0, 18), np.clip(absorbed, 0, 3)
    return np.clip(1.029 * y - 0.065 * x - 0.245 * y**2 + 0.0018 * x**2 + 0.0215 * y**3, 0, 1)


def heated_tank(scenario: Scenario, name: str) -> str | None:
    """Return the tank's name if this is a collector that alone heats a tank for taps alone."""
    parts = {key: part for key, part in scenario.components.items() if part.enabled}
    collector = parts.get(name)
    if not isinstance(collector, Collector) or len(collector.tanks) != 1 or collector.irradiance:
        return None
    tank_name = collector.tanks[0]
    tank = parts[tank_name]
    for key, part in parts.items():
        used = [*getattr(part, "tanks", ()), *(s for chain in part.sources(key) for s in chain)]
        if tank_name in used and key not in (name, tank_name):
            return None
    return tank_name if isinstance(tank, Tank) and tank.draw and tank.draw.litres_per_day else None


def f_chart(
    scenario: ScenarioLike, collector: str, weather: WeatherLike | None = None
) -> pd.DataFrame:
    """Return a solar water heater's monthly solar fraction, by the f-chart and by simulation.

    The f-chart is the correlation of Klein, Beckman and Duffie (1976) for liquid systems. It
    holds for 37.5 to 300 litres of storage for each m2 of collector, X up to 18 and Y up to 3.
    Outside that range there is a warning.

    Parameters
    ----------
    scenario : Scenario, str or path
        A scenario from `load`, the path of a scenario file, or a shipped scenario's name.
    collector : str
        The name of a collector that alone heats a tank, which serves only a hot-water draw.
    weather : str, path, pandas.DataFrame or dict, optional
        Replaces the scenario's weather, as in `simulate`.

    Returns
    -------
    pandas.DataFrame
        A row for each month of the run, indexed 1 to 12. `load` is the heat needed for hot water
        in kWh. `x` and `y` are the collector's reference loss and its absorbed sun, each divided
        by the load. `f_chart` and `hourly` are the solar fractions, from 0 to 1.

    Raises
    ------
    InputError
        If the system is not one that the f-chart describes.

    Examples
    --------
    >>> import thermosim
    >>> heater = thermosim.load("solar_water_heater")
    >>> march = heater.changed({"run.start": "03-01", "run.end": "03-31"})
    >>> thermosim.f_chart(march, "collector").loc[3, ["f_chart", "hourly"]].round(1).tolist()
    [0.8, 0.8]
    """
    import pandas as pd

    from thermosim.results.summary.solar_fraction import solar_heat
    from thermosim.simulation import run
    from thermosim.weather.sun import plane_irradiance

    scenario = as_scenario(scenario, weather)
    if (tank_name := heated_tank(scenario, collector)) is None:
        raise InputError(
            f'{scenario.label}: "{collector}" is not the one collector of a tank that serves only'
            " a hot-water draw, which is what the f-chart describes."
        )
    plate, tank = scenario.components[collector], scenario.components[tank_name]
    assert isinstance(plate, Collector)
    assert isinstance(tank, Tank)
    simulation, hourly = run(scenario)
    warn(simulation.warnings)
    first, curve = simulation.hours.warmup_hours, plate.curve()
    azimuth = plate.azimuth_at(simulation.weather.latitude)
    sun = plane_irradiance(simulation.weather, plate.tilt, azimuth, scenario.site.albedo)

    def signal(key: str) -> Any:
        values = simulation.signals.values(dotted("components", tank_name, "draw", key))
        return values if isinstance(values, float) else values[:: simulation.steps_per_hour][first:]

    light = passed_light(sun, curve, plate.tilt, per_beam=False)
    hours = pd.DataFrame(
        {
            "load": hourly.output(tank_name, "draw_need"),
            "light": light[simulation.hours.rows[first:]],
            "air": hourly["outdoor_temperature"],
            "hot": signal("temperature"),
            "mains": signal("mains_temperature"),
        }
    )
    stamps = pd.DatetimeIndex(hourly.stamps)
    months = hours.groupby(stamps.month.rename("month"), sort=False)
    mean = months.mean().query("load > 0")
    loss, rate = plate.area * (curve.a1 + curve.a2 * _USUAL_EXCESS), plate.capacity_rate
    conductance = 1 / (
        1 / stream_conductance(loss, rate) + plate.exchanger_resistance
    )  # A F_R' U_L
    storage = (1000 * tank.volume / plate.area / _STANDARD_STORAGE) ** -0.25
    # For water heating, this takes the place of X's 100 degC less the air's temperature.
    lift = 11.6 + 1.18 * mean["hot"] + 3.86 * mean["mains"] - 2.32 * mean["air"]
    x = conductance * lift * storage / mean["load"]
    y = plate.area * curve.eta0 * conductance / loss * mean["light"] / mean["load"]
    if not 0.5 <= storage**-4 <= 4 or (y > 3).any() or (x > 18).any():
        warn(["The f-chart is outside its range: 37.5 to 300 litres a m2, X to 18 and Y to 3."])
    load, written = months["load"].sum()[mean.index] / 1000, document_of(scenario)
    solar = [solar_heat(hourly, written, tank_name, stamps.month == month) for month in mean.index]
    # A month that the run covers more than once has the load of one.
    repeats = (
        hours.assign(share=1 / (24 * stamps.days_in_month)).groupby(stamps.month)["share"].sum()
    )
    table = {"load": load / repeats[mean.index].clip(lower=1), "x": x, "y": y}
    fractions = {"f_chart": solar_fraction(x, y), "hourly": solar / load}
    return pd.DataFrame(table | fractions)
