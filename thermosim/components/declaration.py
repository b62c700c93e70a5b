"""Mistakes in how a type of component is declared, which would otherwise give wrong results."""

import dis
import inspect
import re
from collections.abc import Iterator
from itertools import pairwise
from types import FunctionType
from typing import Literal, get_args, get_origin

from thermosim.components.base import Component, Stage
from thermosim.components.common.outputs import BurnsFuel, GeneratesElectricity, UsesElectricity
from thermosim.errors import nearest
from thermosim.state.record import Record, layout_of
from thermosim.state.simulation import HOOKS, ComponentState
from thermosim.state.zone import ZoneState

# The outputs that are metered, which only these base classes also add to the building's total.
_METERED = {"electricity": UsesElectricity, "generation": GeneratesElectricity, "fuel": BurnsFuel}


def declaration_errors(kind: type[Component]) -> Iterator[str]:
    """Yield what is wrong with a class. Each check relies on those before it, so take the first."""
    if not (isinstance(kind, type) and issubclass(kind, Component)):
        yield "is not a subclass of thermosim.extend.Component."
    annotation, record = kind.model_fields["type"].annotation, kind.record_type
    names = get_args(annotation) if get_origin(annotation) is Literal else ()
    if len(names) != 1 or not re.fullmatch(r"\w[\w-]{0,60}", str(names[0]), re.ASCII):
        yield 'needs one name of letters, digits and underscores, as `type: Literal["my_type"]`.'
    for key in kind.model_fields.keys() & dir(Component):
        yield f"the key `{key}` hides a member of Component. Choose another name."
    is_record = isinstance(record, type) and issubclass(record, ComponentState)
    if record is ComponentState or not is_record:
        yield "needs a `record_type`, which is a subclass of ComponentState."
    if kind.build is Component.build:
        yield "needs a method `build`, which yields its record."
    if not isinstance(kind.stage, Stage):
        yield "its `stage` must be a member of thermosim.extend.Stage."
    if kind.electricity_for not in ("other", "heat", "flow"):
        yield 'its `electricity_for` must be "other", "heat" or "flow".'
    if kind.Conditions is not None and kind.rate is Component.rate:
        yield "has `Conditions`, so it needs a method `rate`."
    yield from _field_errors(record)
    yield from _hook_errors(record)
    if ("supply" in record.hooks()) != bool(kind.supplies):
        yield f"a source of water needs both `supplies` and a hook {record.__name__}.supply."
    if issubclass(record, BurnsFuel) != (kind.fuel_burnt is not Component.fuel_burnt):
        yield "a component that buys fuel needs both `fuel_burnt` and a record that BurnsFuel."


def _field_errors(record: type[ComponentState]) -> Iterator[str]:
    fields = layout_of(record).fields
    for name, _, target, _ in fields.values():
        place = f"{record.__name__}.{name}"
        if name in dir(ComponentState):
            yield f"the field {place} hides a method. Choose another name."
        if isinstance(getattr(record, name, None), Record):
            yield f"all components would share the default of {place}. Give it in `build`."
        if issubclass(target, Record) and target.outputs():
            yield f"the outputs of {place} would be lost. Declare them in {record.__name__} itself."
    for name in (output.name for output in record.outputs()):
        if not re.fullmatch(r"[a-z]\w{0,50}", name, re.ASCII):
            yield f"the output `{name}` needs a short name of plain letters, as netCDF does."
        if not issubclass(record, base := _METERED.get(name, Record)):
            yield f"for the building to count the output `{name}`, derive it from {base.__name__}."
    for hook in ("act", "draw"):
        if hook in record.hooks() and getattr(fields.get("zone"), "target", None) is not ZoneState:
            yield f"{record.__name__} has `{hook}`, so it needs the field `zone: ZoneState`."


def _hook_errors(record: type[ComponentState]) -> Iterator[str]:
    methods = dict(inspect.getmembers(record, inspect.isfunction))
    called = {name for method in methods.values() for name in method.__code__.co_names}
    outputs = {output.name for output in record.outputs()}
    for name, method in methods.items():
        place = f"{record.__name__}.{name}"
        if name in HOOKS:
            if len(inspect.signature(method).parameters) != 2:
                yield f"{place} must take `self` and `state`."
            if inspect.isgeneratorfunction(method):
                yield f"{place} must not `yield`."
        elif name not in called and name[0] != "_" and (meant := nearest(name, HOOKS, 0.8)):
            yield f"{place} is never called. Did you mean the hook `{meant}`?"
        for output in outputs.intersection(_overwritten(method)):
            yield f"{place} assigns to the output `{output}`, which sums the hour's steps. Use +=."
    if not record.hooks():
        yield f"{record.__name__} has no hook. Give it one of: {', '.join(HOOKS)}."


def _overwritten(method: FunctionType) -> set[str]:
    """Return the attributes of `self` that a method assigns to, and never reads."""
    own, steps = method.__code__.co_varnames[:1], list(dis.get_instructions(method))
    stored = {
        step.argval
        for before, step in pairwise(steps)
        if step.opname == "STORE_ATTR" and "LOAD_FAST" in before.opname
        # From Python 3.13 on, one instruction may load two variables.
        if (before.argval[-1:] if isinstance(before.argval, tuple) else (before.argval,)) == own
    }
    return stored - {step.argval for step in steps if step.opname == "LOAD_ATTR"}
