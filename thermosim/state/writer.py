"""Copying records that were made in Python into one `Memory`."""

import struct
from numbers import Integral, Real
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermosim.state.memory import CACHE_LINE, Memory, Part
from thermosim.state.record import LANES, UNUSED, Field, Record, by_class, dtype_of, layout_of


class _Plan(NamedTuple):
    """How to write a class of record quickly, since a sweep writes thousands."""

    words: attrgetter  # a record's value for each of its words, and then its class
    packing: struct.Struct
    others: tuple[Field, ...]  # the fields that are not numbers
    size: int
    stride: int


@by_class
def _plan_of(record_type: type[Record]) -> _Plan:
    fields, size, stride, _ = layout_of(record_type)
    each = [f for f in fields.values() for _ in range(f.words)]
    codes = "".join("d" if f.kind == "number" and f.target is float else "q" for f in each)
    getter = attrgetter(*(f.name for f in each), "__class__")
    others = tuple(f for f in fields.values() if f.kind != "number")
    return _Plan(getter, struct.Struct(codes), others, size, stride)


class MemoryWriter:
    """Gives a place to a record and to all that it refers to, and writes them there."""

    def __init__(self, root: Record) -> None:
        self._places: dict[int, int] = {}  # of records, lists and arrays, by their identity
        self._size = 0
        self._records: list[Record] = []
        self._arrays: list[NDArray] = []
        self._blanks: dict[type, Record] = {}
        self._values: list[list[Any]] = []  # of each record, word by word
        self._place_record(root)
        for record in self._records:  # which grows meanwhile
            self._place_targets(record)

    def place(self, target: Any) -> int:
        """Return the first word of a record or of a part."""
        if type(target) is Part:
            return self._places[id(target.owner)] + target.offset
        return self._places[id(target)]

    def write(self) -> Memory:
        memory = Memory(np.zeros(self._size, np.int64), {}, {})
        self._bytes = memory.words.data.cast("B")
        for array in self._arrays:
            memory.numbers[(at := self.place(array)) : at + array.size] = array.ravel()
        for record, values in zip(self._records, self._values):
            self._write_record(record, values.copy(), memory)
        return memory

    def _reserve(self, thing: Any, size: int, alignment: int = 1) -> int:
        start = self._places[id(thing)] = self._size + -self._size % alignment
        self._size = start + size
        return start

    def _place_record(self, record: Record) -> None:
        plan = _plan_of(type(record))
        self._reserve(record, plan.size * plan.stride)
        self._records.append(record)

    def _place_targets(self, record: Record) -> None:
        plan = _plan_of(type(record))
        try:
            values = list(plan.words(record)[:-1])
        except AttributeError as error:
            raise TypeError(f"{type(record).__name__}.{error.name}: is not given.") from None
        self._values.append(values)
        for field in plan.others:
            kind, value = field.kind, values[field.offset]
            if kind == "reference" and value is UNUSED:
                values[field.offset] = self._blank(field.target)
            elif kind == "reference" or type(value) is Part:
                self._place_target(value, record, field)
            elif kind == "list":
                value = values[field.offset] = _items(record, field, value)
                self._reserve(value, len(value))
                for item in value if issubclass(field.target, Record) else ():
                    self._place_target(item, record, field)
            elif kind == "blocks":
                size = _plan_of(field.target).size * LANES
                start = self._reserve(value, len(value) // LANES * size, CACHE_LINE)
                for number, item in enumerate(value):
                    self._places[id(item)] = start + number // LANES * size + number % LANES
                self._records += value
            elif kind == "shared" and not _is_array_of(value, field.target):
                raise _wrong(record, field, "from `ComponentBuilder.series`", value)

    def _place_target(self, target: Any, holder: Record, field: Field) -> None:
        if type(target) is Part:
            target = target.owner
        # A subclass has a layout of its own, so it can stand in only for a class without fields.
        elif type(target) is not field.target and (
            layout_of(field.target).size or not isinstance(target, field.target)
        ):
            raise _wrong(holder, field, f"a {field.target.__name__}", target)
        if id(target) in self._places:
            return
        if isinstance(target, np.ndarray):
            self._reserve(target, target.size, CACHE_LINE)
            self._arrays.append(target)
        elif not target.interleaved:  # those are placed with their blocks
            self._place_record(target)

    def _blank(self, record_type: type[Record]) -> Record:
        """Return the record of zeros to which an unused reference points."""
        if record_type not in self._blanks:
            fields = layout_of(record_type).fields.values()
            self._blanks[record_type] = record_type(**{f.name: _zero(f) for f in fields})
            self._place_record(self._blanks[record_type])
        return self._blanks[record_type]

    def _write_record(self, record: Record, values: list[Any], memory: Memory) -> None:
        _, packing, others, size, stride = _plan_of(type(record))
        place = self._places[id(record)]
        for _, kind, target, at in others:
            value = values[at]
            if kind == "reference":
                values[at] = self.place(value) - place
            elif kind == "hook":
                memory.hooks[place + at], values[at] = value, 0
            elif kind == "list":
                start, length = self.place(value), len(value)
                values[at : at + 2] = start - place, length
                if length and issubclass(target, Record):
                    value = [self.place(item) - slot for slot, item in enumerate(value, start)]
                if length:
                    (memory.numbers if target is float else memory.words)[
                        start : start + length
                    ] = value
            elif kind == "blocks":
                length = value.length if type(value) is Part else len(value) // LANES
                values[at : at + 2] = self.place(value) - place, length
            else:
                memory.shared[place + at], values[at : at + 2] = value, (0, value.size)
        try:
            packed = packing.pack(*values)
        except struct.error:
            for field in layout_of(type(record)).fields.values():
                if field.kind == "number":
                    values[field.offset] = _number(record, field, values[field.offset])
            packed = packing.pack(*values)
        if stride == 1:
            self._bytes[8 * place : 8 * (place + size)] = packed
        else:
            memory.words[place : place + size * stride : stride] = np.frombuffer(packed, np.int64)


def _is_array_of(value: Any, item: type) -> bool:
    return (
        isinstance(value, np.ndarray) and value.flags.c_contiguous and value.dtype == dtype_of(item)
    )


def _zero(field: Field) -> Any:
    if field.kind in ("shared", "results"):
        return np.zeros(0, dtype_of(field.target))
    return 0 if field.kind == "number" else UNUSED if field.kind == "reference" else []


def _items(record: Record, field: Field, value: Any) -> list[Any]:
    """Return a copy of a list, since two records must not share one that either may change."""
    if not isinstance(value, list | tuple) and np.ndim(value) != 1:
        raise _wrong(record, field, "a list", value)
    if issubclass(field.target, Record):
        return list(value)
    if _is_array_of(value, field.target) and field.target is not bool:
        return value.tolist()
    return [_number(record, field, item) for item in value]


def _number(record: Record, field: Field, value: Any) -> Any:
    if not isinstance(value, (Real if field.target is float else Integral, np.bool_)):
        raise _wrong(record, field, f"a number of the type {field.target.__name__}", value)
    return field.target(value)


def _wrong(record: Record, field: Field, wanted: str, value: Any) -> TypeError:
    place = f"{type(record).__name__}.{field.name}"
    return TypeError(f"{place}: must be {wanted}, not a {type(value).__name__}.")
