"""Registering a type: what is refused, what a faulty hook says, and that no code goes stale."""

import math
import types
from functools import partial
from typing import Literal

import numba
import numpy as np
import pytest
from rig import box, build, run

import thermosim
from thermosim.components.registry import BUILT_IN
from thermosim.extend import BurnsFuel, Component, ComponentState, Signal, output

GAIN, TABLE = 1.0, np.ones(3)
helpers = types.ModuleType("helpers")
pytestmark = pytest.mark.filterwarnings("ignore::thermosim.ThermosimWarning")


def probe_of(record, name="probe", **members):
    """Return a type of component with this record, which has no field that must be given."""
    members = {"record_type": record, "build": lambda *_: [record()], **members}
    keys = {"__module__": __name__, "__annotations__": {"type": Literal[name]}}
    return type("Probe", (Component,), keys | members)


def reading(function=None):
    """Return what a probe reads in a run. With a function, its type is first registered anew."""
    if function:

        class ProbeState(ComponentState):
            value: float = output("K", "reading")

            def commit(self, state):
                self.value += function(2.0)

        thermosim.register(probe_of(ProbeState))
    scenario = build(1, zones={"room": box()}, components={"a": {"type": "probe"}})
    return run(scenario)["a_value"].mean()


def test_a_type_is_unknown_until_it_is_registered_after_a_first_run():
    thermosim.simulate("athens_house")
    with pytest.raises(thermosim.InputError, match='"probe" is not a type of component'):
        reading()
    assert reading(lambda x: x + 1) == pytest.approx(3)


def test_a_class_that_is_defined_again_takes_the_place_of_the_first():
    assert [reading(lambda x: 3 * x), reading(lambda x: 5 * x)] == pytest.approx([6, 10])


def test_a_changed_constant_is_followed_without_registering_again(monkeypatch):
    assert reading(lambda x: GAIN * x) == pytest.approx(2)
    monkeypatch.setitem(globals(), "GAIN", 4.0)
    assert reading() == pytest.approx(8)


@pytest.mark.parametrize("wrap", [lambda f: f, numba.njit], ids=["plain", "njit"])
def test_a_changed_function_or_table_in_another_module_is_followed(wrap):
    helpers.table, helpers.law = np.array([1.0, 2.0]), wrap(lambda x: math.exp(x))
    assert reading(lambda x: helpers.law(x) + helpers.table[1]) == pytest.approx(math.exp(2) + 2)
    helpers.law = wrap(lambda x: math.log(x))
    assert reading() == pytest.approx(math.log(2) + 2)
    helpers.table = np.array([1.0, 5.0])
    assert reading() == pytest.approx(math.log(2) + 5)


def test_a_changed_ufunc_is_followed():
    for factor in (3.0, 4.0):
        helpers.law = numba.vectorize(["f8(f8)"])(eval(f"lambda x: {factor} * x"))
        assert reading(lambda x: helpers.law(x)) == pytest.approx(2 * factor)


def test_a_scenario_that_was_loaded_earlier_runs_with_the_new_class():
    reading(lambda x: x)
    loaded = build(1, zones={"room": box()}, components={"a": {"type": "probe"}})
    reading(lambda x: 7 * x)
    assert thermosim.simulate(loaded)["a_value"].values == pytest.approx(14)


def test_a_checkpoint_is_not_resumed_with_other_code(tmp_path, monkeypatch):
    reading(lambda x: GAIN * x)
    loaded = build(1, zones={"room": box()}, components={"a": {"type": "probe"}})
    sweep = partial(thermosim.sweep, loaded, {"site.albedo": [0.1, 0.2]}, checkpoint=tmp_path / "c")
    assert sweep()["a_value_mean"].values == pytest.approx(sweep()["a_value_mean"].values)
    monkeypatch.setitem(globals(), "GAIN", 4.0)
    with pytest.raises(thermosim.InputError, match="belongs to another sweep"):
        sweep()


def factorial(n):
    return 1.0 if n <= 1 else n * factorial(n - 1.0)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: 1.0 if math.isnan(x * GAIN * math.nan) else 2.0,
        lambda x: factorial(x + 2),
        lambda x: helpers.lazy(x),
    ],
    ids=["NaN", "recursion", "lazy ufunc"],
)
def test_a_hook_computes_what_python_does(function):
    helpers.lazy = numba.vectorize(lambda x: x + 0.5)
    assert reading(function) == pytest.approx(function(2.0))


