"""How long a run must warm up for its start to be forgotten."""

from thermosim.components.builder import BuildingRecords
from thermosim.engine.assembly.envelope import EnvelopeRecords
from thermosim.envelope.conduction import INNER
from thermosim.envelope.surfaces import rough_u_value
from thermosim.physics.constants import HOUR
from thermosim.state.surface import INITIAL_TEMPERATURE

# The warm-up lasts this many of the slowest time constant, rounded up to one of these lengths.
_TIME_CONSTANTS = 6
_LENGTHS = (7, 14, 28, 56, 112, 224, 365, 730, 1460, 2190, 3650)  # days
_TOO_FEW = 2  # time constants, after which a seventh of the start is still there
_BRIEF = 3  # days: with a shorter time constant, the start shows in the first days at most


class ThermalInertia:
    """Rough heat capacities [J/K] and heat losses [W/K] of each zone."""

    def __init__(self, records: BuildingRecords, envelope: EnvelopeRecords) -> None:
        self._stores = records.time_constants
        self._slowest_wall = 0.0  # s
        self.capacities: list[float] = []
        self.outer_losses: list[float] = []
        self.shared_losses: list[float] = []  # to other zones
        for name, zone in records.zones.items():
            infiltration = zone.infiltration_ach.value * zone.heat_capacity / HOUR
            capacity, outer, shared = zone.heat_capacity, zone.ua_bridges + infiltration, 0.0
            for key in envelope.enclosures[name].keys:
                surface, wall = envelope.surfaces[key], envelope.walls.get(key)
                loss = surface.area * rough_u_value(surface)
                outer, shared = (
                    (outer, shared + loss) if surface.adjacent else (outer + loss, shared)
                )
                if surface.soil:  # which has a start of its own, so only the layers on it count
                    capacity += surface.area * sum(layer.capacity for layer in surface.layers)
                elif wall:
                    capacity += surface.area * wall.capacities[INNER]
                    self._slowest_wall = max([self._slowest_wall, *wall.times.tolist()])
            self.capacities.append(capacity)
            self.outer_losses.append(outer)
            self.shared_losses.append(shared)

    def warmup_days(self, stated: int | None, spun_up: bool) -> tuple[int, list[str]]:
        """Return the days of warm-up, and a warning if they are too few.

        A building that is `spun_up` with its soil has settled already.
        """
        constants = {"the building": 0.0 if spun_up else self._time_constant(), **self._stores}
        slowest = max(constants, key=constants.__getitem__)
        constant = constants[slowest] / (24 * HOUR)
        needed = next((d for d in _LENGTHS if d >= _TIME_CONSTANTS * constant), _LENGTHS[-1])
        days = needed if stated is None else stated
        # With none at all, the start is what the user wants to see.
        if days == 0 or constant < _BRIEF or days >= _TOO_FEW * constant:
            return days, []
        fix = "Leave it out." if days < needed else "Check that it can lose heat."
        return days, [
            f"run.warmup_days: after {days} days {slowest} has not settled, as its time constant"
            f" is about {constant:,.0f} days. Its start at {INITIAL_TEMPERATURE:g} degC shows in"
            f" the results. {fix}"
        ]

    def _time_constant(self) -> float:
        """Return the longest of a wall, a zone or all zones together, in seconds."""
        losses = (outer + shared for outer, shared in zip(self.outer_losses, self.shared_losses))
        pairs = [*zip(self.capacities, losses), (sum(self.capacities), sum(self.outer_losses))]
        # What loses no heat never settles, however long the warm-up.
        return max([self._slowest_wall, *(capacity / loss for capacity, loss in pairs if loss > 0)])
