"""Insulation that is drawn over a roof, a roof pond or a wall, or over windows as shutters."""

from collections.abc import Iterator
from typing import Literal

from thermosim.components.base import BuildingModel, Stage, SurfaceClaim
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.control_rule import ControlRule, ControlRuleState, rule_state
from thermosim.components.passive.cover import Cover, CoverState
from thermosim.envelope.surfaces import area_shares, opaque_parts
from thermosim.geometry.building import Building
from thermosim.inputs.building.constructions import Finish, Resistance
from thermosim.inputs.constraints import r_value_warnings
from thermosim.inputs.fields import KeyedMessage, Omissible
from thermosim.state.record import output
from thermosim.state.simulation import SimulationState


class MovableInsulationState(CoverState):
    control: ControlRuleState

    surface_temperature: float = output("degC", "outer face of what it covers")
    surface_loss: float = output("W", "heat that this face gives off")

    def refresh(self, state: SimulationState) -> None:
        if self.control.active and state.clock.step_in_hour == 0:
            self.aim = self.control.direction(self.zone)
            self.called = self._opening_helps(state.outdoor_temperature)
        self.position = 0.0 if self.called else self.scheduled
        if self.on_window:
            self.dim_window(0.0)
        self.cover_surface(state, 0.0)

    def commit(self, state: SimulationState) -> None:
        surface = self.surface
        self.closed += self.weight * self.position
        self.surface_temperature += self.weight * surface.outer_temperature
        self.surface_loss -= surface.area * surface.outer_flux(state.outdoor_temperature)

    def _opening_helps(self, outdoor: float) -> bool:
        """Tell whether the bare surface would lose unwanted heat, or gain heat that is wanted."""
        surface, air = self.surface, self.zone.air_temperature
        sol_air = (surface.outer_source + surface.h_outer_air * outdoor) / surface.h_outer
        lead = sol_air - surface.outer_temperature
        if self.on_window:
            across = 1.0 / surface.h_outer + 1.0 / surface.conductance
            through = across + 1.0 / (surface.h_conv + surface.h_rad)
            light = (self.window.beam + self.window.diffuse) / surface.area
            lead = sol_air + across * surface.pane_solar + through * light - air
        return self.aim * lead > self.control.min_difference


class MovableInsulation(Cover):
    """An opaque layer without mass. Give `surface` or `windows`."""

    type: Literal["movable_insulation"]
    surface: Omissible[str] = None
    """The name of the surface that it covers, which must face outdoors. If that surface has a roof
    pond, the cover lies over the pond."""
    resistance: Resistance
    """The cover's thermal resistance, with any air that it traps, m2K/W."""
    outside: Omissible[Finish] = None
    """The finish of the cover's outer face. Left out, that of the surface's construction."""
    control: Omissible[ControlRule] = None
    """Opens the cover, for an hour at a time, while the uncovered surface would cool a zone that is
    too warm, or warm one that is too cold."""

    record_type = MovableInsulationState
    stage = Stage.COVER

    def warnings(self) -> Iterator[KeyedMessage]:
        return r_value_warnings("resistance", self.resistance)

    def claims(self, building: Building) -> list[SurfaceClaim]:
        if self.surface is None:
            return super().claims(building)
        return [SurfaceClaim(self.zone, "surface", self.surface, "cover")]

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        yield from super().errors(model, name)
        if (self.surface is None) != bool(self.windows):
            yield "", "needs either a `surface` or `windows` to cover, but not both."
        elif self.surface is not None:
            error = model.layout.lacks(self.zone, self.surface, outdoors=True)
            if error:
                yield "surface", error

    def build(self, builder: ComponentBuilder) -> Iterator[MovableInsulationState]:
        keys = [(self.zone, "window", name) for name in self.covered_windows(builder.building)]
        keys = keys or opaque_parts(builder.thermal_surfaces, self.zone, str(self.surface))
        for key, weight in area_shares(builder.thermal_surfaces, keys):
            beneath = builder.building.constructions[
                builder.thermal_surfaces[key].host.construction
            ]
            finish = self.outside or beneath.outside
            yield MovableInsulationState(
                **self.cover_fields(builder, key, weight),
                control=rule_state(self.control, builder),
                resistance=self.resistance,
                absorptance=finish.absorptance,
                emissivity=finish.emissivity,
                roughness=finish.roughness_multiplier,
            )
