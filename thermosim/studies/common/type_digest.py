"""A digest of a registered type's code, by which a checkpoint or a worker knows it again."""

import dis
from collections.abc import Iterator
from enum import Enum
from functools import cached_property, partial
from types import CodeType, FunctionType, ModuleType, UnionType
from typing import Any, get_args

import numpy as np

from thermosim.components.base import Component
from thermosim.engine.jit.fingerprint import (
    closure_of,
    globals_of,
    members,
    names_in,
    package_of,
    portable_fingerprint,
)

_SPECIAL = ("__init__", "__post_init__", "__call__")  # the special methods that an author writes
_FILLS = ("add", "append", "extend", "insert", "setdefault", "update")


def type_digest(kind: type[Component]) -> str:
    """Return the digest of a type's record, and of what it uses from its author's packages."""
    # A variable that the code itself changes, such as a cache, differs once it has run.
    codes = (value for value in _plain_values(kind, set()) if isinstance(value, CodeType))
    variables = {name for code in codes for name in _changed_by(code)}
    variables.add("_annotations")  # which a record caches
    return portable_fingerprint(kind.record_type, *_plain_values(kind, variables))


def _plain_values(kind: type[Component], left_out: set[str]) -> Iterator[Any]:
    """Yield the numbers, text and code that a type reaches, except through the names left out."""
    authors = {*map(package_of, kind.__mro__)} - {*map(package_of, Component.__mro__)}
    values: list[Any] = [kind]
    followed = set()
    for value in values:  # which grows meanwhile
        if isinstance(value, np.ndarray) and value.dtype.hasobject:
            values.append(value.tolist())  # its bytes are addresses
        elif isinstance(value, float | int | str | Enum | np.generic | np.ndarray | CodeType):
            yield value
        elif id(value) not in followed:
            followed.add(id(value))
            values += _parts(value, authors)
            named = _namespace(value, authors)
            values += (named[name] for name in sorted(named.keys() - left_out))


def _namespace(value: Any, authors: set[str]) -> dict[str, Any]:
    """Return what an author's function, class or object reaches by name."""
    if isinstance(value, FunctionType) and package_of(value) in authors:
        named = globals_of(value) | closure_of(value)
        for name, used in list(named.items()):
            if isinstance(used, ModuleType) and package_of(used) in authors:
                inside = members(vars(used), names_in(value.__code__))
                named |= {f"{name}.{k}" if k in named else k: v for k, v in inside.items()}
        return named
    if isinstance(value, type) and package_of(value) in authors:
        return {k: v for k, v in vars(value).items() if k in _SPECIAL or not k[0] == k[-1] == "_"}
    if package_of(type(value)) in authors:
        slots = getattr(value, "__slots__", ())
        own = getattr(value, "__dict__", None) or {k: getattr(value, k, None) for k in slots}
        # A cached property keeps its value under its own name.
        return {
            name: each
            for name, each in own.items()
            if not isinstance(getattr(type(value), name, None), cached_property)
        }
    return {}


def _parts(value: Any, authors: set[str]) -> Iterator[Any]:
    if isinstance(value, tuple | list | dict):
        yield from value
        yield from value.values() if isinstance(value, dict) else ()
    elif isinstance(value, set | frozenset):
        yield from sorted(value, key=repr)
    elif isinstance(value, property | cached_property):
        yield value.fget if isinstance(value, property) else value.func
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, type) and package_of(value) in authors:
        yield from value.__bases__
        fields = getattr(value, "model_fields", {}) | getattr(value, "__private_attributes__", {})
        for field in fields.values():
            default = field.default
            yield default if isinstance(default, set | frozenset) else repr(default)
            yield from (field.default_factory, getattr(field, "annotation", None))
    elif isinstance(value, FunctionType) and package_of(value) in authors:
        yield value.__code__
        defaults = (*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values())
        yield from (each for each in defaults if not isinstance(each, dict))  # a dict is a cache
    elif package_of(type(value)) in authors:
        yield type(value)
    elif callable(value) or isinstance(value, classmethod | UnionType):
        # A decorated function, or an annotation that may name a table of keys.
        yield from (getattr(value, "__wrapped__", None), *get_args(value))


def _changed_by(code: CodeType) -> Iterator[str]:
    """Yield the names of the variables outside a function that it assigns to, or fills."""
    read: dict[Any, str] = {}  # by where an expression starts: `cache[x]` starts where `cache` does
    for step in dis.get_instructions(code):
        action, name = step.opname, step.argval
        start = step.positions and (step.positions.lineno, step.positions.col_offset)
        is_nonlocal = action == "STORE_DEREF" and name in code.co_freevars
        if is_nonlocal or action == "STORE_GLOBAL" or (start in read and action == "STORE_ATTR"):
            yield name
        elif start in read and (action == "STORE_SUBSCR" or name in _FILLS):
            yield read[start]
        elif action in ("LOAD_GLOBAL", "LOAD_DEREF", "LOAD_ATTR"):
            read[start] = name
        elif isinstance(name, CodeType):
            yield from _changed_by(name)
