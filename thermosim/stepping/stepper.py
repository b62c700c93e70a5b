"""Advancing, reading and overriding a run, and going to another of its moments."""

from __future__ import annotations

import copy
import json
import os
import secrets
import threading
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import wraps
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from thermosim._util.output_files import check_writable, replacing
from thermosim.engine.run import prepare
from thermosim.errors import InputError, warn
from thermosim.results.read import read_hourly
from thermosim.scenario.load import ScenarioLike, WeatherLike, as_scenario
from thermosim.scenario.model import Scenario
from thermosim.simulation import weather_of
from thermosim.state.record import layout_digest
from thermosim.state.simulation import SimulationState
from thermosim.stepping.controlled_run import ControlledRun
from thermosim.stepping.identity import Identity, before_revision, identity_of
from thermosim.stepping.state import History, Overrides, State
from thermosim.version import __version__

if TYPE_CHECKING:
    import xarray as xr

STATE_FORMAT = 1
_Method = TypeVar("_Method", bound=Callable[..., Any])


def _in_turn(method: _Method) -> _Method:
    """Have threads take turns: the loop releases the GIL, and trusts its count of steps."""

    @wraps(method)
    def locked(self: Stepper, *arguments: Any, **keywords: Any) -> Any:
        with self._lock:
            return method(self, *arguments, **keywords)

    return cast(_Method, locked)


