"""A blind outside or inside windows."""

from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.base import BuildingModel, Stage, SurfaceClaim
from thermosim.components.builder import ComponentBuilder
from thermosim.components.passive.cover import Cover, CoverState, WindowNames
from thermosim.envelope.surfaces import area_shares
from thermosim.envelope.windows.glazing import glazing_model
from thermosim.geometry.building import Building
from thermosim.inputs.fields import (
    Fraction,
    InputTable,
    KeyedMessage,
    Omissible,
    Setpoint,
    UsualRange,
    number,
)
from thermosim.state.record import UNLIMITED, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState


class BlindState(CoverState):
    outdoors: bool
    transmittance: float
    kept: float  # the share of the light that it stops which warms the room's air
    irradiance_above: float  # W/m2
    cool_above: Signal
    stopped: float = 0.0  # W
    heat: float = 0.0

    sun_kept_out: float = output("W", "transmitted sun that it keeps out", "sun kept out")

    def refresh(self, state: SimulationState) -> None:
        if state.clock.step_in_hour == 0:
            warm = self.zone.starting_air_temperature > self.cool_above.value - 1e-6
            if self.cool_above.value > -UNLIMITED:
                self.aim, warm = -1.0, warm and not self.zone.opposes(-1.0)
            self.called = warm and state.hourly_value(self.irradiance) > self.irradiance_above
        self.position = self.scheduled if self.called else 0.0
        self.stopped = self.dim_window(self.transmittance)
        self.heat = self.kept * self.stopped
        if self.outdoors:
            self.cover_surface(state, self.transmittance)

    def act(self, state: SimulationState) -> None:
        self.zone.add_convective_heat(self.heat)

    def commit(self, state: SimulationState) -> None:
        self.zone.count_gain(self.heat)
        self.closed += self.weight * self.position
        self.sun_kept_out += self.stopped - self.heat


class SunRule(InputTable):
    """Closes a blind, for an hour at a time, while both conditions hold."""

    irradiance_above: Annotated[float, number(ge=0, le=2000), UsualRange(5, 1400, "W/m2")] = 150
    """The blind closes only while the irradiance on the window is above this, W/m2."""
    cool_above: Omissible[Setpoint] = None
    """The blind closes only while the zone's air is above this, degC. Left out, the sun alone
    decides."""


class Blind(Cover):
    """A blind. Outside, what it absorbs is lost to the weather; inside, it warms the air."""

    type: Literal["blind"]
    windows: WindowNames = ()
    """The names of the windows. Left out, all of the zone's."""
    position: Literal["outside", "inside"] = "outside"
    """On which side of the glass it hangs."""
    transmittance: Fraction = 0.1
    """The solar transmittance when closed. The light that passes is diffuse."""
    reflectance: Omissible[Fraction] = None
    """The solar reflectance. Left out, half of the light that is not transmitted."""
    resistance: Annotated[float, number(ge=0, le=100), UsualRange(0, 2, "m2K/W")] = 0
    """The thermal resistance of an outside blind that closes tightly, with the air behind it,
    m2K/W. 0 for a blind that air flows around."""
    control: Omissible[SunRule] = None
    """Left out, it follows its schedule alone."""

    record_type = BlindState
    stage = Stage.BLIND

    def covered_windows(self, building: Building) -> tuple[str, ...]:
        return super().covered_windows(building) or tuple(building.zones[self.zone].windows)

    def claims(self, building: Building) -> list[SurfaceClaim]:
        # A surface has room for one resistance, so a tight blind also takes the place of shutters.
        as_cover = super().claims(building)
        as_blind = [claim._replace(place="blind") for claim in as_cover]
        return as_blind + as_cover if self.resistance else as_blind

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        yield from super().errors(model, name)
        if not self.covered_windows(model):
            yield "zone", "has no window to cover."
        if self.transmittance + (self.reflectance or 0) > 1:
            yield "reflectance", "and the transmittance add up to more than 1."
        if self.resistance and self.position == "inside":
            yield "resistance", "is for an outside blind. Remove it."

    def build(self, builder: ComponentBuilder) -> Iterator[BlindState]:
        blocked = 1 - self.transmittance
        reflectance = blocked / 2 if self.reflectance is None else self.reflectance
        keys = [(self.zone, "window", name) for name in self.covered_windows(builder.building)]
        for key, weight in area_shares(builder.thermal_surfaces, keys):
            escaping = (
                reflectance
                * glazing_model(builder.thermal_surfaces[key].glazing).back_transmittance
            )
            inside = self.position == "inside"
            yield BlindState(
                **self.cover_fields(builder, key, weight),
                outdoors=not inside,
                kept=1 - escaping / blocked if inside and blocked else 0.0,
                transmittance=self.transmittance,
                resistance=self.resistance,
                absorptance=blocked - reflectance,
                emissivity=0.9,
                roughness=1.0,
                irradiance_above=self.control.irradiance_above if self.control else -UNLIMITED,
                cool_above=builder.signal("control.cool_above", -UNLIMITED, switches=True),
            )
