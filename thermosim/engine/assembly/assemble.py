"""A scenario and its weather, assembled into a simulation that is ready to run."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from thermosim.components.builder import BuildingRecords
from thermosim.engine.assembly import assumptions
from thermosim.engine.assembly.components import ComponentRecords, in_stage_order
from thermosim.engine.assembly.envelope import EnvelopeRecords
from thermosim.engine.assembly.links import link_fields
from thermosim.engine.assembly.simulation import BUILDING_OUTPUTS, ZONE_OUTPUTS, Simulation
from thermosim.engine.assembly.soil_start import estimate_soil
from thermosim.engine.assembly.tariffs import can_export, meter_of, scheduled_tariffs
from thermosim.engine.assembly.warmup import ThermalInertia
from thermosim.engine.assembly.zones import add_zones
from thermosim.envelope.ground.climate import YEAR_DAYS
from thermosim.envelope.ground.contacts import soil_contacts
from thermosim.envelope.surfaces import ThermalSurfaces, thermal_surfaces
from thermosim.errors import InputError
from thermosim.scenario.model import Scenario
from thermosim.schedules.calendar import Calendar, calendar_warnings
from thermosim.schedules.signals import Signals
from thermosim.state.memory import Part, sum_of
from thermosim.state.simulation import BuildingTotals, Clock, SimulationState
from thermosim.state.weather import weather_records
from thermosim.state.writer import MemoryWriter
from thermosim.weather.table import Weather
from thermosim.weather.timeline import Timeline, timeline


def assemble(scenario: Scenario, weather: Weather, overridable: bool = False) -> Simulation:
    """Return a simulation at the start of its warm-up. A `Stepper` needs it `overridable`."""
    try:
        surfaces = thermal_surfaces(scenario)
        for name, component in in_stage_order(scenario).items():
            component.modify_surfaces(surfaces, name)
        assembly = _Assembly(scenario, weather, surfaces, scenario.run.step_minutes, overridable)
        if (minutes := assembly.unbroken_step()) < scenario.run.step_minutes:
            assembly = _Assembly(scenario, weather, surfaces, minutes, overridable)
        return assembly.simulation(*assembly.assumptions_and_warnings())
    except InputError as error:
        raise InputError(f"{scenario.label}: {error}") from None


def year_before(simulation: Simulation) -> Simulation | None:
    """Return the same simulation a year earlier and at hourly steps, if its soil needs that."""
    scenario, weather = simulation.scenario, simulation.weather
    if not _spins_up(scenario, weather):
        return None
    days = simulation.hours.warmup_hours // 24 + YEAR_DAYS
    # The soil needs the seasons, and can do with what stands in for a gap.
    hours = timeline(_without_gaps(weather), scenario.run.start, scenario.run.end, days)
    return _Assembly(scenario, weather, simulation.surfaces, 60, False, hours).simulation((), ())


@lru_cache(maxsize=8)
def _without_gaps(weather: Weather) -> Weather:
    return replace(weather, gaps=())


def _spins_up(scenario: Scenario, weather: Weather) -> bool:
    return weather.hours >= 24 * YEAR_DAYS and bool(soil_contacts(scenario))


class _Assembly:
    """The records of a scenario for one length of step."""

    def __init__(
        self,
        scenario: Scenario,
        weather: Weather,
        surfaces: ThermalSurfaces,
        minutes: int,
        overridable: bool,
        spin_up: Timeline | None = None,
    ) -> None:
        self.scenario, self.weather, self.minutes = scenario, weather, minutes
        self.signals = signals = Signals(scenario.schedules)
        self.records = BuildingRecords(
            scenario, weather, surfaces, 60.0 * minutes, signals, overridable
        )
        self.envelope = EnvelopeRecords(self.records)
        add_zones(self.records, self.envelope)
        self.components = ComponentRecords(self.records, scenario)
        self.tariffs = scheduled_tariffs(scenario, signals)
        if scenario.comfort.clothing is not None:
            signals.add(scenario.comfort, "clothing", "comfort", in_loop=False)

        run, self.spun_up = scenario.run, _spins_up(scenario, weather)
        self.inertia = ThermalInertia(self.records, self.envelope)
        self.days, self.unsettled = self.inertia.warmup_days(run.warmup_days, self.spun_up)
        self.hours = spin_up or timeline(weather, run.start, run.end, self.days)
        self.calendar = Calendar(scenario.site.time_zone, scenario.site.holidays)
        signals.follow(self.calendar, weather, self.hours, 60 // minutes)
        for size in self.records.sizers:
            size()
        if spin_up or not self.spun_up:  # otherwise the year before gives every amplitude
            estimate_soil(self.envelope, scenario, weather, self.hours)

    def unbroken_step(self) -> int:
        """Return the minutes of the longest part of a step within which no control switches."""
        return self.signals.unbroken_step(self.minutes, can_export(self.scenario))

    def assumptions_and_warnings(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the run's assumptions and its warnings."""
        scenario, weather, signals = self.scenario, self.weather, self.signals
        assumed = [f"The run is preceded by {self.days} days of warm-up."]
        if self.minutes < scenario.run.step_minutes:
            assumed.append(
                f"Each step of {scenario.run.step_minutes} minutes is taken in parts of"
                f" {self.minutes}, as a schedule switches within it."
            )
        assumed += assumptions.ground_assumptions(scenario, weather, self.spun_up)
        assumed += assumptions.calendar_assumptions(scenario, signals)
        warnings = (
            *(*weather.notes, *self.hours.notes, *scenario.warnings, *scenario.layout.warnings),
            *(*signals.by_step.notes, *self.unsettled, *signals.check(self.hours)),
            *calendar_warnings(self.calendar, weather, self.hours),
            *assumptions.holiday_warnings(scenario),
            *assumptions.ground_warnings(scenario, weather),
            *assumptions.perimeter_warnings(scenario),
            *self.records.warnings,
        )
        assumed += [*self.records.assumptions, *scenario.layout.notes]
        return tuple(assumed), tuple(dict.fromkeys(warnings))

    def simulation(self, assumed: tuple[str, ...], warnings: tuple[str, ...]) -> Simulation:
        """Write the records to memory."""
        records, hours, totals = self.records, self.hours, BuildingTotals()
        zones, by_name = list(records.zones.values()), self.components.by_name
        meters = [meter_of(tariff, totals, by_name, self.signals) for tariff in self.tariffs]
        outputs = [
            (name, record, output.name)
            for name, own in by_name.items()
            for record in own
            for output in record.outputs()
        ]
        recorded = [
            *(sum_of(totals, name) for name in BUILDING_OUTPUTS),
            *(sum_of(zone.totals, name) for name in ZONE_OUTPUTS for zone in zones),
            *(sum_of(meter, "weighted") for meter in meters),
            *(sum_of(record, output) for _, record, output in outputs),
        ]
        results = np.empty((len(recorded), len(hours.rows) - hours.warmup_hours))
        clock = Clock(
            step_seconds=records.step_seconds,
            per_second=1 / records.step_seconds,
            steps_per_hour=60 // self.minutes,
            per_step=1 / (60 // self.minutes),
            warmup_hours=hours.warmup_hours,
            run_hours=results.shape[1],
        )
        arrays: dict[str, Any] = {
            "weather_hours": weather_records(self.weather, hours),
            "change_steps": self.signals.by_step.changes,
            "schedule_values": self.signals.by_step.changed,
            "modes": Part(self.envelope.modes, 0, len(self.envelope.modes)),
            "results": results,
        }
        calls = self.components.calls()
        state = SimulationState(
            clock=clock,
            signals=list(self.signals.by_path.values()),
            feeds=self.signals.feeds(),
            schedule_columns=len(self.signals.sources),
            zones=zones,
            sunlit_surfaces=self.envelope.sunlit,
            other_sides=self.envelope.other_sides,
            source_planes=list(records.source_planes.values()),
            handovers=records.handovers,
            totals=totals,
            meters=meters,
            recorded=recorded,
            **arrays,
            **calls,
            **link_fields(records, self.envelope, calls["zone_solves"]),
        )
        writer = MemoryWriter(state)
        return Simulation(
            scenario=self.scenario,
            weather=self.weather,
            surfaces=records.thermal_surfaces,
            hours=hours,
            steps_per_hour=clock.steps_per_hour,
            signals=self.signals,
            memory=writer.write(),
            results=results,
            recorded_places=np.array([*map(writer.place, recorded)]),
            tariffs=self.tariffs,
            outputs=[(name, output) for name, _, output in outputs],
            call_names=self.components.call_names,
            mode_places=self.envelope.mode_places,
            heat_loss=sum(self.inertia.outer_losses),
            assumptions=assumed,
            warnings=warnings,
        )
