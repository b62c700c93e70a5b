"""The pieces from which every table of a scenario file is declared."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    ValidationInfo,
)

from thermosim._util.text_files import near_file

# An error or a warning: a key's dotted path, and what is wrong there.
KeyedMessage = tuple[str, str]
Keys = tuple[str | int, ...]
T = TypeVar("T")
_ESCAPES = str.maketrans({"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"})


class InputTable(BaseModel):
    """A table of a scenario file. A field's docstring is its entry in the reference.

    Examples
    --------
    >>> from thermosim.extend import InputTable, Positive
    >>> class Flue(InputTable):
    ...     height: Positive = 4
    >>> Flue(height=6).height
    6.0
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    def warnings(self) -> Iterator[KeyedMessage]:
        """Yield a key and a message, for each value that is allowed but probably a mistake."""
        return iter(())

    def unused_keys(self) -> Iterator[KeyedMessage]:
        """Yield each key that the others leave unread, and why. If given, it draws a warning."""
        return iter(())


@dataclass(frozen=True)
class UsualRange:
    """The range outside which a legal value draws a warning, as a likely unit error."""

    low: float
    high: float
    unit: str


@dataclass(frozen=True)
class Reference:
    """Text that must name an entry in a section of the scenario, or be one of `also`."""

    section: str
    also: tuple[str, ...] = ()

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> dict[str, Any]:
        return handler(core) | {"x-names": self.section, "examples": list(self.also)}


@dataclass(frozen=True)
class Bounds:
    """The range that a schedule's values must keep where it stands in for a number."""

    low: float
    high: float


def number(**bounds: float) -> Any:
    """Require a finite number within `gt`, `ge`, `lt` and `le`. Text and booleans are refused."""
    limits: dict[str, Any] = bounds
    return Field(strict=True, allow_inf_nan=False, **limits)


def _shape(value: Any) -> str:
    if isinstance(value, bool):
        return "<switch>"
    if isinstance(value, str):
        return "<text>"
    if isinstance(value, Mapping | BaseModel):
        return "<table>"
    return "<list>" if isinstance(value, list | tuple) else "<number>"


def by_shape(expected: str) -> Discriminator:
    """Choose among a union's members by the value's TOML type, so that errors stay short.

    Members carry the tags below; `expected` completes the sentence "must be ...".
    """
    return Discriminator(
        _shape, custom_error_type="shape", custom_error_message=f"must be {expected}"
    )


AS_NUMBER, AS_TEXT, AS_TABLE = Tag("<number>"), Tag("<text>"), Tag("<table>")
AS_LIST, AS_SWITCH = Tag("<list>"), Tag("<switch>")


class FrozenDict(dict):
    """A dict that cannot be changed, and so can be hashed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a scenario is immutable: use scenario.changed({...})")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[type, tuple[dict]]:
        return FrozenDict, (dict(self),)


def _false_is_absent(value: Any) -> Any:
    return None if value is False else value


def _without_removed(entries: Any) -> Any:
    if isinstance(entries, Mapping):
        return {name: entry for name, entry in entries.items() if entry is not False}
    return {} if entries is False else entries


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def resolve_path(text: str, folder: Path) -> Path:
    """Return the absolute path that `text` names from `folder`, with either kind of slash."""
    path = folder / os.path.expanduser(text)
    # Between double quotes, TOML has made a tab of the \t in "data\test.epw".
    typed = text.translate(_ESCAPES)
    if "\\" in typed and not os.path.exists(path):
        path = folder / os.path.expanduser(PureWindowsPath(typed).as_posix())
    return path.absolute()


def scenario_folder(info: ValidationInfo) -> Path:
    """Return the folder against which the scenario's relative paths are read."""
    return (info.context or {}).get("folder", Path.cwd())


