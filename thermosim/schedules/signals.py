"""Signals: the present value of every key that may follow a schedule."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermosim.errors import InputError, suggestion
from thermosim.inputs.constraints import (
    Constraints,
    field_constraints,
    out_of_bounds,
    range_warning,
)
from thermosim.inputs.fields import Bounds, InputTable, UsualRange
from thermosim.inputs.schedules import ScheduleFile, written_for
from thermosim.schedules.calendar import Calendar
from thermosim.schedules.step_values import ScheduleSource, StepValues, source_of, step_values
from thermosim.state.signal import ScheduleFeed, Signal
from thermosim.timeseries.time.calendar import format_time, to_seconds
from thermosim.weather.table import Weather
from thermosim.weather.timeline import Timeline

_ANY_NUMBER = Bounds(-1e12, 1e12)
_UNCONSTRAINED = Constraints(None, None, None)


class _Use(NamedTuple):
    column: int
    schedule: str | None
    usual: UsualRange | None


class Signals:
    """Makes the signals while a scenario is assembled. Each is named by its key's dotted path."""

    by_step: StepValues  # once they `follow` a run's hours

    def __init__(self, schedules: Mapping[str, Any]) -> None:
        self.by_path: dict[str, Signal] = {}
        self.bounds: dict[str, Bounds | None] = {}
        self.scheduled: dict[str, _Use] = {}
        self.sources: dict[ScheduleSource, int] = {}  # the column of each
        self.ordered: list[tuple[str, str]] = []  # the first must never be above the second
        self.switching: set[str] = set()  # no step may straddle a change of these
        self.unread: set[str] = set()  # by the time loop
        self._schedules = schedules

    def add(
        self,
        table: InputTable,
        key: str,
        path: str,
        absent: float = 0.0,
        daily_shape: bool = False,
        unit: str | None = None,
        in_loop: bool = True,
    ) -> Signal:
        """Return the signal for a table's key, which may be dotted. `path` is the table's own.

        A file whose heading states another `unit` is converted. Temperatures need none given.
        """
        if (path := f"{path}.{key}") in self.by_path:
            return self.by_path[path]
        holder: Any = table
        *parents, key = key.split(".")
        for parent in parents:
            holder = holder and getattr(holder, parent)
        given = holder and getattr(holder, key)
        if isinstance(given, str) and given not in self._schedules:
            hint = suggestion(given, self._schedules)
            raise InputError(f'{path}: schedules has no "{given}". {hint}')
        values = self._schedules[given] if isinstance(given, str) else given
        constraints = field_constraints(holder.__class__)[key] if holder else _UNCONSTRAINED
        bounds = (constraints.bounds or _ANY_NUMBER) if holder else None
        if not in_loop:
            self.unread.add(path)
        if isinstance(values, float | int | None):
            constant = absent if values is None else values
            return self.constant(path, constant > 0 if daily_shape else constant, bounds)
        is_temperature = constraints.usual and constraints.usual.unit == "degC"
        source = source_of(values, daily_shape, "degC" if is_temperature else unit)
        column = self.sources.setdefault(source, len(self.sources))
        name = given if isinstance(given, str) else None
        self.scheduled[path] = _Use(column, name, constraints.usual)
        return self.constant(path, 0.0, bounds)

    def constant(self, path: str, value: float, bounds: Bounds | None) -> Signal:
        """Return a new signal. With `bounds`, a controller can override it."""
        self.by_path[path], self.bounds[path] = Signal(value=float(value)), bounds
        return self.by_path[path]

    def narrow(self, path: str, bounds: Bounds) -> None:
        """Hold a signal to tighter bounds than its key's own."""
        self.bounds[path] = bounds
        # A schedule's values are not known until `check`.
        if path not in self.scheduled and not bounds.low <= self.by_path[path].value <= bounds.high:
            raise InputError(f"{path}: must be between {bounds.low:g} and {bounds.high:g}.")

    def follow(
        self, calendar: Calendar, weather: Weather, hours: Timeline, steps_per_hour: int
    ) -> None:
        """Find the schedules' values at each step of a run."""
        self.by_step = step_values(tuple(self.sources), calendar, weather, hours, steps_per_hour)

    def feeds(self) -> list[ScheduleFeed]:
        uses = self.scheduled.items()
        return [ScheduleFeed(signal=self.by_path[path], column=use.column) for path, use in uses]

    def values(self, path: str) -> NDArray | float:
        """Return a signal's value at each step, or its one value."""
        use = self.scheduled.get(path)
        return self.by_step.values[use.column] if use else self.by_path[path].value

    def span(self, path: str) -> tuple[float, float]:
        """Return a signal's lowest and highest value."""
        use, value = self.scheduled.get(path), self.by_path[path].value
        return self.by_step.extremes[use.column] if use else (value, value)

    def written_span(self, path: str) -> tuple[float, float]:
        """Return the same, with the values that a table of it has beyond the run's dates."""
        name = self.scheduled[path].schedule if path in self.scheduled else None
        values = [*self.span(path), *written_for(name, self._schedules)]
        return min(values), max(values)

    def unbroken_step(self, minutes: int, exports: bool) -> int:
        """Return the longest part of a step within which no switching signal changes.

        Where the building `exports`, a load's mean would take power that its bursts cannot.
        """
        resolutions = (
            self.by_step.resolutions[use.column]
            for path, use in self.scheduled.items()
            if path in self.switching or (exports and path.endswith(".schedule"))
        )
        return math.gcd(minutes, *resolutions)

    def check(self, hours: Timeline) -> list[str]:
        """Refuse values that only the run's own dates reveal, and return warnings of others."""
        warnings = []
        for path, (_, name, usual) in self.scheduled.items():
            for extreme in self.span(path) if name else ():
                if error := out_of_bounds(str(name), extreme, self.bounds[path]):
                    raise InputError(f"{path}: {error}")
                in_file = isinstance(self._schedules[str(name)], ScheduleFile)
                if in_file and (text := range_warning(extreme, usual)):
                    warnings.append(f'{path}: in the schedule "{name}", {text}')
        for lower, upper in self.ordered:
            crossed = np.atleast_1d(self.values(lower) > self.values(upper))
            if crossed.any():
                by_step = np.broadcast_to(crossed, self.by_step.values.shape[1])
                by_hour = by_step.reshape(len(hours.rows), -1)[hours.warmup_hours :]
                hour = by_hour.any(axis=1).argmax() + hours.warmup_hours
                when = format_time(to_seconds(hours.stamps[hour]))
                raise InputError(
                    f"{lower}: is above {upper.rpartition('.')[2]} at {when}. Lower it."
                )
        return warnings
