"""Pipes embedded in a floor, a wall or a slab."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from thermosim.components.base import BuildingModel, RatedValue, Rating
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.tubes import Spacing, Tube, WaterFlow, crowding
from thermosim.components.radiant.emitter import Emitter, EmitterConditions
from thermosim.components.radiant.emitter_state import EmitterState
from thermosim.envelope.conduction import Layer
from thermosim.envelope.ground.contacts import soil_contacts
from thermosim.envelope.layers import layers_of, split_at
from thermosim.envelope.surfaces import ThermalSurfaces, replace_surface
from thermosim.geometry.building import Building
from thermosim.geometry.layout import PlacedSurface
from thermosim.inputs.fields import Count, KeyedMessage, Omissible, Temperature, Thickness
from thermosim.physics.constants import WATER_SPECIFIC_HEAT
from thermosim.physics.convection import CHARACTERISTIC_RADIATION, active_surface_coefficient
from thermosim.physics.fin_and_tube import film_resistance
from thermosim.physics.pipe_flow import mean_temperature_fraction, water_coefficient
from thermosim.physics.pipe_row import spreading_resistance
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import SimulationState

_LEAST_DEADBAND = 0.2  # K: a slab's lag makes a narrower one chaotic, so that rounding would show
# m2K/W of the film on the far side (ISO 6946), and on a heated floor (EN 1264).
_FAR_FILMS = {"ground": 1e-5, "outdoors": 0.04, "adiabatic": UNLIMITED}
_INDOOR_FILM, _ACTIVE_FILM = 0.17, 1 / 10.8


class FloorLoopState(EmitterState):
    # m2K/W from the pipes' plane: to their outer wall, to the inner face, and to the other side.
    spreading_resistance: float
    inner_resistance: float
    outer_resistance: float
    stated_convection: bool

    def refresh(self, state: SimulationState) -> None:
        surface = self.surface
        self.update_tube_resistance()
        if self.is_active and not self.stated_convection:
            excess = surface.inner_temperature - self.zone.air_temperature
            characteristic = active_surface_coefficient(excess, self.upward)
            surface.h_conv = max(surface.h_conv, characteristic - CHARACTERISTIC_RADIATION)

        film = 1.0 / (surface.h_conv + surface.h_rad)
        inward = self.inner_resistance + film
        away = 1.0 / (1.0 / inward + 1.0 / self.outer_resistance)
        pipes = self.spreading_resistance + self.spacing * self.tube_resistance
        lag = (
            mean_temperature_fraction(self.area / ((pipes + away) * self.capacity_rate))
            / self.capacity_rate
        )
        self.water_resistance = pipes / self.area + lag
        self.edge_ratio = away / (pipes + away) * film / inward
        self.mean_ratio = away / (self.area * self.water_resistance + away) * film / inward
        self.inlet_rise = self.edge_ratio * lag


class _Section(NamedTuple):
    """Resistances from the pipes' plane, m2K/W."""

    inner: float  # to the inner face
    outer: float  # to what lies beyond
    spreading: float  # to the pipes' outer wall
    standard_spreading: float  # the same with thick screed beneath them, as EN 1264 has it


@lru_cache(maxsize=256)
def _section(
    layers: tuple[Layer, ...], depth: float, spacing: float, diameter: float, beyond: Layer
) -> _Section:
    outside, inside = split_at(layers, depth)
    inward = [(layer.resistance, layer.thickness) for layer in inside]
    outward = [(layer.resistance, layer.thickness) for layer in (*outside[::-1], beyond)]
    thick = [(spacing * inside[0].resistance / inside[0].thickness, spacing)]
    standard, exact = (
        spreading_resistance(spacing, diameter, [*inward, (_ACTIVE_FILM, 0.0)], beneath)
        for beneath in (thick, outward)
    )
    return _Section(sum(r for r, _ in inward), sum(r for r, _ in outward), exact, standard)


class FloorConditions(EmitterConditions):
    """The conditions at which embedded pipes are rated."""

    far_side_temperature: Omissible[Temperature] = None
    """The temperature on the other side of the construction, beyond any soil, degC. Left out, that
    of the room's air."""


