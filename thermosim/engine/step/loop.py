"""The time loop."""

from thermosim.engine.step.calls import call_each
from thermosim.engine.step.films import (
    distribute_solar,
    eliminate_surfaces,
    receive_solar,
    update_films,
)
from thermosim.engine.step.links import close_links, join_walls
from thermosim.engine.step.settle import close_plant, settle
from thermosim.engine.step.walls import (
    advance_walls,
    heat_planes,
    heat_planes_modes,
    predict_planes,
    share_histories,
    start_walls,
    store_heat,
)
from thermosim.engine.step.zones import (
    close_zones,
    count_surface_gains,
    gather_sources,
    update_infiltration,
    update_internal_gains,
)
from thermosim.state.simulation import SimulationState
from thermosim.state.weather import WeatherHour


def advance(state: SimulationState, steps: int) -> None:
    """Simulate so many steps from where the clock stands."""
    clock = state.clock
    if state.failed_call >= 0:
        raise RuntimeError  # a hook has left a step half done
    if clock.step == 0:
        start_walls(state)
    for _ in range(steps):
        weather = state.weather
        _begin_step(state, weather)
        call_each(state.watch_calls, state)
        if clock.step_in_hour == 0 or state.films_stale:
            _refresh(state, weather)
        call_each(state.prepare_calls, state)

        gather_sources(state)
        predict_planes(state)
        settle(state)

        join_walls(state)
        heat_planes(state)
        advance_walls(state)
        heat_planes_modes(state)
        share_histories(state)
        call_each(state.commit_calls, state)
        close_links(state)
        close_plant(state)
        close_zones(state, weather)
        call_each(state.dispatch_calls, state)
        _end_step(state)
        if clock.step_in_hour == clock.steps_per_hour:
            _end_hour(state)


def _begin_step(state: SimulationState, weather: WeatherHour) -> None:
    clock = state.clock
    if clock.step == state.next_change_step or state.signals_overridden:
        _feed_signals(state)
        update_internal_gains(state)
        update_infiltration(state, weather)
    along = (clock.step_in_hour + 0.5) * clock.per_step
    state.outdoor_temperature = weather.temperature + along * weather.temperature_rise
    state.outdoor_humidity_ratio = weather.humidity_ratio + along * weather.humidity_ratio_rise
    state.outdoor_dew_point = weather.dew_point + along * weather.dew_point_rise
    state.electric_load = state.generation = 0.0


def _feed_signals(state: SimulationState) -> None:
    if state.clock.step == state.change_steps[state.change + 1]:
        state.change += 1
    state.next_change_step, state.signals_overridden = state.change_steps[state.change + 1], False
    row = state.change * state.schedule_columns
    for feed in state.feeds:
        if not feed.overridden:
            feed.signal.value = state.schedule_values[row + feed.column]


def _refresh(state: SimulationState, weather: WeatherHour) -> None:
    """Renew all that is held constant: each hour, or sooner after an abrupt change."""
    if state.clock.step_in_hour > 0:
        count_surface_gains(state)
    state.films_stale, state.clock.weather_row = False, weather.row
    if weather.sun_changes:
        receive_solar(state)
    update_films(state, weather)
    call_each(state.refresh_calls, state)
    if weather.sun_changes:
        distribute_solar(state)
    eliminate_surfaces(state)
    update_infiltration(state, weather)


def _end_step(state: SimulationState) -> None:
    clock, bought = state.clock, state.net_electricity
    if bought >= 0.0:
        state.totals.electricity += bought
    else:
        state.totals.exported -= bought
    for meter in state.meters:
        before, meter.reading = meter.reading if clock.step_in_hour else 0.0, 0.0
        for flow in meter.flows:
            meter.reading += flow.value
        meter.weighted += (meter.reading - before) * meter.rate.value
    clock.step += 1
    clock.step_in_hour += 1


def _end_hour(state: SimulationState) -> None:
    """Write the hour's means to the results, and clear its sums."""
    clock = state.clock
    count_surface_gains(state)
    # Read from the state, apart from the flows that put it there, so that it checks them.
    for zone in state.zones:
        zone.totals.storage_rate = -zone.stored_heat
    store_heat(state)
    for zone in state.zones:
        zone.totals.storage_rate = (zone.totals.storage_rate + zone.stored_heat) * clock.per_second

    # The warm-up's hours all go to the first column, which the run's first hour then takes.
    at, hours = max(clock.hour - clock.warmup_hours, 0), clock.run_hours
    per_step, checksum = clock.per_step, state.checksum
    for total in state.recorded:
        value, total.value = total.value, 0.0
        state.results[at] = value * per_step
        checksum += value
        at += hours
    state.checksum = checksum
    clock.hour += 1
    clock.step_in_hour = 0
