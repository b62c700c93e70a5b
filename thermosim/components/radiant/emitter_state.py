"""The step of a ceiling panel or of embedded pipes: its valve, its thermostat and its heat."""

from thermosim.components.common.outputs import BOILING, FREEZING, RUNNING, UsesElectricity
from thermosim.components.common.thermostat import ThermostatState
from thermosim.physics.constants import HOUR
from thermosim.physics.fin_and_tube import film_resistance
from thermosim.physics.moist_air import dew_point_at
from thermosim.physics.pipe_flow import water_coefficient, water_viscosity
from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.plant import WaterCircuit
from thermosim.state.record import UNLIMITED, hour_share, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState
from thermosim.state.surface import SourcePlane, SurfaceState

_STALE_SURFACE = 1.0  # K: a change after which the surface's films are found anew
_ACTIVE_FOR = 24 * HOUR  # s after the pump last ran, in which the surface counts as active


class EmitterState(UsesElectricity, ThermostatState):
    surface: SurfaceState
    plane: SourcePlane
    hot: WaterCircuit
    cold: WaterCircuit
    area: float
    upward: float  # the vertical part of the normal into the room
    massive: bool = False
    capacity_rate: float  # W/K
    pump: Signal
    pump_power: float  # W

    spacing: float  # m between tubes
    tube_flow: float  # kg/s in each
    inner_diameter: float
    joint_resistance: float  # mK/W, of a metre of the tube's wall and its bond
    tube_resistance: float = 0.0  # the same with the water's film
    film_temperature: float = -UNLIMITED  # of the water for which that was found
    water_resistance: float = 0.0  # K/W from the inlet to the plane
    # The surface's excess over the room for 1 K of the water's: at the inlet, and as a mean.
    edge_ratio: float = 0.0
    mean_ratio: float = 0.0
    inlet_rise: float = 0.0  # K by which the first leads the second, for each watt
    refreshed_surface: float = 0.0  # degC when the films were last found

    hot_supply: Signal
    cold_supply: Signal
    surface_max: float
    surface_min: float
    dew_margin: float
    hot_water: float = 0.0  # degC after the mixing valve
    cold_water: float = 0.0
    zone_dew_point: float = 0.0
    surroundings: float = 0.0  # the air and the radiant node, weighted by the surface's films
    previous_node: float = 0.0
    dew_raised: bool = False  # why the valve departs from the supply temperature
    clipped_hot: bool = False
    clipped_cold: bool = False
    idle_seconds: float = _ACTIVE_FOR  # since the pump last ran

    running: float = RUNNING
    surface_temperature: float = output("degC", "mean temperature of the active surface")
    supply_temperature: float = output("degC", "water going in, or at rest")
    return_temperature: float = output("degC", "water coming out, or at rest")
    dew_point: float = output("degC", "dew point of the zone's air")
    far_side_loss: float = output("W", "heat leaving by the far side of the construction")
    dew_limited: float = hour_share(
        "with cooling held back by the dew point", "held back by the dew point"
    )
    surface_limited: float = hour_share(
        "held back by a surface limit", "held back by its surface limit"
    )
    capacity_limited: float = hour_share(
        "with a setpoint missed for other causes", "short of capacity"
    )
    condensation: float = hour_share("with condensation", "condensation", "water condenses on it")
    freezing: float = FREEZING
    boiling: float = BOILING

    @property
    def is_active(self) -> bool:
        """Whether the surface still counts as heated or cooled."""
        return self.idle_seconds < _ACTIVE_FOR

    def update_tube_resistance(self) -> None:
        """Set the resistance of a metre of tube, with the viscosity of the water supplied."""
        air = self.zone.air_temperature
        cools = self.cooler.setpoint.value - air < air - self.heater.setpoint.value
        water = self.cold_supply.value if cools else self.hot_supply.value
        if abs(water - self.film_temperature) > 0.1:
            self.film_temperature = water
            film = water_coefficient(self.tube_flow, self.inner_diameter, water_viscosity(water))
            self.tube_resistance = self.joint_resistance + film_resistance(
                self.inner_diameter, film
            )
        self.refreshed_surface = self.surface.inner_temperature

    def prepare(self, state: SimulationState) -> None:
        """Mix the water to the temperatures that keep the surface within its limits."""
        zone, h_conv, h_rad = self.zone, self.surface.h_conv, self.surface.h_rad
        self.previous_node = zone.radiant_node_temperature
        weighted = h_conv * zone.air_temperature + h_rad * self.previous_node
        room = self.surroundings = weighted / (h_conv + h_rad)
        self.zone_dew_point = dew_point_at(zone.humidity_ratio, state.weather.pressure)
        dry = self.zone_dew_point + self.dew_margin

        hottest = room + (self.surface_max - room) / self.mean_ratio
        coldest = room + (self.surface_min - room) / self.mean_ratio
        driest = room + (dry - room) / self.edge_ratio
        if self.massive:
            # A slab goes on past a limit after the water has been mixed to it: stop the pump too.
            surface = self.surface.inner_temperature
            hottest = -UNLIMITED if surface >= self.surface_max else hottest
            coldest = UNLIMITED if surface <= self.surface_min else coldest
            driest = UNLIMITED if surface <= dry else driest

        hot, cold = self.hot_supply.value, self.cold_supply.value
        self.hot_water, self.cold_water = min(hot, hottest), max(cold, coldest, driest)
        self.clipped_hot = hottest < hot
        self.dew_raised = driest > cold and driest >= coldest
        self.clipped_cold = coldest > cold and not self.dew_raised

        pump, heater, cooler = self.pump.value, self.heater, self.cooler
        # One surface does one job at a time.
        heater.forced = 0.0 if cooler.is_on else AUTOMATIC
        cooler.forced = 0.0 if heater.is_on else AUTOMATIC
        if pump != AUTOMATIC:
            heater.forced, cooler.forced = max(pump, 0.0), max(-pump, 0.0)

    def act(self, state: SimulationState) -> None:
        self._feed(self.heater, self.hot, self.hot_water)
        self._feed(self.cooler, self.cold, self.cold_water)

    def _feed(self, controller: Controller, circuit: WaterCircuit, water: float) -> None:
        """Tell a controller what this water gives the plane, and how the plane warms the zone."""
        if not controller.can_run:
            return
        zone, plane, sign = self.zone, self.plane, controller.direction
        controller.to_air = plane.coupling * self.surface.air_coupling
        controller.to_node = plane.coupling * self.surface.node_coupling
        controller.idle_offset = plane.free_temperature
        conductance = self.area / (self.area * self.water_resistance + plane.step_resistance)
        if conductance > self.capacity_rate:
            # The water can leave beyond the plane's mean temperature, but not the room's too.
            idle = controller.idle_temperature(zone.previous_air_temperature, self.previous_node)
            reach = sign * (water - self.surroundings) / max(sign * (water - idle), 1e-9)
            conductance = min(conductance, self.capacity_rate * max(reach, 1.0))
        circuit.feed(controller, water, conductance)

    def draw(self, state: SimulationState) -> None:
        self.hot.serve(self.heater)
        self.cold.serve(self.cooler)
        self.plane.heat = self.plane.adjacent.heat = self.heat / self.area

    def commit(self, state: SimulationState) -> None:
        heater, cooler = self.heater, self.cooler
        surface = edge = inlet = outlet = self.surface.inner_temperature
        running = self.hot.running + self.cold.running
        if running > 0.0:
            water = self.hot if self.hot.running >= self.cold.running else self.cold
            inlet, outlet = water.supply_temperature, water.return_temperature
            if self.massive:
                edge += self.inlet_rise * self.capacity_rate * (inlet - outlet)
            else:
                edge = self.surroundings + self.edge_ratio * (inlet - self.surroundings)
            self.running += running
            self.use_electricity(state, running * self.pump_power)
            self.hot.count(heater.heat)
            self.cold.count(cooler.heat)

        missed = self.unmet
        self.count_service()
        if cooler.is_wide_open and self.dew_raised:
            self.dew_limited += cooler.share
        elif cooler.is_wide_open and self.clipped_cold:
            self.surface_limited += cooler.share
        elif heater.is_wide_open and self.clipped_hot:
            self.surface_limited += heater.share
        else:
            self.capacity_limited += self.unmet - missed

        self.surface_temperature += surface
        self.supply_temperature += inlet
        self.return_temperature += outlet
        self.dew_point += self.zone_dew_point
        self.far_side_loss -= self.area * self.surface.outer_flux(state.outdoor_temperature)
        self.condensation += edge < self.zone_dew_point and (self.heat < 0.0 or self.massive)
        self.freezing += min(inlet, outlet) < 0.0
        self.boiling += inlet > 100.0
        self.idle_seconds = 0.0 if running > 0.0 else self.idle_seconds + state.clock.step_seconds
        if self.is_active and abs(surface - self.refreshed_surface) > _STALE_SURFACE:
            state.films_stale = True
