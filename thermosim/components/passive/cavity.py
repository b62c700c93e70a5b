"""The glass and the air gap in front of a wall, which hold no heat. Coefficients are in W/m2K."""

from thermosim.physics.convection import laminar_convection, natural_convection, tarp_coefficients
from thermosim.physics.openings import stack_flow
from thermosim.physics.pipe_flow import mean_temperature_fraction
from thermosim.physics.radiation import linearised_radiation
from thermosim.state.record import Record
from thermosim.state.simulation import SimulationState
from thermosim.state.surface import INITIAL_TEMPERATURE, GlazingState, SurfaceState

_VERTICAL = tarp_coefficients(0.0)[0]
_PER_SPEED = 4.0  # W/m2K for each m/s in a ventilated cavity (ISO 15099, 7.4)
_FLOW_TRIALS = 3
_NEAR_ENOUGH = 2.0  # K between the wall for which the coefficients are found, and the one to come


class VentPosition(Record):
    """The cavity's coefficients with its vents shut, or with them open."""

    h_wall: float = 0.0  # to the cavity's air
    h_glass: float = 0.0
    h_vent: float = 0.0  # from the cavity's mean air to its inlet
    # The wall gains source + h_outer_air x outdoors + h_inlet x inlet - h_outer x its own degC.
    source: float = 0.0  # W/m2
    h_outer_air: float = 0.0
    h_inlet: float = 0.0
    h_outer: float = 0.0
    # These spare the steps their divisions.
    per_determinant: float = 0.0  # of the equations of the glass and the air
    wall_response: float = 0.0  # m2K/W of the wall's outer face, within a step


