"""What boilers and heat pumps share: a capacity that their users divide."""

from typing import Annotated

from thermosim.components.common.outputs import UsesElectricity
from thermosim.inputs.fields import UsualRange, number
from thermosim.state.plant import WaterSource
from thermosim.state.record import hour_share, output
from thermosim.state.simulation import SimulationState

Capacity = Annotated[float, number(ge=1e-3, le=1e10), UsualRange(100, 1e8, "W")]


class MachineState(UsesElectricity):
    source: WaterSource
    capacity: float  # W
    running: float = output("1", "share of its capacity in use", "full-load hours")
    capacity_limited: float = hour_share("with more asked than its capacity", "short of capacity")

    def supply(self, state: SimulationState) -> None:
        self.source.share_capacity(self.capacity)

    def count_use(self, heat: float) -> None:
        """In `commit`: record the W of heat and cold that it gave."""
        if heat > 0.0:
            self.running += heat / self.capacity
            self.capacity_limited += self.source.is_short
