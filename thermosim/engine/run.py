"""Advancing a simulation: its memory is joined to the compiled code that it needs, and run."""

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from thermosim._util.garbage import briefly_paused
from thermosim._util.progress import progress
from thermosim.engine.assembly.assemble import assemble, year_before
from thermosim.engine.assembly.simulation import Simulation
from thermosim.engine.assembly.soil_start import amplitudes, periodic_amplitudes
from thermosim.engine.jit.fingerprint import is_own
from thermosim.engine.jit.loader import addresses_of
from thermosim.engine.jit.machine_code import EntryPoint
from thermosim.engine.step import loop
from thermosim.envelope.ground.climate import YEAR_DAYS
from thermosim.errors import InputError
from thermosim.inputs.fields import dotted
from thermosim.scenario.model import Scenario
from thermosim.state.simulation import SimulationState
from thermosim.timeseries.time.calendar import format_time, to_seconds
from thermosim.weather.table import Weather

# Surfaces times steps in one call of the loop: a few tenths of a second, so that Ctrl-C is heard.
_SLICE = 20_000_000
_MANY_ZONES = 100  # whose records would have the collector search the whole program


def prepare(scenario: Scenario, weather: Weather, overridable: bool = False) -> Simulation:
    """Return a scenario at the start of its warm-up, with its soil as the years have left it."""
    with briefly_paused(len(scenario.zones) > _MANY_ZONES):
        simulation = assemble(scenario, weather, overridable)
        year = year_before(simulation)
    if year:
        amplitudes(simulation)[:] = periodic_amplitudes(year, lambda: advance(year, 24 * YEAR_DAYS))
    return simulation


def advance(simulation: Simulation, steps: int) -> None:
    """Run the compiled loop for so many steps. Other threads go on meanwhile."""
    size = max(_SLICE // (len(simulation.surfaces) + 2 * len(simulation.call_names) + 1), 1)
    if steps <= size:
        return _run(simulation, steps)
    with progress("Simulating", steps) as done:
        for start in range(0, steps, size):
            _run(simulation, count := min(size, steps - start))
            done(count)


def _run(simulation: Simulation, steps: int) -> None:
    run_loop, memory = compiled_loop(), simulation.memory
    if memory.addresses is None:
        memory.addresses = _addresses(simulation)
    places, values = memory.addresses
    memory.words[places] = values  # each time, since the words may have been restored
    if run_loop(memory.address, steps):
        raise _failure(simulation)


@cache
def compiled_loop() -> Callable[[int, int], int]:
    entry = EntryPoint(loop.advance, (SimulationState, int))
    address = addresses_of("engine", {"advance": entry})["advance"]
    return ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_int64)(address)


def _addresses(simulation: Simulation) -> tuple[Any, Any]:
    """Return the words of the memory that hold addresses, and those addresses."""
    memory, components = simulation.memory, simulation.scenario.components.values()
    kinds = dict.fromkeys(type(each) for each in components if each.enabled)
    hooks = {kind.record_type: hook_addresses(kind) for kind in kinds}
    addresses = {place: array.ctypes.data for place, array in memory.shared.items()}
    addresses |= {place: hooks[hook.record_type][hook.name] for place, hook in memory.hooks.items()}
    return np.array([*addresses], np.intp), np.array([*addresses.values()], np.int64)


def hook_addresses(kind: Any) -> dict[str, int]:
    """Return the address of each hook of a type of component, as its code now stands."""
    # Code from outside the package may change between two runs, as in a notebook.
    look_up = _look_up if is_own(kind.record_type) else _look_up.__wrapped__
    return look_up(kind.type_name(), kind.record_type)


@cache
def _look_up(name: str, record: Any) -> dict[str, int]:
    entries = {h: EntryPoint(getattr(record, h), (record, SimulationState)) for h in record.hooks()}
    return addresses_of(name, entries)


def _failure(simulation: Simulation) -> Exception:
    state = simulation.state
    stamp = format_time(to_seconds(simulation.hours.stamps[state.clock.hour]))
    when = "in the warm-up" if state.clock.hour < state.clock.warmup_hours else f"at {stamp}"
    if state.failed_call < 0:
        return RuntimeError(f"the time loop failed {when}.")
    name, hook = simulation.call_names[state.failed_call]
    kind = simulation.scenario.components[name].record_type.__name__
    return InputError(
        f"{simulation.scenario.label}: {dotted('components', name)}: {kind}.{hook} raised an"
        f" exception {when}. Look for a `raise`, a division by zero or an index past an end."
    )
