"""A wall, pane or frame in the time loop. Its heat balances are per m2.

Coefficients (`h_`) are in W/m2K. Sources, histories and solar terms are in W/m2.
"""

from __future__ import annotations

from typing import ClassVar

from thermosim.physics.constants import STEFAN_BOLTZMANN
from thermosim.physics.convection import MIN_H_CONV, doe2_convection, natural_convection
from thermosim.physics.primitives import select
from thermosim.physics.radiation import linearised_radiation
from thermosim.state.record import UNUSED, Blocks, Record, Shared
from thermosim.state.signal import HourlySeries, Signal
from thermosim.state.weather import WeatherHour

INITIAL_TEMPERATURE = 20.0  # degC of every wall and zone, before the warm-up
# The axes of a glazing's table of conductance, as first, last and count: the mean of its two
# faces in degC, and the inner face less the outer in K.
GLASS_MEANS, GLASS_DROPS = (-50.0, 110.0, 17), (-60.0, 80.0, 36)
_ROWS, _COLUMNS = GLASS_MEANS[2], GLASS_DROPS[2]
# The first value, the steps per kelvin and the last place to interpolate from, of each axis.
_MEANS, _DROPS = (
    (first, (count - 1) / (last - first), count - 1.000001)
    for first, last, count in (GLASS_MEANS, GLASS_DROPS)
)


class WallMode(Record):
    """One mode of a wall's transient conduction. See `envelope.conduction.SteppedWall`."""

    interleaved: ClassVar[bool] = True

    amplitude: float
    decay: float  # the share of the amplitude that outlasts a step
    outer_gain: float  # the amplitude's rise for a unit of input at each face
    inner_gain: float
    outer_reading: float  # each face's history for a unit of amplitude
    inner_reading: float
    heat_content: float  # J/m2 for a unit of amplitude
    plane_gain: float
    plane_reading: float


class SurfaceState(Record):
    """A surface with one inner and one outer temperature. The defaults fill an empty lane.

    `ComponentBuilder.surface` gives it. A component can read `inner_temperature` and
    `outer_temperature` [degC] and `area` [m2]. In `refresh` it can change the inner face's `h_conv`
    [W/m2K], and the outer face's `h_outer`, `h_outer_air` [W/m2K] and `outer_source` [W/m2].

    Examples
    --------
    A face at 12 degC, in air at 10 degC:

    >>> from thermosim.extend import SurfaceState
    >>> SurfaceState(h_outer=20.0, h_outer_air=20.0, outer_temperature=12.0).outer_flux(10.0)
    -40.0
    """

    interleaved: ClassVar[bool] = True

    # Read at every step. The flux into the outer face is
    # outer_source + h_outer_air x outdoor temperature - h_outer x outer_temperature.
    outer_source: float = 0.0
    h_outer_air: float = 0.0
    h_outer: float = 0.0
    outer_history: float = 0.0  # the conduction that the wall's past still causes
    inner_history: float = 0.0
    inner_solar: float = 0.0
    h_conv: float = 0.0  # from the inner face to the zone's air
    h_rad: float = 0.0  # from the inner face to the zone's radiant node
    outer_response: float = 0.0  # K for each W/m2 at the outer face
    inner_response: float = 0.0
    outer_to_inner: float = 0.0  # the share of the outer sources that reaches the inner face
    # The inner face is at base_temperature + air_coupling x air + node_coupling x radiant node.
    base_temperature: float = 0.0
    air_coupling: float = 0.0
    node_coupling: float = 0.0
    air_share: float = 0.0  # m2: the two couplings times the area
    node_share: float = 0.0
    h_outer_reference: float = 0.0  # the films between which the wall was reduced to modes
    film_correction: float = 0.0  # the inner reference film less the real one
    inner_temperature: float = INITIAL_TEMPERATURE
    outer_temperature: float = INITIAL_TEMPERATURE
    # Each face's history for a unit of input at the inner and at the outer face, over all modes.
    inner_by_inner: float = 0.0
    inner_by_outer: float = 0.0
    outer_by_inner: float = 0.0
    outer_by_outer: float = 0.0
    outer_flux_sum: float = 0.0  # over the steps since the films were refreshed
    modes: Blocks[WallMode]  # those of its whole block

    # Read when the films are refreshed.
    area: float = 0.0
    h_inner_reference: float = 0.0
    conductance: float = 1.0
    outer_storage: float = 0.0
    inner_storage: float = 0.0
    outer_solar: float = 0.0
    pane_solar: float = 0.0  # absorbed in the glass, and assigned to its inner face
    beam_share: float = 0.0  # 1/m2, of each kind of light in the zone
    diffuse_share: float = 0.0
    scattered_share: float = 0.0
    outward_share: float = 0.0  # of the scattered light, absorbed in the glass's outer face
    # c in h = c |dT|^n, for a face that is warmer and one that is colder than the air.
    c_inner_warm: float = 0.0
    c_inner_cold: float = 0.0
    c_laminar_warm: float = 0.0
    c_laminar_cold: float = 0.0
    c_outer_warm: float = 0.0
    c_outer_cold: float = 0.0
    h_conv_min: float = MIN_H_CONV
    node_exchange: float = 0.0  # W/m2K4 to the radiant node, to the sky, and to the surroundings
    sky_exchange: float = 0.0
    air_exchange: float = 0.0
    roughness: float = 0.0
    c_windward: float = 0.0
    c_leeward: float = 0.0
    normal_north: float = 0.0
    normal_east: float = 0.0
    h_fixed: float = 1.0  # to `other_side_temperature`, in place of the weather
    other_side_temperature: float = INITIAL_TEMPERATURE
    is_window: float = 0.0
    uncovered: float = 1.0  # the share of the outer face that no movable cover hides

    def outer_flux(self, outdoor: float) -> float:
        """Return the W/m2 that went into the outer face in the step just solved."""
        return (
            self.outer_source + self.h_outer_air * outdoor - self.h_outer * self.outer_temperature
        )

    def expose(self, weather: WeatherHour, outdoor: float, temperature: float) -> None:
        """Set the outer film and source, for an exposed face at `temperature`."""
        natural = natural_convection(temperature - outdoor, self.c_outer_warm, self.c_outer_cold)
        into_wind = self.normal_north * weather.wind_north + self.normal_east * weather.wind_east
        forced = select(
            into_wind >= -1e-9, self.c_windward * weather.windward, self.c_leeward * weather.leeward
        )
        h_sky = self.sky_exchange * linearised_radiation(temperature, weather.sky_temperature)
        h_air = self.air_exchange * linearised_radiation(temperature, outdoor)
        h_air += doe2_convection(natural, forced, self.roughness)
        self.h_outer_air = h_air
        self.h_outer = h_air + h_sky + self.h_fixed
        from_sky = self.outer_solar + h_sky * weather.sky_temperature
        self.outer_source = from_sky + self.h_fixed * self.other_side_temperature

    def expose_skin(
        self,
        weather: WeatherHour,
        outdoor: float,
        temperature: float,
        solar: float,
        emissivity: float,
        roughness: float,
    ) -> None:
        """Do as `expose`, for a cover or a pane in front of it that absorbs `solar` W/m2."""
        own = self.sky_exchange, self.air_exchange, self.roughness, self.outer_solar
        ratio = STEFAN_BOLTZMANN * emissivity / (own[0] + own[1])
        self.sky_exchange, self.air_exchange = ratio * own[0], ratio * own[1]
        self.roughness, self.outer_solar = roughness, solar
        self.expose(weather, outdoor, temperature)
        self.sky_exchange, self.air_exchange, self.roughness, self.outer_solar = own


