"""Outputs that the summary, the costs and the report know by name."""

from thermosim.state.record import hour_share, output
from thermosim.state.simulation import ComponentState, SimulationState
from thermosim.state.zone import ZoneState

RUNNING = hour_share("in operation", "running")
FREEZING = hour_share("below 0 degC", "water would freeze", "its water would freeze")
BOILING = hour_share("above 100 degC", "water would boil", "its water would boil")


class UsesElectricity(ComponentState):
    """The base of a record with the output `electricity` [W], which the building pays for.

    Examples
    --------
    >>> from thermosim.extend import SimulationState, UsesElectricity
    >>> fan, state = UsesElectricity(), SimulationState()
    >>> fan.use_electricity(state, 40.0)
    >>> fan.electricity, state.electric_load
    (40.0, 40.0)
    """

    electricity: float = output("W", "electricity used", "electricity")

    def use_electricity(self, state: SimulationState, power: float) -> None:
        """In `commit` or `dispatch`: add `power` [W] to its own output and to the building's."""
        self.electricity += power
        state.electric_load += power


class GeneratesElectricity(ComponentState):
    """The base of a record with the output `generation` [W], which is used first and then sold.

    Examples
    --------
    >>> from thermosim.extend import GeneratesElectricity, SimulationState
    >>> turbine, state = GeneratesElectricity(), SimulationState(electric_load=300.0)
    >>> turbine.generate_electricity(state, 100.0)
    >>> state.net_electricity
    200.0
    """

    generation: float = output("W", "electricity made, after the inverter", "electricity made")

    def generate_electricity(self, state: SimulationState, power: float) -> None:
        """In `commit` or `dispatch`: add `power` [W] to its own output and to the building's."""
        self.generation += power
        state.generation += power


class BurnsFuel(ComponentState):
    """The base of a record with the output `fuel` [W]. `Component.fuel_burnt` says which fuel.

    Examples
    --------
    >>> from thermosim.extend import BurnsFuel
    >>> [(each.name, each.units) for each in BurnsFuel.outputs()]
    [('fuel', 'W')]
    """

    fuel: float = output("W", "fuel burnt", "fuel")

    def burn_fuel(self, state: SimulationState, power: float) -> None:
        """In `commit`: add `power` [W] to its own output and to the building's."""
        self.fuel += power
        state.totals.fuel += power


class ServesZone(ComponentState):
    zone: ZoneState
    heating: float = output("W", "heat given to the zone", "heating given")
    cooling: float = output("W", "heat taken from the zone", "cooling given")


class HeatsWater(ComponentState):
    heat: float = output("W", "heat given to the water", "heat given")


class HeatsAndCoolsWater(HeatsWater):
    cooling: float = output("W", "heat taken from the water", "cooling given")
