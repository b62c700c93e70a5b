"""Setpoints on a zone's air or operative temperature, for every component that holds one."""

from collections.abc import Iterator
from typing import Any, Literal

from thermosim.components.base import BuildingModel, Component, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.outputs import ServesZone
from thermosim.inputs.fields import (
    KeyedMessage,
    Omissible,
    Priority,
    ScheduledFraction,
    Setpoint,
    ZoneName,
)
from thermosim.state.controller import OPERATIVE, Controller
from thermosim.state.record import UNLIMITED, hour_share

UNMET_TOLERANCE = 0.2  # K, as in EnergyPlus


class ThermostatState(ServesZone):
    """The base of the record of a `Thermostatic` component.

    Attributes
    ----------
    zone : ZoneState
    heater, cooler : Controller
        Its two jobs. One whose setpoint is left out never runs.
    heat : float
        The W that the loop has had it give in this step, negative for cooling.

    Examples
    --------
    >>> from thermosim.extend import ThermostatState
    >>> [each.name for each in ThermostatState.outputs()]
    ['heating', 'cooling', 'unmet']
    """

    heater: Controller
    cooler: Controller
    tolerance: float = 0.0  # K beyond a setpoint that still count as met
    unmet: float = hour_share("with a setpoint missed")

    @property
    def heat(self) -> float:
        return self.heater.heat + self.cooler.heat

    def count_service(self) -> None:
        """In `commit`: record the step's `heat`, and whether the zone is beyond a setpoint."""
        heater, cooler = self.heater, self.cooler
        if heater.heat != 0.0:
            self.zone.count_load(heater.heat)
            self.heating += heater.heat
        if cooler.heat != 0.0:
            self.zone.count_load(cooler.heat)
            self.cooling -= cooler.heat
        sensed = self.zone.sensed_temperature(heater.radiant_weight)
        miss = max(heater.setpoint.value - sensed, sensed - cooler.setpoint.value)
        if miss > self.tolerance + UNMET_TOLERANCE:
            self.unmet += heater.schedule.value > 0.0


class Thermostatic(Component):
    """The keys of a component that heats or cools one zone to a setpoint.

    It has the keys `zone`, `heating_setpoint`, `cooling_setpoint`, `sensor`, `schedule` and
    `priority`. Its record derives from `ThermostatState`, whose fields `thermostat_fields` gives.

    Examples
    --------
    >>> from thermosim.extend import Thermostatic
    >>> Thermostatic(type="stove", zone="house", heating_setpoint=20).directions()
    [1]
    """

    zone: ZoneName
    """The zone that it serves."""
    heating_setpoint: Omissible[Setpoint] = None
    """The temperature that it heats the zone to, degC. Left out, it does not heat."""
    cooling_setpoint: Omissible[Setpoint] = None
    """The temperature that it cools the zone to, degC. Left out, it does not cool."""
    sensor: Literal["air", "operative"] = "air"
    """The temperature that the setpoints act on. `operative` is the mean of the air temperature and
    the mean radiant temperature."""
    schedule: ScheduledFraction = 1
    """The share of the time for which it may run."""
    priority: Priority = 3
    """Where setpoints are equal, the lowest number is served first, and equals share the load."""

    stage = Stage.EMITTER

    def directions(self) -> list[int]:
        """Return 1 if it heats and -1 if it cools."""
        setpoints = ((1, self.heating_setpoint), (-1, self.cooling_setpoint))
        return [direction for direction, setpoint in setpoints if setpoint is not None]

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        heating, cooling = self.heating_setpoint, self.cooling_setpoint
        if not self.directions():
            yield "", "needs a `heating_setpoint`, a `cooling_setpoint` or both."
        elif isinstance(heating, float) and isinstance(cooling, float) and heating > cooling:
            text = f"is {heating:g}, above the cooling_setpoint of {cooling:g}. Lower it."
            yield "heating_setpoint", text

    def thermostat_fields(
        self, builder: ComponentBuilder, radiant_fraction: float = 0.0, **fields: Any
    ) -> dict[str, Any]:
        """Return the fields of a `ThermostatState`, whose controllers have these `fields`.

        One that has a `capacity` [W] needs no hook but `commit`.
        """
        builder.keep_below("heating_setpoint", "cooling_setpoint")
        shared = {
            "schedule": builder.signal("schedule", switches=True),
            "radiant_weight": OPERATIVE if self.sensor == "operative" else 0.0,
            "priority": self.priority,
            "to_air": 1.0 - radiant_fraction,
            "to_node": radiant_fraction,
            "radiated": radiant_fraction,
        }
        found: dict[str, Any] = {"zone": builder.zone(self.zone)}
        for name, job, sign in (("heater", "heating", 1), ("cooler", "cooling", -1)):
            setpoint = builder.signal(f"{job}_setpoint", -sign * UNLIMITED, switches=True)
            found[name] = builder.controller(self.zone, sign, setpoint=setpoint, **shared | fields)
        return found
