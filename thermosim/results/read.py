"""Reading a simulation's hourly results out of the time loop's arrays."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from thermosim.components.registry import BUILT_IN
from thermosim.engine.assembly.simulation import Simulation
from thermosim.errors import InputError
from thermosim.inputs.fields import dotted
from thermosim.physics.moist_air import relative_humidity
from thermosim.results import comfort, money
from thermosim.results.hourly import DESCRIPTIONS, HourlyResults, idle_values, output_names
from thermosim.results.plausibility import run_warnings
from thermosim.results.summary.totals import balance_residuals, exchange_residual
from thermosim.results.types import Maker, Terms, Values, Variable, Variables, kwh
from thermosim.scenario.model import Scenario
from thermosim.state.weather import weather_records
from thermosim.timeseries.time.calendar import format_time, to_seconds
from thermosim.weather.table import Weather
from thermosim.weather.timeline import Timeline

_BALANCED = 0.1  # %, the largest residual of a sound energy balance
_HOTTEST = 2000.0  # degC, past which a result is taken to have run away


def read_hourly(simulation: Simulation, hours: int | None = None) -> HourlyResults:
    """Return the results of a simulation that has run: all, or those of its first hours."""
    scenario, results = simulation.scenario, simulation.results[:, :hours]
    first, count = simulation.hours.warmup_hours, results.shape[1]
    weather, zones = simulation.weather_hours[first : first + count], tuple(scenario.zones)
    values = {
        name: whole[:count]
        for name, whole in _outdoors(simulation.weather, simulation.hours).items()
    }
    building, by_zone, metered, rows = simulation.split_rows(results)
    values |= building | {name: each.T for name, each in by_zone.items()}
    air = values["air_temperature"]
    _check_runaway(simulation, results, air, values["radiant_temperature"])
    values["operative_temperature"] = (air + values["radiant_temperature"]) / 2
    values["occupied"] = _occupied(simulation, count)
    entries: dict[str, Variable | Maker] = {
        name: Variable(values[name], *words) for name, words in DESCRIPTIONS.items()
    }
    outputs, alarms = _outputs(simulation, rows, values["outdoor_temperature"])
    components = {name: part.type for name, part in scenario.components.items() if part.enabled}
    stamps = simulation.hours.stamps[first : first + count]
    hourly = HourlyResults(
        stamps, zones, Variables(entries), components, _terms(scenario), outputs=outputs
    )

    people, clothing = scenario.comfort, None
    if people.clothing is not None:
        clothing = _by_hour(simulation, simulation.signals.values("comfort.clothing"), count)
    bought = money.purchases(scenario, hourly, simulation.tariffs, metered)
    entries["relative_humidity"] = partial(_relative_humidity, weather["pressure"])
    entries["pmv"] = entries["ppd"] = partial(comfort.votes, people, clothing)
    entries["energy_cost"] = entries["co2"] = partial(money.bills, bought, hourly.terms.currency)
    entries.update(outputs)
    hourly.warnings = (*simulation.warnings, *alarms, *money.warnings(scenario, bought))
    hourly.warnings += tuple(run_warnings(simulation, hourly))
    outside = (part for part in scenario.components.values() if part.type not in BUILT_IN)
    hourly.outside_types = {part.type: part.electricity_for for part in outside}
    hourly.warnings += (
        *_outside_warnings(simulation, hourly),
        *_solver_warnings(simulation, hourly),
    )
    hourly.files = dict(simulation.signals.by_step.digests)
    return hourly


def assumptions_of(simulation: Simulation, hourly: HourlyResults) -> list[str]:
    """Return the defaults that a run, its comfort and its costs rest on."""
    people = comfort.assumptions(simulation.scenario.comfort) if hourly.zones else []
    return [*simulation.assumptions, *people, *money.assumptions(simulation.scenario, hourly)]


def _solver_warnings(simulation: Simulation, hourly: HourlyResults) -> Iterator[str]:
    """Say how many steps did not settle, and whether heat was lost between parts."""
    unsettled, missed = hourly["unsettled"], exchange_residual(hourly)
    if steps := round(unsettled.sum() * simulation.steps_per_hour):
        first = format_time(to_seconds(hourly.stamps[unsettled.nonzero()[0][0]]))
        yield (
            f"run.step_minutes: in {steps:,} step{'s' * (steps > 1)} the zones, controllers and"
            f" plant did not settle, first in the hour from {first}. Of the heat that passes"
            f" between them, {missed:.2g} % is unaccounted for."
        )
    elif missed > _BALANCED and not hourly.outside_types:
        yield f"Of the heat that passes between zones and components, {missed:.2g} % is lost."


def _outside_warnings(simulation: Simulation, hourly: HourlyResults) -> Iterator[str]:
    """Question the energy that components from outside the package have failed to count."""
    kinds = hourly.components.items()
    if not (names := [name for name, kind in kinds if kind in hourly.outside_types]):
        return
    for name in names:
        unpriced = simulation.scenario.components[name].fuel_burnt() is None
        if unpriced and kwh(hourly.output(name, "fuel")):
            yield f"{dotted('components', name)}: `fuel_burnt` names no fuel to pay for."
    for place, residual in balance_residuals(hourly).items():
        if residual > _BALANCED:
            yield (
                f"The energy balance of the {place} misses by {residual:.2g} %. Check that each"
                f" component from outside the package ({', '.join(names[:5])}) counts in `commit`"
                " the heat that it gives in `act`."
            )


@lru_cache(maxsize=8)
def _outdoors(weather: Weather, hours: Timeline) -> dict[str, Values]:
    """Return the weather's own variables, which all runs share and so cannot be written to."""
    records = weather_records(weather, hours)[hours.warmup_hours :]
    values = {
        "outdoor_temperature": records["temperature"] + records["temperature_rise"] / 2,
        "sky_temperature": records["sky_temperature"].copy(),
        "running_mean_temperature": comfort.outdoor_running_mean(weather, hours),
        "global_irradiance": weather.ghi[hours.rows[hours.warmup_hours :]],
    }
    for series in values.values():
        series.flags.writeable = False
    return values


