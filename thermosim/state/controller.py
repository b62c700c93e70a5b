"""How a thermostat or a rule puts heat into a zone. The loop decides how much."""

from thermosim.state.record import UNLIMITED, Record
from thermosim.state.signal import Signal
from thermosim.state.surface import INITIAL_TEMPERATURE

AUTOMATIC = 2.0  # of a pump's signal: its thermostat decides. Otherwise, the share that it runs for
OPERATIVE = 0.5  # the radiant weight of a sensor that reads the operative temperature
_OVERSHOOT = 1.0  # K by which a slab's stored heat may carry a zone past its thermostat's stop
_SAME_RATE = 1e-10  # relative


class Controller(Record):
    """The heating or the cooling of one component, with the setpoint that turns it up.

    A component says what it could give, in `build`, `prepare` or `act`. The loop then finds the
    share of the step for which each of the zone's controllers runs.

    Attributes
    ----------
    direction : float
        1 if it heats, and -1 if it cools.
    capacity : float
        The most W that it gives or takes while it runs.
    conductance, temperature : float
        With a conductance above 0, it gives at most that many W for each kelvin by which water or
        air at this temperature [degC] leads the zone.
    to_air, to_node, radiated : float
        The shares of its heat that reach the air and the radiant node. `radiated` is the part of
        the second that is spread over the surfaces, as the radiant part of an internal gain is.
    share, heat : float
        The answer: the share of the step for which it runs, and its mean W, negative for cooling.

    Examples
    --------
    A coil of 100 W/K, with water at 45 degC, in air at 20:

    >>> from thermosim.extend import Controller
    >>> coil = Controller(direction=1.0, capacity=5000.0, conductance=100.0, temperature=45.0)
    >>> coil.output_at(20.0)
    (2500.0, 100.0)
    """

    direction: float
    setpoint: Signal
    schedule: Signal  # the share of the time for which it may run
    radiant_weight: float = 0.0  # of its sensor: 0 or OPERATIVE
    priority: float  # among equal setpoints, the lowest number is served first
    is_free: bool = False  # free heating or cooling, which gives way to thermostats
    limit: float = UNLIMITED  # direction x the degC beyond which it stops, whatever its setpoint
    forced: float = AUTOMATIC  # or the share that it runs for, whatever the zone's temperature

    # One that switches on and off, at the two ends of a band.
    switches: bool = False
    half_band: float = 0.0  # K
    is_on: bool = False  # at the start of the step
    stays_on: bool = False  # at its end
    recent_seconds: float = 0.0  # for which it still counts as in use, since it was last on
    steps_alone: float = 1.0  # for which it must still be on, before the next in order may start
    last_reading: float = INITIAL_TEMPERATURE

    longest: float = UNLIMITED  # the most of the step that its source lets it run for
    capacity: float = 0.0
    overload: float = 1.0  # for a unit of any size, how many times its capacity it can give
    conductance: float = 0.0
    temperature: float = 0.0
    idle_offset: float = 0.0  # K: see `idle_temperature`
    to_air: float = 1.0
    to_node: float = 0.0
    radiated: float = 0.0
    # Beyond so many W, its water is only at `fallback_temperature`. See `WaterCircuit.feed`.
    power: float = UNLIMITED
    fallback_temperature: float = 0.0
    fallback_conductance: float = 0.0

    # Set by the loop.
    available: float = 0.0  # the share of this step for which it may run
    target: float = 0.0  # the reading at which it stops
    share: float = 0.0
    heat: float = 0.0
    rate: float = 0.0  # W while it runs, at the idle temperature `idle`
    slope: float = 0.0  # W/K by which that falls as the zone follows it
    idle: float = 0.0
    is_adjusted: bool = False  # it is among those whose share is being found

    @property
    def scheduled(self) -> float:
        """The share of the step that its schedule, or whatever forces it, allows."""
        return self.schedule.value if self.forced == AUTOMATIC else self.forced

    @property
    def has_setpoint(self) -> bool:
        return self.direction * self.setpoint.value > -UNLIMITED

    @property
    def can_run(self) -> bool:
        """Whether it is forced to run in this step, or has both a setpoint and the time."""
        if self.forced != AUTOMATIC:
            return self.forced > 0.0
        return self.has_setpoint and self.schedule.value > 0.0

    @property
    def is_thermostat(self) -> bool:
        """Whether it stands ready to hold a setpoint in this step."""
        return not self.is_free and self.forced == AUTOMATIC and self.can_run

    @property
    def furthest(self) -> float:
        """Direction x the reading up to which a rule would run, if no thermostat objected."""
        return min(self.direction * self.setpoint.value, self.limit)

    @property
    def defended(self) -> float:
        """The reading that free heating or cooling must not pass."""
        band = self.half_band + _OVERSHOOT if self.recent_seconds > 0.0 else 0.0
        return self.setpoint.value + self.direction * band

    @property
    def is_wide_open(self) -> bool:
        """Whether it runs for all the time that it may."""
        return self.share > 0.0 and self.share >= self.available * self.overload

    def idle_temperature(self, air: float, node: float) -> float:
        """Return the `temperature` at which it would give nothing, in a zone at these."""
        return self.idle_offset + self.to_air * air + self.to_node * node

    def output_at(self, idle: float) -> tuple[float, float]:
        """Return the W that it gives or takes while it runs, and their fall for each kelvin."""
        conductance = self.conductance
        if conductance == 0.0:
            return self.capacity, 0.0
        rate, slope = conductance * self.direction * (self.temperature - idle), conductance
        if rate > self.power:
            slope = self.fallback_conductance
            rate = slope * self.direction * (self.fallback_temperature - idle)
            if rate < self.power:
                rate, slope = self.power, 0.0
        if rate > self.capacity:
            return self.capacity, 0.0
        return (rate, slope) if rate > 0.0 else (0.0, 0.0)

    def rate_at(self, idle: float) -> float:
        """Return its W on the straight piece of its output that was last chosen."""
        return self.rate - self.slope * self.direction * (idle - self.idle)

    def choose_piece(self, idle: float) -> bool:
        """Take the piece of its output that holds at this temperature. Tell if it is the same."""
        expected, was_flat = self.rate_at(idle), self.slope == 0.0
        self.rate, self.slope = self.output_at(idle)
        self.idle = idle
        if abs(self.rate - expected) <= _SAME_RATE * (self.rate + self.conductance):
            return True
        if was_flat and self.slope == 0.0 and self.share > 0.0:
            # From one flat piece to another it could jump for ever, so try the slope between.
            is_short = min(self.rate, expected) >= self.power
            water = self.fallback_temperature if is_short else self.temperature
            self.slope = self.fallback_conductance if is_short else self.conductance
            self.rate = self.slope * self.direction * (water - idle)
        return False
