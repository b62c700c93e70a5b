"""A zone in the time loop, and how a component reads it and puts heat into it."""

from thermosim.state.controller import Controller
from thermosim.state.record import Blocks, Record, output
from thermosim.state.signal import Signal
from thermosim.state.surface import INITIAL_TEMPERATURE, SurfaceState, WindowState

# What enters a zone, each summed by itself. Together they equal its `storage_rate`.
ZONE_GAINS = ("sun_gain", "window_gain", "wall_gain", "air_gain", "internal_gain", "component_gain")


class ZoneTotals(Record):
    """A zone's variables in the result."""

    air_temperature: float = output("degC", "zone air temperature")
    radiant_temperature: float = output("degC", "mean radiant temperature")
    humidity_ratio: float = output("kg kg-1", "water per dry air")
    heating_load: float = output("W", "sensible heat given by thermostat-run components")
    cooling_load: float = output("W", "sensible heat taken by thermostat-run components")
    sun_gain: float = output("W", "sun through the windows, less what is reflected back out")
    window_gain: float = output("W", "other heat in through windows and frames")
    wall_gain: float = output("W", "heat into the far side of walls, roofs and floors")
    air_gain: float = output("W", "heat in by infiltration and thermal bridges")
    internal_gain: float = output("W", "sensible heat from people, lights and equipment")
    component_gain: float = output("W", "heat from all components")
    storage_rate: float = output("W", "rise of the heat held in the air and the construction")


class InternalGain(Record):
    """People, lights or equipment, at a level of 1."""

    level: Signal
    radiant_fraction: Signal
    sensible: float  # W
    moisture: float  # kg/s
    electricity: float  # W


