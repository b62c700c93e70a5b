"""The hourly part of the envelope: sun, film coefficients, and the step's linear equations."""

from thermosim.physics.convection import laminar_convection, natural_convection
from thermosim.physics.primitives import block_sum, zeros
from thermosim.physics.radiation import linearised_radiation
from thermosim.state.record import UNLIMITED
from thermosim.state.simulation import SimulationState
from thermosim.state.weather import WeatherHour


def receive_solar(state: SimulationState) -> None:
    """Put the hour's sun on the outer faces and through the windows."""
    row = state.clock.weather_row
    for sunlit in state.sunlit_surfaces:
        sunlit.surface.outer_solar = sunlit.absorptance * sunlit.irradiance[row]
    for zone in state.zones:
        zone.beam = zone.diffuse = 0.0
        for window in zone.windows:
            surface, glazing = window.surface, window.glazing
            window.beam = surface.area * glazing.beam[row]
            window.diffuse = surface.area * glazing.diffuse[row]
            window.far_wall_share = window.far_wall_cover * window.clears_floor[row]
            surface.outer_solar = glazing.absorbed_outer[row]
            surface.pane_solar = glazing.absorbed_inner[row]
            zone.beam += window.beam
            zone.diffuse += window.diffuse


def update_films(state: SimulationState, weather: WeatherHour) -> None:
    """Set each surface's film coefficients from the temperatures of the last step."""
    for side in state.other_sides:
        temperature = side.stated_temperature.value
        if temperature >= UNLIMITED:
            temperature = side.soil_temperature[state.clock.weather_row]
        side.surface.other_side_temperature = temperature
    outdoor = state.outdoor_temperature
    for zone in state.zones:
        for window in zone.windows:
            glass = window.surface
            inner, outer = glass.inner_temperature, glass.outer_temperature
            glass.conductance = window.glazing.conductance(inner, outer)
        air, node = zone.air_temperature, zone.radiant_node_temperature
        zone.refreshed_air_temperature = air
        for block in zone.blocks:
            excess = block.inner_temperature - air
            natural = natural_convection(excess, block.c_inner_warm, block.c_inner_cold)
            natural += laminar_convection(excess, block.c_laminar_warm, block.c_laminar_cold)
            block.h_conv = max(natural, block.h_conv_min)
            block.h_rad = block.node_exchange * linearised_radiation(block.inner_temperature, node)
            block.expose(weather, outdoor, block.outer_temperature)


def distribute_solar(state: SimulationState) -> None:
    """Put the beam on the floor or the far wall, and other light on the surfaces that it meets."""
    for zone in state.zones:
        beam, diffuse = zone.beam, zone.diffuse
        scattered = zone.diffuse_reflected * diffuse
        for window in zone.windows:
            across = window.far_wall_share * window.beam
            beam -= across
            scattered += (1.0 - window.far_wall_absorptance) * across
        scattered = zone.scattered = scattered + zone.beam_reflected * beam
        escaping = zone.beam_escaping * beam + zone.diffuse_escaping * diffuse
        zone.solar_gain = zone.beam + diffuse - escaping - zone.scattered_escaping * scattered
        for block in zone.blocks:
            first_strike = block.beam_share * beam + block.diffuse_share * diffuse
            block.inner_solar = block.pane_solar + first_strike + block.scattered_share * scattered
            block.outer_source += block.outward_share * scattered
        for window in zone.windows:
            if window.far_wall_share > 0.0:
                absorbed = window.far_wall_absorptance * window.far_wall_share * window.beam
                window.far_wall.inner_solar += absorbed / window.far_wall.area


def eliminate_surfaces(state: SimulationState) -> None:
    """Reduce each zone's equations to one in its air temperature."""
    for solve in state.linked_zones:
        for side in solve.sides:
            side.surface.h_outer = side.adjacent_surface.h_conv + side.adjacent_surface.h_rad
            side.surface.outer_source = side.adjacent_source()
    for zone in state.zones:
        air_air = air_node = node_node = radiating = zeros()
        for block in zone.blocks:
            conductance, h_conv, h_rad = block.conductance, block.h_conv, block.h_rad
            outer_response = 1.0 / (conductance + block.outer_storage + block.h_outer)
            outer_to_inner = conductance * outer_response
            into_wall = block.inner_storage + conductance * (1.0 - outer_to_inner)
            inner_response = 1.0 / (into_wall + h_conv + h_rad)
            air_coupling, node_coupling = h_conv * inner_response, h_rad * inner_response
            block.outer_response, block.inner_response = outer_response, inner_response
            block.outer_to_inner = outer_to_inner
            block.air_coupling, block.node_coupling = air_coupling, node_coupling
            block.air_share = block.area * air_coupling
            block.node_share = block.area * node_coupling
            block.film_correction = block.h_inner_reference - h_conv - h_rad
            air_air += block.area * h_conv * (1.0 - air_coupling)
            air_node += block.area * h_conv * node_coupling
            node_node += block.area * h_rad * (1.0 - node_coupling)
            radiating += block.area * h_rad
        node, coupling = zone.radiant_node_temperature, block_sum(air_node)
        zone.radiant_resistance = 1.0 / block_sum(radiating)
        zone.node_response = 1.0 / block_sum(node_node)
        zone.node_per_air = coupling * zone.node_response
        zone.node_offset = node - zone.node_per_air * zone.air_temperature
        zone.envelope_conductance = block_sum(air_air) - coupling * zone.node_per_air
