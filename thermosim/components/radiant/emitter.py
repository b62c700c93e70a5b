"""The keys that ceiling panels and embedded pipes share, for water in a plane of a surface."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Field

from thermosim.components.base import BuildingModel
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.sources import ComponentName, chain, source_errors
from thermosim.components.common.thermostat import Thermostatic
from thermosim.components.common.tubes import PumpPower, Viscosity, WaterFlow
from thermosim.envelope.surfaces import SurfaceKey
from thermosim.errors import InputError
from thermosim.geometry.building import Building
from thermosim.geometry.layout import PlacedSurface
from thermosim.inputs.constraints import is_at_most
from thermosim.inputs.fields import (
    AS_LIST,
    AS_NUMBER,
    AS_SWITCH,
    AirTemperature,
    Bounds,
    InputTable,
    KeyedMessage,
    Omissible,
    ScheduleName,
    Temperature,
    UsualRange,
    by_shape,
    number,
)
from thermosim.inputs.schedules import written_for
from thermosim.physics.pipe_flow import water_viscosity
from thermosim.state.record import UNLIMITED


def _distinct_points(points: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    if len({outdoor for outdoor, _ in points}) < len(points):
        raise ValueError("gives one outdoor temperature twice")
    return tuple(sorted(points))


WaterTemperature = Annotated[
    Annotated[Temperature, AS_NUMBER]
    | ScheduleName
    | Annotated[
        tuple[tuple[Temperature, Temperature], ...],
        Field(min_length=1, max_length=100),
        AfterValidator(_distinct_points),
        AS_LIST,
    ],
    by_shape("a number, a schedule's name, or [outdoor, supply] points"),
    Bounds(-100, 400),
]
Margin = Annotated[
    Annotated[float, number(ge=0, le=50), AS_NUMBER] | Annotated[Literal[False], AS_SWITCH],
    by_shape("a number or false"),
]


class EmitterConditions(InputTable):
    """The conditions at which a panel or a floor is rated."""

    air_temperature: Omissible[AirTemperature] = None
    """The room's air, degC. Left out, 26 if the water is below 24 degC, and otherwise 20."""
    supply_temperature: Omissible[Temperature] = None
    """degC. Left out, the component's own."""
    outdoor_temperature: Omissible[AirTemperature] = None
    """degC. It picks the supply temperature from a reset curve."""
    viscosity: Omissible[Viscosity] = None
    """Of the water, Pa s. Left out, that at the supply temperature."""


