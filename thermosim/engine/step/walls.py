"""Conduction through walls: their modes carried over a step, and heat from pipes inside them.

The pipes' heat is added to the wall's own step by superposition.
"""

from thermosim.physics.primitives import block_sum, zeros
from thermosim.state.simulation import SimulationState


def start_walls(state: SimulationState) -> None:
    """Find what follows from the modes that a run starts with."""
    for zone in state.zones:
        for block in zone.blocks:
            inner_history = outer_history = zeros()
            block.inner_by_inner = block.inner_by_outer = zeros()
            block.outer_by_inner = block.outer_by_outer = zeros()
            for mode in block.modes:
                inner_history += mode.inner_reading * mode.amplitude
                outer_history += mode.outer_reading * mode.amplitude
                block.inner_by_inner += mode.inner_reading * mode.inner_gain
                block.inner_by_outer += mode.inner_reading * mode.outer_gain
                block.outer_by_inner += mode.outer_reading * mode.inner_gain
                block.outer_by_outer += mode.outer_reading * mode.outer_gain
            block.inner_history, block.outer_history = inner_history, outer_history
    share_histories(state)
    store_heat(state)


def share_histories(state: SimulationState) -> None:
    """Give the back of each shared wall the conduction that the front's modes cause."""
    for wall in state.shared_walls:
        front, back = wall.front.surface, wall.back.surface
        back.inner_history, back.outer_history = front.outer_history, front.inner_history


def store_heat(state: SimulationState) -> None:
    """Set the J that each zone's air and walls hold above 0 degC. A shared wall is in both."""
    for zone in state.zones:
        in_walls = zeros()
        for block in zone.blocks:
            content = zeros()
            for mode in block.modes:
                content += mode.heat_content * mode.amplitude
            in_walls += block.area * content
        zone.stored_heat = block_sum(in_walls) + zone.heat_capacity * zone.air_temperature
    for wall in state.shared_walls:
        held = 0.0
        for own in wall.modes:
            held += own.heat_content * own.amplitude
        wall.back.zone.stored_heat += wall.back.surface.area * held


def advance_walls(state: SimulationState) -> None:
    """Find the surfaces' temperatures from their zone's, and carry the modes over the step."""
    outdoor = state.outdoor_temperature
    for zone in state.zones:
        air, node = zone.air_temperature, zone.radiant_node_temperature
        for block in zone.blocks:
            inner = block.base_temperature + block.air_coupling * air + block.node_coupling * node
            source = block.outer_source + block.h_outer_air * outdoor
            outer = block.outer_response * (source + block.outer_history)
            outer += block.outer_to_inner * inner
            outer_flux = source - block.h_outer * outer
            block.inner_temperature, block.outer_temperature = inner, outer
            block.outer_flux_sum += outer_flux
            if len(block.modes) == 0:
                continue  # glass, which holds no heat, or the backs of shared walls

            from_room = block.inner_solar + block.h_conv * air + block.h_rad * node
            inner_input = from_room + block.film_correction * inner
            outer_input = outer_flux + block.h_outer_reference * outer
            inner_history = outer_history = zeros()
            for mode in block.modes:
                # What is left is summed apart from the inputs, so the next step need not wait.
                left = mode.decay * mode.amplitude
                inner_history += mode.inner_reading * left
                outer_history += mode.outer_reading * left
                mode.amplitude = (
                    left + mode.inner_gain * inner_input + mode.outer_gain * outer_input
                )
            inner_history += block.inner_by_inner * inner_input
            outer_history += block.outer_by_inner * inner_input
            block.inner_history = inner_history + block.inner_by_outer * outer_input
            block.outer_history = outer_history + block.outer_by_outer * outer_input


def predict_planes(state: SimulationState) -> None:
    """Find how each source plane's temperature will depend on its zone and on its own heat."""
    for plane in state.source_planes:
        surface, reading = plane.surface, 0.0
        for mode in plane.modes:
            reading += mode.plane_reading * mode.amplitude
        outer = surface.outer_source + surface.h_outer_air * state.outdoor_temperature
        outer += surface.outer_history
        outward = plane.outer_share * surface.outer_response
        coupling = plane.coupling = plane.inner_share + plane.outer_share * surface.outer_to_inner
        plane.free_temperature = reading + outward * outer + coupling * surface.base_temperature
        plane.step_resistance = plane.resistance + outward * plane.outer_share
        plane.step_resistance += coupling * coupling * surface.inner_response


def heat_planes(state: SimulationState) -> None:
    """Add each source plane's heat to the equations of its wall's two faces."""
    for plane in state.source_planes:
        surface = plane.surface
        surface.base_temperature += surface.inner_response * plane.coupling * plane.heat
        surface.outer_history += plane.outer_share * plane.heat


def heat_planes_modes(state: SimulationState) -> None:
    """Add each source plane's heat to its wall's modes, once these have been advanced."""
    for plane in state.source_planes:
        if plane.heat != 0.0:
            surface = plane.surface
            for mode in plane.modes:
                rise = mode.plane_gain * plane.heat
                mode.amplitude += rise
                surface.inner_history += mode.inner_reading * rise
                surface.outer_history += mode.outer_reading * rise
            if len(plane.modes) == 0:  # so nothing has replaced what `heat_planes` added
                surface.outer_history = 0.0
