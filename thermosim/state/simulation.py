"""The state of a whole simulation, and the hooks by which a component takes part in a step."""

from __future__ import annotations

from thermosim.state.controller import Controller
from thermosim.state.links import AirPath, SharedWall, WallSide, ZoneMatrix
from thermosim.state.memory import OutputSum
from thermosim.state.plant import Handover, WaterCircuit, WaterSource
from thermosim.state.record import Blocks, Hook, Record, Results, Shared, by_class, output
from thermosim.state.signal import HourlySeries, ScheduleFeed, Signal
from thermosim.state.surface import OtherSide, SourcePlane, SunlitSurface, WallMode
from thermosim.state.weather import WeatherHour
from thermosim.state.zone import ZoneState

HOOKS = ("watch", "refresh", "prepare", "couple", "act", "draw", "supply", "commit", "dispatch")


class ComponentState(Record):
    """The base of a component's record: its parameters, its state, its outputs and its hooks.

    Each annotated name is a field: a `float`, an `int`, a `bool`, another record, or a `list` of
    any one of those. A field without a default must be given by `Component.build`.

    The methods below are the hooks, in the order of a step. Override those that you need. They are
    compiled by numba, with every function and method that they call, so they can use arithmetic,
    `math` and loops, but cannot make arrays, lists or text. Those from `couple` to `supply` are
    repeated until the step has settled, so count nothing in them.

    Examples
    --------
    >>> from thermosim.extend import ComponentState, ZoneState
    >>> class StoveState(ComponentState):
    ...     zone: ZoneState
    ...     power: float
    ...
    ...     def act(self, state):
    ...         self.zone.add_radiant_heat(self.power)
    ...
    ...     def commit(self, state):
    ...         self.zone.count_gain(self.power)
    >>> StoveState.hooks()
    ('act', 'commit')
    """

    def watch(self, state: SimulationState) -> None:
        """Set `state.films_stale` if an input has changed that `refresh` depends on."""

    def refresh(self, state: SimulationState) -> None:
        """Renew what is held for up to an hour. It may change a surface's film coefficients."""

    def prepare(self, state: SimulationState) -> None:
        """Find what does not depend on the zones' temperatures in this step."""

    def couple(self, state: SimulationState) -> None:
        """Set the flows of air between zones, from all zones' latest temperatures."""

    def act(self, state: SimulationState) -> None:
        """Put heat or air into `self.zone` that no controller governs, or `feed` a controller."""

    def draw(self, state: SimulationState) -> None:
        """Draw water through its circuits, now that the zone's controllers have been served."""

    def supply(self, state: SimulationState) -> None:
        """Take the water in each port of this source from its inlet to its outlet."""

    def commit(self, state: SimulationState) -> None:
        """The step stands: update the component's state, and add to its outputs."""

    def dispatch(self, state: SimulationState) -> None:
        """Use or give electricity, now that the building's whole load and generation are known."""

    def idle_hooks(self) -> tuple[str, ...]:
        """Return the hooks that this record, as it was built, has no use for. They are skipped."""
        return ()

    @classmethod
    @by_class
    def hooks(cls) -> tuple[str, ...]:
        """Return the names of the hooks that it has."""
        return tuple(h for h in HOOKS if getattr(cls, h) is not getattr(ComponentState, h))


class HookCall(Record):
    """One hook of one component's record."""

    hook: Hook
    component: ComponentState
    number: int  # by which an error names it


class MeritOrder(Record):
    """The controllers that share one of a zone's sensors, while their shares are being found."""

    radiant_weight: float
    controllers: list[Controller]
    is_crossed: bool = False  # a cooler's target lies below a heater's
    # Those that are being adjusted, if the direction is not 0. Each runs for `level` x its time.
    direction: float = 0.0
    target: float = 0.0
    level: float = 0.0
    highest: float = 0.0  # the level at which all of them are wide open
    low: float = 0.0  # levels that are known to give too little and too much, or else -1
    high: float = 0.0
    trials: int = 0


class ZoneSolve(Record):
    """A zone, with all that acts on it within a step."""

    zone: ZoneState
    sides: list[WallSide]
    air_paths: list[AirPath]  # into it
    circuits: list[WaterCircuit]
    act_calls: list[HookCall]
    draw_calls: list[HookCall]
    by_air: MeritOrder
    by_operative: MeritOrder
    has_free: bool  # among its controllers
    has_switch: bool
    most_at_once: int  # of them that can be called. A lone thermostat's two never are
    row: int = 0  # in the `ZoneMatrix`
    stale: bool = False  # it must be solved again
    is_settled: bool = True  # its controllers' shares have been found

    # Before any controller runs.
    free_air: float = 0.0  # degC
    free_node: float = 0.0
    free_radiant_gain: float = 0.0  # W
    # K/W of the air and the radiant node, for heat to either, with the controllers as they stand.
    air_by_air: float = 0.0
    air_by_node: float = 0.0
    node_by_air: float = 0.0
    node_by_node: float = 0.0
    is_held: bool = False  # by a controller, at its target

    def reset_response(self) -> None:
        """Take the zone's response as it is with no controller running."""
        zone, self.is_held = self.zone, False
        self.air_by_air = zone.air_response
        self.air_by_node = self.node_by_air = zone.node_per_air * zone.air_response
        self.node_by_node = zone.node_response + zone.node_per_air * self.air_by_node

    def rise(self, to_air: float, to_node: float) -> tuple[float, float]:
        """Return the K by which these W warm the air and the radiant node."""
        air = self.air_by_air * to_air + self.air_by_node * to_node
        return air, self.node_by_air * to_air + self.node_by_node * to_node

    def add_conductance(self, conductance: float, air: float, node: float, felt: float) -> float:
        """Take in a controller whose heat falls by so many W/K, and whose watt has this `rise`.

        Each watt costs it `felt` watts. Return the share of its heat that this leaves it.
        """
        if conductance == 0.0:
            return 1.0
        left = 1.0 / (1.0 + felt)
        self.air_by_air -= left * conductance * air * air
        self.air_by_node = self.node_by_air = self.air_by_node - left * conductance * air * node
        self.node_by_node -= left * conductance * node * node
        return left

    def hold(self, radiant_weight: float, air: float, node: float) -> None:
        """Take in controllers that hold a reading, and move air and node so for each K of it."""
        by_air = self.air_by_air + radiant_weight * (self.node_by_air - self.air_by_air)
        by_node = self.air_by_node + radiant_weight * (self.node_by_node - self.air_by_node)
        self.air_by_air -= air * by_air
        self.air_by_node -= air * by_node
        self.node_by_air -= node * by_air
        self.node_by_node -= node * by_node
        self.is_held = True