class FloorLoop(Emitter):
    """Pipes across the whole of a surface, switched on and off by a room thermostat."""

    type: Literal["floor_loop"]
    surface: str = "floor"
    """The name of the zone's surface that holds them: a floor, a wall or a ceiling."""
    pipe: Tube
    """The pipe."""
    spacing: Spacing
    """Between pipes, m."""
    depth: Thickness
    """The depth of the pipes' centre below the surface's inner face, m."""
    circuits: Count = 1
    """The number of circuits in parallel, which share the flow."""
    flow: WaterFlow
    """Through all circuits together, kg/s."""

    record_type = FloorLoopState
    Conditions = FloorConditions

    @property
    def band(self) -> float:
        return max(self.deadband, _LEAST_DEADBAND)

    def fit_errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        if error := crowding(self.spacing, self.pipe):
            yield "spacing", error
        host, radius = self.host(model), self.pipe.outer_diameter / 2
        thickness = sum(layer.thickness for layer in layers_of(model, host))
        if not radius - 1e-9 <= self.depth <= thickness - radius + 1e-9:
            fix = f"Keep it between {radius:g} and {thickness - radius:g}."
            if thickness < 2 * radius:
                fix = "Add a layer that can hold them, such as a screed."
            yield (
                "depth",
                f"{self.depth:g} m puts pipes of {2 * radius:g} m outside the construction"
                f' "{host.construction}", which is {thickness:g} m thick. {fix}',
            )
        if host.opaque_area < 1e-4:
            yield "surface", f'"{host.name}" is all window. Choose another.'
        others = (other for other in self.sharing_its_wall(model) if other != name)
        if other := next(others, None):
            text = f'"{host.name}" also carries "{other}". Split it into two surfaces.'
            yield "surface", text

    def modify_surfaces(self, surfaces: ThermalSurfaces, name: str) -> None:
        key = (self.zone, "surface", self.surface)
        outside, inside = split_at(surfaces[key].layers, self.depth)
        replace_surface(
            surfaces, key, replace(surfaces[key], layers=outside + inside, plane=len(outside))
        )

    def _cut(self, building: Building, host: PlacedSurface) -> _Section:
        beyond = Layer(_FAR_FILMS.get(str(host.boundary), _INDOOR_FILM), 0.0)
        if contact := soil_contacts(building).get(host.key):
            resistance = contact.response.resistance
            beyond = Layer(resistance, 0.0, resistance * building.site.soil.conductivity)
        layers = layers_of(building, host)
        return _section(layers, self.depth, self.spacing, self.pipe.outer_diameter, beyond)

    def build(self, builder: ComponentBuilder) -> Iterator[FloorLoopState]:
        key = (self.zone, "surface", self.surface)
        host = self.host(builder.building)
        section = self._cut(builder.building, host)
        is_held = host.boundary == "ground" and builder.thermal_surfaces[key].soil is None
        if is_held and section.outer < section.inner + _ACTIVE_FILM:
            text = (
                "has no insulation under the pipes, and site.ground_temperature holds its underside"
                " with no soil, so most of the heat goes down. Remove that key, or insulate it."
            )
            builder.warn("surface", text)
        if self.deadband < _LEAST_DEADBAND:
            text = f"is taken as {_LEAST_DEADBAND:g} K. With less, the pump would switch at random."
            builder.assume("deadband", text)
        control = {"switches": True, "half_band": self.band / 2}
        yield FloorLoopState(
            **self.emitter_fields(builder, key, self.flow * WATER_SPECIFIC_HEAT, **control),
            massive=True,
            stated_convection=host.inside_convection is not None,
            tube_flow=self.flow / self.circuits,
            inner_diameter=self.pipe.inner_diameter,
            joint_resistance=self.pipe.resistance,
            spacing=self.spacing,
            spreading_resistance=section.spreading,
            inner_resistance=section.inner,
            outer_resistance=section.outer,
        )

    def rate(self, building: Building, at: FloorConditions) -> Rating:
        air, water, viscosity = self.rating_point(at)
        beyond = air if at.far_side_temperature is None else at.far_side_temperature
        host = self.host(building)
        section, area = self._cut(building, host), host.opaque_area
        upward, flow = host.upward, self.flow / self.circuits
        diameter, capacity_rate = self.pipe.inner_diameter, self.flow * WATER_SPECIFIC_HEAT
        tube = film_resistance(diameter, water_coefficient(flow, diameter, viscosity))

        def settled(spreading: float) -> tuple[float, float, float]:
            """Return the water's fall in K, the W/m2 to the room, and the surface's degC."""
            pipes, surface = spreading + self.spacing * (tube + self.pipe.resistance), water
            for _ in range(50):
                film = 1 / active_surface_coefficient(surface - air, upward)
                inward = section.inner + film
                away = 1 / (1 / inward + 1 / section.outer)
                idle = away * (air / inward + beyond / section.outer)
                drop = (idle - water) * math.expm1(-area / ((pipes + away) * capacity_rate))
                to_room = (idle + away * capacity_rate * drop / area - air) / inward
                surface = air + to_room * film
            return drop, to_room, surface

        drop, to_room, surface = settled(section.spreading)
        standard_drop, standard, _ = settled(section.standard_spreading)
        length = area / (self.spacing * self.circuits)
        passes = area / math.sqrt(area * self.circuits) / self.spacing  # of a square circuit
        hydraulics, warnings = self.pipe.hydraulics(flow, length, max(passes - 1, 0), viscosity)
        lowest, highest = self.limits(host)
        if not lowest <= surface <= highest:
            limit = min(max(surface, lowest), highest)
            warnings += (f"The surface is at {surface:.1f} degC, past its limit of {limit:g}.",)
        sign = 1 if water > air else -1
        figures = {
            "mode": RatedValue("heating" if sign > 0 else "cooling"),
            "capacity": RatedValue(sign * to_room, "W/m2"),
            "en1264_capacity": RatedValue(sign * standard, "W/m2"),
            "total_capacity": RatedValue(sign * to_room * area, "W"),
            "far_side_loss": RatedValue(sign * (capacity_rate * drop / area - to_room), "W/m2"),
            "surface_temperature": RatedValue(surface, "degC"),
            "outlet_temperature": RatedValue(water - drop, "degC"),
            "en1264_outlet_temperature": RatedValue(water - standard_drop, "degC"),
            "circuit_length": RatedValue(length, "m"),
            **hydraulics,
        }
        return Rating(figures, warnings)