def existing(path: Path) -> Path:
    """Refuse a path that leads to no file."""
    if os.path.isdir(path):
        raise ValueError(f"{path} is a folder. Name the file in it")
    if not os.path.isfile(path):
        if drive := next(
            (part for part in path.parts[1:] if re.fullmatch("[A-Za-z]:", part)), None
        ):
            raise ValueError(
                f"is on the Windows drive {drive} of another computer. Give its path here"
            )
        raise ValueError(f"the file {path} does not exist. {near_file(path)}")
    return path


def _located(value: Any, info: ValidationInfo) -> Any:
    return resolve_path(value, scenario_folder(info)) if isinstance(value, str) else value


# TOML has no null: `false` takes a named entry or an optional value away, as in a variant.
Named = Annotated[dict[str, T], BeforeValidator(_without_removed), AfterValidator(FrozenDict)]
Omissible = Annotated[T | None, BeforeValidator(_false_is_absent)]
FilePath = Annotated[Path, BeforeValidator(_located)]
ExistingFile = Annotated[FilePath, AfterValidator(existing)]
# A list that `false` empties.
CLEARABLE = BeforeValidator(lambda items: () if items is False else items)

Switch = Annotated[bool, Field(strict=True)]
WHOLE = BeforeValidator(_whole)
Count = Annotated[int, Field(strict=True, ge=1, le=100_000), WHOLE]
Priority = Annotated[int, Field(strict=True, ge=-1000, le=1000), WHOLE]
Number = Annotated[float, number(ge=-1e12, le=1e12)]
Positive = Annotated[float, number(ge=1e-6, le=1e12)]
NonNegative = Annotated[float, number(ge=0, le=1e12)]
Fraction = Annotated[float, number(ge=0, le=1)]
Efficiency = Annotated[float, number(ge=0.01, le=1)]
Emissivity = Annotated[float, number(ge=0.001, le=1)]
Temperature = Annotated[float, number(ge=-100, le=400), UsualRange(-50, 100, "degC")]
AirTemperature = Annotated[Temperature, UsualRange(-60, 50, "degC")]
Length = Annotated[float, number(ge=0.001, le=10_000), UsualRange(0.05, 300, "m")]
Thickness = Annotated[float, number(ge=1e-6, le=1000), UsualRange(5e-5, 1.5, "m")]
Area = Annotated[float, number(ge=1e-4, le=1e7), UsualRange(0.01, 1e5, "m2")]
Conductivity = Annotated[float, number(ge=1e-4, le=1e4), UsualRange(0.002, 500, "W/mK")]
Tilt = Annotated[float, number(ge=0, le=180)]
Azimuth = Annotated[float, number(ge=-360, le=360)]

ScheduleName = Annotated[str, AS_TEXT, Reference("schedules")]
NUMBER_OR_SCHEDULE = by_shape("a number or a schedule's name")
ScheduledFraction = Annotated[
    Annotated[Fraction, AS_NUMBER] | ScheduleName, NUMBER_OR_SCHEDULE, Bounds(0, 1)
]
ScheduledFactor = Annotated[
    Annotated[NonNegative, AS_NUMBER] | ScheduleName, NUMBER_OR_SCHEDULE, Bounds(0, 1e12)
]
ScheduledTemperature = Annotated[
    Annotated[Temperature, AS_NUMBER] | ScheduleName, NUMBER_OR_SCHEDULE, Bounds(-100, 400)
]
Setpoint = Annotated[ScheduledTemperature, UsualRange(-45, 50, "degC")]
_Mild = Annotated[float, number(ge=-100, le=400), UsualRange(-30, 40, "degC")]
SeasonalTemperature = Annotated[
    Annotated[_Mild, AS_NUMBER]
    | Annotated[tuple[_Mild, ...], Field(min_length=12, max_length=12), AS_LIST]
    | ScheduleName,
    by_shape("a number, twelve monthly values or a schedule's name"),
    Bounds(-100, 400),
]
ZoneName = Annotated[str, Reference("zones")]


def dotted(*keys: str | int) -> str:
    """Return a key's path as a user would type it."""
    return ".".join(
        str(key) if re.fullmatch(r"[\w-]+", str(key)) else json.dumps(key, ensure_ascii=False)
        for key in keys
    )
