"""Water, which alone joins a user of heat or cold to its tanks and machines.

A user's circuit passes through its sources in series, with a port in each. The sources offer a
temperature or a power, and the user draws a flow of that water. Each source then takes the
returning water from its inlet to its outlet. If it does not arrive as offered, the step is solved
again.
"""

from __future__ import annotations

from thermosim.state.charging import ChargePort
from thermosim.state.controller import Controller
from thermosim.state.record import UNLIMITED, UNUSED, Record

COIL_RANGE = 5.0  # K by which water warms or cools in an air coil, at its design load
_NO_REACH = -1e3 * UNLIMITED
_FREE_CALLS, _RISING_CALLS = 8, 20
_LONGEST_FALL = 10
_EXACT = 1e-7  # of a circuit's heat: it may go astray between the sources and the user


class WaterCircuit(Record):
    """The water that one user draws from its sources and returns to them, for heat or for cold.

    `ComponentBuilder.circuit` makes one. For a `Controller` with a conductance, call `feed` in
    `act` and `serve` in `draw`. In `commit`, `count` what the user has taken. Temperatures are in
    degC.

    Attributes
    ----------
    direction : float
        1 where the water carries heat to its user, and -1 where it carries cold.
    capacity_rate : float
        The water's m c_p while it runs, W/K.
    running : float
        The share of the step for which it does.
    set_temperature, supply_temperature, return_temperature : float
        Of the water that the user wants, of that which it gets, and of that which it returns.

    Examples
    --------
    Water of 200 W/K at 45 degC, for half of the step in a coil that takes 1000 W from it:

    >>> from thermosim.extend import WaterCircuit
    >>> water = WaterCircuit(direction=1.0, capacity_rate=200.0, ports=[])
    >>> water.describe(45.0, 40.0, 1.0)
    >>> water.draw(500.0, 45.0, 20.0, False)
    >>> water.running, water.return_temperature
    (0.5, 40.0)
    """

    direction: float
    capacity_rate: float
    ports: list[Port]
    takes_any: bool = False  # its user, such as a tap, makes do with whatever water arrives

    # While it runs, the user takes conductance x (supply_temperature - idle_temperature).
    set_temperature: float = 0.0
    conductance: float = 0.0  # W/K
    idle_temperature: float = 0.0
    available: float = 0.0  # the share of the step for which it may run
    # The offers that the user has been solved with: W from the machines, and direction x the degC
    # that the tanks reach with their help.
    power: float = 0.0
    reach: float = _NO_REACH

    running: float = 0.0
    supply_temperature: float = 0.0
    return_temperature: float = 0.0
    switched_on: float = 1.0  # the share of the step in which a machine can give it any power
    wants_more: bool = False  # it would take more from its sources, or warmer water
    full_load: float = -1.0  # W with all the water that it wants, as first found in this step
    counted: float = 0.0  # W that the user says it has taken, which checks the sources
    stale: bool = False  # the user must be solved again

    @property
    def flow(self) -> float:
        """The mean m c_p over the step, W/K."""
        return self.running * self.capacity_rate

    @property
    def heat(self) -> float:
        """The W that its user takes, of heat or of cold."""
        return self.flow * self.direction * (self.supply_temperature - self.return_temperature)

    @property
    def shortfall(self) -> float:
        """The W by which the water that leaves the last source falls short of the supply."""
        if self.running == 0.0:
            return 0.0
        leaving = self.ports[-1].outlet_temperature
        return self.flow * self.direction * (self.supply_temperature - leaving)

    @property
    def is_tepid(self) -> bool:
        """Whether its user has been solved with water that is short of the set temperature."""
        return self.direction * (self.set_temperature - self.supply_temperature) > 1e-9

    def describe(self, set_temperature: float, conductance: float, available: float) -> None:
        """Say what the user wants, and read the sources' offers."""
        self.set_temperature, self.conductance = set_temperature, conductance
        self.available, self.power, self.reach = available, 0.0, _NO_REACH
        if available > 0.0:
            per_flow = 1.0 / (available * self.capacity_rate)
            for port in self.ports:
                self.reach = max(self.reach + port.power * per_flow, port.reach)
                self.power += port.power

    def feed(self, controller: Controller, set_temperature: float, conductance: float) -> None:
        """In `act`: give a controller this water, through an exchanger of so many W/K."""
        self.describe(set_temperature, conductance, controller.scheduled)
        fallback = min(self.reach, self.direction * set_temperature)
        controller.conductance, controller.temperature = conductance, set_temperature
        controller.fallback_conductance = conductance
        controller.fallback_temperature = self.direction * fallback
        if self.power > 0.0:
            controller.power = self.power / self.available
        else:
            controller.temperature, controller.power = self.direction * fallback, UNLIMITED

    def serve(self, controller: Controller) -> None:
        """In `draw`: draw the water that gives what the loop has decided for that controller."""
        if controller.share == 0.0 and self.running == 0.0 and not self.wants_more:
            return
        sign, idle, supply = self.direction, controller.idle, self.set_temperature
        heat, wants_more = sign * controller.heat, False
        if controller.share > 0.0:
            lead = full = sign * (supply - idle)
            if controller.switches:
                self.switched_on = controller.share / self.available
            is_open = controller.switches or controller.is_wide_open
            if is_open and controller.rate < controller.capacity:
                by_machines = self.power / (self.available * self.conductance)
                lead = max(by_machines, self.reach - sign * idle)
                wants_more = controller.rate >= controller.power
            elif heat > self.power:
                lead = self._best_lead(heat, idle)
            if lead < full:
                supply, wants_more = idle + sign * lead, True
        self.draw(heat, supply, idle, wants_more)

    def _best_lead(self, heat: float, idle: float) -> float:
        """Return the most K above `idle` at which a tank and the machines after it give `heat`."""
        lead = power = 0.0
        for index in range(len(self.ports) - 1, -1, -1):
            port = self.ports[index]
            # Warmer water runs for less time, so the same machines lift it further.
            lifted = power * self.conductance / (heat * self.capacity_rate)
            if port.source.is_store:
                own = port.reach - self.direction * idle
                lead = max(lead, own / (1.0 - lifted) if lifted < 1.0 else UNLIMITED)
            power += port.power
        return lead

    def draw(self, heat: float, supply: float, idle: float, wants_more: bool) -> None:
        """Run for the time in which the user takes `heat` [W] from water at `supply`."""
        sign, was_active = self.direction, self.running > 0.0 or self.wants_more
        self.supply_temperature = self.return_temperature = supply
        self.idle_temperature, self.wants_more, self.running = idle, wants_more, 0.0
        if heat > 0.0:
            rate = self.conductance * max(sign * (supply - idle), 1e-9)
            self.running = heat / rate
            self.return_temperature -= sign * rate / self.capacity_rate
        if was_active or heat > 0.0 or wants_more:
            if self.full_load < 0.0:
                lead = max(sign * (self.set_temperature - idle), 1e-3)
                self.full_load = self.available * self.conductance * lead
            for port in self.ports:
                port.source.stale = True

    def count(self, heat: float) -> None:
        """In `commit`: enter the W of heat or of cold that the user took in the energy balance."""
        self.counted += abs(heat)

    def check(self) -> None:
        """Mark it `stale` if its water has not arrived, or if more has since been offered."""
        if self.takes_any or not (self.running > 0.0 or self.wants_more):
            return
        power = 0.0
        for port in self.ports:
            power += port.power
        if self.wants_more and abs(power - self.power) > _EXACT * power:
            self.stale = True
        if abs(self.shortfall) > _EXACT * self.heat + 1e-9:
            self.stale = True


