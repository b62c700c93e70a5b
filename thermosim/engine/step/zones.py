"""One step of the zones: their sources, their solution, and their balances."""

from thermosim.engine.step.calls import call_each
from thermosim.engine.step.thermostats import serve_controllers
from thermosim.physics.moist_air import humidity_ratio_at, saturation_lower_bound
from thermosim.physics.primitives import block_sum, zeros
from thermosim.state.simulation import SimulationState, ZoneSolve
from thermosim.state.weather import WeatherHour

_STALE_AIR = 2.0  # K: a change of the air after which the films are found anew


def update_internal_gains(state: SimulationState) -> None:
    for zone in state.zones:
        zone.internal_sensible = zone.internal_radiant = 0.0
        zone.internal_moisture = zone.internal_electricity = 0.0
        for gain in zone.gains:
            level = gain.level.value
            zone.internal_sensible += level * gain.sensible
            zone.internal_radiant += level * gain.sensible * gain.radiant_fraction.value
            zone.internal_moisture += level * gain.moisture
            zone.internal_electricity += level * gain.electricity


def update_infiltration(state: SimulationState, weather: WeatherHour) -> None:
    """Set each zone's exchange with the outdoor air, and with it the air's response to a watt."""
    for zone in state.zones:
        flow = zone.flow_per_ach * zone.infiltration_ach.value
        zone.infiltration_flow = flow * weather.density
        zone.ua_outdoors = flow * weather.air_capacity + zone.ua_bridges
        conductance = zone.envelope_conductance + zone.ua_outdoors + zone.capacity_rate
        zone.free_response = 1.0 / conductance


def gather_sources(state: SimulationState) -> None:
    """Sum what the surfaces, the gains and the outdoor air give each zone's two nodes."""
    outdoor = state.outdoor_temperature
    for zone in state.zones:
        to_air = to_node = zeros()
        for block in zone.blocks:
            outer = block.outer_source + block.h_outer_air * outdoor + block.outer_history
            source = block.inner_solar + block.inner_history + block.outer_to_inner * outer
            to_air += block.air_share * source
            to_node += block.node_share * source
            block.base_temperature = block.inner_response * source
        own = zone.ua_outdoors * outdoor + zone.capacity_rate * zone.previous_air_temperature
        zone.air_source = block_sum(to_air) + (zone.internal_sensible - zone.internal_radiant + own)
        zone.node_source, zone.load = block_sum(to_node) + zone.internal_radiant, 0.0


def solve_zone(solve: ZoneSolve, state: SimulationState) -> None:
    """Solve a zone with its components, against its neighbours and its water as last handed on."""
    zone = solve.zone
    air_source, node_source = zone.air_source, zone.node_source
    for side in solve.sides:
        air_source += side.surface.air_share * side.arriving
        node_source += side.surface.node_share * side.arriving
    zone.air_response, zone.radiant_gain = zone.free_response, zone.internal_radiant
    zone.node_offset = node_source * zone.node_response
    zone.air_temperature = (air_source + zone.node_per_air * node_source) * zone.free_response
    for path in solve.air_paths:
        zone.add_air_stream(path.capacity_rate, path.temperature)
    call_each(solve.act_calls, state)
    serve_controllers(solve)
    call_each(solve.draw_calls, state)


def close_zones(state: SimulationState, weather: WeatherHour) -> None:
    """Solve each zone's moisture balance, and add the step to its hourly sums."""
    for zone in state.zones:
        air, totals = zone.air_temperature, zone.totals
        held, infiltration = zone.air_mass_rate, zone.infiltration_flow
        water = held * zone.humidity_ratio + infiltration * state.outdoor_humidity_ratio
        water = water + zone.supply_moisture + zone.internal_moisture
        humidity_ratio = max(water / (held + infiltration + zone.supply_flow), 0.0)
        # What the air cannot hold condenses.
        if humidity_ratio * weather.pressure > saturation_lower_bound(air):
            humidity_ratio = min(humidity_ratio, humidity_ratio_at(air, weather.pressure))
        zone.air_change = air - zone.previous_air_temperature
        zone.humidity_ratio, zone.previous_air_temperature = humidity_ratio, air
        zone.supply_moisture = zone.supply_flow = 0.0

        state.electric_load += zone.internal_electricity
        totals.internal_gain += zone.internal_sensible
        totals.air_temperature += air
        totals.radiant_temperature += zone.mean_radiant_temperature
        totals.humidity_ratio += humidity_ratio
        totals.air_gain += zone.ua_outdoors * (state.outdoor_temperature - air)
        if abs(air - zone.refreshed_air_temperature) > _STALE_AIR:
            state.films_stale = True


def count_surface_gains(state: SimulationState) -> None:
    """Sum what has entered each zone through its surfaces since the films were last refreshed."""
    clock = state.clock
    steps, clock.refreshed_step = float(clock.step - clock.refreshed_step), clock.step
    for zone in state.zones:
        through_all = through_windows = zeros()
        for block in zone.blocks:
            in_panes = steps * (block.pane_solar - block.outward_share * zone.scattered)
            entered = block.area * (block.outer_flux_sum + in_panes)
            through_all += entered
            through_windows += block.is_window * entered
            block.outer_flux_sum = zeros()
        zone.totals.sun_gain += steps * zone.solar_gain
        zone.totals.window_gain += block_sum(through_windows)
        zone.totals.wall_gain += block_sum(through_all - through_windows)
