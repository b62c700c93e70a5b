"""A digest of a registered type's code, by which a checkpoint or a worker knows it again."""

from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from types import CodeType, FunctionType, ModuleType, UnionType
from typing import Any, get_args

import numpy as np

from thermosim.components.base import Component
from thermosim.engine.jit.fingerprint import globals_of, members, names_in, portable_fingerprint

_PLAIN = float | int | str | Enum | np.generic | np.ndarray | CodeType


def type_digest(kind: type[Component]) -> str:
    """Return the digest of a type's record, and of what it uses from its author's packages."""
    authors = {*map(_package, kind.__mro__)} - {*map(_package, Component.__mro__)}
    values: list[Any] = [kind]
    followed = set()
    for value in values:  # which grows meanwhile
        if not isinstance(value, _PLAIN) and id(value) not in followed:
            followed.add(id(value))
            values += _used_by(value, authors)
    plain = (value for value in values if isinstance(value, _PLAIN))
    return portable_fingerprint(kind.record_type, *plain)


def _package(thing: Any) -> str:
    home = thing.__name__ if isinstance(thing, ModuleType) else thing.__module__
    return str(home).partition(".")[0]


def _used_by(value: Any, authors: set[str]) -> Iterator[Any]:
    if isinstance(value, tuple | list | dict):
        yield from value
        yield from value.values() if isinstance(value, dict) else ()
    elif isinstance(value, property | cached_property):
        yield value.fget if isinstance(value, property) else value.func
    elif isinstance(value, type) and _package(value) in authors:
        yield from value.__bases__
        yield from _fixed({n: v for n, v in vars(value).items() if not n.startswith("__")})
        for field in getattr(value, "model_fields", {}).values():
            yield from (repr(field.default), field.annotation)
    elif isinstance(value, FunctionType) and _package(value) in authors:
        yield from (value.__code__, *(value.__defaults__ or ()), value.__kwdefaults__)
        yield from (cell.cell_contents for cell in value.__closure__ or ())
        for used in _fixed(globals_of(value)):
            yield used
            if isinstance(used, ModuleType) and _package(used) in authors:
                yield from _fixed(members(vars(used), names_in(value.__code__)))
    elif callable(value) or isinstance(value, classmethod | UnionType):
        # A decorated function, or an annotation that may name a table of keys.
        yield from (getattr(value, "__wrapped__", None), *get_args(value))


def _fixed(namespace: dict[str, Any]) -> Iterator[Any]:
    """Leave out a list or a dict, which may be a cache, unless it is named as a constant is."""
    for name, value in sorted(namespace.items()):
        if name.isupper() or not isinstance(value, list | dict):
            yield value
