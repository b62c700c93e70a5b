"""All that a component from outside the package is written with. `thermosim.register` adds it.

docs/architecture.md has a whole example. Beside the classes, these annotate a component's keys:

`Positive`, `NonNegative`, `Fraction`, `Temperature`
    A number: above 0, at least 0, from 0 to 1, or in degC.
`ScheduledFraction`, `ScheduledFactor`, `ScheduledTemperature`
    The same, or a schedule's name. `ComponentBuilder.signal` follows either.
`ZoneName`, `ComponentName`
    A name that the scenario must have.
`Omissible[...]`
    One of those that may be left out, or taken away with `false`. It is then None.

In a record, `HourlySeries` annotates what `ComponentBuilder.series` returns, and `UNUSED` is the
default of a reference that may be left out.
"""

from thermosim.components.base import (
    BuildingModel,
    Component,
    RatedValue,
    Rating,
    Stage,
    SurfaceClaim,
)
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.outputs import BurnsFuel, GeneratesElectricity, UsesElectricity
from thermosim.components.common.sources import ComponentName
from thermosim.components.common.thermostat import Thermostatic, ThermostatState
from thermosim.inputs.fields import (
    Fraction,
    InputTable,
    NonNegative,
    Omissible,
    Positive,
    ScheduledFactor,
    ScheduledFraction,
    ScheduledTemperature,
    Temperature,
    ZoneName,
)
from thermosim.state.controller import Controller
from thermosim.state.links import AirPath
from thermosim.state.plant import Port, WaterCircuit, WaterSource
from thermosim.state.record import UNUSED, Record, output
from thermosim.state.signal import HourlySeries, Signal
from thermosim.state.simulation import ComponentState, SimulationState
from thermosim.state.surface import SurfaceState
from thermosim.state.zone import ZoneState

__all__ = [
    "UNUSED",
    "AirPath",
    "BuildingModel",
    "BurnsFuel",
    "Component",
    "ComponentBuilder",
    "ComponentName",
    "ComponentState",
    "Controller",
    "Fraction",
    "GeneratesElectricity",
    "HourlySeries",
    "InputTable",
    "NonNegative",
    "Omissible",
    "Port",
    "Positive",
    "RatedValue",
    "Rating",
    "Record",
    "ScheduledFactor",
    "ScheduledFraction",
    "ScheduledTemperature",
    "Signal",
    "SimulationState",
    "Stage",
    "SurfaceClaim",
    "SurfaceState",
    "Temperature",
    "ThermostatState",
    "Thermostatic",
    "UsesElectricity",
    "WaterCircuit",
    "WaterSource",
    "ZoneName",
    "ZoneState",
    "output",
]
