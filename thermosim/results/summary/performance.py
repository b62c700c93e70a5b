"""Each component's totals, and how well it does its work over the run."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from thermosim.components.base import Component
from thermosim.components.registry import COMPONENTS
from thermosim.results.document import ScenarioDocument, keys_of
from thermosim.results.hourly import HourlyResults, free_name
from thermosim.results.summary.air_streams import is_stream, stream_of
from thermosim.results.types import Total, Values, kwh

# The powers that size a component, whose highest hourly mean the summary gives.
DUTIES = ("heat", "heating", "cooling", "heat_out", "coil_load", "electricity", "generation")
_INCIDENTAL = 0.05  # of all that a stream of air moves: less than this is not its job
_SOME = 1e-6  # kWh, below which nothing is divided by it


class ComponentTotal(NamedTuple):
    key: str  # in the summary
    component: str
    quantity: str  # the output that it is made from, or a ratio's own name
    total: Total


def kind_of(hourly: HourlyResults, component: str) -> type[Component]:
    """Return a component's class. A stored result may hold one that is not registered here."""
    return COMPONENTS.get(hourly.components[component], Component)


def electricity_for(hourly: HourlyResults, component: str) -> str:
    """Return `Component.electricity_for`, which a result holds for each type from outside."""
    kind = hourly.components[component]
    return hourly.outside_types.get(kind, kind_of(hourly, component).electricity_for)


def moving_electricity(hourly: HourlyResults, component: str) -> float:
    """Return the kWh that a component's fan or pump took."""
    return kwh(_moving_power(hourly, component))


def _moving_power(hourly: HourlyResults, component: str) -> Values | None:
    only_moves = electricity_for(hourly, component) == "flow"
    return hourly.output(component, "electricity" if only_moves else "fan_electricity")


def output_figures(hourly: HourlyResults) -> Iterator[ComponentTotal]:
    """Yield the sum of each output, a duty's peak, and a temperature's mean and extremes."""
    for name, (values, units, words, component, quantity) in hourly.outputs.items():
        if units == "W":
            totals = {"energy": Total(kwh(values), "kWh", words)}
            if quantity in DUTIES:
                totals["peak"] = Total(float(np.abs(values).max()), "W", f"{words}, peak")
        elif units == "1":
            hours = words.replace("share of the hour", "hours")
            totals = {"hours": Total(float(values.sum()), "h", hours)}
        elif units == "degC":
            totals = {
                "mean": Total(float(values.mean()), units, f"{words}, mean"),
                "min": Total(float(values.min()), units, f"{words}, lowest"),
                "max": Total(float(values.max()), units, f"{words}, highest"),
            }
        elif units.endswith(" h-1"):
            totals = {"total": Total(float(values.sum()), units.removesuffix(" h-1"), words)}
        else:
            totals = {"mean": Total(float(values.mean()), units, f"{words}, mean")}
        for statistic, total in totals.items():
            yield ComponentTotal(f"{name}_{statistic}", str(component), str(quantity), total)


def ratio_figures(hourly: HourlyResults, document: ScenarioDocument) -> Iterator[ComponentTotal]:
    """Yield the seasonal efficiencies, and the heat moved for each kWh of fan or pump."""
    taken: set[str] = set()
    # Idle components take their names too, so that a key means the same in every variant.
    for component in dict.fromkeys(str(v.component) for v in hourly.outputs.values()):
        ratios = _ratios(hourly, document, component) if component in hourly.components else ()
        stem = free_name(component, "", taken)
        taken.add(stem)
        for quantity, (value, units, words) in ratios:
            total = Total(value, units, f"{component}: {words}")
            yield ComponentTotal(f"{stem}{quantity}", component, quantity, total)


def _ratios(
    hourly: HourlyResults, document: ScenarioDocument, component: str
) -> Iterator[tuple[str, Total]]:
    def energy(*quantities: str) -> float:
        return sum(kwh(hourly.output(component, quantity)) for quantity in quantities)

    heat, cooling = energy("heat", "heating"), energy("cooling")
    moving = moving_electricity(hourly, component)
    gives_heat = any(hourly.output(component, q) is not None for q in ("heat", "heating"))
    burns = gives_heat and hourly.output(component, "fuel") is not None
    if burns and (bought := energy("fuel", "electricity")) > _SOME:
        yield "efficiency", Total(100 * heat / bought, "%", "seasonal efficiency")
    elif electricity_for(hourly, component) == "heat" and energy("electricity") - moving > _SOME:
        yield "cop", Total((heat + cooling) / energy("electricity"), "1", "seasonal COP")
    elif (
        hourly.components[component] == "heat_pump"
    ):  # it keeps its key in a run that never needs it
        yield "cop", Total(0.0, "1", "seasonal COP")
    if gives_heat and (sun := energy("irradiation")) > _SOME:
        yield "efficiency", Total(100 * (heat - cooling) / sun, "%", "sunshine turned into heat")
    if moving > _SOME:
        yield from _per_electricity(hourly, document, component)


def _per_electricity(
    hourly: HourlyResults, document: ScenarioDocument, component: str
) -> Iterator[tuple[str, Total]]:
    """Yield the heat and the cooling for each kWh that the fan or pump spent on that job."""
    watts, jobs = np.asarray(_moving_power(hourly, component)), ("heat", "cooling")
    heat, heating, cooling = (hourly.output(component, q) for q in ("heat", "heating", "cooling"))
    flows = (heat if heating is None else heating, cooling)
    # A thermostat runs it for one job at a time. Under a timer, each job bears all the electricity.
    spent = (kwh(watts), kwh(watts))
    if hourly.output(component, "unmet") is not None or keys_of(document, component).get("control"):
        spent = _shared(watts, *(0 * watts if flow is None else flow for flow in flows))
    for job, moved, electricity in zip(jobs, map(kwh, flows), spent):
        if min(moved, electricity) > _SOME:
            words = f"{job} per kWh of fan or pump"
            yield f"{job}_per_electricity", Total(moved / electricity, "1", words)
    # What a coil cools is its chiller's work, not the fan's.
    if not is_stream(hourly, component) or kwh(hourly.output(component, "coil_load")):
        return
    stream = stream_of(hourly, document, component)
    helped = (stream.useful_heating, stream.useful_cooling)
    hindered = (stream.unwanted_cooling, stream.unwanted_heating)
    spent = _shared(watts, *np.add(helped, hindered))
    for job, gain, loss, electricity in zip(jobs, map(kwh, helped), map(kwh, hindered), spent):
        if gain > _INCIDENTAL * sum(map(kwh, stream)) and electricity > _SOME:
            words = f"net {job} per kWh of fan"
            yield f"net_{job}_per_electricity", Total((gain - loss) / electricity, "1", words)


def _shared(watts: Values, first: Values, second: Values) -> tuple[float, float]:
    """Return the kWh that fall to each of two jobs, in proportion to them in each hour."""
    whole = np.maximum(first + second, 1e-12)
    return kwh(watts * first / whole), kwh(watts * second / whole)
