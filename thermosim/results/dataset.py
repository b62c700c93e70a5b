"""Hourly results as an xarray Dataset that says how it was made, and back."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from thermosim.engine.assembly.simulation import Simulation
from thermosim.errors import InputError
from thermosim.inputs.fields import dotted
from thermosim.results.hourly import COMMON, HourlyResults, free_name, idle_values
from thermosim.results.read import assumptions_of
from thermosim.results.types import Terms, Variable
from thermosim.version import __version__

RESULT_FORMAT = 1
_TIME = {"long_name": "start of the hour, in local standard time; values are the hour's means"}
# The attribute `variants` holds these for each variant, and any other in which it differs.
_PER_VARIANT = ("scenario", "components", "terms", "warnings", "assumptions", "files")


def provenance(simulation: Simulation, hourly: HourlyResults) -> dict[str, Any]:
    """Return a run's attributes. Lists and tables are JSON, which netCDF can hold."""
    scenario, weather = simulation.scenario, simulation.weather
    return {
        "title": scenario.title,
        "Conventions": "CF-1.10",
        "source": f"thermosim {__version__}",
        "thermosim_version": __version__,
        "result_format": RESULT_FORMAT,
        "scenario": scenario.to_toml(),
        "components": as_json(hourly.components),
        "outside_types": as_json(hourly.outside_types),
        "terms": as_json(hourly.terms._asdict()),
        "step_minutes": scenario.run.step_minutes,
        "run_hours": len(simulation.hours.stamps) - simulation.hours.warmup_hours,
        "weather": weather.name,
        "weather_sha256": weather.digest,
        "weather_synthetic": int(weather.synthetic),
        "sky_source": weather.sky_source,
        "latitude": weather.latitude,
        "longitude": weather.longitude,
        "altitude": weather.altitude,
        "utc_offset": weather.utc_offset,
        "files": as_json(hourly.files),
        "warnings": as_json(hourly.warnings),
        "assumptions": as_json(assumptions_of(simulation, hourly)),
    }


def as_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _attributes(variable: Variable) -> dict[str, str]:
    attributes = {"units": variable.units, "long_name": variable.long_name}
    if variable.component is not None and variable.quantity is not None:
        attributes.update(component=variable.component, quantity=variable.quantity)
    return attributes


def _coordinates(stamps: np.ndarray, zones: tuple[str, ...]) -> dict[str, Any]:
    return {
        "time": ("time", pd.DatetimeIndex(stamps, copy=True), _TIME),
        "zone": ("zone", np.array(zones, dtype=object), {"long_name": "zone"}),
    }


@lru_cache(maxsize=8)
def _blank(start: Any, hours: int, zones: tuple[str, ...], layout: tuple[Any, ...]) -> xr.Dataset:
    """Return a Dataset without values. Runs copy it, which is far quicker than making one."""
    shape, variables = (hours, len(zones)), {}
    for name, rank, attributes in layout:
        nothing = np.broadcast_to(0.0, shape[:rank])
        variables[name] = xr.Variable(("time", "zone")[:rank], nothing, dict(attributes))
    stamps = start + np.arange(hours) * np.timedelta64(1, "h")
    return xr.Dataset(variables, _coordinates(stamps, zones))


def to_dataset(hourly: HourlyResults, attributes: Mapping[str, Any]) -> xr.Dataset:
    variables = dict(hourly.variables.items())
    layout = tuple(
        (name, v.values.ndim, (*_attributes(v).items(),)) for name, v in variables.items()
    )
    blank = _blank(hourly.stamps[0], len(hourly.stamps), hourly.zones, layout)
    data = {name: np.require(v.values, requirements="W") for name, v in variables.items()}
    dataset = blank.copy(data=data)
    dataset.attrs = dict(attributes)
    return dataset


def with_variants(
    runs: Mapping[str, tuple[HourlyResults, dict[str, Any]]], scenario: str
) -> xr.Dataset:
    """Return runs over the same hours along a `variant` dimension. `scenario` is the whole file."""
    hourlies = [hourly for hourly, _ in runs.values()]
    zones = tuple(dict.fromkeys(zone for hourly in hourlies for zone in hourly.zones))
    if len(currencies := {hourly.terms.currency for hourly in hourlies}) > 1:
        raise InputError(
            f"economics.currency: the variants have {' and '.join(sorted(currencies))}, so their"
            " costs cannot be compared. Give them one currency."
        )
    variables = {}
    for name, variable in _all_variables(hourlies).items():
        values = np.array([_aligned_values(hourly, name, variable, zones) for hourly in hourlies])
        variables[name] = (
            ("variant", "time", "zone")[: values.ndim],
            values,
            _attributes(variable),
        )
    coordinates = _coordinates(hourlies[0].stamps, zones)
    coordinates["variant"] = ("variant", np.array(list(runs), object), {"long_name": "variant"})
    first = next(iter(runs.values()))[1]
    own = {
        variant: {"zones": hourly.zones}
        | {key: value for key, value in given.items() if key in _PER_VARIANT or value != first[key]}
        for variant, (hourly, given) in runs.items()
    }
    attributes = {**first, "scenario": scenario, "variants": as_json(own)}
    for key in ("warnings", "assumptions"):
        texts = (text for _, given in runs.values() for text in json.loads(given[key]))
        attributes[key] = as_json(list(dict.fromkeys(texts)))
    del attributes["components"], attributes["terms"]
    return xr.Dataset(variables, coordinates, attributes)


