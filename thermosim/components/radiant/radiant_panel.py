"""A radiant ceiling panel: a metal plate with a serpentine tube, after Jeong and Mumma."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

from thermosim.components.base import BuildingModel, RatedValue, Rating
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.tubes import (
    Bond,
    Plate,
    Spacing,
    Tube,
    WaterFlow,
    crowding,
    joint_resistance,
)
from thermosim.components.radiant.emitter import Emitter, EmitterConditions
from thermosim.components.radiant.emitter_state import EmitterState
from thermosim.envelope.conduction import Layer
from thermosim.envelope.surfaces import ThermalSurfaces, replace_surface
from thermosim.errors import InputError
from thermosim.geometry.building import Building
from thermosim.geometry.layout import PlacedSurface
from thermosim.inputs.building.constructions import Resistance
from thermosim.inputs.fields import (
    Count,
    Emissivity,
    InputTable,
    KeyedMessage,
    Length,
    Omissible,
    Temperature,
    UsualRange,
    number,
)
from thermosim.physics.constants import WATER_SPECIFIC_HEAT
from thermosim.physics.convection import MIN_H_CONV, diffuser_convection, panel_convection
from thermosim.physics.fin_and_tube import efficiency_factor, film_resistance, heat_removal_factor
from thermosim.physics.pipe_flow import mean_temperature_fraction, water_coefficient
from thermosim.physics.radiation import linearised_radiation
from thermosim.state.simulation import SimulationState

# Sigma times the exchange factor between a panel and a room, both of emissivity 0.9
# (ASHRAE Handbook, HVAC Systems and Equipment, chapter 6).
_RATING_EXCHANGE = 5e-8


class RadiantPanelState(EmitterState):
    h_forced: float  # W/m2K, under a diffuser
    room_diameter: float  # m: 4 x area / perimeter of the surface that carries it
    outer_diameter: float
    plate_conductance: float  # W/K along the plate

    def refresh(self, state: SimulationState) -> None:
        surface = self.surface
        self.update_tube_resistance()
        excess = surface.inner_temperature - self.zone.air_temperature
        h_forced = self.h_forced if self.heater.schedule.value > 0.0 else 0.0
        mixed = panel_convection(excess, self.upward, self.room_diameter, h_forced)
        surface.h_conv = max(mixed, MIN_H_CONV)

        loss = surface.h_conv + surface.h_rad
        factor = efficiency_factor(
            loss, self.spacing, self.outer_diameter, self.plate_conductance, self.tube_resistance
        )
        lag = mean_temperature_fraction(self.area * loss * factor / self.capacity_rate)
        self.water_resistance = (1.0 / factor - 1.0) / (loss * self.area) + lag / self.capacity_rate
        self.mean_ratio = 1.0 / (1.0 + loss * self.area * self.water_resistance)
        self.edge_ratio = 1.0 - loss * self.spacing * factor * self.tube_resistance


class Diffuser(InputTable):
    """A slot that blows air along the panels while their schedule is on."""

    width: Annotated[float, number(ge=1e-3, le=10), UsualRange(0.002, 3, "m")]
    """m."""
    air_speed: Annotated[float, number(ge=0, le=30)]
    """m/s."""


class PanelConditions(EmitterConditions):
    """The conditions at which a panel is rated."""

    exposure: Annotated[float, number(ge=0, le=3)] = 1
    """How exposed the room is: 0.5 with no outside wall, 1 with one that has little glass, 2 with
    one that has more glass, and 3 with two or more outside walls. With `outdoor_temperature` (30 if
    left out), it gives an estimate of the other surfaces' temperature."""
    radiant_temperature: Omissible[Temperature] = None
    """The mean temperature of the room's other surfaces, degC. Left out, it is estimated from
    `exposure` for cooling, and is the air's temperature for heating."""


