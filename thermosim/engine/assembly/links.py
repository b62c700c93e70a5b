"""The records that join zones, and the pattern of the matrix in which they are solved together."""

import heapq
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermosim.components.builder import BuildingRecords
from thermosim.engine.assembly.envelope import EnvelopeRecords
from thermosim.envelope.surfaces import SurfaceKey
from thermosim.state.links import SharedWall, WallSide, ZoneMatrix
from thermosim.state.record import UNUSED
from thermosim.state.simulation import ZoneSolve

_PRODUCTS_IN_A_PASS = 30  # of two blocks, which take about as long as solving one zone again


class _Pattern(NamedTuple):
    order: list[int]  # the zone of each row
    entries: dict[tuple[int, int], int]  # the block by which one zone feels another
    starts: NDArray[np.int64]
    diagonals: NDArray[np.int64]
    columns: NDArray[np.int64]
    products: int  # that factoring takes


def link_fields(
    records: BuildingRecords, envelope: EnvelopeRecords, solves: list[ZoneSolve]
) -> dict[str, Any]:
    """Give each zone its links, and return the fields of `SimulationState` that hold them."""

    def side(key: SurfaceKey, adjacent: SurfaceKey) -> WallSide:
        return WallSide(
            zone=records.zones[key[0]],
            surface=records.surfaces[key],
            adjacent_zone=records.zones[adjacent[0]],
            adjacent_surface=records.surfaces[adjacent],
            plane=records.source_planes.get(key, UNUSED),
            heated_from_other_side=envelope.surfaces[key].heated_from_other_side,
            entry=0,
        )

    walls = [
        SharedWall(front=side(front, back), back=side(back, front), modes=envelope.modes_of(front))
        for back, front in envelope.fronts.items()
    ]
    numbers = {solve.zone: number for number, solve in enumerate(solves)}
    links: list[tuple[Any, tuple[int, int]]] = []
    for each in (each for wall in walls for each in (wall.front, wall.back)):
        solves[numbers[each.zone]].sides.append(each)
        links.append((each, (numbers[each.zone], numbers[each.adjacent_zone])))
    for path in records.air_paths:
        solves[numbers[path.zone]].air_paths.append(path)
        links.append((path, (numbers[path.zone], numbers[path.origin])))

    pattern = _pattern(frozenset(pair for _, pair in links))
    for link, pair in links:
        link.entry = pattern.entries[pair]
    for row, number in enumerate(pattern.order):
        solves[number].row = row
    rows = len(pattern.order)
    cost = pattern.products / (_PRODUCTS_IN_A_PASS * max(rows, 1))
    arrays: dict[str, Any] = {
        "starts": pattern.starts,
        "diagonals": pattern.diagonals,
        "columns": pattern.columns,
        "kept": np.zeros(len(pattern.columns), np.int64),
        **{name: [0] * rows for name in ("lower_ends", "upper_ends", "places")},
        "values": np.zeros(4 * len(pattern.columns)),
    }
    return {
        "shared_walls": walls,
        "linked_zones": [solves[number] for number in sorted(pattern.order)],
        "matrix": ZoneMatrix(**arrays, vector=[0.0] * 2 * rows, cost=cost, wasted=cost),
    }


@lru_cache(maxsize=8)
def _pattern(pairs: frozenset[tuple[int, int]]) -> _Pattern:
    """Return the blocks that the factors fill, with the zones in order of minimum degree.

    Tinney and Walker (1967): eliminate the zone with the fewest neighbours, and join those.
    """
    around: dict[int, set[int]] = {zone: set() for pair in pairs for zone in pair}
    for one, other in (pair for pair in pairs if pair[0] != pair[1]):
        around[one].add(other)
        around[other].add(one)
    later: dict[int, set[int]] = {}  # each zone's neighbours when it is eliminated
    queue = sorted((len(others), zone) for zone, others in around.items())
    while queue:
        degree, zone = heapq.heappop(queue)
        if zone not in later and degree == len(around[zone]):
            others = later[zone] = around[zone]
            for other in others:
                around[other] = (around[other] | others) - {zone, other}
                heapq.heappush(queue, (len(around[other]), other))

    order = list(later)
    row_of = {zone: row for row, zone in enumerate(order)}
    blocks = [(row, row_of[other]) for row, zone in enumerate(order) for other in later[zone]]
    blocks = sorted([*blocks, *(pair[::-1] for pair in blocks), *((r, r) for r in row_of.values())])
    rows, columns = np.array(blocks, np.int64).reshape(-1, 2).T.copy()
    places = {block: place for place, block in enumerate(blocks)}
    return _Pattern(
        order=order,
        entries={(one, other): places[row_of[one], row_of[other]] for one, other in pairs},
        starts=np.searchsorted(rows, np.arange(len(order) + 1)).astype(np.int64),
        diagonals=np.flatnonzero(rows == columns).astype(np.int64),
        columns=columns,
        products=sum((len(others) + 1) ** 2 for others in later.values()),
    )
