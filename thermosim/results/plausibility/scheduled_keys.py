"""The values that a key takes in a run, whether it holds a number or names a schedule."""

from functools import lru_cache

import numpy as np

from thermosim.components.common.thermostat import Thermostatic
from thermosim.engine.assembly.simulation import Simulation
from thermosim.inputs.constraints import SAUNA
from thermosim.inputs.fields import dotted
from thermosim.results.types import Values

# The same few paths are asked for in every design of a sweep.
path_of = lru_cache(maxsize=1024)(dotted)
_LARGEST_SAUNA = 40.0  # m3
_THERMOSTAT_KEYS = ("heating_setpoint", "cooling_setpoint", "schedule")


def span(simulation: Simulation, *keys: str) -> tuple[float, float]:
    """Return the lowest and the highest value of the signal at these keys."""
    return simulation.signals.span(path_of(*keys))


def has_thermostat(simulation: Simulation, name: str) -> bool:
    """Tell whether a component has a thermostat's signals. A type from outside may make fewer."""
    signals = simulation.signals.by_path
    return all(path_of("components", name, key) in signals for key in _THERMOSTAT_KEYS)


def setpoints(simulation: Simulation, zone: str, job: str) -> list[tuple[float, float]]:
    """Return the span of each of a zone's setpoints for "heating" or for "cooling"."""
    return [
        span(simulation, "components", name, f"{job}_setpoint")
        for name, part in simulation.scenario.in_zone(zone)
        if isinstance(part, Thermostatic) and has_thermostat(simulation, name)
        if getattr(part, f"{job}_setpoint") is not None
    ]


def is_sauna(simulation: Simulation, zone: str) -> bool:
    return simulation.scenario.layout.volumes[zone] <= _LARGEST_SAUNA and any(
        SAUNA[0] <= high <= SAUNA[1] for _, high in setpoints(simulation, zone, "heating")
    )


def by_step(simulation: Simulation, hours: int, *keys: str) -> Values:
    """Return the signal at these keys as [hour, step], for the first hours after the warm-up."""
    values, steps = simulation.signals.values(path_of(*keys)), simulation.steps_per_hour
    if isinstance(values, float):
        return np.broadcast_to(values, (hours, steps))
    return values.reshape(-1, steps)[simulation.hours.warmup_hours :][:hours]
