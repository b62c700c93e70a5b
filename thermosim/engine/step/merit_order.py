"""The share of a step for which each of a zone's controllers runs.

Those on one sensor stand in a merit order: by target, and then by priority. They are turned up in
that order, equals together, until the reading meets the target of those that are being adjusted.
For each trial of the controllers on the operative temperature, those on the air are found anew.
"""

from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import MeritOrder, ZoneSolve
from thermosim.state.zone import ZoneState

MET = 1e-9  # K
_ROUNDING = 1e-14  # of a group's effect, which is vast where units of any size oppose each other
_MARGIN = 1e-5  # K by which free heating or cooling stops short of an operative setpoint
_MOST_TRIALS = 100
_MOST_PIECES = 8
_MOST_REVISIONS = 30


def find_shares(solve: ZoneSolve) -> None:
    """Set each controller's `share` and `heat`, and the zone's temperatures."""
    operative, has_free, revisions = solve.by_operative, solve.has_free, 0
    solve.zone.air_temperature = solve.free_air
    solve.zone.node_offset = solve.free_node - solve.zone.node_per_air * solve.free_air
    solve.zone.radiant_gain = solve.free_radiant_gain
    _start(operative)
    while True:
        solve.is_settled = True
        if has_free:
            give_way(solve.zone, True)
        _start(solve.by_air)
        while True:
            _respond(solve)
            if not _adjust(solve.by_air, solve):
                break
        # Where the air must stop for an operative sensor depends on what has run.
        is_first = has_free and len(operative.controllers) > 0 and operative.trials == 0
        if is_first and revisions < _MOST_REVISIONS and give_way(solve.zone, True):
            revisions += 1
        elif not _adjust(operative, solve):
            break
    if solve.by_air.is_crossed or len(operative.controllers) > 0:
        _cancel_unlimited(solve)


def give_way(zone: ZoneState, all_of_them: bool) -> bool:
    """Stop free heating and cooling short of any thermostat. Tell whether that changes a share."""
    air, changes = zone.air_temperature, False
    for free in zone.controllers:
        if not free.is_free or free.forced != AUTOMATIC:
            continue
        sign, target = free.direction, free.furthest
        if not all_of_them and target <= sign * air:
            continue
        for other in zone.controllers:
            if other.direction == sign or not other.is_thermostat:
                continue
            stop, weight = other.defended, other.radiant_weight
            if weight > 0.0:  # find the air's temperature at which its sensor reads that
                short = stop - zone.sensed_temperature(weight)
                stop = air + short / (1.0 - weight + weight * zone.node_per_air) - sign * _MARGIN
            is_on = other.stays_on or (weight > 0.0 and other.share > 0.0)
            target = -UNLIMITED if is_on else min(target, sign * stop)
        matters = free.share > 0.0 or (free.available > 0.0 and target > sign * air)
        changes = changes or (matters and abs(target - sign * free.target) > 0.5 * _MARGIN)
        free.target = sign * target
    return changes


def _start(order: MeritOrder) -> None:
    """Set the shares as they are with the reading just above the highest heater's target."""
    highest, order.direction, order.trials, order.is_crossed = -UNLIMITED, 0.0, 0, False
    for each in order.controllers:
        if each.direction > 0.0 and each.available > 0.0 and each.target < UNLIMITED:
            highest = max(highest, each.target)
    for each in order.controllers:
        each.share = each.heat = 0.0
        is_crossed = each.direction < 0.0 and each.target < highest
        if each.available > 0.0 and (is_crossed or each.direction * each.target >= UNLIMITED):
            each.share = each.available * each.overload
            each.rate, each.slope = each.output_at(each.idle)
            order.is_crossed = order.is_crossed or is_crossed


def _respond(solve: ZoneSolve) -> None:
    """Solve the zone with these shares. Each controller's output is straight, piece by piece."""
    zone = solve.zone
    for _ in range(_MOST_PIECES):
        air, node = solve.free_air, solve.free_node
        solve.reset_response()
        for each in zone.controllers:
            if each.share > 0.0:
                air_rise, node_rise = solve.rise(each.to_air, each.to_node)
                heat = each.direction * each.share * each.rate_at(each.idle_temperature(air, node))
                conductance = each.share * each.slope
                felt = conductance * (each.to_air * air_rise + each.to_node * node_rise)
                heat *= solve.add_conductance(conductance, air_rise, node_rise, felt)
                air, node = air + heat * air_rise, node + heat * node_rise

        holds, radiant_gain = True, solve.free_radiant_gain
        for each in zone.controllers:
            idle, each.heat = each.idle_temperature(air, node), 0.0
            if each.share > 0.0:
                each.heat = each.direction * each.share * each.rate_at(idle)
                radiant_gain += each.radiated * each.heat
                holds = each.choose_piece(idle) and holds
            each.idle = idle
        if holds:
            break
    solve.is_settled = holds
    zone.air_temperature, zone.node_offset = air, node - zone.node_per_air * air
    zone.radiant_gain = radiant_gain


