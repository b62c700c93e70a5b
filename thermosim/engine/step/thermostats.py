"""What each of a zone's controllers aims for in a step, and when one of them switches."""

from thermosim.engine.step.in_turn import serve_in_turn
from thermosim.engine.step.merit_order import find_shares, give_way
from thermosim.physics.constants import HOUR
from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import ZoneSolve
from thermosim.state.zone import ZoneState

_IN_USE_FOR = 24 * HOUR  # s after a thermostat was last on
_ALONE_FOR = 2 * HOUR  # s that a slab is given to answer, before the next one may start
_REACHED = 1e-7  # K from a switching point


def serve_controllers(solve: ZoneSolve) -> None:
    """Find each controller's share of the step, and the zone's temperatures with them all."""
    zone = solve.zone
    solve.free_air, solve.free_node = zone.air_temperature, zone.radiant_node_temperature
    solve.free_radiant_gain, solve.is_settled = zone.radiant_gain, True
    for controller in zone.controllers:
        _aim(controller)
    if solve.has_free:
        give_way(zone, False)

    # First with every switch as it stands, and again if one of them would then be thrown.
    is_found = serve_in_turn(solve)
    if is_found and not solve.has_switch:
        return
    for attempt in range(2):
        if not is_found:
            find_shares(solve)
        if attempt == 1 or not _throw_switches(solve):
            break
        is_found = False


def _aim(own: Controller) -> None:
    target, available = own.setpoint.value, min(own.schedule.value, own.longest)
    own.stays_on, own.share, own.heat = False, 0.0, 0.0
    if own.forced != AUTOMATIC:
        target, available = own.direction * UNLIMITED, own.forced
    elif not own.has_setpoint:
        available = 0.0
    elif own.is_free:
        target = own.direction * own.furthest
    elif own.switches:
        own.stays_on = own.is_on and available > 0.0
        target, available = own.direction * UNLIMITED, available if own.is_on else 0.0
    own.target, own.available = target, available


def _throw_switches(solve: ZoneSolve) -> bool:
    """Give each thermostat whose reading passes an end of its band the time for which it is on."""
    zone, is_thrown = solve.zone, False
    for own in zone.controllers:
        if not (own.switches and own.is_thermostat):
            continue
        waited = _wait(own, zone, solve.is_held)
        if waited < 1.0:
            is_thrown, own.stays_on = True, not own.is_on
            own.available = own.schedule.value * (waited if own.is_on else 1.0 - waited)
            if not own.is_on:
                own.target = own.setpoint.value + own.direction * own.half_band
    return is_thrown


def _wait(own: Controller, zone: ZoneState, is_held: bool) -> float:
    """Return the share of the step that passes before a thermostat switches, or 1."""
    sign, earliest = own.direction, 0.0
    towards = sign if own.is_on else -sign
    point = own.setpoint.value + towards * own.half_band
    for other in zone.controllers:
        if other.share > 0.0 and other.is_free and other.direction != sign and not own.is_on:
            return 1.0  # that one stops short of its setpoint
        lead = _lead(own, other)
        if not other.switches:
            if lead >= 0.0 and other.share > 0.0:
                return 1.0 if own.is_on else 0.0  # or that one would keep it from ever starting
        elif not own.is_on and lead > 0.0:
            point = sign * max(sign * point, sign * other.setpoint.value - other.half_band)
        elif not own.is_on and -UNLIMITED < lead < 0.0:
            earliest = max(earliest, other.steps_alone)

    # Readings are means over their steps. A line through two gives this step's start and end,
    # unless another controller now holds the zone.
    reading = zone.sensed_temperature(own.radiant_weight)
    trend = 0.5 * (reading - own.last_reading)
    before = towards * (point - reading + trend) - _REACHED
    after = towards * (point - reading - (0.0 if is_held else trend)) - _REACHED
    if after >= 0.0:
        return 1.0
    return max(min(before / (before - after), 1.0 - 1e-9) if before > 0.0 else 0.0, earliest)


def _lead(own: Controller, other: Controller) -> float:
    """Return above 0 if it is served before the other, and -UNLIMITED if they have no order."""
    is_alike = other.direction == own.direction and other.radiant_weight == own.radiant_weight
    if not (is_alike and other.is_thermostat):
        return -UNLIMITED
    lead = own.direction * (own.setpoint.value - other.setpoint.value)
    return lead if lead != 0.0 else other.priority - own.priority


def close_switches(zone: ZoneState, seconds: float) -> None:
    """Carry each on-off thermostat into the next step."""
    for own in zone.controllers:
        if own.switches:
            own.last_reading = zone.sensed_temperature(own.radiant_weight)
            whole = _ALONE_FOR / seconds
            left = own.steps_alone if own.is_on else whole
            # One that has started, and has been throttled at its stop, is off again.
            own.is_on = own.stays_on and (own.available == 0.0 or own.is_wide_open)
            left -= own.share / max(own.schedule.value, 1e-9)
            own.steps_alone = max(left, 0.0) if own.is_on else whole
            own.recent_seconds = _IN_USE_FOR if own.share > 0.0 else own.recent_seconds - seconds