def test_a_hook_can_print(capsys):
    def announce(x):
        print("reading", x)
        return x

    assert reading(announce) == pytest.approx(2)
    assert "reading 2.0" in capsys.readouterr().out


class Constants:
    GAIN = 2.0


def failing(x):
    if x > GAIN:
        raise ValueError("too warm")
    return x


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (failing, r"components\.a: ProbeState\.commit raised an exception in the warm-up"),
        (lambda x: 1.0 / (x - 2.0 * GAIN), "raised an exception"),
        (lambda x: TABLE[int(1e6 * x)], "raised an exception"),
        (lambda x: np.zeros(3).sum(), r"probe cannot be compiled.*zeros.*cannot make an array"),
        (lambda x: x.heat, r"compiled\. Unknown attribute 'heat'.*test_registering.py, line \d+"),
        (lambda x: super().commit(x), "Call a base class's hook as"),
        (lambda x: Constants.GAIN * x, "can use no class but a record"),
        (lambda x: math.log(-x * GAIN), r"components\.a: its value runs away"),
        (lambda x: 1e308 * x * GAIN, r"components\.a: its value runs away"),
    ],
)
def test_a_faulty_hook_is_named(function, message):
    with pytest.raises(thermosim.InputError, match=message):
        reading(function)


def record_with(base=ComponentState, fields=None, **members):
    return type("Faulty", (base,), {"__annotations__": fields or {}, **members})


def with_output(name, **members):
    return record_with(fields={name: float}, **{name: output("W", name)}, **members)


def hook(self, state):
    pass


def overwrite(self, state):
    self.heat = state.outdoor_temperature


@pytest.mark.parametrize("kind", BUILT_IN.values(), ids=BUILT_IN)
def test_a_built_in_type_keeps_the_same_rules(kind):
    assert thermosim.register(kind) is kind


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (lambda: dict, "is not a subclass"),
        (lambda: Component, "needs one name"),
        (lambda: probe_of(record_with(commit=hook), "../up"), "needs one name"),
        (lambda: probe_of(record_with(commit=hook), "tank"), "is a built-in type"),
        (lambda: probe_of(ComponentState), "needs a `record_type`"),
        (lambda: probe_of(record_with(commit=hook), build=Component.build), "needs a method"),
        (lambda: probe_of(record_with(run=hook)), "has no hook"),
        (lambda: probe_of(record_with(commit=hook, perpare=hook)), "mean the hook `prepare`"),
        (lambda: probe_of(record_with(commit=lambda self: None)), "must take `self` and `state`"),
        (lambda: probe_of(record_with(commit=lambda self, state: (yield))), "must not `yield`"),
        (lambda: probe_of(record_with(commit=hook), stage=3), "its `stage` must"),
        (lambda: probe_of(record_with(commit=hook), electricity_for="fan"), "`electricity_for`"),
        (lambda: probe_of(with_output("heat", commit=overwrite)), "sums the hour's steps"),
        (lambda: probe_of(with_output("generation", commit=hook)), "from GeneratesElectricity"),
        (lambda: probe_of(record_with(fields={"a": Signal}, a=Signal(value=1))), "would share"),
        (lambda: probe_of(record_with(fields={"a": with_output("heat")})), "would be lost"),
        (lambda: probe_of(record_with(act=hook)), "needs the field `zone: ZoneState`"),
        (lambda: probe_of(record_with(supply=hook)), "needs both `supplies`"),
        (lambda: probe_of(record_with(BurnsFuel, commit=hook)), "needs both `fuel_burnt`"),
        (lambda: probe_of(record_with(fields={"name": str}, commit=hook)), "name: a field must"),
        (lambda: probe_of(record_with(fields={"act": float}, commit=hook)), "hides a method"),
        (lambda: probe_of(record_with(heat=output("W", "heat"), commit=hook)), "annotate an out"),
    ],
)
def test_an_incomplete_type_is_refused_with_what_it_lacks(kind, message):
    with pytest.raises(TypeError, match=message):
        thermosim.register(kind())
