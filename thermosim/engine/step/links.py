"""Zones that share walls or air, solved together.

Each zone is solved with what its neighbours last handed on. One sparse solve then gives the
temperatures at which all of them agree. It takes in how each zone's controllers respond, so it is
exact unless one of them starts, stops or reaches its limit.
"""

from thermosim.engine.step import sparse
from thermosim.physics.constants import AIR_SPECIFIC_HEAT
from thermosim.state.links import AirPath, WallSide, ZoneMatrix
from thermosim.state.simulation import SimulationState, ZoneSolve

_FLUX = 1e-4  # W/m2 through a wall, by which two zones may disagree
_WARMING = 1e-6  # K that the same may cause by air
_SLIGHT = 10.0  # times those: a first mismatch that only the zones concerned need answer
_GOOD_FACTORS = 0.1  # the most of a mismatch that one solve may leave


def guess_links(state: SimulationState) -> None:
    """Start a step with each zone's neighbours changing as they did in the last."""
    for solve in state.linked_zones:
        _hand_on(solve)
        for side in solve.sides:
            side.arriving += side.last_change


def _hand_on(solve: ZoneSolve) -> None:
    for side in solve.sides:
        side.arriving = side.now_arriving()
    for path in solve.air_paths:
        path.capacity_rate = path.flow * AIR_SPECIFIC_HEAT
        path.temperature = path.origin.air_temperature


def link_zones(state: SimulationState, before: float, is_last: bool) -> float:
    """Bring the zones into agreement. Return their mismatch in tolerances, or 0 if it is within."""
    matrix, worst = state.matrix, 0.0
    for solve in state.linked_zones:
        row = solve.row
        mismatch, to_air, to_node = _mismatch(solve)
        worst = max(worst, mismatch)
        for path in solve.air_paths:
            if abs(path.flow - path.factored_flow) > _GOOD_FACTORS * path.flow:
                matrix.wasted = matrix.cost
        matrix.vector[2 * row], matrix.vector[2 * row + 1] = solve.rise(to_air, to_node)
    if worst <= 1.0:
        return 0.0
    if is_last:
        return worst

    if before > 0.0 or worst > _SLIGHT:
        _solve_together(state, worst, before)
    for solve in state.linked_zones:
        if solve.stale or _mismatch(solve)[0] > 1.0:
            solve.stale = True
            _hand_on(solve)
    return worst


def _solve_together(state: SimulationState, worst: float, before: float) -> None:
    """Move all zones to where their links would agree."""
    matrix = state.matrix
    # Old factors serve until the passes that they add have cost as much as new ones.
    if before > 0.0:
        matrix.wasted += 1.0
    if matrix.wasted >= matrix.cost or (before > 0.0 and worst > _GOOD_FACTORS * before):
        _fill(state)
        sparse.factor(matrix)
        matrix.wasted = 0.0
    sparse.solve(matrix)
    for solve in state.linked_zones:
        zone, air, node = solve.zone, matrix.vector[2 * solve.row], matrix.vector[2 * solve.row + 1]
        zone.air_temperature += air
        zone.node_offset += node - zone.node_per_air * air


def _mismatch(solve: ZoneSolve) -> tuple[float, float, float]:
    """Return how far a zone is from its neighbours: in tolerances, and in W to air and node."""
    worst = to_air = to_node = 0.0
    for side in solve.sides:
        change = side.now_arriving() - side.arriving
        to_air += side.surface.air_share * change
        to_node += side.surface.node_share * change
        worst = max(worst, abs(change) * (1.0 / _FLUX))
    for path in solve.air_paths:
        change = _carried(path) - _carried_as_solved(path)
        to_air += change
        worst = max(worst, abs(change) * solve.zone.free_response * (1.0 / _WARMING))
    return worst, to_air, to_node


def _carried(path: AirPath) -> float:
    lead = path.origin.air_temperature - path.zone.air_temperature
    return path.flow * AIR_SPECIFIC_HEAT * lead


def _carried_as_solved(path: AirPath) -> float:
    return path.capacity_rate * (path.temperature - path.zone.air_temperature)


def _fill(state: SimulationState) -> None:
    """Write 1 - R C, where C gives a zone's W from its neighbours' K, and R its K from those."""
    matrix = state.matrix
    sparse.set_identity(matrix)
    for solve in state.linked_zones:
        for side in solve.sides:
            own, other = side.surface, side.adjacent_surface
            passed = own.outer_to_inner
            shares = passed * own.air_share, passed * own.node_share
            _enter(matrix, side.entry, solve, shares, (other.h_conv, other.h_rad))
        for path in solve.air_paths:
            rate, path.factored_flow = path.flow * AIR_SPECIFIC_HEAT, path.flow
            _enter(matrix, path.entry, solve, (rate, 0.0), (1.0, 0.0))
            # The zone's own response still has the flow that it was solved with.
            diagonal, surplus = matrix.diagonals[solve.row], path.capacity_rate - rate
            _enter(matrix, diagonal, solve, (surplus, 0.0), (1.0, 0.0))


def _enter(
    matrix: ZoneMatrix,
    entry: int,
    solve: ZoneSolve,
    shares: tuple[float, float],
    weights: tuple[float, float],
) -> None:
    """Enter a link that reads a neighbour's air and node by `weights`, and gives by `shares`."""
    air, node = solve.rise(shares[0], shares[1])
    block = air * weights[0], air * weights[1], node * weights[0], node * weights[1]
    sparse.subtract(matrix, entry, block)


def join_walls(state: SimulationState) -> None:
    """Put each shared wall between its two zones as they have been solved."""
    for solve in state.linked_zones:
        air, node = solve.zone.air_temperature, solve.zone.radiant_node_temperature
        for side in solve.sides:
            surface, source = side.surface, side.adjacent_source()
            piped = 0.0 if side.heated_from_other_side else side.plane.coupling * side.plane.heat
            face = surface.base_temperature + surface.inner_response * (side.arriving + piped)
            side.solved_temperature = (
                face + surface.air_coupling * air + surface.node_coupling * node
            )
            change = surface.outer_to_inner * (source - surface.outer_source)
            surface.base_temperature += surface.inner_response * change
            surface.outer_source, side.last_change = source, change


def close_links(state: SimulationState) -> None:
    """Count what has passed between zones, and check that what left one has reached the other."""
    totals = state.totals
    for solve in state.linked_zones:
        zone = solve.zone
        for side in solve.sides:
            totals.exchange += 0.5 * abs(_from_wall(side))
            # The zone has had the face at one temperature, and the other side leaves it at another.
            error = side.solved_temperature - side.adjacent_surface.outer_temperature
            totals.exchange_error += side.surface.area * side.adjacent_surface.h_outer * abs(error)
            if side.heated_from_other_side:
                zone.count_gain(side.surface.area * side.plane.heat)
        for path in solve.air_paths:
            carried = _carried_as_solved(path)
            zone.count_gain(carried)
            zone.count_moist_air(path.flow, path.origin.humidity_ratio)
            totals.exchange += abs(carried)
            totals.exchange_error += abs(carried - _carried(path))


def _from_wall(side: WallSide) -> float:
    """Return the W that leave a shared wall towards this side's zone."""
    return -side.surface.area * side.adjacent_surface.outer_flux(0.0)