class CavityState(Record):
    surface: SurfaceState
    glazing: GlazingState
    shut: VentPosition
    area: float
    height: float  # m between the vents
    section: float  # m2 of the cavity, across the flow
    vent_area: float
    absorptance: float  # the shares of the transmitted light that end in the wall
    back_inner: float  # and in the glass's inner and outer face
    back_outer: float
    emissivity: float  # of the glass's outer face
    exchange_factor: float  # W/m2K4, between the wall and the glass
    c_glass: float  # of laminar convection on the glass

    # degC, as last found.
    wall: float = INITIAL_TEMPERATURE
    air: float = INITIAL_TEMPERATURE
    glass_inner: float = INITIAL_TEMPERATURE
    glass_outer: float = INITIAL_TEMPERATURE

    wall_solar: float = 0.0  # W/m2 absorbed in the wall
    pane_solar: float = 0.0  # and at the glass's inner face
    h_pane: float = 0.0
    outer_to_inner: float = 0.0  # the share of the outer sources that passes the glass
    # The weather, as the glass's inner face feels it.
    h_skin: float = 0.0
    h_skin_air: float = 0.0
    skin_source: float = 0.0
    h_rad: float = 0.0  # across the cavity
    h_wall_natural: float = 0.0
    h_glass_natural: float = 0.0

    def meet_weather(self, state: SimulationState) -> None:
        """Find the hour's sun, and the coefficients with the vents shut."""
        surface, glazing, outdoor = self.surface, self.glazing, state.outdoor_temperature
        light = state.hourly_value(glazing.beam) + state.hourly_value(glazing.diffuse)
        solar = state.hourly_value(glazing.absorbed_outer) + self.back_outer * light
        self.wall_solar = self.absorptance * light
        self.pane_solar = state.hourly_value(glazing.absorbed_inner) + self.back_inner * light
        # A wall with a light face follows the sun at once, so look ahead to where that takes it.
        for attempt in range(2):
            if attempt > 0:
                ahead = self.wall_behind(self.shut, outdoor, 0.0)
                if abs(ahead - self.wall) < _NEAR_ENOUGH:
                    break
                self.follow(ahead, outdoor, 0.0, self.shut, 0.0)
            surface.expose_skin(
                state.weather, outdoor, self.glass_outer, solar, self.emissivity, 1.0
            )
            self.h_pane = glazing.conductance(self.glass_inner, self.glass_outer)
            passed = self.outer_to_inner = self.h_pane / (self.h_pane + surface.h_outer)
            self.h_skin, self.h_skin_air = passed * surface.h_outer, passed * surface.h_outer_air
            self.skin_source = passed * surface.outer_source + self.pane_solar
            self.h_rad = self.exchange_factor * linearised_radiation(self.wall, self.glass_inner)
            self.h_wall_natural = natural_convection(self.wall - self.air, _VERTICAL, _VERTICAL)
            excess = self.glass_inner - self.air
            self.h_glass_natural = laminar_convection(excess, self.c_glass, self.c_glass)
            self._set_flow(self.shut, 0.0, 0.0)

    def find_flow(
        self,
        state: SimulationState,
        vents: VentPosition,
        opening: float,
        room: float,
        beside: float,
    ) -> float:
        """Return the m3/s at which buoyancy against air at `beside` balances the vents' loss."""
        outdoor, area = state.outdoor_temperature, opening * self.vent_area
        if area == 0.0:
            return 0.0
        still = self.solve(
            self.shut, self.wall_behind(self.shut, outdoor, room), outdoor, room, 1.0
        )
        flow = stack_flow(area, self.height, max(still[1], room), beside)
        if flow == 0.0:
            return 0.0
        # The flow cools the cavity, which slows it. This mean of the two is nearly the answer.
        for trial in range(_FLOW_TRIALS + 1):
            self._set_flow(vents, flow, state.weather.air_capacity)
            if trial < _FLOW_TRIALS:
                wall = self.wall_behind(vents, outdoor, room)
                air = self.solve(vents, wall, outdoor, room, 1.0)[1]
                flow = 0.25 * flow + 0.75 * stack_flow(area, self.height, air, beside)
        return flow

    def admittance(self, vents: VentPosition) -> float:
        """Return the W/m2 that warm the wall's outer face by 1 K within a step."""
        return self.surface.conductance + self.surface.outer_storage + vents.h_outer

    def wall_behind(self, vents: VentPosition, outdoor: float, room: float) -> float:
        """Return the degC that the wall's outer face will reach in this step."""
        surface = self.surface
        gained = vents.source + vents.h_outer_air * outdoor + vents.h_inlet * room
        gained += surface.outer_history + surface.conductance * surface.inner_temperature
        return gained * vents.wall_response

    def follow(
        self, wall: float, outdoor: float, room: float, vents: VentPosition, share: float
    ) -> None:
        """Set the temperatures in front of this wall, with the vents open for this share."""
        glass, air = self.solve(self.shut, wall, outdoor, room, 1.0)
        if share > 0.0:
            moving = self.solve(vents, wall, outdoor, room, 1.0)
            glass, air = glass + share * (moving[0] - glass), air + share * (moving[1] - air)
        self.wall, self.glass_inner, self.air = wall, glass, air
        from_outside = self.skin_source - self.pane_solar + self.h_skin_air * outdoor
        self.glass_outer = from_outside / self.h_pane + self.outer_to_inner * glass

    def solve(
        self, vents: VentPosition, wall: float, outdoor: float, inlet: float, sunlit: float
    ) -> tuple[float, float]:
        """Return the glass's inner face and the cavity's air. With `sunlit` 0, no sun or sky."""
        to_glass = sunlit * self.skin_source + self.h_skin_air * outdoor + self.h_rad * wall
        to_air = vents.h_wall * wall + vents.h_vent * inlet
        glass = self.h_skin + vents.h_glass + self.h_rad
        air = vents.h_glass + vents.h_wall + vents.h_vent
        return (
            (air * to_glass + vents.h_glass * to_air) * vents.per_determinant,
            (vents.h_glass * to_glass + glass * to_air) * vents.per_determinant,
        )

    def _set_flow(self, vents: VentPosition, flow: float, air_capacity: float) -> None:
        """Set a position's coefficients for a flow in m3/s."""
        forced, capacity_rate = _PER_SPEED * flow / self.section, flow * air_capacity
        vents.h_wall, vents.h_glass = self.h_wall_natural + forced, self.h_glass_natural + forced
        vents.h_vent = 0.0
        if flow > 0.0:
            units = self.area * (vents.h_wall + vents.h_glass) / capacity_rate
            vents.h_vent = capacity_rate / (self.area * mean_temperature_fraction(units))
        glass = self.h_skin + vents.h_glass + self.h_rad
        air = vents.h_glass + vents.h_wall + vents.h_vent
        vents.per_determinant = 1.0 / (glass * air - vents.h_glass * vents.h_glass)
        vents.source = self.wall_solar + self._wall_flux(vents, 0.0, 0.0, 0.0, 1.0)
        vents.h_outer_air = self._wall_flux(vents, 0.0, 1.0, 0.0, 0.0)
        vents.h_inlet = self._wall_flux(vents, 0.0, 0.0, 1.0, 0.0)
        vents.h_outer = -self._wall_flux(vents, 1.0, 0.0, 0.0, 0.0)
        vents.wall_response = 1.0 / self.admittance(vents)

    def _wall_flux(
        self, vents: VentPosition, wall: float, outdoor: float, inlet: float, sunlit: float
    ) -> float:
        glass, air = self.solve(vents, wall, outdoor, inlet, sunlit)
        return self.h_rad * (glass - wall) + vents.h_wall * (air - wall)