def _adjust(order: MeritOrder, solve: ZoneSolve) -> bool:
    """Change the shares for another trial, or return False if they stand."""
    if len(order.controllers) == 0:
        return False
    reading = solve.zone.sensed_temperature(order.radiant_weight)
    short = order.direction * (order.target - reading)
    is_spent = order.level >= order.highest if short > 0.0 else order.level <= 0.0
    if order.direction == 0.0 or is_spent:
        if not _take_next(order, reading):
            return False
        short = order.direction * (order.target - reading)

    air_rise, node_rise, reading_rise, fall = _effect(order, solve, short > 0.0)
    is_met = abs(short) <= MET + _ROUNDING * order.level * reading_rise
    if is_met or order.trials > _MOST_TRIALS + 2 * len(order.controllers):
        solve.is_settled = solve.is_settled and is_met
        if reading_rise > 0.0:
            solve.hold(order.radiant_weight, air_rise / reading_rise, node_rise / reading_rise)
        return False

    # Newton's step, which is exact for one controller, within what the trials have shown.
    if short > 0.0:
        order.low = order.level
    else:
        order.high = order.level
    slope = reading_rise - short * fall
    level = order.level + (short / slope if reading_rise > 0.0 < slope else short * UNLIMITED**2)
    level = min(max(level, 0.0), order.highest)
    if order.low >= 0.0 and order.high >= 0.0 and not order.low < level < order.high:
        level = 0.5 * (order.low + order.high)
    order.level, order.trials = level, order.trials + 1
    for each in order.controllers:
        if each.is_adjusted:
            each.share = each.available * min(level, each.overload)
    return True


def _take_next(order: MeritOrder, reading: float) -> bool:
    """Choose the controllers that are next turned up or down, if the reading calls for any."""
    call, rank, direction, target = MET, 0.0, 0.0, 0.0
    for each in order.controllers:
        own_call, own_rank = _call(each, reading)
        if own_call > call or (own_call == call and own_rank < rank):
            call, rank, direction, target = own_call, own_rank, each.direction, each.target
    order.direction, order.target = direction, target
    if direction == 0.0:
        return False
    order.highest, order.low, order.high = 0.0, -1.0, -1.0
    for each in order.controllers:
        each.is_adjusted = _call(each, reading) == (call, rank) and each.direction == direction
        if each.is_adjusted:
            order.highest = max(order.highest, each.overload)
    order.level = 0.0 if direction * (target - reading) > 0.0 else order.highest
    return True


def _call(controller: Controller, reading: float) -> tuple[float, float]:
    """Return the K by which the reading calls for a change of its share, and its place in a tie."""
    short = controller.direction * (controller.target - reading)
    if controller.share > 0.0:  # one that runs is turned down before another is turned up
        return -short, -UNLIMITED - controller.priority
    return short if controller.available > 0.0 else 0.0, controller.priority


def _effect(order: MeritOrder, solve: ZoneSolve, rising: bool) -> tuple[float, float, float, float]:
    """Return the K by which a unit of level moves air, node and reading in their direction.

    The last value is the share of their output that they lose for each kelvin of the reading.
    """
    heat = to_air = to_node = radiated = air_slope = node_slope = 0.0
    for each in order.controllers:
        can_move = order.level < each.overload or (not rising and order.level == each.overload)
        if each.is_adjusted and can_move:
            if each.share == 0.0:
                each.rate, each.slope = each.output_at(each.idle)
            own, slope = each.available * each.rate, each.available * each.slope
            heat, radiated = heat + own, radiated + own * each.radiated
            to_air, to_node = to_air + own * each.to_air, to_node + own * each.to_node
            air_slope, node_slope = (
                air_slope + slope * each.to_air,
                node_slope + slope * each.to_node,
            )
    air, node = solve.rise(to_air, to_node)
    surfaces = node - radiated * solve.zone.radiant_resistance
    reading = air + order.radiant_weight * (surfaces - air)
    lost = air_slope * air + node_slope * node
    return air, node, reading, lost / heat if lost != 0.0 else 0.0


def _cancel_unlimited(solve: ZoneSolve) -> None:
    """Take away what heaters and coolers of any size give each other, which has no bound."""
    heating = cooling = 0.0
    for each in solve.zone.controllers:
        if each.overload > 1.0:
            heating, cooling = heating + max(each.heat, 0.0), cooling + max(-each.heat, 0.0)
    both = min(heating, cooling)
    if both > 0.0:
        for each in solve.zone.controllers:
            if each.overload > 1.0:
                left = 1.0 - both / (heating if each.direction > 0.0 else cooling)
                each.share, each.heat = left * each.share, left * each.heat
