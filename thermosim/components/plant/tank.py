"""A stratified water tank, with its losses and its hot-water draw."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from thermosim.components.base import BuildingModel, Component, Stage
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.outputs import BOILING, FREEZING
from thermosim.components.common.sources import ComponentName, chain, source_errors
from thermosim.components.plant.tank_flows import (
    COURANT,
    SHORTEST_SUBSTEP,
    Layers,
    exchange,
    layer_count,
    revise_offers,
)
from thermosim.inputs.constraints import is_at_most
from thermosim.inputs.fields import (
    AS_NUMBER,
    AS_TEXT,
    WHOLE,
    AirTemperature,
    InputTable,
    KeyedMessage,
    Length,
    Omissible,
    Reference,
    ScheduledFactor,
    ScheduledTemperature,
    SeasonalTemperature,
    Temperature,
    UsualRange,
    by_shape,
    number,
)
from thermosim.physics.constants import HOUR, LITRE_MASS, WATER_SPECIFIC_HEAT
from thermosim.state.plant import WaterCircuit, WaterSource
from thermosim.state.record import UNUSED, hour_share, output
from thermosim.state.signal import Signal
from thermosim.state.simulation import ComponentState, SimulationState
from thermosim.state.surface import INITIAL_TEMPERATURE
from thermosim.state.zone import ZoneState

MOST_LAYERS = 20
_MOST_SLENDER = 20.0  # its height over its diameter


class TankState(ComponentState):
    source: WaterSource
    water: Layers
    heat_capacity: float  # J/K
    mean: float  # degC, at the end of the last step
    initial: float  # degC
    has_initial: bool  # it is set to that when the warm-up ends

    loss_share: float  # of its lead over the surroundings, lost in a step
    ua: float  # W/K
    surroundings: float = 0.0  # degC
    outdoors: bool = False
    indoors: bool = False
    zone: ZoneState = UNUSED

    has_draw: bool = False
    taps: WaterCircuit = UNUSED
    draw_level: Signal = UNUSED
    tap_temperature: Signal = UNUSED
    mains_temperature: Signal = UNUSED
    needed: float = 0.0  # W for the taps

    temperature: float = output("degC", "mean temperature of the water")
    top_temperature: float = output("degC", "temperature of the top layer")
    middle_temperature: float = output("degC", "temperature of the middle layer")
    bottom_temperature: float = output("degC", "temperature of the bottom layer")
    heat_in: float = output("W", "heat from collectors, negative from radiators")
    heat_out: float = output("W", "heat to its users, negative where it cools them")
    loss: float = output("W", "heat lost to its surroundings", "heat lost")
    storage_rate: float = output("W", "rise of the heat that it holds")
    draw_need: float = output("W", "heat needed for hot water", "hot water needed")
    draw_heat: float = output(
        "W", "the part of that need which the tank met", "hot water met by it"
    )
    draw_shortfall: float = output(
        "W", "the part that neither it nor its backup met", "hot water not met"
    )
    draw_unmet: float = hour_share("with tap water below its temperature", "hot water too cool")
    freezing: float = FREEZING
    boiling: float = BOILING

    def prepare(self, state: SimulationState) -> None:
        clock, layers = state.clock, self.water.values
        if self.has_initial and clock.hour == clock.warmup_hours and clock.step_in_hour == 0:
            for index in range(len(layers)):
                layers[index] = self.initial
            self.mean = self.initial
        if self.outdoors:
            self.surroundings = state.outdoor_temperature
        elif self.indoors:
            self.surroundings = self.zone.air_temperature
        for index in range(len(layers)):
            layers[index] -= self.loss_share * (layers[index] - self.surroundings)
            self.water.unmoved[index] = layers[index]
        bottom, top = layers[0], layers[-1]
        for port in self.source.ports:
            port.reach = top if port.circuit.direction > 0.0 else -bottom
        for charge in self.source.charge_ports:
            charge.inlet_temperature = bottom if charge.loop.direction > 0.0 else top
        if self.has_draw:
            taps, mains, tap = self.taps, self.mains_temperature.value, self.tap_temperature.value
            taps.set_temperature, taps.available = tap, self.draw_level.value
            self.needed = taps.conductance * taps.available * max(tap - mains, 0.0)
            taps.draw(self.needed, tap, mains, False)
            self.draw_need += self.needed

    def act(self, state: SimulationState) -> None:
        self.zone.add_air_stream(self.ua, self.mean)

    def supply(self, state: SimulationState) -> None:
        exchange(self.water, self.source, self.heat_capacity, state.clock.step_seconds)
        for sign in (1.0, -1.0):
            revise_offers(self.source, sign, self.heat_capacity * state.clock.per_second)

    def commit(self, state: SimulationState) -> None:
        layers, count = self.water.values, len(self.water.values)
        for port in self.source.ports:
            self.heat_out += port.circuit.direction * port.heat
        for charge in self.source.charge_ports:
            self.heat_in += charge.loop.direction * charge.heat
        if self.indoors:
            # The loss was taken against the air of the last step: make it that of this one.
            air = self.zone.air_temperature
            for index in range(count):
                layers[index] += self.loss_share * (air - self.surroundings)
            self.surroundings = air
            self.zone.count_gain(self.ua * (self.mean - air))
        self.loss += self.ua * (self.mean - self.surroundings)

        before, total = self.mean, 0.0
        for layer in layers:
            total += layer
        self.mean = total * (1.0 / count)
        stored = self.heat_capacity * (self.mean - before)
        self.storage_rate += stored * state.clock.per_second
        self.temperature += self.mean
        self.top_temperature += layers[-1]
        self.middle_temperature += layers[count // 2]
        self.bottom_temperature += layers[0]
        self.freezing += layers[0] < 0.0
        self.boiling += layers[-1] > 100.0
        if self.has_draw:
            short = max(self.taps.shortfall, 0.0)
            self.taps.count(self.needed - short)
            self.draw_heat += self.taps.ports[0].heat
            self.draw_shortfall += short
            self.draw_unmet += short > 1e-9 * self.needed


class Draw(InputTable):
    """Hot water for taps. Water that is too hot is mixed with mains water."""

    litres_per_day: Annotated[float, number(ge=0, le=1e9)]
    """The litres drawn on a usual day, at the tap's `temperature`."""
    temperature: ScheduledTemperature = 55
    """At the tap, degC."""
    mains_temperature: SeasonalTemperature = 15
    """degC: one value, twelve monthly ones or a schedule."""
    schedule: ScheduledFactor = 1
    """When the water is drawn. Only the schedule's shape matters: it is scaled so that the median
    day has `litres_per_day`, not counting days that are 0 throughout. Other days keep their
    proportion to the median day."""
    backup: Omissible[ComponentName] = None
    """A source after the tank, which heats the water the rest of the way to `temperature`."""


