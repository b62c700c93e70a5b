"""What blinds, shutters and movable insulation share: a layer that can be drawn over a surface."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from thermosim.components.base import BuildingModel, Component, SurfaceClaim
from thermosim.components.builder import ComponentBuilder
from thermosim.envelope.surfaces import SurfaceKey
from thermosim.errors import suggestion
from thermosim.geometry.building import Building
from thermosim.inputs.fields import KeyedMessage, ScheduledFraction, ZoneName
from thermosim.state.record import UNUSED, hour_share
from thermosim.state.signal import HourlySeries, Signal
from thermosim.state.simulation import ComponentState, SimulationState
from thermosim.state.surface import SurfaceState, WindowState
from thermosim.state.zone import ZoneState

WindowNames = Annotated[tuple[str, ...], Field(max_length=10_000)]


class FollowsSchedule(ComponentState):
    """A part of the envelope that moves, so that the films must be found anew when it does."""

    schedule: Signal
    scheduled: float = 0.0  # the schedule's value when they last were

    def watch(self, state: SimulationState) -> None:
        if self.schedule.value != self.scheduled:
            self.scheduled, state.films_stale = self.schedule.value, True


class CoverState(FollowsSchedule):
    """A cover over one surface."""

    zone: ZoneState
    surface: SurfaceState
    on_window: bool
    window: WindowState
    irradiance: HourlySeries
    weight: float  # this surface's share of all that the component covers
    resistance: float  # m2K/W
    absorptance: float  # of its outer face
    emissivity: float
    roughness: float
    position: float = 0.0  # 1 when closed
    called: bool = False  # by its control, for this hour
    aim: float = 0.0  # 1 if that is to warm the zone, and -1 if to cool it
    # The outer face's `h_outer`, `h_outer_air` and `outer_source`, at the last refresh.
    h_skin: float = 0.0
    h_skin_air: float = 0.0
    skin_source: float = 0.0

    closed: float = hour_share("closed", "closed")

    def watch(self, state: SimulationState) -> None:
        FollowsSchedule.watch(self, state)
        if self.called and self.aim * self.zone.load < 0.0:  # a thermostat now works against it
            self.called, state.films_stale = False, True

    def dim_window(self, transmittance: float) -> float:
        """Let the closed part pass this share of the light, scattered. Return the W it stops."""
        window, zone = self.window, self.zone
        beam, diffuse = self.position * window.beam, self.position * window.diffuse
        change = transmittance * (beam + diffuse) - diffuse
        window.beam -= beam
        zone.beam -= beam
        window.diffuse += change
        zone.diffuse += change
        return beam - change

    def cover_surface(self, state: SimulationState, transmittance: float) -> None:
        """Put the closed part's resistance, which has no mass, between surface and weather."""
        surface, closed, outdoor = self.surface, self.position, state.outdoor_temperature
        h_outer, h_air, source = surface.h_outer, surface.h_outer_air, surface.outer_source
        solar, passed = surface.outer_solar, 1.0 - closed * (1.0 - transmittance)
        behind = solar * transmittance
        surface.pane_solar *= passed
        surface.outer_solar *= passed  # what is left for a blind behind this cover to stop
        bare = surface.uncovered = 1.0 - closed
        if self.resistance == 0.0:
            surface.outer_source -= closed * (solar - behind)
            return

        drive = self.skin_source + self.h_skin_air * outdoor
        skin = surface.outer_temperature + self.resistance * drive
        skin /= 1.0 + self.resistance * self.h_skin
        absorbed = self.absorptance * state.hourly_value(self.irradiance)
        surface.expose_skin(state.weather, outdoor, skin, absorbed, self.emissivity, self.roughness)
        self.h_skin, self.h_skin_air = surface.h_outer, surface.h_outer_air
        self.skin_source = surface.outer_source
        through = closed / (1.0 + self.resistance * self.h_skin)
        surface.h_outer = bare * h_outer + through * self.h_skin
        surface.h_outer_air = bare * h_air + through * self.h_skin_air
        surface.outer_source = bare * source + through * self.skin_source + closed * behind


class Cover(Component):
    """The keys of a layer that is drawn over windows or a surface."""

    zone: ZoneName
    """The zone whose windows or surface it covers."""
    windows: WindowNames = ()
    """The names of the windows."""
    schedule: ScheduledFraction = 1
    """The share that is closed: 0 is open, and 1 is fully closed. With `control`, it is the most
    that may be closed."""

    def covered_windows(self, building: Building) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.windows))

    def sizes(self, building: Building) -> dict[str, float]:
        windows = map(building.zones[self.zone].windows.__getitem__, self.covered_windows(building))
        return {"area": sum(one.width * one.height for one in windows)} | super().sizes(building)

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        known = model.zones[self.zone].windows
        for window in self.windows:
            if window not in known:
                yield "windows", f'the zone has no window "{window}". {suggestion(window, known)}'

    def claims(self, building: Building) -> list[SurfaceClaim]:
        windows = self.covered_windows(building)
        return [SurfaceClaim(self.zone, "windows", window, "cover") for window in windows]

    def cover_fields(
        self, builder: ComponentBuilder, key: SurfaceKey, weight: float
    ) -> dict[str, Any]:
        on_window = key[1] == "window"
        return {
            "zone": builder.zone(self.zone),
            "schedule": builder.signal("schedule", switches=True),
            "surface": builder.surface(key),
            "on_window": on_window,
            "window": builder.window(key) if on_window else UNUSED,
            "irradiance": builder.irradiance_on(builder.thermal_surfaces[key].host),
            "weight": weight,
        }
