"""Thermostats that work against each other, or that do not hold their setpoints."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np

from thermosim.components.air.ideal_loads import IdealLoads
from thermosim.components.air.outdoor_air import OutdoorAir
from thermosim.components.common.thermostat import Thermostatic
from thermosim.components.radiant.floor_loop import FloorLoop
from thermosim.engine.assembly.simulation import Simulation
from thermosim.inputs.schedules import ScheduleFile
from thermosim.results.hourly import HourlyResults
from thermosim.results.plausibility.scheduled_keys import (
    by_step,
    has_thermostat,
    is_sauna,
    path_of,
    setpoints,
    span,
)
from thermosim.results.types import Values

_WORKING = 1.0  # W
_LEAST_WASTE = 0.01  # of the smaller of the two totals
_FAR_OFF = 3.0  # K from a setpoint
_LEAST_MISSED = 24  # hours
_HOTTEST_SETPOINT = 40.0  # degC, for heating


class _Side(NamedTuple):
    """The heating or the cooling of one component."""

    name: str
    setpoint: tuple[str, ...]  # the keys of its signal
    sensor: str | None  # of a thermostat. A rule has none to choose
    watts: Values
    overshoot: float  # K by which it runs past its setpoint
    is_unlimited: bool


def control_warnings(simulation: Simulation, hourly: HourlyResults) -> Iterator[str]:
    # Rules give way to thermostats, so each kind can only fight its own.
    rivals: dict[tuple[str, bool], dict[str, Thermostatic | OutdoorAir]] = defaultdict(dict)
    for name in hourly.components:
        part = simulation.scenario.components[name]
        if isinstance(part, Thermostatic) and has_thermostat(simulation, name):
            rivals[part.zone, True][name] = part
            yield from _setpoints(simulation, name, part)
            yield from _coil_water(simulation, name, part)
            yield from _coil_size(simulation, hourly, name, part)
            yield from _missed(simulation, hourly, name, part)
        elif isinstance(part, OutdoorAir):
            rivals[part.zone, False][name] = part
            yield from _forestalled(simulation, hourly, name, part)
    for parts in rivals.values():
        for one, other in permutations(parts.items(), 2):
            heater, cooler = _side(hourly, *one, 1), _side(hourly, *other, -1)
            if heater and cooler and heater.is_unlimited and cooler.is_unlimited:
                yield from _stalemate(simulation, hourly, heater, cooler)
            elif heater and cooler:
                yield from _fight(simulation, heater, cooler)


def _side(
    hourly: HourlyResults, name: str, part: Thermostatic | OutdoorAir, direction: int
) -> _Side | None:
    """Return a component's heating or its cooling, if a setpoint or a rule asks for that."""
    job, threshold = ("heating", "heat_below") if direction > 0 else ("cooling", "cool_above")
    if (watts := hourly.output(name, job)) is None:
        return None
    if isinstance(part, OutdoorAir):
        rule = ("components", name, "control", threshold)
        is_given = getattr(part.control, threshold, None) is not None
        return _Side(name, rule, None, watts, 0.0, False) if is_given else None
    if direction not in part.directions():
        return None
    overshoot = part.band / 2 if isinstance(part, FloorLoop) else 0.0
    is_unlimited = isinstance(part, IdealLoads) and not (part.supply or part.capacity(direction))
    keys = ("components", name, f"{job}_setpoint")
    return _Side(name, keys, part.sensor, watts, overshoot, is_unlimited)


def _crossed(simulation: Simulation, heater: _Side, cooler: _Side) -> np.ndarray:
    """Return the hours in which both may run, and the heater would pass the cooler's setpoint."""
    hours = len(heater.watts)
    heated_to, cooled_to = (by_step(simulation, hours, *side.setpoint) for side in (heater, cooler))
    crossed = heated_to + heater.overshoot + cooler.overshoot > cooled_to
    for side in (heater, cooler):
        crossed &= by_step(simulation, hours, "components", side.name, "schedule") > 0
    return np.asarray(crossed.any(axis=1))


def _fight(simulation: Simulation, heater: _Side, cooler: _Side) -> Iterator[str]:
    """Warn of heat and cold that cancel. A change of mode within an hour is not that."""
    if not (heater.watts * cooler.watts).any():
        return
    wasted = np.minimum(heater.watts, cooler.watts)
    both = wasted > _WORKING
    fighting = both & _crossed(simulation, heater, cooler)
    if heater.sensor:
        # Thermostats that sense different things can fight though their setpoints do not cross.
        fighting[1:-1] |= both[:-2] & both[1:-1] & both[2:]
    if (waste := wasted[fighting].sum()) > _LEAST_WASTE * min(
        heater.watts.sum(), cooler.watts.sum()
    ):
        yield (
            f'{path_of(*heater.setpoint)}: "{heater.name}" heats while "{cooler.name}" cools, in'
            f" {fighting.sum():,} hours, and {waste / 1000:,.1f} kWh of each only work against"
            f" each other. Keep this setpoint further below {path_of(*cooler.setpoint)}."
        )


