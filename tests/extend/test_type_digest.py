"""A checkpoint or a worker knows an outside type by its code, and not by what it has cached."""

import subprocess
import sys
from string import Formatter

import pytest
from rig import build

import thermosim
from thermosim.studies.common.evaluator import adopt_types
from thermosim.studies.common.type_digest import type_digest
from thermosim.studies.parallel import pools

LAMP = """
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Literal
import numpy as np
from pydantic import Field
from thermosim.extend import *

TABLE, by_name, MONTHS = ({table}, 2.0), dict(led={entry}), frozenset([{member}, "a", "b", "c"])
MIXED = np.array(["led", 0.5 + {cell}], dtype=object)
SEEN, _CACHE, lazy = [], dict(), None

@dataclass(frozen=True, slots=True)
class Driver:
    loss: float

class Curve:
    calls = 0

    def __init__(self):
        self.slope = {init}

    @cached_property
    def top(self):
        return 2.0

    def __call__(self):
        Curve.calls += 1
        return {call} * self.top

DRIVER, CURVE, twice = Driver({attribute}), Curve(), partial(lambda a: {partial} * a, 2)

def remembered(function, logs=False):
    known = dict()
    if logs:
        log = print
    def wrapper(x):
        if logs:
            log(x)
        if x not in known:
            known[x] = function(x)
        return known[x]
    return wrapper

@cache
@remembered
def watts(x, memo=dict()):
    global lazy
    lazy = np.ones(2) if lazy is None else lazy
    SEEN.append((DRIVER.loss, CURVE(), twice(), MONTHS, MIXED))
    _CACHE[x] = memo[x] = {helper} * x
    return _CACHE[x]

class LampState(UsesElectricity):
    power: float

    def commit(self, state):
        self.use_electricity(state, self.power)

class Bulb(InputTable):
    power: float = {default}
    steps: list[float] = Field(default_factory=lambda: [{factory}])
    days: frozenset[str] = frozenset(["mon", "tue", "wed", "thu"])
    _gain: float = {private}

class Dimmed(Component):
    @property
    def level(self):
        return {level}

class Lamp(Dimmed):
    type: Literal["lamp"]
    bulb: Bulb | None = None
    record_type, stage, Conditions = LampState, list(Stage)[{stage}], InputTable

    def rate(self, building, at):
        return Rating(dict(power=RatedValue(watts(10), "W")))

    def build(self, builder):
        yield LampState(power=watts(10) * TABLE[0] * by_name["led"] * self.level)
"""
PARTS = [name for _, name, _, _ in Formatter().parse(LAMP) if name]


def source(**changes):
    return LAMP.format(**dict.fromkeys(PARTS, 1) | changes)


def lamp_type(**changes):
    """Return a type as a notebook's cell defines it."""
    exec(source(**changes), cell := {"__name__": "__main__"})
    return cell["Lamp"]


@pytest.mark.parametrize("part", PARTS)
def test_a_worker_refuses_a_type_whose_code_differs_in_any_part(part):
    with pytest.raises(thermosim.InputError, match="other code"):
        adopt_types({lamp_type(**{part: 0}): type_digest(lamp_type())})


def test_filling_its_caches_does_not_change_a_type():
    digest = type_digest(used := lamp_type())
    thermosim.register(used)
    assert thermosim.rate(build(components={"a": {"type": "lamp"}}), "a") == {"power": 10}
    assert type_digest(used) == digest


def test_a_worker_that_has_started_is_not_stopped_by_what_its_designs_change(monkeypatch):
    kind = lamp_type()
    monkeypatch.setattr(pools, "_types", {kind: type_digest(kind)}, raising=False)
    monkeypatch.setattr(pools, "_evaluator", kind.build.__globals__["by_name"].pop, raising=False)
    assert pools._evaluate("led") == 1
    monkeypatch.setattr(pools, "_evaluator", len)
    assert pools._evaluate([0, 0]) == 2


def test_another_process_finds_the_same_digest():
    ask = "from thermosim.studies.common.type_digest import *; print(type_digest(Lamp))"
    answer = subprocess.check_output([sys.executable, "-c", source() + ask], text=True)
    assert answer.strip() == type_digest(lamp_type())


def test_a_scenario_that_was_loaded_earlier_is_rated_with_the_new_class():
    thermosim.register(lamp_type())
    loaded = build(components={"a": {"type": "lamp"}})
    thermosim.register(lamp_type(helper=3))
    assert thermosim.rate(loaded, "a") == {"power": 30}
