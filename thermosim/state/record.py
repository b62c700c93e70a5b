"""Records: classes whose annotated fields have a fixed place in memory, like a struct in C.

A record is made as an ordinary Python object. `Memory` then copies it into one array, where the
compiled loop finds its fields and calls its methods.
"""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import (
    Any,
    ClassVar,
    Generic,
    Literal,
    NamedTuple,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
    get_type_hints,
)

import numpy as np

T = TypeVar("T")
LANES = 4  # how many surfaces the loop treats at once
UNLIMITED = 1e9  # stands for a setpoint or a limit that is never reached
# The default of a reference that some components leave out. It then points to a record of zeros.
UNUSED: Any = None


@dataclass(frozen=True)
class Output:
    """The description of a field that becomes a variable of the result."""

    units: str
    long_name: str
    label: str | None = None
    alarm: str | None = None
    name: str = ""


def output(units: str, long_name: str, label: str | None = None, alarm: str | None = None) -> Any:
    """Declare a field of a record as an output.

    A hook adds the step's value to the field, with ``+=``. The loop turns the sum into the hour's
    mean, which becomes the result's variable ``<component>_<field>``.

    Parameters
    ----------
    units : str
        "W" is summed to kWh in the summary, "1" (a share of the hour) to hours, and a unit that
        ends in " h-1" to its total. Any other, such as "degC", is averaged.
    long_name : str
        What it is.
    label : str, optional
        The heading of its line in the summary's table. Left out, it has no line there.
    alarm : str, optional
        For a share of the hour: a warning that is shown, with the hours, if it is ever above 0.

    Returns
    -------
    float
        The field's default, as far as a type checker is concerned.

    Examples
    --------
    >>> from thermosim.extend import ComponentState, output
    >>> class LampState(ComponentState):
    ...     light: float = output("W", "visible light")
    >>> [each.name for each in LampState.outputs()]
    ['light']
    """
    return Output(units, long_name, label, alarm)


def hour_share(when: str, label: str | None = None, alarm: str | None = None) -> Any:
    """Declare an output that is the share of the hour `when` something holds."""
    return output("1", f"share of the hour {when}", label, alarm)


class Blocks(Generic[T]):
    """A field that holds interleaved records in blocks of LANES. A block's numbers are vectors."""

    def __iter__(self) -> Iterator[T]:
        raise TypeError("only compiled code can read blocks")

    def __len__(self) -> int:
        raise TypeError("only compiled code can read blocks")


class Shared(Generic[T]):
    """A field that holds a numpy array which is read where it lies, so that runs share it."""

    def __getitem__(self, index: int) -> T:
        raise TypeError("only compiled code can read a shared array")

    def __len__(self) -> int:
        raise TypeError("only compiled code can read a shared array")


class Results(Shared[float]):
    """A numpy array outside the memory, which the loop fills."""

    def __setitem__(self, index: int, value: float) -> None:
        raise TypeError("only compiled code can write results")


class Hook(NamedTuple):
    """A method of a component's record. In memory it is the address of its machine code."""

    record_type: type
    name: str


@dataclass_transform(kw_only_default=True, eq_default=False)
class Record:
    """The base of all records. A field without a default must be given.

    A field is a `float`, an `int`, a `bool`, another record, or a `list` of any one of those.
    Compiled code can change numbers, but not which records are referred to, nor a list's length.
    A component derives from it directly only for a part of its state that has no outputs.

    Examples
    --------
    >>> from thermosim.extend import Record
    >>> class Brick(Record):
    ...     heat_capacity: float  # J/K
    ...     temperature: float = 20.0  # degC
    ...
    ...     def absorb(self, joules):
    ...         self.temperature += joules / self.heat_capacity
    >>> brick = Brick(heat_capacity=2000.0)
    >>> brick.absorb(1000.0)
    >>> brick.temperature
    20.5
    """

    # Such records lie in blocks, field by field, so that one instruction serves LANES of them.
    interleaved: ClassVar[bool] = False
    _own_outputs: ClassVar[dict[str, Output]] = {}

    def __init_subclass__(cls) -> None:
        declared = {name: value for name, value in vars(cls).items() if isinstance(value, Output)}
        cls._own_outputs = {name: replace(value, name=name) for name, value in declared.items()}
        for name in declared:
            setattr(cls, name, 0.0)

    def __init__(self, **fields: Any) -> None:
        if unknown := fields.keys() - layout_of(type(self)).fields.keys():
            raise TypeError(f"{type(self).__name__} has no field `{min(unknown)}`.")
        self.__dict__ = fields

    @classmethod
    def outputs(cls) -> tuple[Output, ...]:
        """Return the outputs that it declares, those of its base classes first."""
        return layout_of(cls).outputs


