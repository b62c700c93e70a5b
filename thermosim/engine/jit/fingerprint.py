"""A digest of all that goes into compiled code, so that stale code is never used.

It is taken from the functions themselves and not from their files, so it also follows a constant
that is computed at import, and a class that a notebook defines again.
"""

import hashlib
import secrets
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from functools import cache
from opcode import opmap
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from thermosim.state.record import Record, layout_of

# numba has its own code for what these offer.
_LIBRARIES = {"builtins", "math", "cmath", "operator", "_operator", "random", "numpy", "numba"}
_PROCESS = secrets.token_hex(16)
_unreadable: dict[int, Any] = {}  # kept, so that no other object takes the same identity


def fingerprint(*roots: Any) -> str:
    """Return the digest of these functions or classes of record, and of all that they use."""
    walk = _Walk(trusts_own=not all(map(is_own, roots)))
    walk.add(roots, ())
    return walk.digest.hexdigest()


def portable_fingerprint(*values: Any) -> str:
    """Return a digest that is the same in any process, so it leaves out what cannot be read."""
    walk = _Walk(trusts_own=True, portable=True)
    walk.add(values, ())
    return walk.digest.hexdigest()


def is_own(thing: Any) -> bool:
    """Tell a function or a class of thermosim's own, which does not change while it runs."""
    return thing.__module__.startswith("thermosim.")


def source_of(value: Any) -> FunctionType | None:
    """Return the Python function from which a value is to be compiled, if there is one."""
    value = getattr(value, "py_func", value)  # of a function under `numba.njit`
    if not isinstance(value, FunctionType) or hasattr(value, "is_primitive"):
        return None
    return None if is_library(value) else value


def package_of(value: Any) -> str:
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return str(home).partition(".")[0]


def is_library(value: Any) -> bool:
    return package_of(value) in _LIBRARIES


def names_in(code: CodeType) -> list[str]:
    """Return the names of the globals and the attributes that code reads, nested code too."""
    nested = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return [*code.co_names, *(name for inner in nested for name in names_in(inner))]


def globals_of(function: FunctionType) -> dict[str, Any]:
    """Return the global variables that a function reads."""
    codes, names, high = [function.__code__], [], 0
    for code in codes:  # which grows meanwhile. The module `dis` would take ten times as long.
        codes += (constant for constant in code.co_consts if isinstance(constant, CodeType))
        for operation, low in zip(code.co_code[::2], code.co_code[1::2]):
            if operation == opmap["LOAD_GLOBAL"]:
                names.append(code.co_names[(high | low) >> 1])
            high = (high | low) << 8 if operation == opmap["EXTENDED_ARG"] else 0
    return members(function.__globals__, names)


def closure_of(function: FunctionType) -> dict[str, Any]:
    """Return the variables that a function takes from the one around it."""
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with suppress(ValueError):  # it was never assigned
            found[name] = cell.cell_contents
    return found


def members(namespace: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace}


def methods_of(record_type: type[Record]) -> dict[str, FunctionType | property]:
    found: dict[str, Any] = {}
    for base in reversed(record_type.__mro__[: record_type.__mro__.index(Record)]):
        found |= vars(base)
    return {
        name: value
        for name, value in sorted(found.items())
        if not name.startswith("__") and (isinstance(value, property) or source_of(value))
    }


@cache
def _own_fingerprint(thing: Any) -> str:
    return fingerprint(thing)


class _Walk:
    def __init__(self, trusts_own: bool, portable: bool = False) -> None:
        self.digest = hashlib.sha256()
        self._trusts_own, self._portable = trusts_own, portable
        self._seen: dict[Any, int] = {}

    def add(self, value: Any, names: Any) -> None:
        """Add a value, of which code may read the attributes with these names."""
        for part in self._parts(value, names):
            self.digest.update(part if isinstance(part, bytes) else repr(part).encode())
            self.digest.update(b"\0")

    def _parts(self, value: Any, names: Any) -> Iterator[Any]:
        yield type(value).__name__
        if isinstance(value, float | int | complex | str | bytes | Enum | np.generic | None):
            yield value
        elif isinstance(value, tuple | frozenset):
            yield len(value), getattr(value, "_fields", ())
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                self.add(item, names)
        elif isinstance(value, np.ndarray):
            yield from (value.dtype, value.shape, value.tobytes())
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames
            self.add(value.co_consts, ())
        elif isinstance(value, property):
            self.add(value.fget, ())
        elif source_of(value) or (isinstance(value, type) and issubclass(value, Record)):
            yield from self._definition(source_of(value) or value)
        elif isinstance(value, ModuleType) and not is_library(value):
            if self._seen.setdefault((value, *names), place := len(self._seen)) == place:
                self.add(tuple(members(vars(value), names).items()), names)
        elif isinstance(value, type):
            yield value.__qualname__, getattr(value, "_fields", ())
            yield getattr(value, "__members__", ()), getattr(value, "_field_defaults", ())
        elif isinstance(value, np.ufunc | ModuleType) or _is_ready_made(value):
            yield getattr(value, "__module__", ""), value.__name__
        elif not self._portable:
            # What cannot be read is known by its identity, which holds only within this process.
            yield _PROCESS, id(_unreadable.setdefault(id(value), value))

    def _definition(self, thing: Any) -> Iterator[Any]:
        if thing in self._seen:
            yield self._seen[thing]
            return
        self._seen[thing] = len(self._seen)
        if self._trusts_own and is_own(thing):
            yield _own_fingerprint(thing)
        elif isinstance(thing, FunctionType):
            names = names_in(thing.__code__)
            keywords = tuple((thing.__kwdefaults__ or {}).items())
            cells = tuple(closure_of(thing).values())
            used = tuple(globals_of(thing).items())
            self.add((thing.__code__, thing.__defaults__, keywords, cells, used), names)
        else:
            layout = layout_of(thing)
            yield layout.stride
            self.add((*layout.fields.values(), *methods_of(thing).items()), ())


def _is_ready_made(value: Any) -> bool:
    """Tell a library's function, or one of the compiler's primitives."""
    # numba's own objects wrap a user's code, as `numba.vectorize` does.
    wraps = type(value).__module__.startswith("numba")
    is_known = hasattr(value, "is_primitive") or is_library(value)
    return callable(value) and hasattr(value, "__name__") and is_known and not wraps