def _all_variables(hourlies: list[HourlyResults]) -> dict[str, Variable]:
    """Return the variables of all runs, where two components' names may come out the same."""
    found: dict[str, Variable] = {}
    outputs = set()
    for hourly in hourlies:
        for name, v in hourly.variables.items():
            if v.component is None or v.quantity is None:
                found[name] = v
            elif (v.component, v.quantity) not in outputs:
                outputs.add((v.component, v.quantity))
                found[free_name(v.component, v.quantity, found)] = v
    return found


def _aligned_values(
    hourly: HourlyResults, name: str, like: Variable, zones: tuple[str, ...]
) -> np.ndarray:
    idle = idle_values(like.units, hourly["outdoor_temperature"])
    if like.component is not None and like.quantity is not None:
        own = hourly.output_variable(like.component, like.quantity)
        if own is not None and own.units != like.units:
            raise InputError(
                f"{dotted('components', like.component)}: its output {like.quantity} is in"
                f" {like.units} in one variant and in {own.units} in another, so they cannot be"
                " compared. Give the components of the two types different names."
            )
        return idle if own is None else own.values
    if like.values.ndim == 1:
        return hourly[name]
    values = np.repeat(idle[:, None], len(zones), axis=1)
    values[:, [zones.index(zone) for zone in hourly.zones]] = hourly[name]
    return values


def runs_of(result: xr.Dataset) -> dict[str | None, tuple[HourlyResults, dict[str, Any]]]:
    """Return each variant's results and attributes. A single run has the name None."""
    _check_hourly(result)
    own = json.loads(result.attrs.get("variants", "{}"))
    if "variant" not in result.coords:
        return {None: _run(result, dict(result.attrs))}
    result = result if "variant" in result.dims else result.expand_dims("variant")
    return {
        str(name): _run(result.isel(variant=at), {**result.attrs, **own[name]})
        for at, name in enumerate(result["variant"].values)
    }


def is_hourly(result: xr.Dataset) -> bool:
    """Tell a run or a comparison from a study or a summary."""
    return bool({"terms", "variants"} & result.attrs.keys()) and "outdoor_temperature" in result


def _check_hourly(result: xr.Dataset) -> None:
    if result.attrs.get("result_format", 0) > RESULT_FORMAT:
        raise InputError("this result was written by a later version of thermosim: upgrade it.")
    if not is_hourly(result) or "time" not in result.dims:
        raise InputError("this is not the hourly result of thermosim's `run` or `compare`.")
    if missing := [name for name in COMMON if name not in result]:
        raise InputError(f"the result has lost {', '.join(missing)}: keep all of its variables.")
    steps = np.diff(result["time"].values)
    if not result.sizes["time"] or (steps.size and steps.min() != np.timedelta64(1, "h")):
        raise InputError("the result's values are no longer hourly: select a slice of its time.")
    variants = json.loads(result.attrs.get("variants", "{}"))
    names = np.atleast_1d(result["variant"].values) if "variant" in result.coords else ()
    if bool(variants) != bool(len(names)) or not all(name in variants for name in names):
        raise InputError("the result's variants have been renamed, dropped or combined: keep them.")


def _run(result: xr.Dataset, attributes: dict[str, Any]) -> tuple[HourlyResults, dict[str, Any]]:
    if "zone" not in result.dims:
        raise InputError('the result has lost its zone dimension: select with .sel(zone=["NAME"]).')
    result = result.transpose("time", "zone")
    present = attributes.pop("zones", None)
    if present is not None:
        result = result.isel(zone=[zone in present for zone in result["zone"].values])
    variables = {
        str(name): Variable(
            data.values,
            data.attrs.get("units", ""),
            data.attrs.get("long_name", ""),
            data.attrs.get("component"),
            data.attrs.get("quantity"),
        )
        # Not `data_vars`, each of which takes time by the number of all.
        for name, data in result.variables.items()
        if name in result.data_vars
    }
    zones = tuple(str(zone) for zone in result["zone"].values)
    components, terms, warnings, files = (
        json.loads(attributes[key]) for key in ("components", "terms", "warnings", "files")
    )
    outputs = {
        name: variable for name, variable in variables.items() if variable.component is not None
    }
    if result.sizes["time"] < attributes.get("run_hours", 0):
        terms["year_share"] = None  # it was stated for the whole run, not for this slice
    outside = json.loads(attributes.get("outside_types", "{}"))
    given = components, Terms(**terms), tuple(warnings), files, outputs, outside
    return HourlyResults(result["time"].values, zones, variables, *given), attributes