Kind = Literal["number", "reference", "hook", "list", "blocks", "shared", "results"]


class Field(NamedTuple):
    name: str
    kind: Kind
    target: Any  # float, int, bool or a class of record: the field's own, or that of its items
    offset: int  # in words of 8 bytes

    @property
    def words(self) -> int:
        """A sequence takes two: where it starts, and its length."""
        return 1 if self.kind in ("number", "reference", "hook") else 2


class RecordLayout(NamedTuple):
    fields: dict[str, Field]
    size: int  # in words
    stride: int  # words from one of a record's words to the next
    outputs: tuple[Output, ...]


_SEQUENCES: dict[Any, Kind] = {list: "list", Blocks: "blocks", Shared: "shared"}


def by_class(function: Callable[[Any], T]) -> Callable[[type], T]:
    return cache(function)  # a class of record is hashable, which mypy cannot tell


@by_class
def layout_of(record_type: Any) -> RecordLayout:
    """Return where each field of a class of record lies."""
    fields, size = {}, 0
    for name, annotation in _annotations_of(record_type).items():
        kind, target = _kind_of(annotation)
        if kind is None:
            raise TypeError(
                f"{record_type.__name__}.{name}: a field must be a float, an int, a bool, a record"
                f" or a list of one of those, not {annotation}."
            )
        fields[name] = Field(name, kind, target, size)
        size += fields[name].words
    outputs: dict[str, Output] = {}
    for base in reversed(record_type.__mro__):
        outputs |= vars(base).get("_own_outputs", {})
    for name in outputs:
        if name not in fields or fields[name][1:3] != ("number", float):
            raise TypeError(f"{record_type.__name__}.{name}: annotate an output as `float`.")
    stride = LANES if record_type.interleaved else 1
    return RecordLayout(fields, size, stride, (*outputs.values(),))


@by_class
def layout_digest(record_type: Any) -> str:
    """Return what changes with the fields of a class of record, or of any that it refers to."""
    found, fields = [record_type], []
    for each in found:  # which grows meanwhile
        for name, kind, target, _ in layout_of(each).fields.values():
            fields.append((name, kind, target.__name__))
            if issubclass(target, Record) and target not in found:
                found.append(target)
    return hashlib.sha256(repr(fields).encode()).hexdigest()[:16]


@cache
def dtype_of(item: Any) -> np.dtype:
    """Return numpy's type for the items of a shared array: numbers, or records of numbers."""
    if not issubclass(item, Record):
        return np.dtype(np.float64 if item is float else np.int64)
    return np.dtype([(name, dtype_of(f.target)) for name, f in layout_of(item).fields.items()])


def _annotations_of(record_type: Any) -> dict[str, Any]:
    # They are kept on the class, since another process may be sent it without the names they use.
    if "_annotations" not in vars(record_type):
        try:
            hints = get_type_hints(record_type).items()
            record_type._annotations = {
                name: hint for name, hint in hints if ClassVar not in (hint, get_origin(hint))
            }
        except NameError as error:
            text = f"the annotation `{error.name}` must be a name at the top level of its module."
            raise TypeError(f"{record_type.__name__}: {text}") from None
    return record_type._annotations


def _kind_of(annotation: Any) -> tuple[Kind | None, Any]:
    if annotation in (float, int, bool):
        return "number", annotation
    if annotation is Hook:
        return "hook", Hook
    if annotation is Results:
        return "results", float
    if sequence := _SEQUENCES.get(get_origin(annotation)):
        kind, item = _kind_of(get_args(annotation)[0])
        return (sequence if kind in ("number", "reference") else None), item
    is_record = isinstance(annotation, type) and issubclass(annotation, Record)
    return ("reference" if is_record else None), annotation