def _stalemate(
    simulation: Simulation, hourly: HourlyResults, heater: _Side, cooler: _Side
) -> Iterator[str]:
    """Warn of two units of any size that pull against each other, whose waste has no bound."""
    if heater.sensor == cooler.sensor:
        hours = _crossed(simulation, heater, cooler)
    else:  # nothing else makes such a unit miss its setpoint
        hours = np.any(
            [np.asarray(hourly.output(s.name, "unmet")) for s in (heater, cooler)], axis=0
        )
    if count := np.count_nonzero(hours):
        yield (
            f'{path_of(*heater.setpoint)}: "{heater.name}" and "{cooler.name}" would work against'
            f" each other without limit in {count:,} hours, as neither has a capacity. Each is"
            " stopped at the other's setpoint, and that waste is left out. Keep this setpoint"
            f" further below {path_of(*cooler.setpoint)}."
        )


def _forestalled(
    simulation: Simulation, hourly: HourlyResults, name: str, part: OutdoorAir
) -> Iterator[str]:
    """Warn of free cooling that never starts, because a cooler keeps the zone below its rule."""
    if getattr(part.control, "cool_above", None) is None or np.any(hourly.output(name, "running")):
        return
    keys = ("components", name, "control", "cool_above")
    held = min((high for _, high in setpoints(simulation, part.zone, "cooling")), default=np.inf)
    is_cooled = hourly["cooling_load"][:, hourly.zones.index(part.zone)].any()
    if is_cooled and span(simulation, *keys)[0] > held:
        yield (
            f"{path_of(*keys)}: is never reached, as the zone is cooled to {held:g} degC, so this"
            " air never runs. Set it below the cooling setpoint."
        )


def _setpoints(simulation: Simulation, name: str, part: Thermostatic) -> Iterator[str]:
    for key, given, sign in (
        ("heating_setpoint", part.heating_setpoint, 1),
        ("cooling_setpoint", part.cooling_setpoint, -1),
    ):
        if given is None:
            continue
        keys = ("components", name, key)
        low, high = span(simulation, *keys)
        in_file = isinstance(given, str) and isinstance(
            simulation.scenario.schedules[given], ScheduleFile
        )
        if in_file and 0 <= low < high <= 1:
            yield (
                f'{path_of(*keys)}: the schedule "{given}" lies between 0 and 1, like a switch,'
                " but is read in degC. Name one that holds temperatures."
            )
        elif sign > 0 and high > _HOTTEST_SETPOINT and not is_sauna(simulation, part.zone):
            meant = (high - 32) / 1.8
            yield f"{path_of(*keys)}: heats to {high:g} degC. If it is in degF, write {meant:.3g}."


def _coil_water(simulation: Simulation, name: str, part: Thermostatic) -> Iterator[str]:
    """Warn of water that is always on the wrong side of the setpoint."""
    if not isinstance(part, IdealLoads) or None in (part.supply, part.supply_temperature):
        return
    keys = ("components", name)
    coldest, warmest = span(simulation, *keys, "supply_temperature")
    if part.cooling_setpoint is None and warmest <= span(simulation, *keys, "heating_setpoint")[0]:
        mismatch = f"{warmest:g} degC is too cold to heat"
    elif (
        part.heating_setpoint is None and coldest >= span(simulation, *keys, "cooling_setpoint")[1]
    ):
        mismatch = f"{coldest:g} degC is too warm to cool"
    else:
        return
    yield (
        f"{path_of(*keys, 'supply_temperature')}: water at {mismatch} the zone to its setpoint."
        " Is it in degC?"
    )


def _coil_size(
    simulation: Simulation, hourly: HourlyResults, name: str, part: Thermostatic
) -> Iterator[str]:
    """Warn where a setpoint is missed on a tank's water by a coil whose size was only estimated."""
    if not (isinstance(part, IdealLoads) and part.supply and hourly.is_tank(part.supply)):
        return
    missed = np.asarray(hourly.output(name, "unmet"))
    for sign in part.directions() if part.backup is None and missed.any() else ():
        job = "heating" if sign > 0 else "cooling"
        hours = missed[np.asarray(hourly.output(name, job)) > 0].sum()
        if part.capacity(sign) is None and hours >= _LEAST_MISSED:
            yield (
                f"{path_of('components', name, f'{job}_capacity')}: is left out, and the setpoint"
                f" is missed for {hours:,.0f} hours while the coil runs on the tank's water. What"
                " it gives then rests on an estimate of its size. Give its capacity."
            )


def _missed(
    simulation: Simulation, hourly: HourlyResults, name: str, part: Thermostatic
) -> Iterator[str]:
    """Warn where the zone is far from a setpoint for most of the time that this is called for."""
    unmet = hourly.output(name, "unmet")
    if unmet is None or unmet.sum() < _LEAST_MISSED:
        return
    sensed = hourly[f"{part.sensor}_temperature"][:, hourly.zones.index(part.zone)]
    for sign in part.directions():
        job = "heating" if sign > 0 else "cooling"
        keys = ("components", name, f"{job}_setpoint")
        short = sign * (by_step(simulation, len(unmet), *keys)[:, 0] - sensed)
        far = (unmet > 0.5) & (short > _FAR_OFF)
        watts = hourly.output(name, job)
        assert watts is not None
        called = np.count_nonzero(far | (watts > 0))
        if (count := np.count_nonzero(far)) >= max(called / 2, _LEAST_MISSED):
            yield (
                f"{path_of(*keys)}: is missed by {short[far].mean():.1f} K on average in {count:,}"
                f" of the {called:,} hours that call for {job}, so the energy shown is not what"
                " holding it would take. Check the sizes of this component and of its supply."
            )