class Emitter(Thermostatic):
    """The keys of a surface that water heats or cools."""

    surface: str
    """The name of the zone's surface that carries it."""
    supply: ComponentName
    """The source of its water: a tank, a boiler or a heat pump."""
    backup: Omissible[ComponentName] = None
    """A source that brings the water to the supply temperature where `supply` falls short."""
    flow: WaterFlow
    pump_power: PumpPower = 0
    """W, while it runs."""
    supply_temperature: WaterTemperature
    """The water's temperature after the mixing valve, degC: one value, a schedule, or a reset curve
    of [outdoor temperature, water temperature] points."""
    cooling_supply_temperature: Omissible[WaterTemperature] = None
    """Replaces `supply_temperature` while cooling, for a surface that both heats and cools."""
    deadband: Annotated[float, number(ge=0, le=20)] = 1
    """The width of the thermostat's band, K, centred on the setpoint. Embedded pipes switch on and
    off at its ends, and take it to be at least 0.2. Panels hold the setpoint itself, so for them it
    only widens the range in which the setpoint counts as met."""
    surface_limit: Omissible[Annotated[Temperature, UsualRange(0, 60, "degC")]] = None
    """The highest mean temperature allowed for the surface, degC. Left out, 29 for a floor, and no
    limit elsewhere."""
    surface_minimum: Omissible[AirTemperature] = None
    """The lowest mean temperature allowed for the surface, degC. Left out, 17 for a floor, and no
    limit elsewhere."""
    dew_point_margin: Margin = 1.0
    """How far the surface's coldest point is kept above the zone's dew point, K. `false` turns this
    protection off."""

    electricity_for = "flow"

    @property
    def band(self) -> float:
        """The deadband that a run uses, K."""
        return self.deadband

    def sources(self, name: str) -> list[tuple[str, ...]]:
        return [chain(self.supply, self.backup)]

    def host(self, building: Building) -> PlacedSurface:
        return building.layout.surfaces[self.zone][self.surface]

    def sharing_its_wall(self, model: BuildingModel) -> dict[str, Emitter]:
        """Return the emitters in or on the same construction, from either side, itself included."""
        return _by_wall(model).get(_wall(self.host(model)), {})

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        yield from super().errors(model, name)
        named = {"supply": self.supply, "backup": self.backup}
        yield from source_errors(model, named, self.directions())
        if error := model.layout.lacks(self.zone, self.surface):
            yield "surface", error
            return
        lowest, highest = self.limits(self.host(model))
        if self.heating_setpoint is not None and highest <= lowest:
            yield "surface_limit", f"must be above the surface_minimum of {lowest:g}."
        yield from self.fit_errors(model, name)

    def fit_errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        """Yield what keeps it from fitting its surface."""
        raise NotImplementedError

    def limits(self, host: PlacedSurface) -> tuple[float, float]:
        """Return the coldest and warmest that the surface may get (ISO 11855-1 for a floor)."""
        lowest, highest = (17.0, 29.0) if host.is_floor else (-UNLIMITED, UNLIMITED)
        return (
            lowest if self.surface_minimum is None else self.surface_minimum,
            highest if self.surface_limit is None else self.surface_limit,
        )

    def warnings(self) -> Iterator[KeyedMessage]:
        if is_at_most(self.surface_limit, self.heating_setpoint):
            yield (
                "surface_limit",
                "is no warmer than the `heating_setpoint`, so it cannot hold that.",
            )

    def unused_keys(self) -> Iterator[KeyedMessage]:
        if "cooling_setpoint" not in self.model_fields_set:
            yield "cooling_supply_temperature", "there is no `cooling_setpoint`"

    def emitter_fields(
        self, builder: ComponentBuilder, key: SurfaceKey, capacity_rate: float, **control: Any
    ) -> dict[str, Any]:
        """Return the fields of an `EmitterState` in this surface, with a flow in W/K."""
        surface, sources = builder.thermal_surfaces[key], self.sources(builder.name)[0]
        lowest, highest = self.limits(surface.host)
        hot = cold = builder.signal("supply_temperature")
        if self.cooling_supply_temperature is not None:
            cold = builder.signal("cooling_supply_temperature")
        self._check_water(builder)
        thermostat = self.thermostat_fields(builder, capacity=UNLIMITED, **control)
        return {
            **thermostat,
            "tolerance": self.band / 2,
            "surface": builder.surface(key),
            "plane": builder.source_plane(key),
            "hot": builder.circuit_for(thermostat["heater"], sources, capacity_rate),
            "cold": builder.circuit_for(thermostat["cooler"], sources, capacity_rate),
            "area": surface.area,
            "upward": surface.upward,
            "capacity_rate": capacity_rate,
            "pump_power": self.pump_power,
            "pump": builder.pump(reversible=True),
            "hot_supply": hot,
            "cold_supply": cold,
            "surface_max": highest,
            "surface_min": lowest,
            "dew_margin": -UNLIMITED if self.dew_point_margin is False else self.dew_point_margin,
        }

    def _check_water(self, builder: ComponentBuilder) -> None:
        """Warn of water that is always on the wrong side of a setpoint."""
        water, cooling_water = self.supply_temperature, self.cooling_supply_temperature
        cooling_water = water if cooling_water is None else cooling_water
        given = (water, self.heating_setpoint, cooling_water, self.cooling_setpoint)
        hot, heated_to, cold, cooled_to = (
            list(written_for(value, builder.building.schedules)) for value in given
        )
        if hot and heated_to and max(hot) <= min(heated_to):
            text = "the water is too cold to reach it. Give a warmer `supply_temperature`."
            builder.warn("heating_setpoint", text)
        if cold and cooled_to and min(cold) >= max(cooled_to):
            text = "the water is too warm to reach it. Give a colder `cooling_supply_temperature`."
            builder.warn("cooling_setpoint", text)

    def rating_point(self, at: EmitterConditions) -> tuple[float, float, float]:
        """Return the air's and the water's temperature, and the water's viscosity."""
        water = self.supply_temperature if at.supply_temperature is None else at.supply_temperature
        if isinstance(water, str):
            raise InputError("supply_temperature is a schedule: give --at supply_temperature=...")
        if isinstance(water, tuple):
            outdoors, supplies = zip(*water)
            outdoor = outdoors[0] if at.outdoor_temperature is None else at.outdoor_temperature
            water = float(np.interp(outdoor, outdoors, supplies))
        air = at.air_temperature
        if air is None:
            air = 26.0 if water < 24 else 20.0
        return air, water, at.viscosity or water_viscosity(water)


def _wall(side: PlacedSurface) -> tuple[str, str]:
    return min(side.key, side.adjacent or side.key)


@lru_cache(maxsize=1)  # each emitter asks, and the answer is the same
def _by_wall(model: BuildingModel) -> dict[tuple[str, str], dict[str, Emitter]]:
    walls: dict[tuple[str, str], dict[str, Emitter]] = {}
    for name, part in model.components.items():
        if not (isinstance(part, Emitter) and part.enabled):
            continue
        if side := model.layout.surfaces.get(part.zone, {}).get(part.surface):
            walls.setdefault(_wall(side), {})[name] = part
    return walls
