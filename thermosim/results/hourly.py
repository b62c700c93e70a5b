"""One run's hourly results as plain arrays, which cost far less to make than a Dataset."""

import re
import unicodedata
from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thermosim.results.types import Terms, Values, Variable
from thermosim.scenario.model import Scenario
from thermosim.state.simulation import BuildingTotals
from thermosim.state.zone import ZoneTotals

_RECORDED = {
    output.name: (output.units, output.long_name)
    for output in (*BuildingTotals.outputs(), *ZoneTotals.outputs())
}
# In the order of a result's variables, and so of a CSV file's columns.
DESCRIPTIONS = {
    "outdoor_temperature": ("degC", "outdoor air temperature"),
    "sky_temperature": ("degC", "temperature of a black sky with the same infrared"),
    "running_mean_temperature": ("degC", "weighted outdoor mean of the seven days before"),
    "global_irradiance": ("W m-2", "global horizontal irradiance"),
    **{name: _RECORDED[name] for name in ("electricity", "exported", "fuel")},
    **{name: _RECORDED[name] for name in ("air_temperature", "radiant_temperature")},
    "operative_temperature": ("degC", "mean of the air and mean radiant temperatures"),
    "humidity_ratio": _RECORDED["humidity_ratio"],
    "occupied": ("1", "share of the hour that counts for comfort"),
    **_RECORDED,
}
# The checks of the solver, which results of release 9eb04cf lack.
SOLVER_CHECKS = ("unsettled", "exchange", "exchange_error")
# The variables that every result has.
COMMON = (
    *(name for name in DESCRIPTIONS if name not in SOLVER_CHECKS),
    *("relative_humidity", "pmv", "ppd", "energy_cost", "co2"),
)
# The outputs that a summary interprets. With other units, the same name means something else.
STANDARD_OUTPUTS = {
    **dict.fromkeys(("heating", "cooling", "heat", "coil_load", "irradiation"), "W"),
    **dict.fromkeys(("electricity", "fan_electricity", "fuel", "generation"), "W"),
    **dict.fromkeys(("heat_in", "heat_out", "loss", "storage_rate"), "W"),
    **dict.fromkeys(("draw_need", "draw_shortfall"), "W"),
    **dict.fromkeys(("running", "unmet"), "1"),
    "temperature": "degC",
}
TANK_FLOWS = ("heat_in", "heat_out", "loss", "storage_rate")


@dataclass(eq=False)
class HourlyResults:
    stamps: NDArray[np.datetime64]  # each hour's start
    zones: tuple[str, ...]
    variables: Mapping[str, Variable]
    components: dict[str, str]  # the type of each enabled component
    terms: Terms
    warnings: tuple[str, ...] = ()
    files: dict[str, str] = field(default_factory=dict)  # digests of the schedules read, by name
    outputs: dict[str, Variable] = field(default_factory=dict)  # the variables of components
    outside_types: dict[str, str] = field(default_factory=dict)  # `electricity_for`, by type
    _found: dict[tuple[Any, Any], Variable] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self._found = {(v.component, v.quantity): v for v in self.outputs.values()}

    def __getitem__(self, name: str) -> Values:
        return self.variables[name].values

    def output_variable(self, component: str, quantity: str) -> Variable | None:
        """Return one of a component's outputs, whatever its units, if it has it."""
        return self._found.get((component, quantity))

    def output(self, component: str, quantity: str) -> Values | None:
        """Return an output's values, unless it is absent or has a standard name in other units."""
        found = self._found.get((component, quantity))
        if found is None or STANDARD_OUTPUTS.get(quantity, found.units) != found.units:
            return None
        return found.values

    def is_tank(self, component: str) -> bool:
        """Tell whether a component reports all of the flows in a tank's heat balance."""
        return all(self.output(component, quantity) is not None for quantity in TANK_FLOWS)


def free_name(component: str, quantity: str, taken: Container[str] = ()) -> str:
    """Return `<component>_<quantity>`, with only the characters that netCDF and CSV keep safe.

    Underscores are added to a name that is taken.
    """
    # netCDF composes accents itself, and would give back another name.
    safe = re.sub(r"[^\w-]", "_", unicodedata.normalize("NFC", component))
    safe = safe.encode()[:180].decode(errors="ignore")
    name = f"{safe}_{quantity}" if safe[:1].isalnum() else f"c{safe}_{quantity}"
    while name in taken or name in COMMON or name in SOLVER_CHECKS:
        name += "_"
    return name


def output_names(scenario: Scenario) -> dict[tuple[str, str], str]:
    """Return the variable's name for each component and quantity."""
    keys: dict[str, tuple[str, str]] = {}
    for component, part in scenario.components.items():
        for output in part.outputs():
            keys[free_name(component, output.name, keys)] = component, output.name
    return {key: name for name, key in keys.items()}


def idle_values(units: str, outdoor: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return what stands for something that is not there: no flow, and the outdoor temperature."""
    return outdoor if units == "degC" else _zeros(len(outdoor))


@lru_cache(maxsize=4)
def _zeros(hours: int) -> Values:
    zeros = np.zeros(hours)
    zeros.flags.writeable = False
    return zeros
