"""The flows through a tank: they displace its equal layers, which count from the bottom up.

In each substep all flows in one direction see the same tank, and move through it as one.
"""

import math

from thermosim.state.charging import ChargePort
from thermosim.state.plant import Port, WaterSource
from thermosim.state.record import Record

COURANT = 0.5  # the most of a layer that the flows in one direction displace in a substep
SHORTEST_SUBSTEP = 0.5  # s
LEAST_RESIDENCE = 20.0  # s in a layer: a faster flow stirs neighbouring layers together
_REFILL = 2.0  # K below its limit, from which a tank has a shared plate warm up for it
_FAR = 1.0  # K past its limit, from where a tank will hardly let a pump run in this step
_CLOSE = 0.002  # of a user's heat, within which an offer must match what the tank can give


class Layers(Record):
    """A tank's water. While flows stir its layers together, only the first `count` are in use."""

    values: list[float]  # degC
    unmoved: list[float]  # before this step's flows, for when the step is solved again
    count: int = 0

    def restore(self) -> None:
        for index in range(len(self.values)):
            self.values[index] = self.unmoved[index]

    def merge(self, count: int) -> None:
        """Mix the layers in equal groups, to leave `count` of them."""
        self.count, layers = count, self.values
        if count < len(layers):
            group = len(layers) // count
            for index in range(count):
                total = 0.0
                for member in range(index * group, (index + 1) * group):
                    total += layers[member]
                layers[index] = total / group

    def split(self) -> None:
        """Spread each group over its layers again."""
        layers = self.values
        if self.count < len(layers):
            for index in range(len(layers) - 1, -1, -1):
                layers[index] = layers[index * self.count // len(layers)]

    def end(self, top: bool) -> float:
        return self.values[self.count - 1 if top else 0]

    def displace(self, from_top: bool, returning: float, share: float) -> None:
        """Draw `share` of a layer from one end, and return as much at the other."""
        layers, last = self.values, self.count - 1
        at, end, step = (last, 0, -1) if from_top else (0, last, 1)
        while at != end:
            layers[at] += share * (layers[at + step] - layers[at])
            at += step
        layers[end] += share * (returning - layers[end])

        # Warm water under cold, or cold over warm, mixes until the tank is stable again.
        mixed, count = layers[end], 1
        while count <= last and step * (layers[end - step * count] - mixed) > 0.0:
            mixed += (layers[end - step * count] - mixed) / (count + 1)
            count += 1
        for depth in range(count):
            layers[end - step * depth] = mixed


def exchange(water: Layers, source: WaterSource, capacity: float, seconds: float) -> None:
    """Run a step's flows through a tank of `capacity` [J/K]."""
    if source.calls > 1:
        water.restore()
    rising = sinking = 0.0  # W/K
    for port in source.ports:
        port.given = port.possible = 0.0
        flow = port.circuit.flow
        rising += flow if port.circuit.direction > 0.0 else 0.0
        sinking += flow if port.circuit.direction < 0.0 else 0.0
    for charge in source.charge_ports:
        flow = charge.available * charge.loop.capacity_rate if charge.conductance > 0.0 else 0.0
        heats = charge.loop.direction > 0.0
        if (
            charge.loop.direction * (water.values[-1 if heats else 0] - charge.loop.tank_limit)
            > _FAR
        ):
            flow *= 1e-9  # its time is still counted, but it must not stir or divide the step
        charge.pumping = charge.was_pumping and flow > 0.0
        charge.heat = charge.running = charge.kept = charge.limited = 0.0
        rising += flow if charge.loop.direction < 0.0 else 0.0
        sinking += flow if charge.loop.direction > 0.0 else 0.0
    fastest = max(rising, sinking)
    if fastest == 0.0:
        return

    count = len(water.values)
    if count * LEAST_RESIDENCE * fastest > capacity:
        count = layer_count(count, capacity / fastest)
    water.merge(count)
    per_rate = seconds * count / capacity  # of a layer, that 1 W/K displaces in the step
    substeps, weight = 1, 1.0
    if fastest * per_rate > COURANT:
        substeps = math.ceil(min(fastest * per_rate / COURANT, seconds / SHORTEST_SUBSTEP))
        weight = 1.0 / substeps
    for _ in range(substeps):
        if sinking > 0.0:
            _flow(water, source, False, weight * per_rate, weight)
        if rising > 0.0:
            _flow(water, source, True, weight * per_rate, weight)

    for port in source.ports:
        # The user has been solved with the water offered, so the tank owes it the last fraction.
        owed = _promised(port) - port.given if _is_promised(port) else 0.0
        if owed > 0.0:
            for index in range(count):
                water.values[index] -= port.circuit.direction * owed * seconds / capacity
            port.given += owed
        port.give(port.given)
    water.split()


def layer_count(layers: int, residence: float) -> int:
    """Return the equal groups of layers that stay apart, in a flow that takes so many s."""
    count = layers
    while count > 1 and (count * LEAST_RESIDENCE > residence or layers % count != 0):
        count -= 1
    return count


def revise_offers(source: WaterSource, sign: float, capacity_rate: float) -> None:
    """Offer the mean temperature that the tank has proved able to give, for heat (1) or cold (-1).

    `capacity_rate` is the flow that would turn the tank over once in the step, W/K.
    """
    flow = errors = passed_on = 0.0
    is_off = False
    for port in source.ports:
        circuit = port.circuit
        if circuit.direction != sign or circuit.running == 0.0 or circuit.takes_any:
            continue
        flow += circuit.flow
        if _is_promised(port):
            error = _offer_error(port) * circuit.flow
            is_off = is_off or abs(error) > _CLOSE * circuit.heat + 1e-9
            errors += error
            passed_on += max(circuit.flow - circuit.running * circuit.conductance, 0.0)
        else:
            inlet = sign * port.inlet_temperature
            found = inlet + port.possible / circuit.flow
            port.reach = found if port.possible > 0.0 else min(port.reach, inlet)
    if not is_off:
        return

    # A lower offer returns cooler water, and in a tank that turns over, that comes round again.
    turns = flow / capacity_rate
    again = (1.0 - 1.0 / (1.0 + turns**3) ** (1.0 / 3.0)) * passed_on / flow
    common = errors / flow * again / (1.0 - again)
    for port in source.ports:
        circuit = port.circuit
        if circuit.direction == sign and circuit.running > 0.0 and _is_promised(port):
            offered, error = min(port.reach, sign * circuit.set_temperature), _offer_error(port)
            least = min(0.5 * (offered + sign * circuit.idle_temperature), offered + error)
            port.reach = source.revised(offered, max(offered + error + common, least))
            circuit.stale = circuit.stale or port.reach != offered


def _offer_error(port: Port) -> float:
    """Return the K by which the water that the tank could give surpassed its offer."""
    circuit = port.circuit
    inlet = circuit.direction * port.inlet_temperature
    offered = min(port.reach, circuit.direction * circuit.set_temperature)
    return inlet + port.possible / circuit.flow - max(offered, inlet)


def _is_promised(port: Port) -> bool:
    """Tell whether a user counts on this tank's offer, with no source to make up for it."""
    return not port.circuit.takes_any and (port.is_last or port.circuit.is_tepid)


def _promised(port: Port) -> float:
    """Return the W that the water offered amounts to."""
    lift = port.reach - port.circuit.direction * port.inlet_temperature
    return min(port.wanted, port.circuit.flow * max(lift, 0.0))


def _flow(water: Layers, source: WaterSource, rises: bool, per_rate: float, weight: float) -> None:
    """Run for one substep all flows that leave by the top, or all that leave by the bottom."""
    leaving, far = water.end(rises), water.end(not rises)
    sign = 1.0 if rises else -1.0  # of the users that draw on this end. Its plates do the opposite
    moved = returned = push = 0.0
    for port in source.ports:
        circuit = port.circuit
        if circuit.direction == sign and circuit.running > 0.0:
            # A valve mixes in the user's own return, where the tank's water is more than it needs.
            lead = sign * (leaving - port.inlet_temperature)
            lift = min(lead, sign * (circuit.set_temperature - port.inlet_temperature))
            if lift > 1e-9:
                heat = weight * circuit.flow * lift
                port.possible += heat
                if _is_promised(port):
                    heat = min(heat, _promised(port) - port.given)
                port.given += heat
                share = heat * per_rate / (weight * lead)
                moved, returned = moved + share, returned + share * port.inlet_temperature
    for charge in source.charge_ports:
        if charge.loop.direction != sign and charge.conductance > 0.0:
            _run_pump(charge, leaving, per_rate)
            if sign * (far - charge.loop.tank_limit) > -1e-6:
                push += max(charge.moved * sign * (far - charge.returning), 0.0)
    for charge in source.charge_ports:
        if charge.loop.direction != sign and charge.conductance > 0.0:
            share = _admit(charge, leaving, far, push, per_rate, weight)
            moved, returned = moved + share, returned + share * charge.returning
    if moved > 0.0:
        change = returned / moved - leaving
        while moved > 0.0:  # more than once only where the substeps can be no shorter
            water.displace(rises, water.end(rises) + change, min(moved, 1.0))
            moved -= 1.0


def _run_pump(charge: ChargePort, inlet: float, per_rate: float) -> None:
    """Find what a plate's pump would move in a substep, under its differential thermostat."""
    loop, charge.moved = charge.loop, 0.0
    lead = loop.direction * (charge.idle_temperature - inlet)
    rate, share = charge.conductance * lead, charge.available
    starts = lead > loop.on_difference
    keeps_on = rate > 0.0 and rate >= loop.off_difference * loop.sensed_rate
    charge.pumping = loop.forced or (keeps_on and (charge.pumping or starts))
    if charge.pumping:
        # A plate that has stood hot is flushed, so its first hot water does not keep the pump off.
        flushed = charge.steady_conductance * loop.direction * (charge.steady_temperature - inlet)
        to_limit = loop.capacity_rate * loop.direction * (loop.tank_limit - inlet)
        rate = min(rate, max(flushed, to_limit))
    elif not starts:
        return
    else:
        # The pump cycles, and the collector swings between the two differences.
        middle = 0.5 * (loop.on_difference + loop.off_difference)
        rate = loop.sensed_rate * middle
        share *= charge.conductance * (lead - middle) / rate
    charge.returning = inlet + loop.direction * rate / loop.capacity_rate
    charge.moved = min(share * loop.capacity_rate * per_rate, 1.0)


def _admit(
    charge: ChargePort, inlet: float, far: float, push: float, per_rate: float, weight: float
) -> float:
    """Return the share of a layer that the tank's limit lets it move. All plates `push` so far."""
    loop, sign = charge.loop, charge.loop.direction
    room = sign * (loop.tank_limit - far)
    if charge.moved == 0.0:
        # It keeps a plate that has yet to warm up, or the next tank would hold that plate cool.
        lead = sign * (charge.steady_temperature - inlet)
        rise = charge.steady_conductance * lead / loop.capacity_rate
        has_room = room > _REFILL or (room > -1e-6 and rise < sign * (loop.tank_limit - inlet))
        if lead > loop.on_difference and has_room:
            charge.kept += weight
        return 0.0
    allowed = 1.0
    if room < -1e-6:
        allowed = 0.0
    elif push > max(room, 0.0) and sign * (charge.returning - far) > 0.0:
        allowed = max(room, 0.0) / push
    moved = allowed * charge.moved
    charge.running += weight * moved / (loop.capacity_rate * per_rate)
    charge.heat += weight * moved * sign * (charge.returning - inlet) / per_rate
    charge.kept += weight * allowed
    charge.limited += weight * (1.0 - allowed)
    return moved
