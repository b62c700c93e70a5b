"""A short cut through the merit order, for the usual step in which no controllers interact.

Each is served once, in closed form, as if none came after it. The answer is then checked.
"""

from thermosim.engine.step.merit_order import MET
from thermosim.state.controller import Controller
from thermosim.state.simulation import ZoneSolve


def serve_in_turn(solve: ZoneSolve) -> bool:
    """Set the shares and the zone's temperatures, and tell whether they are the answer."""
    zone, served = solve.zone, 0
    solve.reset_response()
    while served < len(zone.controllers):
        call, first, is_tied = MET, -1, False
        for index, each in enumerate(zone.controllers):
            if each.available > 0.0 and each.share == 0.0:
                short = each.direction * (
                    each.target - zone.sensed_temperature(each.radiant_weight)
                )
                if short == call and first >= 0:
                    rank = each.priority - zone.controllers[first].priority
                    first, is_tied = (
                        index if rank < 0.0 else first,
                        rank == 0.0 or (is_tied and rank > 0.0),
                    )
                elif short > call:
                    call, first, is_tied = short, index, False
        if first < 0:
            break
        if is_tied or solve.is_held or not _serve(solve, zone.controllers[first], call):
            return False
        served += 1

    for each in zone.controllers:
        if each.share > 0.0 and (served > 1 or each.conductance > 0.0):
            idle = each.idle_temperature(zone.air_temperature, zone.radiant_node_temperature)
            each.heat = each.direction * each.share * each.rate_at(idle)
            short = each.direction * (each.target - zone.sensed_temperature(each.radiant_weight))
            if short < -MET or not each.choose_piece(idle):
                return False
    return True


def _serve(solve: ZoneSolve, own: Controller, short: float) -> bool:
    """Run one controller until its reading has risen by `short` [K], or for all of its time."""
    zone, sign = solve.zone, own.direction
    for other in zone.controllers:
        if other.share > 0.0 and other.direction != sign:
            return False
    own.idle = own.idle_temperature(zone.air_temperature, zone.radiant_node_temperature)
    own.rate, own.slope = own.output_at(own.idle)
    air, node = solve.rise(own.to_air, own.to_node)
    reading = air + own.radiant_weight * (node - own.radiated * zone.radiant_resistance - air)
    felt, most = own.slope * (own.to_air * air + own.to_node * node), own.available * own.overload
    # With the share s it gives s x rate / (1 + s x felt).
    if most * own.rate * reading > short * (1.0 + most * felt):
        per_watt = 1.0 / reading
        heat = short * per_watt
        own.share = heat / (own.rate - felt * heat)
        solve.hold(own.radiant_weight, air * per_watt, node * per_watt)
    else:
        own.share, heat = (
            most,
            most * own.rate * solve.add_conductance(most * own.slope, air, node, most * felt),
        )
    own.heat = sign * heat
    zone.air_temperature += own.heat * air
    zone.node_offset += own.heat * (node - zone.node_per_air * air)
    zone.radiant_gain += own.radiated * own.heat
    return True
