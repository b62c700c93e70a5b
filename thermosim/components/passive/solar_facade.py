"""A Trombe wall: glass in front of a wall, with vents at the foot and the head of the cavity."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.air.outdoor_air import OutdoorAir, OutdoorAirState
from thermosim.components.base import BuildingModel, SurfaceClaim
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.control_rule import ControlRule
from thermosim.components.passive.cavity import CavityState, VentPosition
from thermosim.components.passive.cover import FollowsSchedule
from thermosim.envelope.surfaces import area_shares, opaque_parts
from thermosim.envelope.windows.glazing import glazing_model
from thermosim.geometry.building import Building
from thermosim.inputs.fields import (
    KeyedMessage,
    Length,
    Omissible,
    Priority,
    Reference,
    ScheduledFraction,
    UsualRange,
    number,
)
from thermosim.physics.constants import HOUR, STEFAN_BOLTZMANN
from thermosim.physics.convection import window_convection
from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.record import Record, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState

_STALE_WALL = 2.0  # K: a change after which the cavity is solved anew
_NEAR = 4.0  # K from a threshold. Before a zone gets there from further off, the films are renewed
_LEAST_LEAD = 0.1  # K, by which the wall's loss is related to the heat that the air brings


class Vents(Record):
    """One way in which the vents can stand open: to the room, or to the outdoors as a chimney."""

    position: VentPosition
    controller: Controller
    flow: float = 0.0  # m3/s
    carried: float = 0.0  # W that the flow takes from the cavity
    wall_share: float = 0.0  # W that the wall gains for each W that the air brings the zone

    @property
    def wall_gain(self) -> float:
        return self.wall_share * self.controller.heat


class SolarFacadeState(FollowsSchedule, OutdoorAirState):
    """The glass and the cavity in front of one surface.

    The wall's own equations are those with the vents shut. For the share of a step for which the
    rule opens them, the flow takes more heat from its outer face.
    """

    cavity: CavityState
    circulation: Vents
    chimney: Vents
    weight: float  # this surface's share of the facade
    # With the vents shut.
    refreshed_wall: float = 0.0  # degC
    shut_wall: float = 0.0
    shut_base: float = 0.0  # the wall's `base_temperature`

    cavity_temperature: float = output("degC", "mean air temperature behind the glass")
    wall_temperature: float = output("degC", "outer face of the wall")
    air_flow: float = output("m3 h-1", "air through the vents")
    exhausted: float = output("W", "heat that the chimney carries from the cavity")

    def idle_hooks(self) -> tuple[str, ...]:
        return () if self.cavity.vent_area > 0.0 else ("act", "draw")

    def refresh(self, state: SimulationState) -> None:
        """Reduce the glass and the cavity to a film and a source on the wall's outer face."""
        cavity, surface, shut = self.cavity, self.cavity.surface, self.cavity.shut
        room, outdoor = self.zone.air_temperature, state.outdoor_temperature
        cavity.meet_weather(state)
        surface.h_outer, surface.h_outer_air = shut.h_outer, shut.h_outer_air
        self.refreshed_wall = cavity.wall_behind(shut, outdoor, room)
        for vents, beside in ((self.circulation, room), (self.chimney, outdoor)):
            rule = vents.controller
            is_near = rule.direction * (room - rule.setpoint.value) < _NEAR
            opening = self.scheduled if is_near else 0.0
            vents.flow = cavity.find_flow(state, vents.position, opening, room, beside)
        self.flow = self.chimney.flow

    def prepare(self, state: SimulationState) -> None:
        cavity, room, outdoor = self.cavity, self.zone.air_temperature, state.outdoor_temperature
        self.supply_humidity_ratio = state.outdoor_humidity_ratio
        cavity.surface.outer_source = cavity.shut.source
        self.shut_wall = cavity.wall_behind(cavity.shut, outdoor, room)
        self.heater.forced = self.cooler.forced = 0.0
        if self.circulation.flow > 0.0:
            still = cavity.solve(cavity.shut, self.shut_wall, outdoor, room, 1.0)[1]
            self._offer(state, self.circulation, still, 0.0)
        if self.chimney.flow > 0.0:
            # It draws the room's air out, and as much outdoor air in.
            self._offer(state, self.chimney, outdoor, self.flow * state.weather.air_capacity)

    def _offer(self, state: SimulationState, vents: Vents, supply: float, rate: float) -> None:
        """Tell the rule what they give: `rate` W/K of air at `supply`, or the cavity's heat."""
        cavity, surface, controller = self.cavity, self.cavity.surface, vents.controller
        room, outdoor, sign = (
            self.zone.air_temperature,
            state.outdoor_temperature,
            controller.direction,
        )
        wall = cavity.wall_behind(vents.position, outdoor, room)
        air = cavity.solve(vents.position, wall, outdoor, room, 1.0)[1]
        vents.carried = cavity.area * vents.position.h_vent * (air - room)
        lead = max(sign * (supply - room), _LEAST_LEAD)
        conductance = rate if rate > 0.0 else vents.carried / lead
        if conductance > 0.0:
            gained = cavity.area * (wall - self.shut_wall) * cavity.admittance(cavity.shut)
            vents.wall_share = gained / (sign * conductance * lead)
            inward = vents.wall_share * surface.outer_to_inner
            to_air, to_node = 1.0 + inward * surface.air_coupling, inward * surface.node_coupling
            controller.to_air, controller.to_node = to_air, to_node
            controller.idle_offset = (
                room - to_air * room - to_node * self.zone.radiant_node_temperature
            )
            controller.conductance, controller.temperature = conductance, supply
            controller.forced, controller.limit = (
                AUTOMATIC,
                sign * supply - self.control.min_difference,
            )

    def act(self, state: SimulationState) -> None:
        if state.passes == 0:
            self.shut_base = self.cavity.surface.base_temperature

    def draw(self, state: SimulationState) -> None:
        surface = self.cavity.surface
        gained = (self.circulation.wall_gain + self.chimney.wall_gain) / self.cavity.area
        surface.outer_source = self.cavity.shut.source + gained
        surface.base_temperature = self.shut_base
        surface.base_temperature += surface.inner_response * surface.outer_to_inner * gained

    def commit(self, state: SimulationState) -> None:
        cavity, share = self.cavity, self.share
        vents = self.circulation if self.heater.share > 0.0 else self.chimney
        if share > 0.0:
            self.count_air(state, self.cooler.share, self.heater.heat + self.cooler.heat)
            self.running += self.weight * share
            self.air_flow += HOUR * share * vents.flow
            self.exhausted += self.cooler.share * self.chimney.carried

        wall, room = cavity.surface.outer_temperature, self.zone.air_temperature
        cavity.follow(wall, state.outdoor_temperature, room, vents.position, share)
        self.cavity_temperature += self.weight * cavity.air
        self.wall_temperature += self.weight * wall
        if abs(self.shut_wall - self.refreshed_wall) > _STALE_WALL:
            state.films_stale = True


