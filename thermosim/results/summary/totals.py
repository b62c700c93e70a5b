"""A run's summary: its totals, peaks and means."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from thermosim.results import comfort, money
from thermosim.results.document import ScenarioDocument
from thermosim.results.hourly import TANK_FLOWS, HourlyResults
from thermosim.results.summary import performance
from thermosim.results.summary.solar_fraction import solar_totals
from thermosim.results.types import Summary, Total, Values, kwh
from thermosim.state.zone import ZONE_GAINS

_ADAPTIVE_KEYS = {"adaptive_hours", *(f"hours_outside_category_{n}" for n in comfort.NUMERALS)}
_PMV_KEYS = {"mean_pmv", "mean_ppd", "hours_outside_pmv"}


def appraisal_of(own: HourlyResults, base: HourlyResults) -> Summary:
    """Return a run's payback and NPV against a baseline, both over this run's years and rates."""
    alike = replace(base, terms=base.terms.with_horizon(own.terms))
    return money.appraisal(money.money_totals(own), money.money_totals(alike))


def summary_of(hourly: HourlyResults, document: ScenarioDocument) -> Summary:
    """Return a run's whole summary. `document` says what each component serves."""
    summary = _main_totals(hourly, document)
    if hourly.zones:
        summary |= comfort.adaptive_totals(hourly) | comfort.pmv_totals(hourly)
    summary |= _balance_totals(hourly) | _output_totals(hourly)
    return summary | _ratio_totals(hourly, document)


def quick_summary(
    hourly: HourlyResults, document: ScenarioDocument, also: Collection[str] = ()
) -> Summary:
    """Return the entries that are quick to work out, as a sweep does, and those under `also`.

    A key that this run does not have, such as an idle component's efficiency, is left out.
    """
    summary = _main_totals(hourly, document) | _balance_totals(hourly) | _output_totals(hourly)
    missing = set(also) - summary.keys()
    slow: Summary = {}
    if hourly.zones and missing & _ADAPTIVE_KEYS:
        slow |= comfort.adaptive_totals(hourly)
    if hourly.zones and missing & _PMV_KEYS:
        slow |= comfort.pmv_totals(hourly)
    if missing - _ADAPTIVE_KEYS - _PMV_KEYS:
        slow |= _ratio_totals(hourly, document)
    return summary | {key: slow[key] for key in also if key in missing and key in slow}


def _main_totals(hourly: HourlyResults, document: ScenarioDocument) -> Summary:
    summary = _energy_totals(hourly) | solar_totals(hourly, document) | money.money_totals(hourly)
    if hourly.zones:
        summary |= comfort.temperature_totals(hourly) | _unmet_totals(hourly)
        summary |= comfort.threshold_totals(hourly)
    return summary


def _energy_totals(hourly: HourlyResults) -> Summary:
    heating, cooling = (hourly[name].sum(axis=1) for name in ("heating_load", "cooling_load"))
    fans_and_pumps = sum(
        (performance.moving_electricity(hourly, name) for name in hourly.components), 0.0
    )
    return {
        "heating_energy": Total(kwh(heating), "kWh", "heating of rooms"),
        "cooling_energy": Total(kwh(cooling), "kWh", "cooling of rooms"),
        "heating_peak": Total(float(heating.max()), "W", "peak heating of rooms"),
        "cooling_peak": Total(float(cooling.max()), "W", "peak cooling of rooms"),
        "electricity": Total(kwh(hourly["electricity"]), "kWh", "electricity bought"),
        "fan_and_pump_electricity": Total(fans_and_pumps, "kWh", "used by fans and pumps"),
        "exported": Total(kwh(hourly["exported"]), "kWh", "electricity exported"),
        "fuel": Total(kwh(hourly["fuel"]), "kWh", "fuel bought"),
    }


def _unmet_totals(hourly: HourlyResults) -> Summary:
    shares = [hourly.output(name, "unmet") for name in hourly.components]
    found = [share for share in shares if share is not None]
    unmet = float(np.max(found, axis=0).sum()) if found else 0.0
    return {"unmet_hours": Total(unmet, "h", "hours with a setpoint missed")}


def _balance_totals(hourly: HourlyResults) -> Summary:
    residual = max(balance_residuals(hourly).values(), default=0.0)
    unsettled = float(hourly["unsettled"].sum()) if "unsettled" in hourly.variables else 0.0
    return {
        "balance_residual": Total(residual, "%", "largest energy balance residual"),
        "unsettled_hours": Total(unsettled, "h", "hours in steps that did not settle"),
    }


def balance_residuals(hourly: HourlyResults) -> dict[str, float]:
    """Return by how much each zone's and tank's hourly balances miss, in per cent of the flows."""
    residuals = {}
    for index, zone in enumerate(hourly.zones):
        gains = [hourly[name][:, index] for name in ZONE_GAINS]
        residuals[f"zone {zone}"] = _residual(gains, hourly["storage_rate"][:, index])
    for name, kind in hourly.components.items():
        if hourly.is_tank(name):
            heat_in, out, loss, stored = (np.asarray(hourly.output(name, q)) for q in TANK_FLOWS)
            residuals[f"{kind} {name}"] = _residual([heat_in, -out, -loss], stored)
    if "exchange" in hourly.variables and (hourly["exchange"] + hourly["exchange_error"]).any():
        residuals["exchange between parts"] = exchange_residual(hourly)
    return residuals


def exchange_residual(hourly: HourlyResults) -> float:
    """Return the per cent of the heat that leaves one zone or component and misses the other."""
    if not (missed := float(hourly["exchange_error"].sum())):
        return 0.0
    return 100 * missed / (float(hourly["exchange"].sum()) + 1e-3 * len(hourly.stamps))


def _residual(gains: list[Values], stored: Values) -> float:
    # A milliwatt keeps rounding errors from counting where nothing flows at all.
    flows = sum(float(np.abs(gain).sum()) for gain in gains) + 1e-3 * len(stored)
    return 100 * float(np.abs(sum(gains, -stored)).sum()) / flows


def _output_totals(hourly: HourlyResults) -> Summary:
    return {figure.key: figure.total for figure in performance.output_figures(hourly)}


def _ratio_totals(hourly: HourlyResults, document: ScenarioDocument) -> Summary:
    return {figure.key: figure.total for figure in performance.ratio_figures(hourly, document)}
