"""The heart of a step: zones, controllers and plant, solved in passes until they agree.

Within a pass, no zone reads another zone and no source reads another, except the one before it in
a circuit. So nothing depends on the order of the file. A later pass repeats only what has changed.
"""

from thermosim.engine.step.calls import call, call_each
from thermosim.engine.step.links import guess_links, link_zones
from thermosim.engine.step.thermostats import close_switches
from thermosim.engine.step.zones import solve_zone
from thermosim.state.simulation import SimulationState, SupplyCall

MOST_PASSES = 60
_SPARE_TIME = 1e-3  # of a step, which a collector's next tank may leave unused


def settle(state: SimulationState) -> None:
    """Find the step's temperatures, shares and flows, and count the step if they will not agree."""
    for supply in state.supply_calls:
        source = supply.source  # a machine is called once a circuit draws on it
        source.stale, source.calls = source.stale or source.is_store, 0
    state.passes, mismatch, is_settled = 0, 0.0, False
    call_each(state.couple_calls, state)
    guess_links(state)
    for number in range(MOST_PASSES):
        state.passes = number
        is_settled = True
        for solve in state.zone_solves:
            if solve.stale or number == 0:
                solve.stale = False
                solve_zone(solve, state)
            is_settled = is_settled and solve.is_settled
        for supply in state.supply_calls:
            if supply.source.stale:
                _supply(supply, state)
        call_each(state.couple_calls, state)

        is_last = number == MOST_PASSES - 1
        if len(state.linked_zones) > 0:
            mismatch = link_zones(state, mismatch, is_last)
        if _plant_agrees(state, is_last) and mismatch == 0.0:
            break
        is_settled = False
    if not is_settled:
        state.totals.unsettled += 1.0


def _supply(supply: SupplyCall, state: SimulationState) -> None:
    """Pass the water through a source. Those before it in any circuit have had their turn."""
    source = supply.source
    source.stale, source.calls = False, source.calls + 1
    for port in source.ports:
        inlet = port.circuit.return_temperature
        port.inlet_temperature = inlet if port.is_first else port.upstream.outlet_temperature
        port.outlet_temperature = port.inlet_temperature
        if not port.is_last:
            port.downstream.source.stale = True
    call(supply.call, state)


def _plant_agrees(state: SimulationState, is_last: bool) -> bool:
    """Mark the zones and the tanks that were solved with other water than they would now get."""
    agrees = True
    for solve in state.zone_solves:
        for circuit in solve.circuits:
            circuit.check()
            if circuit.stale:
                circuit.stale, solve.stale, agrees = False, True, False
    for handover in state.handovers:
        first, second = handover.first, handover.second
        left = first.available * (1.0 - first.kept)
        if left < second.available - 1e-12 or left > second.available + _SPARE_TIME:
            offer = max(handover.source.revised(second.available, left), 0.0)
            agrees = agrees and offer == second.available
            if offer != second.available and not is_last:
                second.available, handover.source.stale = offer, True
    return agrees


def close_plant(state: SimulationState) -> None:
    """Carry the thermostats on, and check that what the sources gave is what their users took."""
    for solve in state.zone_solves:
        if solve.has_switch:
            close_switches(solve.zone, state.clock.step_seconds)
    for circuit in state.circuits:
        if circuit.running > 0.0 or circuit.counted > 0.0:
            given = 0.0
            for port in circuit.ports:
                given += port.heat
            state.totals.exchange += abs(given)
            state.totals.exchange_error += abs(given - circuit.counted)
        circuit.counted, circuit.full_load = 0.0, -1.0