class SunlitSurface(Record):
    """An opaque surface in the sun."""

    surface: SurfaceState
    absorptance: float
    irradiance: HourlySeries


class OtherSide(Record):
    """A surface that meets a stated temperature or, while that is UNLIMITED, the soil's."""

    surface: SurfaceState
    stated_temperature: Signal
    soil_temperature: HourlySeries


class GlazingState(Record):
    """A glazing at its place in the building. Its series are in W/m2 of glass."""

    beam: HourlySeries  # transmitted
    diffuse: HourlySeries
    absorbed_outer: HourlySeries
    absorbed_inner: HourlySeries
    conductances: Shared[float]  # W/m2K, by GLASS_MEANS and GLASS_DROPS

    def conductance(self, inner: float, outer: float) -> float:
        """Return the W/m2K between its two faces at these temperatures."""
        down = min(max((0.5 * (inner + outer) - _MEANS[0]) * _MEANS[1], 0.0), _MEANS[2])
        across = min(max((inner - outer - _DROPS[0]) * _DROPS[1], 0.0), _DROPS[2])
        # Bounded again as whole numbers, since a run that has run away brings NaN here.
        row, column = min(max(int(down), 0), _ROWS - 2), min(max(int(across), 0), _COLUMNS - 2)
        table, at, right = self.conductances, row * _COLUMNS + column, across - column
        near, far = table[at], table[at + _COLUMNS]
        near += right * (table[at + 1] - near)
        far += right * (table[at + _COLUMNS + 1] - far)
        return near + (down - row) * (far - near)


class WindowState(Record):
    """A window's glass, and the sun that it lets in."""

    surface: SurfaceState
    glazing: GlazingState
    beam: float = 0.0  # W, in this hour
    diffuse: float = 0.0
    # The wall opposite, which meets the beam that clears the floor.
    far_wall: SurfaceState = UNUSED
    far_wall_cover: float = 0.0  # the share of that side which it fills: 0 if there is none
    far_wall_absorptance: float = 0.0
    clears_floor: HourlySeries  # the share of the beam that does
    far_wall_share: float = 0.0  # of this hour's beam


class SourcePlane(Record):
    """A plane inside a wall, at which pipes put heat in."""

    surface: SurfaceState
    modes: list[WallMode]
    adjacent: SourcePlane = UNUSED  # the same plane, seen from the zone on the other side
    heat: float = 0.0  # W/m2
    outer_share: float  # of that heat, which reaches each face within the step
    inner_share: float
    resistance: float  # m2K/W
    # In this step it is at free_temperature + coupling x the inner face's rise
    # + step_resistance x heat.
    free_temperature: float = 0.0
    coupling: float = 0.0
    step_resistance: float = 0.0
