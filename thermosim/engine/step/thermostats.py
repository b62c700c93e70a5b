"""What each of a zone's controllers aims for in a step, and when one of them switches."""

from thermosim.engine.step.merit_order import find_shares
from thermosim.physics.constants import HOUR
from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import ZoneSolve
from thermosim.state.zone import ZoneState

_IN_USE_FOR = 24 * HOUR  # s after a thermostat was last on
_REACHED = 1e-7  # K from a switching point


def serve_controllers(solve: ZoneSolve) -> None:
    """Find each controller's share of the step, and the zone's temperatures with them all."""
    zone, has_free, has_switch = solve.zone, False, False
    solve.free_air, solve.free_node = zone.air_temperature, zone.radiant_node_temperature
    solve.free_radiant_gain = zone.radiant_gain
    for controller in zone.controllers:
        _aim(controller)
        has_free = has_free or (controller.is_free and controller.available > 0.0)
        has_switch = has_switch or controller.switches

    # First with every switch as it stands, and again if one of them would then be thrown.
    for attempt in range(2):
        find_shares(solve, has_free)
        if not has_switch or attempt == 1 or not _throw_switches(solve):
            break


def _aim(controller: Controller) -> None:
    sign = controller.direction
    target, available = (
        min(sign * controller.setpoint.value, controller.limit),
        controller.scheduled,
    )
    controller.stays_on = False
    if controller.forced != AUTOMATIC:
        target = UNLIMITED
    elif target <= -UNLIMITED:
        available = 0.0
    elif controller.switches:
        controller.stays_on = controller.is_on and available > 0.0
        target, available = UNLIMITED, available if controller.is_on else 0.0
    controller.target, controller.available = sign * target, min(available, controller.longest)


def _throw_switches(solve: ZoneSolve) -> bool:
    """Give each thermostat whose reading passes an end of its band the time for which it is on."""
    zone, is_thrown = solve.zone, False
    is_held = solve.by_air.direction != 0.0 or solve.by_operative.direction != 0.0
    for own in zone.controllers:
        if not (own.switches and own.is_thermostat):
            continue
        sign, reading = own.direction, zone.sensed_temperature(own.radiant_weight)
        stop = own.setpoint.value + sign * own.half_band
        point = stop if own.is_on else _starting_point(own, zone)
        # Readings are means over their steps. A line through two gives this step's start and end.
        trend = 0.5 * (reading - own.last_reading)
        towards = sign if own.is_on else -sign
        before = towards * (point - own.last_reading - trend)
        after = towards * (point - reading - (0.0 if is_held else trend))
        if after < _REACHED and (own.is_on or not _is_opposed_freely(own, zone)):
            waited = min(before / max(before - after, _REACHED), 1.0) if before > _REACHED else 0.0
            is_thrown, own.stays_on = True, not own.is_on
            own.available = own.schedule.value * (waited if own.is_on else 1.0 - waited)
            if not own.is_on:
                own.target = stop
    return is_thrown


def _is_opposed_freely(own: Controller, zone: ZoneState) -> bool:
    """Tell whether it is free cooling that has brought a heater's reading down, or the reverse."""
    for other in zone.controllers:
        if other.is_free and other.direction != own.direction and other.share > 0.0:
            return True
    return False


def _starting_point(own: Controller, zone: ZoneState) -> float:
    """Return the low end of a heater's band, unless one that is served after it starts sooner."""
    sign = own.direction
    setpoint = sign * own.setpoint.value
    start = setpoint - own.half_band
    for other in zone.controllers:
        is_alike = other.direction == sign and other.radiant_weight == own.radiant_weight
        if is_alike and other.is_thermostat:
            theirs = sign * other.setpoint.value
            if theirs < setpoint or (theirs == setpoint and other.priority > own.priority):
                start = max(start, theirs - other.half_band)
    return sign * start


def close_switches(zone: ZoneState, seconds: float) -> None:
    """Carry each on-off thermostat into the next step."""
    for own in zone.controllers:
        if own.switches:
            own.last_reading = zone.sensed_temperature(own.radiant_weight)
            # One that has started, and has been throttled at its stop, is off again.
            own.is_on = own.stays_on and (own.available == 0.0 or own.is_wide_open)
            own.recent_seconds = _IN_USE_FOR if own.share > 0.0 else own.recent_seconds - seconds
