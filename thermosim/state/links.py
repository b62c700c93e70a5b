"""What joins one zone to another, and the matrix in which all such zones are solved together."""

from thermosim.state.record import UNUSED, Record, Shared
from thermosim.state.surface import SourcePlane, SurfaceState, WallMode
from thermosim.state.zone import ZoneState


class WallSide(Record):
    """One face of a wall between two zones."""

    zone: ZoneState
    surface: SurfaceState
    adjacent_zone: ZoneState
    adjacent_surface: SurfaceState
    plane: SourcePlane = UNUSED
    heated_from_other_side: bool = False
    # W/m2 that reach this face from the other side, beyond those in the zone's own sources.
    arriving: float = 0.0
    last_change: float = 0.0  # what the other zone's own change added to that, in the last step
    solved_temperature: float = 0.0  # degC of the face, as its zone was solved
    entry: int  # in the `ZoneMatrix`

    def adjacent_source(self) -> float:
        """Return the W/m2 that the adjacent zone, as it now stands, gives the outer face."""
        surface, zone = self.adjacent_surface, self.adjacent_zone
        from_air = surface.inner_solar + surface.h_conv * zone.air_temperature
        return from_air + surface.h_rad * zone.radiant_node_temperature

    def now_arriving(self) -> float:
        """Return what `arriving` would be, with the other side as it now stands."""
        surface = self.surface
        arriving = surface.outer_to_inner * (self.adjacent_source() - surface.outer_source)
        if self.heated_from_other_side:
            arriving += self.plane.coupling * self.plane.heat
        return arriving


class SharedWall(Record):
    """A wall between two zones. The front's surface holds its one set of modes."""

    front: WallSide
    back: WallSide
    modes: list[WallMode]


class AirPath(Record):
    """Air that passes from one zone into another, which is solved implicitly with both.

    `ComponentBuilder.air_path` makes one. Set its `flow` in `prepare`, or in `couple` if it depends
    on the zones' temperatures. The air that takes its place needs a path or a stream of its own.

    Attributes
    ----------
    flow : float
        Of dry air, kg/s.

    Examples
    --------
    >>> from thermosim.extend import AirPath
    >>> AirPath(flow=0.1).flow
    0.1
    """

    origin: ZoneState
    zone: ZoneState
    flow: float = 0.0
    # As its zone is solved with them.
    capacity_rate: float = 0.0  # W/K
    temperature: float = 0.0  # degC
    entry: int = 0  # in the `ZoneMatrix`
    factored_flow: float = 0.0  # when that was last factored


class ZoneMatrix(Record):
    """A sparse matrix of 2 x 2 blocks, by rows, with room for its own LU factors."""

    starts: Shared[int]  # each row's first block, and then the count of all
    diagonals: Shared[int]  # each row's block on the diagonal
    columns: Shared[int]  # of each block, rising within a row
    values: list[float]  # four for each block
    vector: list[float]  # two for each row: the right-hand side, and then the solution
    # Each row's blocks that matter, from its start up to `lower_ends` and from its diagonal on.
    kept: list[int]
    lower_ends: list[int]
    upper_ends: list[int]
    places: list[int]  # of the blocks of the row that is being factored, by column
    cost: float  # of factoring, in passes over the zones
    wasted: float  # passes that fresh factors might have saved