class SupplyCall(Record):
    source: WaterSource
    call: HookCall


class Meter(Record):
    """Sums a flow of energy times a price or an emission factor that follows a schedule."""

    flows: list[OutputSum]  # the same output, in each record of a component
    rate: Signal
    reading: float = 0.0  # their own sum, as last seen
    weighted: float = 0.0


class BuildingTotals(Record):
    """The whole building's variables in the result."""

    electricity: float = output("W", "electricity bought, fans and pumps included")
    exported: float = output("W", "electricity generated beyond the building's use")
    fuel: float = output("W", "fuel bought")
    unsettled: float = output("1", "share of the hour in steps that did not settle")
    exchange: float = output("W", "heat passed between zones, and from sources to their users")
    exchange_error: float = output("W", "the part of it that left one and did not reach the other")


class Clock(Record):
    """Where the run stands. Steps and hours count from the start of the warm-up."""

    step_seconds: float
    per_second: float  # 1 / step_seconds
    steps_per_hour: int
    per_step: float  # 1 / steps_per_hour
    warmup_hours: int
    run_hours: int
    step: int = 0
    hour: int = 0
    step_in_hour: int = 0
    weather_row: int = 0
    refreshed_step: int = 0  # at which the films were last found


class SimulationState(Record):
    """All that the time loop reads and writes. Each hook of a component is given it.

    Attributes
    ----------
    outdoor_temperature, outdoor_dew_point : float
        Means over the step, degC.
    outdoor_humidity_ratio : float
        Mean over the step, kg of water for each kg of dry air.
    weather : WeatherHour
        This hour's `pressure` [Pa], `density` [kg/m3], `wind_speed` [m/s], `infrared` [W/m2] and
        `sky_temperature` [degC].
    clock : Clock
        With `step_seconds`, `step_in_hour`, `hour` and `warmup_hours`.
    electric_load, generation : float
        W in this step. Add to them in `commit`. They are complete in `dispatch`.
    films_stale : bool
        Set it to have the film coefficients, and each `refresh`, renewed before the hour is out.

    Examples
    --------
    >>> from thermosim.extend import SimulationState
    >>> SimulationState(electric_load=500.0, generation=800.0).net_electricity
    -300.0
    """

    clock: Clock
    outdoor_temperature: float = 0.0
    outdoor_humidity_ratio: float = 0.0
    outdoor_dew_point: float = 0.0
    electric_load: float = 0.0
    generation: float = 0.0
    films_stale: bool = False
    weather_hours: Shared[WeatherHour]

    signals: list[Signal]
    signals_overridden: bool = False  # a controller has set one since the last step
    feeds: list[ScheduleFeed]
    change_steps: Shared[int]  # at which any schedule changes, then one that is never reached
    schedule_values: Shared[float]  # [change, column]
    schedule_columns: int
    change: int = 0  # the latest one
    next_change_step: int = 0

    zones: list[ZoneState]
    modes: Blocks[WallMode]
    sunlit_surfaces: list[SunlitSurface]
    other_sides: list[OtherSide]
    source_planes: list[SourcePlane]
    shared_walls: list[SharedWall]
    linked_zones: list[ZoneSolve]
    matrix: ZoneMatrix
    circuits: list[WaterCircuit]
    handovers: list[Handover]
    passes: int = 0  # that this step has taken so far

    watch_calls: list[HookCall]
    refresh_calls: list[HookCall]
    prepare_calls: list[HookCall]
    couple_calls: list[HookCall]
    zone_solves: list[ZoneSolve]
    supply_calls: list[SupplyCall]
    commit_calls: list[HookCall]
    dispatch_calls: list[HookCall]
    failed_call: int = -1  # the number of one that raised an exception

    totals: BuildingTotals
    meters: list[Meter]
    recorded: list[OutputSum]  # each is a sum over the hour's steps
    results: Results  # [recorded, hour]
    checksum: float = 0.0  # of all that is recorded: finite if all of it is

    @property
    def weather(self) -> WeatherHour:
        return self.weather_hours[self.clock.hour]

    @property
    def net_electricity(self) -> float:
        """W that the building buys in this step so far. Negative where it exports."""
        return self.electric_load - self.generation

    def hourly_value(self, series: HourlySeries) -> float:
        """Return this hour's value of a series from `ComponentBuilder.series`."""
        return series[self.clock.weather_row]
