"""What a component is given to fill in its record with."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from thermosim.envelope.surfaces import SurfaceKey, ThermalSurface, ThermalSurfaces
from thermosim.errors import InputError, suggestion
from thermosim.geometry.layout import PlacedSurface
from thermosim.inputs.building.glazing import Glazing
from thermosim.inputs.fields import Bounds, InputTable, dotted
from thermosim.physics.convection import wind_factor
from thermosim.schedules.signals import Signals
from thermosim.state.charging import ChargeLoop, ChargePort
from thermosim.state.controller import AUTOMATIC, Controller
from thermosim.state.links import AirPath
from thermosim.state.plant import Handover, Port, WaterCircuit, WaterSource
from thermosim.state.signal import HourlySeries, Signal
from thermosim.state.surface import GlazingState, SourcePlane, SurfaceState, WindowState
from thermosim.state.weather import darkness
from thermosim.state.zone import ZoneState
from thermosim.weather.table import Weather

if TYPE_CHECKING:  # it needs pvlib, which checking a scenario does not
    from thermosim.weather.sun import PlaneIrradiance

_Record = TypeVar("_Record")


@dataclass
class BuildingRecords:
    """The records of a building, which its components refer to and add to."""

    building: Any  # a `BuildingModel`, whose module imports this one
    weather: Weather
    thermal_surfaces: ThermalSurfaces
    step_seconds: float
    signals: Signals
    overridable: bool  # a `Stepper` may set a setpoint that is left out, or reverse a pump
    zones: dict[str, ZoneState] = field(default_factory=dict)
    surfaces: dict[SurfaceKey, SurfaceState] = field(default_factory=dict)
    windows: dict[SurfaceKey, WindowState] = field(default_factory=dict)
    source_planes: dict[SurfaceKey, SourcePlane] = field(default_factory=dict)
    sources: dict[str, WaterSource] = field(default_factory=dict)
    circuits_of: dict[str, list[WaterCircuit]] = field(default_factory=dict)  # by their user
    handovers: list[Handover] = field(default_factory=list)
    air_paths: list[AirPath] = field(default_factory=list)
    sizers: list[Callable[[], None]] = field(default_factory=list)
    time_constants: dict[str, float] = field(default_factory=dict)  # s, by a component's path
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def surfaces_by_zone(self) -> dict[str, list[ThermalSurface]]:
        found = defaultdict(list)
        for key, surface in self.thermal_surfaces.items():
            found[key[0]].append(surface)
        return found


class ComponentBuilder:
    """Turns the names in one component's keys into the records that its hooks use.

    `Component.build` is given one. A `key` is one of the component's own, and may be dotted.

    Attributes
    ----------
    name : str
        The component's name in the scenario.
    building : Building
        The scenario's `site`, `zones`, `constructions` and `schedules`.
    weather : Weather
        Hourly arrays such as `temp_air` [degC] and `ghi` [W/m2], and the `latitude`.
    step_seconds : float
        The length of a step.

    Examples
    --------
    >>> from thermosim.extend import ComponentBuilder
    >>> def fields(component, builder: ComponentBuilder):
    ...     return {"zone": builder.zone(component.zone), "level": builder.signal("schedule")}
    """

    def __init__(
        self,
        records: BuildingRecords,
        name: str,
        component: InputTable,
        chains: list[tuple[str, ...]],
    ) -> None:
        self.name, self.building, self.weather = name, records.building, records.weather
        self.thermal_surfaces, self.step_seconds = records.thermal_surfaces, records.step_seconds
        self._chains = chains  # of sources, as the component declares them
        self._records, self._component, self._path = records, component, dotted("components", name)

    def zone(self, name: str) -> ZoneState:
        """Return the record of the zone with this name."""
        if name not in (zones := self._records.zones):
            raise InputError(f'{self._path}: there is no zone "{name}". {suggestion(name, zones)}')
        return zones[name]

    def surface(self, key: SurfaceKey) -> SurfaceState:
        """Return a surface by its key: (zone, "surface", name), or (zone, "window", name)."""
        return self._found(self._records.surfaces, key)

    def window(self, key: SurfaceKey) -> WindowState:
        """Return the glass of the window with the key (zone, "window", name), and its sun."""
        return self._found(self._records.windows, key)

    def source_plane(self, key: SurfaceKey) -> SourcePlane:
        """Return the plane of pipes that `Component.modify_surfaces` has put in a surface."""
        return self._found(self._records.source_planes, key)

    def _found(self, records: dict[SurfaceKey, _Record], key: SurfaceKey) -> _Record:
        if key not in records:
            hint = suggestion(str(key), map(str, records))
            raise InputError(f"{self._path}: there is no surface {key!r} of that kind. {hint}")
        return records[key]

    def signal(
        self,
        key: str,
        absent: float = 0.0,
        *,
        switches: bool = False,
        daily_shape: bool = False,
        unread: bool = False,
    ) -> Signal:
        """Return the signal that follows a key's number, schedule or curve.

        It is `absent` if the key is left out. Where a control `switches` on its value, steps are
        split so that none straddles a change. A `daily_shape` is scaled to a mean of 1 on a usual
        day. A signal that the hooks leave `unread` is not offered to a `Stepper`.
        """
        if switches:
            self._records.signals.switching.add(f"{self._path}.{key}")
        add = self._records.signals.add
        return add(self._component, key, self._path, absent, daily_shape, in_loop=not unread)

    def pump(self, reversible: bool = False) -> Signal:
        """Return the signal by which a controller can force the pump. Negative is to cool."""
        bounds = Bounds(-1 if reversible else 0, 1)
        return self._records.signals.constant(f"{self._path}.pump", AUTOMATIC, bounds)

    def keep_below(self, lower: str, upper: str) -> None:
        """Refuse the run if one key's signal is ever above another's."""
        self._records.signals.ordered.append((f"{self._path}.{lower}", f"{self._path}.{upper}"))

    def keep_within(self, key: str, bounds: Bounds) -> None:
        """Refuse the run if a key's signal ever leaves these bounds."""
        self.signal(key)
        self._records.signals.narrow(f"{self._path}.{key}", bounds)

    def series(self, values: ArrayLike) -> HourlySeries:
        """Return a field for `SimulationState.hourly_value`, from a value for each weather row."""
        array = np.ascontiguousarray(values, float)
        if array.shape != (self.weather.hours,):
            raise ValueError(f"a series needs {self.weather.hours} values, not {array.shape}.")
        return cast(HourlySeries, array)

    def irradiance(self, tilt: float, azimuth: float) -> PlaneIrradiance:
        """Return the sun on a plane [W/m2], by weather row: its `total`, `beam` and other parts."""
        from thermosim.weather.sun import plane_irradiance

        return plane_irradiance(self.weather, tilt, azimuth, self.building.site.albedo)

    def irradiance_on(self, surface: PlacedSurface) -> HourlySeries:
        """Return the sun on a surface's outer face [W/m2]."""
        if not surface.sun:
            return darkness(self.weather)
        return self.series(self.irradiance(surface.tilt, surface.azimuth).total)

    def glazing(self, surface: PlacedSurface, glazing: Glazing) -> GlazingState:
        """Return the record of a glazing over a whole surface."""
        from thermosim.envelope.glazing_state import glazing_state

        return glazing_state(self.weather, self.building.site.albedo, surface, glazing, None)[0]

    def wind_factor(self, height: float) -> float:
        """Return the wind at `height` [m] over that of the weather station."""
        return wind_factor(self.building.site.terrain, height)

    def roof_height(self, zone: str | None = None) -> float:
        """Return the top of a zone, or of the building [m]. With no building it is one storey."""
        zones, heights = self.building.zones, self.building.layout.heights
        names = zones if zone is None else [zone]
        return max((zones[name].elevation + heights[name] for name in names), default=3.0)

    def source(self, name: str) -> WaterSource:
        """Return a component that `supplies` water. It is built after all that draw on it."""
        if name not in (sources := self._records.sources):
            hint = suggestion(name, sources)
            raise InputError(f'{self._path}: "{name}" is not an enabled source of water. {hint}')
        return sources[name]

    def controller(self, zone: str, direction: int, **fields: Any) -> Controller:
        """Return a new controller that heats (1) or cools (-1) a zone, with these of its fields."""
        controller = Controller(direction=direction, **fields)
        if self.may_run(controller):
            self.zone(zone).controllers.append(controller)
        return controller

    def may_run(self, controller: Controller) -> bool:
        """Tell whether a controller has a setpoint, or could be given one during the run."""
        return controller.has_setpoint or self._records.overridable

    def air_path(self, origin: str, zone: str) -> AirPath:
        """Return a new path for air from one zone into another."""
        self._records.air_paths.append(AirPath(origin=self.zone(origin), zone=self.zone(zone)))
        return self._records.air_paths[-1]

    def circuit(
        self, sources: tuple[str, ...], direction: int, capacity_rate: float, **fields: Any
    ) -> WaterCircuit:
        """Return a new circuit of so many W/K for heat (1) or cold (-1), through these in series.

        They must be one of the chains from `Component.sources`, which puts the sources in order.
        """
        if tuple(sources) not in map(tuple, self._chains):
            raise TypeError(f"{type(self._component).__name__}.sources: must return {sources!r}.")
        circuit = WaterCircuit(direction=direction, capacity_rate=capacity_rate, ports=[], **fields)
        for name, source in zip(sources, map(self.source, sources)):
            if direction in self.building.components[name].supplies:
                port = Port(circuit=circuit, source=source, is_first=True, is_last=True)
                circuit.ports.append(port)
                source.ports.append(port)
        for first, second in pairwise(circuit.ports):
            first.downstream, first.is_last = second, False
            second.upstream, second.is_first = first, False
        self._records.circuits_of.setdefault(self.name, []).append(circuit)
        return circuit

    def circuit_for(
        self, controller: Controller, sources: tuple[str, ...], capacity_rate: float
    ) -> WaterCircuit:
        """Return the `circuit` that feeds a controller. One that can never run is not piped."""
        direction = int(controller.direction)
        if self.may_run(controller):
            return self.circuit(sources, direction, capacity_rate)
        return WaterCircuit(direction=direction, capacity_rate=capacity_rate, ports=[])

    def charge_ports(self, tanks: tuple[str, ...], loop: ChargeLoop) -> list[ChargePort]:
        """Return where a collector's loop passes through each of its tanks, in order."""
        ports: list[ChargePort] = []
        for source in map(self.source, tanks):
            source.charge_ports.append(port := ChargePort(loop=loop))
            if ports:
                self._records.handovers.append(
                    Handover(first=ports[-1], second=port, source=source)
                )
            ports.append(port)
        return ports

    def once_scheduled(self, size: Callable[[], None]) -> None:
        """Have `size` called once every record is built, when it can ask for a `span`."""
        self._records.sizers.append(size)

    def span(self, path: str) -> tuple[float, float]:
        """Return the lowest and highest value of the signal with this whole dotted path."""
        return self._records.signals.written_span(path)

    def surfaces_of(self, zone: str) -> list[ThermalSurface]:
        """Return a zone's walls, panes and frames."""
        return self._records.surfaces_by_zone[zone]

    def settles_in(self, seconds: float) -> None:
        """Lengthen the warm-up for a store with this time constant."""
        self._records.time_constants[self._path] = seconds

    def assume(self, key: str, text: str) -> None:
        """Record an assumption in the result."""
        self._records.assumptions.append(f"{self._path}.{key}: {text}")

    def warn(self, key: str, text: str) -> None:
        """Show a warning, and record it in the result."""
        self._records.warnings.append(f"{self._path}.{key}: {text}")

    def error(self, key: str, text: str) -> InputError:
        """Return an error to raise, which names the key."""
        return InputError(f"{self._path}.{key}: {text}")