class Stepper:
    """A run that a controller advances step by step, reads and overrides.

    It begins at the start of the scenario's period, after the warm-up, and keeps the inputs that
    it began with. A copy or a pickle of it goes on by itself. See docs/control.md.

    Parameters
    ----------
    scenario : Scenario, str or path
        A scenario from `load`, the path of a scenario file, or a shipped scenario's name.
    weather : str, path, pandas.DataFrame or dict, optional
        Replaces the scenario's weather: a built-in climate's name, the path of a weather file, a
        table on a DatetimeIndex, or the keys of `[site.weather]`. See docs/weather.md.

    Examples
    --------
    >>> import thermosim
    >>> day = thermosim.load("athens_house").changed({"run.start": "07-10", "run.end": "07-10"})
    >>> run = thermosim.Stepper(day)
    >>> while not run.done:
    ...     now = run.read()
    ...     is_cool = now["outdoor_temperature"] < now["air_temperature"]["house"] - 3  # K
    ...     run.override({"components.radiator.schedule": 1 if is_cool else 0})
    ...     run.advance()
    >>> run.result().sizes["time"]
    24

    To try a branch and come back:

    >>> run = thermosim.Stepper(day)
    >>> midnight = run.state()
    >>> run.advance(hours=12)
    >>> run.save("noon.json")
    >>> run.restore(midnight)
    >>> run.time.hour
    0
    >>> run.load("noon.json")
    >>> run.time.hour
    12
    """

    scenario: Scenario
    _history: History

    def __init__(self, scenario: ScenarioLike, weather: WeatherLike | None = None) -> None:
        self._lock = threading.RLock()
        self._begin(as_scenario(scenario, weather))
        warn(self._run.simulation.warnings)

    def __repr__(self) -> str:
        return f"<Stepper of {self.scenario.label}, at {self.time:%Y-%m-%d %H:%M}>"

    @_in_turn
    def __getstate__(self) -> dict[str, Any]:
        kept = {
            name: value for name, value in vars(self).items() if name not in ("_lock", "scenario")
        }
        return kept | {"_run": self._run.snapshot(), "_version": _version(self.scenario)}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        scenario = kept["_run"]["simulation"].simulation.scenario
        if kept["_version"] != _version(scenario):
            raise InputError(
                "this Stepper was pickled by another version of thermosim. To keep a run between"
                " versions, use `save` and `load`."
            )
        vars(self).update(kept, _lock=threading.RLock(), scenario=scenario)
        self._run = ControlledRun.resumed(kept["_run"])

    @property
    def step(self) -> int:
        """The number of steps since the run's start."""
        return self._run.step

    @property
    def steps(self) -> int:
        """The number of steps in the whole run."""
        return self._run.steps

    @property
    def done(self) -> bool:
        """Whether the run has reached the end of its period."""
        return self.step >= self.steps

    @property
    def time(self) -> datetime:
        """The start of the next step, in local standard time."""
        return self._start + timedelta(minutes=self.step * self.scenario.run.step_minutes)

    @property
    def signals(self) -> tuple[str, ...]:
        """The dotted paths that can be overridden."""
        return self._run.overridable

    @_in_turn
    def advance(self, steps: int | None = None, *, hours: int | None = None) -> None:
        """Simulate one step, or a number of steps or hours, but not past the run's end.

        Parameters
        ----------
        steps : int, optional
            A number of time steps, each of the scenario's `run.step_minutes`.
        hours : int, optional
            A number of hours, in place of `steps`.

        Raises
        ------
        InputError
            If the run has already ended.
        """
        count = hours if steps is None else steps
        count = 1 if count is None else count
        if not isinstance(count, Integral) or count < 0 or None not in (steps, hours):
            raise InputError("advance: give a whole number, 0 or more, of steps or else of hours.")
        if self.done and count:
            raise InputError(f"advance: the run ended at {self.time}. Check `done` first.")
        count = int(count) * (1 if hours is None else 60 // self.scenario.run.step_minutes)
        self._run.advance(min(count, self.steps - self.step))

    @_in_turn
    def read(self) -> dict[str, Any]:
        """Return the means over the last step.

        Returns
        -------
        dict
            Values under the names and in the units of a result's variables, such as degC and W.
            The value of a zone's variable is a dict by the zone's name.
        """
        return self._run.readings()

    @_in_turn
    def override(self, values: Overrides) -> None:
        """Hold setpoints, schedules or pumps at given values from now on.

        Parameters
        ----------
        values : mapping
            Numbers by the dotted paths in `signals`, each in the unit of that scenario key, such
            as degC for a setpoint. None hands a signal back to the scenario.

        Raises
        ------
        InputError
            If a path cannot be overridden or a value is out of range. Nothing is then changed.
        """
        run = self._run
        changes = dict(run.checked(path, value) for path, value in values.items())
        held = {path: v for path, v in {**run.held, **changes}.items() if v is not None}
        run.check_order(held)
        if unread := run.simulation.signals.unread & held.keys() - run.held.keys():
            warn(f"{path}: has no effect, as this run does not read it." for path in sorted(unread))
        if held != run.held:
            run.hold(held)
            self._history = self._history.then(self.step, changes)

    @_in_turn
    def state(self) -> State:
        """Return the run's present state, to come back to with `restore`.

        Returns
        -------
        State
            An immutable copy of the state, with the overrides that are in force.
        """
        run = self._run
        moment = run.simulation.memory.words.copy(), run.latest, run.held, self._history
        return State(self.step, self._identity, self._layout, *moment)

    @_in_turn
    def restore(self, state: State) -> None:
        """Go back or forward to a state in memory.

        Parameters
        ----------
        state : State
            What `state` returned, in this run or in another run of the same inputs.
        """
        if not isinstance(state, State):
            raise InputError("restore: give what `state` returned. For a file, use `load`.")
        if state._layout == self._layout:
            return self._return_to(state)
        run = self._run_of(state._identity)
        if difference := run._identity.difference(state._identity):
            raise InputError(f"restore: the state is not of this run. It has {difference}.")
        self._become(run._replayed(state._history.entries(), state.step))

    @_in_turn
    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the present state to a JSON file, which later versions of thermosim can `load`.

        Parameters
        ----------
        path : str or path
            The file to write. It holds the scenario and the overrides that led to this state.
        """
        content = {
            "state_format": STATE_FORMAT,
            **self._identity._asdict(),
            "step": self.step,
            "overrides": self._history.entries(),
        }
        check_writable(Path(path), self.scenario.input_files())
        with replacing(Path(path)) as draft:
            draft.write_text(json.dumps(content), encoding="utf-8")

    @_in_turn
    def load(self, path: str | os.PathLike[str]) -> None:
        """Go to the state in a file, by replaying its overrides from the start.

        Parameters
        ----------
        path : str or path
            A file that `save` wrote.

        Raises
        ------
        InputError
            If the file is unreadable, or is of another scenario, weather or schedule file.
        """
        try:
            content = json.loads(Path(path).read_bytes())  # in any Unicode encoding
            if content["state_format"] > STATE_FORMAT:
                raise InputError("it was saved by a later version of thermosim")
            saved = Identity(
                content["scenario"],
                content["weather"],
                content.get("files"),
                content.get("shipped"),
            )
            run, notes = self._run_of(saved), []
            if run._identity.difference(saved) and (former := run._before_revision(saved)):
                run = former
                notes.append(
                    f"{path}: was saved before the shipped scenario {self.scenario.path.stem} was"
                    " revised. The run goes on with the scenario as it was then."
                )
            if difference := run._identity.difference(saved):
                raise InputError(f"it was saved with {difference}")
            changes = content["overrides"]
            if saved.files is None:
                changes, retired = run._without_retired(changes)
                notes += [
                    f"{path}: {key} is no longer a signal, and is left out." for key in retired
                ]
            replayed = run._replayed(changes, content["step"])
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
            raise InputError(f"{path}: is not a state of this run ({error}).") from None
        warn(notes)
        self._become(replayed)

    @_in_turn
    def result(self) -> xr.Dataset:
        """Return the results of the whole hours simulated so far.

        Returns
        -------
        xarray.Dataset
            The variables of `simulate`, in the same units. Its attributes hold the overrides.
        """
        from thermosim.results.dataset import provenance, to_dataset

        changes = self._history.entries()
        if self._branched:
            # The hours on record may be those of a branch that was left.
            self._become(self._replayed(changes, self.step))
        if not (hours := self.step * self.scenario.run.step_minutes // 60):
            raise InputError("result: no whole hour has been simulated yet. Advance first.")
        hourly = read_hourly(self._run.simulation, hours)
        warn(text for text in hourly.warnings if text not in self._run.simulation.warnings)
        attributes = provenance(self._run.simulation, hourly)
        if changes:
            attributes["overrides"] = json.dumps(changes)
        return to_dataset(hourly, attributes).copy(deep=True)

    def _begin(self, scenario: Scenario) -> None:
        simulation = prepare(scenario, weather_of(scenario), overridable=True)
        self.scenario, self._run = scenario, ControlledRun(simulation)
        self._identity = identity_of(scenario, simulation.weather)
        self._layout = secrets.token_hex(8)
        self._given: Stepper | None = None  # the user's own run, while this is of an older edition
        self._start: datetime = simulation.hours.stamps[simulation.hours.warmup_hours].item()
        self._history = History()
        self._branched = False
        self._warmed_up = self.state()

    def _become(self, other: Stepper) -> None:
        vars(self).update(vars(other), _lock=self._lock)

    def _return_to(self, state: State) -> None:
        run = self._run
        run.simulation.memory.words[:] = state._memory
        run.latest, run.held = state._latest, state._held
        self._history, self._branched = state._history, True

    def _replayed(self, changes: Iterable[tuple[int, Overrides]], step: int) -> Stepper:
        """Return a copy that has run again from the start. No file is read again."""
        replay = copy.copy(self)
        replay._return_to(self._warmed_up)
        replay._branched = False
        for at, values in [*changes, (step, {})]:
            if not replay.step <= at <= replay.steps:
                raise InputError(f"step {at} is out of order")
            Stepper.advance(replay, at - replay.step)
            Stepper.override(replay, values)
        return replay

    def _run_of(self, identity: Identity) -> Stepper:
        return self._given if self._given and self._identity.difference(identity) else self

    def _before_revision(self, saved: Identity) -> Stepper | None:
        """Return a run of the state's scenario, if that is this one's in an older edition."""
        if not (found := before_revision(self.scenario, self._identity, saved)):
            return None
        scenario, shipped = found
        former = copy.copy(self)
        former._begin(scenario)
        former._identity = former._identity._replace(shipped=shipped)
        former._given = copy.copy(self)
        return former

    def _without_retired(self, changes: list) -> tuple[list, list[str]]:
        """Set aside the keys that the first release let a controller hold, and this does not."""
        retired = sorted({path for _, values in changes for path in values} - set(self.signals))
        for path in retired:
            self.scenario.value(path)  # refuses what is no key at all
        kept = [(at, {p: v for p, v in held.items() if p not in retired}) for at, held in changes]
        return kept, retired


def _version(scenario: Scenario) -> str:
    """Return what changes with the records of a run, whose memory a pickle holds."""
    records: list[type] = [SimulationState]
    records += (part.record_type for part in scenario.components.values())
    return f"{__version__} {[layout_digest(record) for record in dict.fromkeys(records)]}"