def _relative_humidity(pressure: Values, variables: Variables) -> dict[str, Variable]:
    air, water = variables["air_temperature"].values, variables["humidity_ratio"].values
    share = relative_humidity(air, water, pressure[:, None])
    return {"relative_humidity": Variable(share, "%", "relative humidity")}


def _terms(scenario: Scenario) -> Terms:
    people, economics = scenario.comfort, scenario.economics
    return Terms(
        people.threshold,
        people.cold_threshold,
        people.air_speed,
        economics.currency,
        money.installed_costs(scenario),
        economics.years,
        economics.discount_rate,
        economics.price_growth,
        economics.year_share,
    )


def _outputs(
    simulation: Simulation, rows: NDArray, outdoor: Values
) -> tuple[dict[str, Variable], list[str]]:
    """Return every component's outputs, and their alarms."""
    variables: dict[str, Variable] = {}
    series: dict[tuple[str, str], list[NDArray]] = defaultdict(list)
    for key, row in zip(simulation.outputs, rows):
        series[key].append(row)
    names, alarms = output_names(simulation.scenario), []
    for component, part in simulation.scenario.components.items():
        for output in part.outputs():
            if found := series[component, output.name]:
                values = sum(found[1:], found[0])
            else:
                values = idle_values(output.units, outdoor)
            name = names[component, output.name]
            long_name = f"{component}: {output.long_name}"
            variables[name] = Variable(values, output.units, long_name, component, output.name)
            if output.alarm and output in part.alarms() and (hours := values.sum()) > 0.05:
                alarms.append(
                    f"{dotted('components', component)}: {output.alarm} for {hours:.1f} hours."
                )
    return variables, alarms


def _occupied(simulation: Simulation, hours: int) -> NDArray[np.float64]:
    shares = np.empty((len(simulation.scenario.zones), hours))
    for share, zone in zip(shares, simulation.scenario.zones):
        level = simulation.signals.values(f"{dotted('zones', zone)}.occupied")
        share[:] = _by_hour(simulation, (level > 0) * 1.0, hours)
    return shares.T


def _by_hour(simulation: Simulation, signal: NDArray | float, hours: int) -> Values | float:
    """Return a signal's one value, or its means over the run's first hours."""
    if isinstance(signal, float):
        return signal
    first, steps = simulation.hours.warmup_hours, simulation.steps_per_hour
    return np.einsum("hs->h", signal.reshape(-1, steps)[first : first + hours]) / steps


def _check_runaway(simulation: Simulation, results: NDArray, *temperatures: NDArray) -> None:
    if np.isfinite(simulation.state.checksum) and all(
        not each.size or -273.15 < each.min() <= each.max() < _HOTTEST for each in temperatures
    ):
        return
    wild = ~np.all([(each > -273.15) & (each < _HOTTEST) for each in temperatures], axis=0)
    hour = int((wild.any(axis=1) | ~np.isfinite(results).all(axis=0)).argmax())
    zones = [name for name, lost in zip(simulation.scenario.zones, wild[hour]) if lost]
    lost = ~np.isfinite(simulation.split_rows(results)[3][:, hour])
    if lost.any() and not zones:
        name, output = simulation.outputs[int(lost.argmax())]
        subject = f"{dotted('components', name)}: its {output.replace('_', ' ')}"
    else:
        subject = f"{dotted('zones', zones[0]) if zones else 'the plant'}: its temperature"
    when = simulation.hours.stamps[simulation.hours.warmup_hours + hour].astype("datetime64[D]")
    raise InputError(
        f"{simulation.scenario.label}: {subject} runs away by {when}. Check the units of its"
        " gains, flows and sizes, and that it can lose heat."
    )