class ZoneState(Record):
    """A zone's air, and the radiant node through which its surfaces exchange long-wave heat.

    While components `act`, it holds the temperatures that it would reach in this step with the heat
    given so far. Each addition is solved implicitly with the air and the surfaces. Its controllers
    come after that.

    Attributes
    ----------
    air_temperature : float
        degC.
    mean_radiant_temperature : float
        Of the surfaces, degC.
    humidity_ratio : float
        kg of water for each kg of dry air, at the end of the last step.

    Examples
    --------
    A zone that warms by 0.01 K for each watt within the step:

    >>> from thermosim.extend import ZoneState
    >>> zone = ZoneState(air_temperature=18.0, air_response=0.01)
    >>> zone.add_convective_heat(200.0)
    >>> zone.air_temperature
    20.0
    """

    # The linear equations of the step. The radiant node is at node_offset + node_per_air x air.
    air_temperature: float = INITIAL_TEMPERATURE
    air_response: float = 0.0  # K/W, with the air streams that have been added
    free_response: float = 0.0  # K/W, without them
    node_offset: float = INITIAL_TEMPERATURE
    node_per_air: float = 0.0
    node_response: float = 0.0  # K/W at the radiant node, if the air stood still
    air_source: float = 0.0  # W
    node_source: float = 0.0  # W
    radiant_gain: float = 0.0  # W at the radiant node from other things than surfaces
    radiant_resistance: float = 0.0  # K/W from the radiant node to the surfaces
    envelope_conductance: float = 0.0  # W/K
    previous_air_temperature: float = INITIAL_TEMPERATURE
    air_change: float = 0.0  # K, from the step before the last to the last
    refreshed_air_temperature: float = 0.0  # when the films were last found

    heat_capacity: float  # J/K of the air
    capacity_rate: float  # W/K: the same over one step
    air_mass_rate: float  # kg/s: the air's mass over one step
    stored_heat: float = 0.0  # J in the air and the walls, at the last full hour

    infiltration_ach: Signal
    flow_per_ach: float  # m3/s
    ua_bridges: float  # W/K
    infiltration_flow: float = 0.0  # kg/s
    ua_outdoors: float = 0.0  # W/K, of infiltration and thermal bridges

    internal_sensible: float = 0.0  # W
    internal_radiant: float = 0.0  # W, a part of that
    internal_moisture: float = 0.0  # kg/s
    internal_electricity: float = 0.0  # W

    load: float = 0.0  # W from thermostats in the step last solved, negative for cooling

    humidity_ratio: float
    supply_moisture: float = 0.0  # kg/s of water that components blow in
    supply_flow: float = 0.0  # kg/s of dry air

    beam: float = 0.0  # W of sun through the windows
    diffuse: float = 0.0
    scattered: float = 0.0  # W of it that is reflected into the room
    solar_gain: float = 0.0  # W of it that stays
    beam_reflected: float  # shares of each kind of light, at its first strike
    beam_escaping: float
    diffuse_reflected: float
    diffuse_escaping: float
    scattered_escaping: float

    totals: ZoneTotals
    blocks: Blocks[SurfaceState]
    windows: list[WindowState]
    gains: list[InternalGain]
    controllers: list[Controller]

    @property
    def radiant_node_temperature(self) -> float:
        return self.node_offset + self.node_per_air * self.air_temperature

    @property
    def mean_radiant_temperature(self) -> float:
        # Radiant gains lift the node above the surfaces that they flow to.
        return self.radiant_node_temperature - self.radiant_gain * self.radiant_resistance

    @property
    def starting_air_temperature(self) -> float:
        """Between steps: the degC at the next one's start, carried on from the last two's means."""
        return self.air_temperature + 0.5 * self.air_change

    def sensed_temperature(self, radiant_weight: float) -> float:
        """Return what a sensor reads [degC]: 0 is the air's temperature, and 0.5 the operative."""
        air = self.air_temperature
        if radiant_weight == 0.0:
            return air
        return air + radiant_weight * (self.mean_radiant_temperature - air)

    def sensed_response(self, radiant_weight: float, radiant_fraction: float) -> float:
        """Return that reading's rise [K] for a watt of which this fraction is radiant."""
        air = self.air_response * (1.0 - radiant_fraction * (1.0 - self.node_per_air))
        node = (self.node_response - self.radiant_resistance) * radiant_fraction
        return air + radiant_weight * (node + self.node_per_air * air - air)

    def add_convective_heat(self, heat: float) -> None:
        """Put `heat` [W] into the air."""
        self.air_temperature += heat * self.air_response

    def add_radiant_heat(self, heat: float) -> None:
        """Spread `heat` [W] over the surfaces, as the radiant part of an internal gain is."""
        self.radiant_gain += heat
        self.add_surface_heat(0.0, heat)

    def add_surface_heat(self, to_air: float, to_node: float) -> None:
        """Add the W that one of the zone's own surfaces gives, because it has been warmed."""
        self.add_convective_heat(to_air)
        self.node_offset += to_node * self.node_response
        self.add_convective_heat(to_node * self.node_per_air)

    def add_air_stream(self, capacity_rate: float, temperature: float) -> None:
        """Blow in air at `temperature` [degC], with m c_p of `capacity_rate` [W/K]."""
        self.air_response /= 1.0 + capacity_rate * self.air_response
        lead = temperature - self.air_temperature
        self.air_temperature += capacity_rate * self.air_response * lead

    def count_gain(self, heat: float) -> None:
        """In `commit`: enter the W that a component gave in the zone's energy balance."""
        self.totals.component_gain += heat

    def count_load(self, heat: float) -> None:
        """Do as `count_gain`, and count the heat as heating, or if negative as cooling."""
        totals = self.totals
        totals.component_gain += heat
        self.load += heat
        if heat > 0.0:
            totals.heating_load += heat
        else:
            totals.cooling_load -= heat

    def count_moist_air(self, flow: float, humidity_ratio: float) -> None:
        """In `commit`: enter `flow` [kg/s] of dry air in the zone's moisture balance."""
        self.supply_flow += flow
        self.supply_moisture += flow * humidity_ratio

    def opposes(self, direction: float) -> bool:
        """Tell whether free heating (1) or cooling (-1) would now work against a thermostat."""
        for other in self.controllers:
            if other.direction != direction and other.is_thermostat:
                reading = self.sensed_temperature(other.radiant_weight)
                if (
                    other.is_on
                    or other.share > 0.0
                    or direction * (reading - other.defended) > 1e-6
                ):
                    return True
        return False