class Port(Record):
    """Where a circuit passes through a source.

    Attributes
    ----------
    circuit : WaterCircuit
    inlet_temperature, outlet_temperature : float
        degC. The source's `supply` sets the outlet, which is otherwise the same as the inlet.
    heat : float
        The W of heat or of cold that the water gains here.

    Examples
    --------
    >>> from thermosim.extend import Port, WaterCircuit
    >>> water = WaterCircuit(direction=1.0, capacity_rate=200.0, running=1.0)
    >>> port = Port(circuit=water, inlet_temperature=30.0)
    >>> port.give(1000.0)
    >>> port.outlet_temperature, port.heat
    (35.0, 1000.0)
    """

    circuit: WaterCircuit
    source: WaterSource
    is_first: bool
    is_last: bool
    upstream: Port = UNUSED
    downstream: Port = UNUSED
    inlet_temperature: float = 0.0
    outlet_temperature: float = 0.0
    # What the source offers: a machine so many W, and a tank direction x a temperature.
    power: float = 0.0
    reach: float = _NO_REACH
    # A tank's own notes, between the passes of a step.
    given: float = 0.0  # W
    possible: float = 0.0

    @property
    def heat(self) -> float:
        circuit = self.circuit
        return circuit.flow * circuit.direction * (self.outlet_temperature - self.inlet_temperature)

    @property
    def wanted(self) -> float:
        """The W that would bring the water from the inlet to its supply temperature."""
        circuit = self.circuit
        lift = circuit.direction * (circuit.supply_temperature - self.inlet_temperature)
        return circuit.flow * max(lift, 0.0)

    def give(self, heat: float) -> None:
        """Set the outlet to where `heat` [W] of heat or of cold takes the water."""
        self.outlet_temperature = self.inlet_temperature
        if heat != 0.0:
            self.outlet_temperature += self.circuit.direction * heat / self.circuit.flow


