"""A short cut through the merit order, for the usual step in which no controllers interact.

Each is served once, in closed form, as if none came after it. The answer is then checked.
"""

from thermosim.engine.step.merit_order import MET
from thermosim.state.controller import Controller
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import ZoneSolve
from thermosim.state.zone import ZoneState


def serve_in_turn(solve: ZoneSolve) -> bool:
    """Set the shares and the zone's temperatures, and tell whether they are the answer."""
    zone, served, direction, is_curved = solve.zone, 0, 0.0, False
    solve.reset_response()
    while served < solve.most_at_once:
        first, short, is_tied = _most_called(zone)
        if first < 0:
            break
        own = zone.controllers[first]
        if is_tied or solve.is_held or own.direction == -direction:
            return False
        _serve(solve, own, short)
        served, direction, is_curved = served + 1, own.direction, own.conductance > 0.0
    return not (served > 1 or is_curved) or _stands(zone)


def _most_called(zone: ZoneState) -> tuple[int, float, bool]:
    """Return the idle controller that is first in order, its K to go, and if it has an equal."""
    first, call, priority, is_tied = -1, MET, -UNLIMITED, False
    for index, each in enumerate(zone.controllers):
        if each.available > 0.0 and each.share == 0.0:
            short = each.direction * (each.target - zone.sensed_temperature(each.radiant_weight))
            if short > call or (short == call and each.priority < priority):
                first, call, priority, is_tied = index, short, each.priority, False
            elif short == call and each.priority == priority:
                is_tied = True
    return first, call, is_tied


def _serve(solve: ZoneSolve, own: Controller, short: float) -> None:
    """Run one controller until its reading has risen by `short` [K], or for all of its time."""
    zone, rate, slope, felt = solve.zone, own.capacity, 0.0, 0.0
    air, node = solve.rise(own.to_air, own.to_node)
    if own.conductance > 0.0:
        own.idle = own.idle_temperature(zone.air_temperature, zone.radiant_node_temperature)
        rate, slope = own.output_at(own.idle)
        felt = slope * (own.to_air * air + own.to_node * node)
    reading = air + own.radiant_weight * (node - own.radiated * zone.radiant_resistance - air)
    # With the share s it gives s x rate / (1 + s x felt).
    share = own.available * own.overload
    if share * rate * reading > short * (1.0 + share * felt):
        per_kelvin = 1.0 / reading
        heat = short * per_kelvin
        share = heat / (rate - felt * heat)
        solve.hold(own.radiant_weight, air * per_kelvin, node * per_kelvin)
    else:
        heat = share * rate * solve.add_conductance(share * slope, air, node, share * felt)
    heat *= own.direction
    zone.air_temperature += heat * air
    zone.node_offset += heat * (node - zone.node_per_air * air)
    own.share, own.heat, own.rate, own.slope = share, heat, rate, slope
    zone.radiant_gain += own.radiated * heat


def _stands(zone: ZoneState) -> bool:
    """Tell whether each that runs is still called for, and on the same piece of its output."""
    for each in zone.controllers:
        if each.share > 0.0:
            idle = each.idle_temperature(zone.air_temperature, zone.radiant_node_temperature)
            each.heat = each.direction * each.share * each.rate_at(idle)
            short = each.direction * (each.target - zone.sensed_temperature(each.radiant_weight))
            if short < -MET or not each.choose_piece(idle):
                return False
    return True