class Tank(Component):
    """An upright cylinder of water. Hot water is drawn from its top, and cold from its bottom."""

    type: Literal["tank"]
    volume: Annotated[float, number(ge=1e-4, le=1e7), UsualRange(0.005, 1e6, "m3")]
    """m3."""
    height: Omissible[Length] = None
    """m. Left out, twice its diameter."""
    loss_coefficient: Annotated[float, number(ge=0, le=100), UsualRange(0.01, 30, "W/m2K")] = 0.5
    """The U-value of its insulation, over its whole surface, W/m2K."""
    location: Annotated[
        Annotated[AirTemperature, AS_NUMBER]
        | Annotated[str, AS_TEXT, Reference("zones", ("outdoors",))],
        by_shape('a zone\'s name, "outdoors" or a temperature'),
    ] = 20.0
    """What it loses heat to: a zone, `"outdoors"`, or a temperature in degC."""
    layers: Annotated[int, Field(strict=True, ge=1, le=MOST_LAYERS), WHOLE] = 6
    """The number of layers in which its stratification is modelled; 1 is a fully mixed tank. Fewer
    are used while a flow passes through one layer in under 20 s."""
    initial_temperature: Omissible[Temperature] = None
    """At the start of the run, degC. Left out, it comes from the warm-up."""
    draw: Omissible[Draw] = None
    """Hot water that it serves."""

    record_type = TankState
    stage = Stage.STORE
    supplies = (1, -1)
    minor_outputs = ("loss",)

    @property
    def heat_capacity(self) -> float:
        """J/K."""
        return self.volume * 1000 * LITRE_MASS * WATER_SPECIFIC_HEAT

    @property
    def loss_conductance(self) -> float:
        """W/K."""
        height = self.height or (16 * self.volume / math.pi) ** (1 / 3)
        lid = self.volume / height
        return self.loss_coefficient * (2 * lid + 2 * math.sqrt(math.pi * lid) * height)

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        if self.location in model.zones:
            room = model.layout.volumes[str(self.location)]
            if self.volume > room:
                text = f"is {self.volume:g} m3, more than its zone's {room:g}. Is it in litres?"
                yield "volume", text
        if draw := self.draw:
            yield from source_errors(model, {"type": name, "draw.backup": draw.backup}, [1])
            hot, cold = draw.temperature, draw.mains_temperature
            if isinstance(hot, float) and isinstance(cold, float) and hot < cold:
                yield "draw.temperature", f"is below the mains_temperature of {cold:g}. Raise it."

    def sources(self, name: str) -> list[tuple[str, ...]]:
        return [chain(name, self.draw.backup)] if self.draw else []

    def warnings(self) -> Iterator[KeyedMessage]:
        if self.height:
            diameter = math.sqrt(4 * self.volume / (math.pi * self.height))
            if self.height > _MOST_SLENDER * diameter:
                text = f"{self.height:g} m leaves the tank a diameter of {diameter:.2g} m."
                yield "height", f"{text} Is it in m?"
        if self.draw and is_at_most(
            tap := self.draw.temperature, mains := self.draw.mains_temperature
        ):
            text = f"{tap:g} degC is no warmer than the mains at {mains:g}, so no heat is drawn."
            yield "draw.temperature", text

    def build(self, builder: ComponentBuilder) -> Iterator[TankState]:
        source, capacity = builder.source(builder.name), self.heat_capacity
        source.is_store = True
        pumps = [port.circuit.capacity_rate for port in source.ports if not port.circuit.takes_any]
        flow = max([0.0, *pumps, *(charge.loop.capacity_rate for charge in source.charge_ports)])
        residence = capacity / flow if flow else math.inf
        if residence < SHORTEST_SUBSTEP / COURANT:
            text = f"holds only {residence:.2g} s of the flow through it. Is it in m3?"
            raise builder.error("volume", text)
        if (count := layer_count(self.layers, residence)) < self.layers:
            text = (
                f"is taken as {count} at the full flow, which turns it over in {residence:.0f} s."
            )
            builder.assume("layers", text)

        initial = (
            INITIAL_TEMPERATURE if self.initial_temperature is None else self.initial_temperature
        )
        loss_share = -math.expm1(-self.loss_conductance * builder.step_seconds / capacity)
        tank = TankState(
            source=source,
            water=Layers(values=[initial] * self.layers, unmoved=[initial] * self.layers),
            heat_capacity=capacity,
            mean=initial,
            initial=initial,
            has_initial=self.initial_temperature is not None,
            loss_share=loss_share,
            ua=capacity * loss_share / builder.step_seconds,
        )
        if self.location == "outdoors":
            tank.outdoors = True
        elif isinstance(self.location, str):
            tank.indoors, tank.zone = True, builder.zone(self.location)
        else:
            tank.surroundings = self.location

        draw_rate = 0.0  # W/K
        if draw := self.draw:
            draw_rate = draw.litres_per_day * LITRE_MASS * WATER_SPECIFIC_HEAT / (24 * HOUR)
            if "mains_temperature" not in draw.model_fields_set:
                text = f"is taken as {draw.mains_temperature:g} degC all year."
                builder.assume("draw.mains_temperature", text)
            tank.has_draw = True
            tank.taps = builder.circuit(
                self.sources(builder.name)[0], 1, draw_rate, conductance=draw_rate, takes_any=True
            )
            tank.draw_level = builder.signal("draw.schedule", daily_shape=True)
            tank.tap_temperature = builder.signal("draw.temperature")
            tank.mains_temperature = builder.signal("draw.mains_temperature")
        if self.initial_temperature is None:
            drains = self.loss_conductance + draw_rate + 0.01 * flow + 1e-9
            builder.settles_in(capacity / drains)
        yield tank
