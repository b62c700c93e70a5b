"""The water by which a collector or a sky radiator charges its tanks."""

from thermosim.state.record import Record


class ChargeLoop(Record):
    """The water of a collector or a sky radiator, under its differential thermostat."""

    direction: float  # 1 if it heats its tanks, and -1 if it cools them
    capacity_rate: float  # W/K
    sensed_rate: float  # W/K of the flow past the thermostat's sensor
    on_difference: float  # K
    off_difference: float
    tank_limit: float = 0.0  # degC
    forced: bool = False  # by a controller


class ChargePort(Record):
    """Where such a loop passes through a tank. It has the time that the tanks before it leave."""

    loop: ChargeLoop
    inlet_temperature: float = 0.0  # degC of the water that the tank sends, at the step's start

    # The plate gives conductance x (idle_temperature - the water from the tank).
    conductance: float = 0.0  # W/K; 0 where the pump cannot start or go on
    idle_temperature: float = 0.0
    steady_conductance: float = 0.0  # the same two, if the plate held no heat
    steady_temperature: float = 0.0
    available: float = 0.0  # the share of the step

    was_pumping: bool = False  # at the start of the step
    pumping: bool = False
    heat: float = 0.0  # W of heat or of cold
    running: float = 0.0  # the share of the step
    kept: float = 0.0  # of its time, the share for which it keeps the plate from later tanks
    limited: float = 0.0  # and that for which its limit stops the pump
    # In a substep: the share of a layer that would be moved, and the water that would return.
    moved: float = 0.0
    returning: float = 0.0