class RadiantPanel(Emitter):
    """Water-filled panels that cover part of a ceiling or another surface. Real panels switch on
    and off within minutes, so they are modelled as holding the setpoint exactly."""

    type: Literal["radiant_panel"]
    surface: str = "roof"
    """The name of the zone's surface that they cover."""
    count: Count = 1
    """The number of panels, connected in parallel. Each has the area `tubes` x `spacing` x
    `length`."""
    tubes: Count
    """The number of passes that the tube makes across one panel, in series."""
    spacing: Spacing
    """The distance between those passes, m."""
    length: Length
    """The length of one pass, m."""
    tube: Tube
    """The tube."""
    plate: Plate
    """The plate."""
    bond: Omissible[Bond] = None
    """What joins the tube to the plate. Left out, their contact is perfect."""
    flow: WaterFlow
    """The water's flow through each panel, kg/s."""
    diffuser: Omissible[Diffuser] = None
    """An air diffuser that blows along the panels. Left out, the convection is natural."""
    emissivity: Emissivity = 0.9
    """The long-wave emissivity of the face towards the room."""
    back_resistance: Resistance = 1.0
    """The resistance of the insulation between the plate and the surface behind it, m2K/W. The
    default is 35 mm of mineral wool."""

    record_type = RadiantPanelState
    Conditions = PanelConditions

    @property
    def area(self) -> float:
        return self.count * self.tubes * self.spacing * self.length

    @property
    def _forced(self) -> float:
        slot = self.diffuser
        return diffuser_convection(slot.width, slot.air_speed) if slot else 0.0

    def fit_errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        if error := crowding(self.spacing, self.tube):
            yield "spacing", error
        host, sharing = self.host(model), self.sharing_its_wall(model)
        if name in sharing and name != next(reversed(sharing)):
            return  # the last on a surface answers for all
        panels = (sharing | {name: self}).values()
        covered = sum(other.area for other in panels if isinstance(other, RadiantPanel))
        if covered > host.opaque_area * (1 + 1e-9):
            yield (
                "count",
                f'gives {covered:g} m2 of panels, more than the surface "{host.name}"'
                f" of {host.opaque_area:g} m2. Use fewer or smaller panels.",
            )

    def modify_surfaces(self, surfaces: ThermalSurfaces, name: str) -> None:
        key = (self.zone, "surface", self.surface)
        bare = surfaces[key]
        layers = (*bare.layers, Layer(self.back_resistance, 0.0))
        panel = replace(
            bare,
            area=self.area,
            inside=bare.inside.model_copy(update={"emissivity": self.emissivity}),
            layers=layers,
            plane=len(layers),
            adjacent=(bare.adjacent[0], "behind panel", name) if bare.adjacent else None,
        )
        replace_surface(surfaces, key, replace(bare, area=max(bare.area - self.area, 0.0)))
        replace_surface(surfaces, (self.zone, "panel", name), panel)

    def build(self, builder: ComponentBuilder) -> Iterator[RadiantPanelState]:
        capacity_rate = self.count * self.flow * WATER_SPECIFIC_HEAT
        yield RadiantPanelState(
            **self.emitter_fields(builder, (self.zone, "panel", builder.name), capacity_rate),
            tube_flow=self.flow,
            inner_diameter=self.tube.inner_diameter,
            outer_diameter=self.tube.outer_diameter,
            joint_resistance=joint_resistance(self.tube, self.bond),
            spacing=self.spacing,
            plate_conductance=self.plate.conductance,
            h_forced=self._forced,
            room_diameter=_hydraulic_diameter(self.host(builder.building)),
        )

    def rate(self, building: Building, at: PanelConditions) -> Rating:
        air, water, viscosity = self.rating_point(at)
        others, warnings = _other_surfaces(at, air, water)
        host, area = self.host(building), self.area / self.count
        upward, room = host.upward, _hydraulic_diameter(host)
        capacity_rate, inner = self.flow * WATER_SPECIFIC_HEAT, self.tube.inner_diameter
        tube = joint_resistance(self.tube, self.bond)
        tube += film_resistance(inner, water_coefficient(self.flow, inner, viscosity))
        plate = self.plate.conductance
        exchange = _RATING_EXCHANGE * self.emissivity / 0.9
        surface = water
        for _ in range(50):
            convection = panel_convection(surface - air, upward, room, self._forced)
            radiation = exchange * linearised_radiation(others, surface)
            loss = convection + radiation
            surroundings = (convection * air + radiation * others) / loss
            factor = efficiency_factor(loss, self.spacing, self.tube.outer_diameter, plate, tube)
            removal = heat_removal_factor(loss, factor, area, capacity_rate)
            surface = surroundings + removal * (water - surroundings)
        flux = loss * (surface - surroundings)
        if abs(air - water) > 2 * abs(air - surroundings):
            removal = (air - surface) / (air - water)  # against the air, as it is published
        length = self.tubes * self.length
        hydraulics, cautions = self.tube.hydraulics(self.flow, length, self.tubes - 1, viscosity)
        figures = {
            "mode": RatedValue("heating" if flux > 0 else "cooling"),
            "capacity": RatedValue(abs(flux), "W/m2"),
            "total_capacity": RatedValue(abs(flux) * self.area, "W"),
            "surface_temperature": RatedValue(surface, "degC"),
            "outlet_temperature": RatedValue(water - flux * area / capacity_rate, "degC"),
            "radiant_temperature": RatedValue(others, "degC"),
            "convection_coefficient": RatedValue(convection, "W/m2K"),
            "radiation_coefficient": RatedValue(radiation, "W/m2K"),
            "efficiency_factor": RatedValue(factor),
            "heat_removal_factor": RatedValue(removal),
            **hydraulics,
        }
        return Rating(figures, warnings + cautions)


def _hydraulic_diameter(surface: PlacedSurface) -> float:
    if surface.size is None:
        return math.sqrt(surface.area)
    return 2 * surface.size[0] * surface.size[1] / sum(surface.size)


def _other_surfaces(at: PanelConditions, air: float, water: float) -> tuple[float, tuple[str, ...]]:
    """Return the mean temperature of the room's other surfaces, after Kilkis (1995)."""
    if at.radiant_temperature is not None:
        return at.radiant_temperature, ()
    if water > air:
        return air, ()
    outdoor = 30.0 if at.outdoor_temperature is None else at.outdoor_temperature
    advice = "The other surfaces' temperature is estimated only for 26 to 36 degC outdoors"
    if outdoor > 42:
        raise InputError(f"outdoor_temperature: {advice}. Give --at radiant_temperature=...")
    warnings = () if 26 <= outdoor <= 36 else (f"{advice}: give radiant_temperature.",)
    return air - 7 * at.exposure / (outdoor - 45), warnings