class SolarFacade(OutdoorAir):
    """Glass over the opaque part of a wall. While the zone is below `control.heat_below`, the warm
    air in the cavity circulates into the room, as in a Trombe wall. Above `control.cool_above` that
    air is vented outdoors, and draws cooler outdoor air through the room."""

    type: Literal["solar_facade"]
    surface: str = "south"
    """The name of a wall that faces outdoors. Its outer finish is the absorber."""
    glazing: Annotated[str, Reference("glazings")]
    """A glazing's name."""
    gap: Annotated[float, number(ge=0.005, le=100), UsualRange(0.02, 1, "m")] = 0.1
    """From the glass to the wall, m."""
    height: Omissible[Annotated[Length, UsualRange(0.3, 50, "m")]] = None
    """The height between the lower and the upper vents, m. Left out, the zone's height."""
    vent_area: Annotated[float, number(ge=0, le=1e5)] = 0
    """The area of the lower vents, m2. The upper vents have the same area. 0 is an unvented
    wall."""
    schedule: ScheduledFraction = 1
    """How far the vents may open."""
    control: ControlRule = ControlRule.model_construct(heat_below=22.0, cool_above=24.0)
    """Opens the vents. Left out, the facade heats the zone below 22 degC and
    cools it above 24 degC."""
    priority: Priority = 1
    """Where its rule's threshold equals another's, or a setpoint, the lowest number is served
    first, and equals share the load."""

    record_type = SolarFacadeState

    def unused_keys(self) -> Iterator[KeyedMessage]:
        if "vent_area" not in self.model_fields_set:
            for key in ("control", "schedule"):
                yield key, "there is no `vent_area`"

    def claims(self, building: Building) -> list[SurfaceClaim]:
        return [SurfaceClaim(self.zone, "surface", self.surface, "cover")]

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        if error := model.layout.lacks(self.zone, self.surface, outdoors=True):
            yield "surface", error
            return
        wall = model.layout.surfaces[self.zone][self.surface]
        if not 45 <= wall.tilt <= 100:
            yield "surface", f'"{wall.name}" has a tilt of {wall.tilt:g}. Choose a wall.'
        elif wall.opaque_area < 1e-4:
            yield "surface", f'"{wall.name}" is all window. Choose another.'
        elif 2 * self.vent_area > wall.opaque_area:
            yield "vent_area", f"twice over is more than the wall's {wall.opaque_area:g} m2."

    def build(self, builder: ComponentBuilder) -> Iterator[SolarFacadeState]:
        glazing = builder.building.glazings[self.glazing]
        glass, height = glazing_model(glazing), builder.building.layout.heights[self.zone]
        back_absorbed = glass.back_absorbed_outer + glass.back_absorbed_inner
        parts = opaque_parts(builder.thermal_surfaces, self.zone, self.surface)
        keys = [key for key in parts if builder.thermal_surfaces[key].area]
        for key, weight in area_shares(builder.thermal_surfaces, keys):
            surface = builder.thermal_surfaces[key]
            reflected = 1 - surface.outside.absorptance
            # Light goes back and forth between the wall and the glass.
            passes = 1 / max(1 - reflected * (1 - glass.back_transmittance - back_absorbed), 1e-9)
            parallel = 1 / (1 / surface.outside.emissivity + 1 / glass.inside_emissivity - 1)
            rise = self.height or height * math.sin(math.radians(surface.host.tilt))
            cavity = CavityState(
                shut=VentPosition(),
                surface=builder.surface(key),
                glazing=builder.glazing(surface.host, glazing),
                area=surface.area,
                height=rise,
                section=self.gap * surface.area / rise,
                vent_area=weight * self.vent_area,
                absorptance=surface.outside.absorptance * passes,
                back_inner=reflected * passes * glass.back_absorbed_inner,
                back_outer=reflected * passes * glass.back_absorbed_outer,
                emissivity=glass.outside_emissivity,
                c_glass=window_convection(90, rise, warm=False)[1],
                exchange_factor=STEFAN_BOLTZMANN * parallel,
            )
            fields = self.stream_fields(builder)
            # Its schedule sets the vents' area, and not their time.
            fields["heater"].schedule = fields["cooler"].schedule = Signal(value=1.0)
            for way, job in (("circulation", "heater"), ("chimney", "cooler")):
                fields[way] = Vents(position=VentPosition(), controller=fields[job])
            yield SolarFacadeState(**fields, cavity=cavity, weight=weight)