class WaterSource(Record):
    """A tank or a machine, as the rest of the plant sees it.

    `ComponentBuilder.source` gives it. A machine calls `share_capacity` in `supply`, and in
    `commit` counts the `heat` of each of its `ports`.

    Examples
    --------
    >>> from thermosim.extend import Port, WaterCircuit, WaterSource
    >>> water = WaterCircuit(direction=1.0, capacity_rate=100.0, running=1.0, full_load=800.0)
    >>> water.supply_temperature = 38.0
    >>> boiler = WaterSource(ports=[Port(circuit=water, inlet_temperature=30.0)])
    >>> boiler.share_capacity(500.0)
    >>> boiler.ports[0].outlet_temperature, boiler.is_short
    (35.0, True)
    """

    ports: list[Port]
    charge_ports: list[ChargePort]
    is_store: bool = False  # it offers the temperature that it has, and not a power
    is_short: bool = False  # its users would take more than its capacity
    stale: bool = True  # its `supply` must be called again
    calls: int = 0  # of that, so far in this step

    def share_capacity(self, capacity: float) -> None:
        """Give each port the W that it wants, or where `capacity` [W] is too little, its share.

        Users that are held back get the same share of their full load. Others get all they need.
        """
        spare = capacity
        for port in self.ports:
            wanted = port.wanted
            spare -= wanted
            if port.circuit.wants_more or wanted > capacity * port.circuit.switched_on:
                spare = -UNLIMITED
        if spare < 0.0 or self.calls > _FREE_CALLS:
            self._ration(capacity)
            return
        self.is_short = False
        for port in self.ports:
            port.power, port.outlet_temperature = capacity, port.inlet_temperature
            if port.wanted > 0.0:
                port.outlet_temperature = port.circuit.supply_temperature

    def _ration(self, capacity: float) -> None:
        # The sum of what they take rises with that share, ever more slowly, so this cannot pass it.
        level, is_limited = 0.0, False
        for _ in range(len(self.ports) + 1):
            satisfied = held_back = 0.0
            for port in self.ports:
                circuit = port.circuit
                most = capacity * circuit.switched_on
                weight = circuit.full_load * circuit.switched_on
                wanted = most if circuit.wants_more else min(port.wanted, most)
                is_limited = is_limited or circuit.wants_more or port.wanted > most * (1.0 + _EXACT)
                if wanted > 0.0 and wanted >= level * weight:
                    held_back += weight
                else:
                    satisfied += wanted
            last, level = level, (capacity - satisfied) / held_back if held_back else UNLIMITED
            if level <= last or held_back == 0.0:
                break
        self.is_short = is_limited or held_back > 0.0
        for port in self.ports:
            offer = capacity
            if held_back > 0.0 and port.circuit.full_load > 0.0:
                offer = min(level * port.circuit.full_load, capacity)
            port.power = max(self.revised(port.power, offer), 0.5 * min(port.power, offer))
            port.give(min(port.wanted, port.power * port.circuit.switched_on))

    def revised(self, old: float, new: float) -> float:
        """Return the offer to make in place of `old`, where `new` could be made.

        Users and offers can chase each other in circles. So if a step is slow to settle, offers
        rise by half as much, and in the end only fall.
        """
        if self.calls <= _FREE_CALLS or new == old:
            return new
        if self.calls <= _RISING_CALLS:
            return min(new, 0.5 * (old + new))
        # Falling further than it must ends a slow descent.
        return old - min(self.calls - _RISING_CALLS, _LONGEST_FALL) * max(old - new, 0.0)


class Handover(Record):
    """Gives a loop's next tank the time that one tank leaves."""

    first: ChargePort
    second: ChargePort
    source: WaterSource  # the second's tank
