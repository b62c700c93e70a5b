"""The sparse solve that joins the zones, against numpy, and one wall seen from both sides."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from rig import box, build, run

from thermosim.engine.assembly.assemble import assemble
from thermosim.engine.assembly.links import _pattern
from thermosim.engine.step import sparse
from thermosim.weather.load import load_weather


@pytest.mark.parametrize("seed", range(20))
def test_the_factors_solve_a_random_network(seed):
    random = np.random.default_rng(seed)
    pairs = frozenset((int(a), int(b)) for a, b in random.integers(30, size=(70, 2)) if a != b)
    pattern = _pattern(pairs)
    rows, blocks = len(pattern.order), len(pattern.columns)
    matrix = SimpleNamespace(
        **pattern._asdict(),
        values=np.ones(4 * blocks),
        vector=random.normal(size=2 * rows),
        kept=np.zeros(blocks, int),
        **{name: np.zeros(rows, int) for name in ("lower_ends", "upper_ends", "places")},
    )
    dense = np.eye(2 * rows)
    sparse.set_identity(matrix)
    for pair in pairs:
        block = random.uniform(0, 0.1, 4)
        row, column = (2 * pattern.order.index(zone) for zone in pair)
        dense[row : row + 2, column : column + 2] -= block.reshape(2, 2)
        sparse.subtract(matrix, pattern.entries[pair], tuple(block))
    expected = np.linalg.solve(dense, matrix.vector)
    sparse.factor(matrix)
    sparse.solve(matrix)
    assert matrix.vector == pytest.approx(expected, abs=20 * sparse._NEGLIGIBLE)


def test_a_row_of_zones_in_any_order_is_factored_without_fill():
    zones = np.random.default_rng(0).permutation(200).tolist()
    assert len(_pattern(frozenset(pairwise(zones))).columns) == 3 * 200 - 2


def pair(layers, declared_by):
    other, side = {"a": ("b", "east"), "b": ("a", "west")}[declared_by]
    zones = {"a": box(gains={"stove": {"power": 900, "schedule": "day"}}), "b": box("light")}
    zones[declared_by]["surfaces"] = {side: {"boundary": other, "construction": "party"}}
    party = {"party": {"layers": layers}}
    return build(3, party, zones=zones, schedules={"day": {"07:00": 1, "19:00": 0}})


LAYERS = [{"material": "concrete", "thickness": 0.1}, {"resistance": 0.3}]


def test_a_shared_wall_is_the_same_from_either_side():
    one, other = run(pair(LAYERS, "a")), run(pair(LAYERS[::-1], "b"))
    for name in ("air_temperature", "radiant_temperature"):
        assert one[name] == pytest.approx(other[name], abs=1e-4)
    assert one["exchange"].sum() > 1e5 * one["exchange_error"].sum()


def test_a_shared_wall_has_one_set_of_modes():
    places = assemble(pair(LAYERS, "a"), load_weather("athens")).mode_places
    front, back = (places[key][0] for key in (("a", "surface", "east"), ("b", "surface", "west")))
    assert front.stop > front.start
    assert back.stop == back.start
