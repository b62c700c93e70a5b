"""A glazed solar collector, by its ISO 9806 certificate or by its construction."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.base import BuildingModel, RatedValue, Rating
from thermosim.components.builder import ComponentBuilder
from thermosim.components.solar.absorber import Absorber
from thermosim.components.solar.collector_loop import (
    CollectorLoop,
    CollectorLoopState,
    TankNames,
    stream_conductance,
)
from thermosim.components.solar.cover_optics import Optics, passed_light
from thermosim.geometry.building import Building
from thermosim.inputs.fields import (
    AirTemperature,
    Bounds,
    Fraction,
    InputTable,
    KeyedMessage,
    NonNegative,
    Omissible,
    ScheduledFactor,
    ScheduledTemperature,
    Temperature,
    Tilt,
    UsualRange,
    number,
)
from thermosim.physics.fin_and_tube import heat_removal_factor
from thermosim.state.record import output
from thermosim.state.signal import HourlySeries, Signal
from thermosim.state.simulation import SimulationState
from thermosim.state.surface import INITIAL_TEMPERATURE

_USUAL_WATER = 45.0  # degC, for the viscosity in a construction's tubes
_ANY_FLUID = UsualRange(-50, 150, "degC")  # a field's fluid is under pressure, and may pass 100


def stagnation_excess(absorbed: float, a1: float, a2: float) -> float:
    """Return the dT at which a1 dT + a2 dT2 takes all that is absorbed, W/m2."""
    return 2.0 * absorbed / (a1 + math.sqrt(a1 * a1 + 4.0 * a2 * absorbed))


def chord(a1: float, a2: float, stagnation: float, excess: float) -> float:
    """Return U such that U (stagnation - excess) is the certificate's gain at that excess."""
    return a1 + a2 * max(stagnation + excess, 0.0)


class CollectorState(CollectorLoopState):
    area: float
    eta0: float
    a1: float
    a2: float
    heat_capacity: float  # J/K
    irradiance: HourlySeries
    # What the cover passes of it, in W/m2. With measured sun, the share of the beam that it passes.
    transmitted: HourlySeries
    measured: bool
    measured_beam: Signal
    measured_diffuse: Signal
    diffuse_modifier: float
    inlet_temperature: Signal  # in place of a tank
    sun: float = 0.0  # W/m2
    mean: float = INITIAL_TEMPERATURE  # of the fluid, at the end of the last step
    holding: float = 0.0  # W/K of its loss and its heat capacity over a step
    stream: float = 0.0  # W/K that flow in this step, where there is no tank
    conductance: float = 0.0  # W/K from that flow's inlet to stagnation

    irradiation: float = output("W", "sunshine on its area")

    def prepare(self, state: SimulationState) -> None:
        outdoor = state.outdoor_temperature
        self.sun, light = state.hourly_value(self.irradiance), state.hourly_value(self.transmitted)
        if self.measured:
            beam, diffuse = (
                max(self.measured_beam.value, 0.0),
                max(self.measured_diffuse.value, 0.0),
            )
            self.sun, light = beam + diffuse, light * beam + self.diffuse_modifier * diffuse
        excess = stagnation_excess(self.eta0 * light, self.a1, self.a2) if light > 0.0 else 0.0
        self.stagnation = outdoor + excess

        storage = self.heat_capacity * state.clock.per_second
        if storage > 0.0:
            # Its own heat capacity holds it back from where it would settle.
            loss = self.area * chord(self.a1, self.a2, excess, self.mean - outdoor)
            self.stagnation += storage / (loss + storage) * (self.mean - self.stagnation)
            self.holding = loss + storage

        if len(self.ports) > 0:
            self.open_ports(outdoor + excess)
            for port in self.ports:
                if self.could_charge(port):
                    inlet = port.inlet_temperature - outdoor
                    now = steady = self._conductance(inlet, excess, self.capacity_rate, 0.0)
                    if storage > 0.0:
                        now = self._conductance(inlet, excess, self.capacity_rate, storage)
                    self.offer(port, now, steady)
        else:
            self.stream = self.capacity_rate * self.schedule.value
            if self.stream > 0.0:
                inlet = self.inlet_temperature.value - outdoor
                self.conductance = self._conductance(inlet, excess, self.stream, storage)

    def _conductance(self, inlet: float, excess: float, stream: float, storage: float) -> float:
        """Return W/K from the inlet to stagnation, which lie so many K above the air."""
        if storage > 0.0:
            return stream_conductance(self.holding - storage, stream, storage)
        # The fluid's mean is above the tank by the exchanger's drop and half its rise.
        gain = self.area * chord(self.a1, self.a2, excess, inlet)
        lift = gain * (self.exchanger_resistance + 0.5 / stream)
        mean = inlet + lift / (1.0 + lift) * (excess - inlet)
        return stream_conductance(self.area * chord(self.a1, self.a2, excess, mean), stream)

    def commit(self, state: SimulationState) -> None:
        if len(self.ports) > 0:
            heat = self.count_charge(state)
        else:
            flows, inlet = self.stream > 0.0, self.inlet_temperature.value
            heat = self.conductance * (self.stagnation - inlet) if flows else 0.0
            outlet = inlet + heat / self.stream if flows else self.stagnation
            self.count_flow(state, heat, 1.0 if flows else 0.0, outlet)
            self.boiling += not flows and outlet > 100.0
            self.temperature += outlet
        self.irradiation += self.area * self.sun
        if self.heat_capacity > 0.0:
            self.mean = self.stagnation - heat / self.holding


class Certificate(Optics):
    """A collector's ISO 9806 test figures. Its heat in W/m2 is eta0 K G - a1 dT - a2 dT^2. G is the
    irradiance, K the incidence angle modifier, and dT the fluid's mean temperature less the
    air's."""

    eta0: Fraction
    """The peak efficiency, referred to the same area as the collector's `area`."""
    a1: Annotated[float, number(ge=0.01, le=1000), UsualRange(0.2, 30, "W/m2K")]
    """The linear heat loss coefficient, W/m2K."""
    a2: Annotated[float, number(ge=0, le=10), UsualRange(0, 0.2, "W/m2K2")] = 0
    """The quadratic heat loss coefficient, W/m2K2."""
    a5: Annotated[float, number(ge=0, le=1e7), UsualRange(500, 2e5, "J/m2K")] = 0
    """Its heat capacity, J/m2K."""


class CollectorConstruction(Absorber, Optics):
    """A flat-plate collector as it is built, after Hottel, Whillier and Bliss."""

    tau_alpha: Fraction
    """The cover's transmittance times the plate's absorptance, at normal incidence."""
    loss_coefficient: Annotated[float, number(ge=0.01, le=1000), UsualRange(0.2, 30, "W/m2K")]
    """The overall heat loss coefficient U_L, W/m2K."""


class MeasuredSun(InputTable):
    """Irradiance measured in the collector's plane."""

    beam: Annotated[ScheduledFactor, Bounds(-100, 2000)]
    """W/m2. A sensor's offset below 0 is taken as 0."""
    diffuse: Annotated[ScheduledFactor, Bounds(-500, 2000)]
    """W/m2."""


class CollectorConditions(InputTable):
    """The conditions at which a collector is rated."""

    irradiance: Annotated[NonNegative, UsualRange(5, 1500, "W/m2")] = 1000
    """In its plane, W/m2."""
    diffuse_fraction: Fraction = 0
    """Of that irradiance."""
    incidence: Annotated[float, number(ge=0, le=90)] = 0
    """Of the beam, degrees."""
    outdoor_temperature: AirTemperature = 20
    """degC."""
    inlet_temperature: Annotated[Temperature, _ANY_FLUID] = 50
    """degC."""


class Collector(CollectorLoop):
    """Solar collectors that heat a tank. Give `certificate` or `construction`."""

    type: Literal["collector"]
    tank: Omissible[TankNames] = None  # type: ignore[assignment]
    """The tank that it serves. Given a list, it serves the first tank that can take the heat or
    cold."""
    tilt: Tilt
    """Degrees from the horizontal."""
    certificate: Omissible[Certificate] = None
    """Its ISO 9806 figures."""
    construction: Omissible[CollectorConstruction] = None
    """How it is built."""
    inlet_temperature: Omissible[Annotated[ScheduledTemperature, _ANY_FLUID]] = None
    """The inlet temperature, degC, for a field that feeds a heat network in place of a tank. There
    is then no thermostat, and `schedule` multiplies the flow."""
    irradiance: Omissible[MeasuredSun] = None
    """Irradiance that was measured in the collector's plane. Left out, it is computed from the
    weather."""
    schedule: ScheduledFactor = 1
    """The share of the time for which the pumps may run."""

    record_type = CollectorState
    Conditions = CollectorConditions

    def errors(self, model: BuildingModel, name: str) -> Iterator[KeyedMessage]:
        yield from super().errors(model, name)
        if (self.certificate is None) == (self.construction is None):
            yield "", "needs one of `certificate` and `construction`. `false` removes the other."
        if (self.tank is None) == (self.inlet_temperature is None):
            yield "tank", "name a tank, or else give `inlet_temperature`, but not both."

    def warnings(self) -> Iterator[KeyedMessage]:
        if 0 < self.tilt < math.pi / 2 and self.tilt % 0.5:
            meant = math.degrees(self.tilt)
            yield "tilt", f"is {self.tilt:g} degrees. If it is in radians, write {meant:.0f}."
        yield from self.ground_facing_warnings()

    def unused_keys(self) -> Iterator[KeyedMessage]:
        if "tank" not in self.model_fields_set:
            for key in ("thermostat", "exchanger_effectiveness"):
                yield key, "there is no `tank`"

    def curve(self, water: float = _USUAL_WATER) -> Certificate:
        """Return its certificate, or the one that its construction would earn."""
        if (build := self.construction) is None:
            assert self.certificate is not None
            return self.certificate
        loss = build.loss_coefficient
        factor = build.efficiency_factor(loss, self.area, self.flow, water)
        return Certificate.model_construct(
            eta0=factor * build.tau_alpha, a1=factor * loss, b0=build.b0, kb=build.kb, kd=build.kd
        )

    def build(self, builder: ComponentBuilder) -> Iterator[CollectorState]:
        curve, sun = self.curve(), builder.irradiance(*self.plane(builder))
        optics = Optics.model_construct(b0=curve.b0, kb=curve.kb, kd=curve.kd)
        measured = self.irradiance is not None
        if self.tanks:
            builder.keep_within("schedule", Bounds(0, 1))
        yield CollectorState(
            **self.loop_fields(builder, 1),
            area=self.area,
            eta0=curve.eta0,
            a1=curve.a1,
            a2=curve.a2,
            heat_capacity=curve.a5 * self.area,
            irradiance=builder.series(sun.total),
            transmitted=builder.series(passed_light(sun, optics, self.tilt, measured)),
            measured=measured,
            measured_beam=builder.signal("irradiance.beam"),
            measured_diffuse=builder.signal("irradiance.diffuse"),
            diffuse_modifier=curve.diffuse_modifiers(self.tilt)[0],
            inlet_temperature=builder.signal("inlet_temperature", unread=bool(self.tanks)),
        )

    def rate(self, building: Building, at: CollectorConditions) -> Rating:
        curve, rate = self.curve(at.inlet_temperature), self.capacity_rate
        cosine = math.cos(math.radians(at.incidence))
        modifier = (1 - at.diffuse_fraction) * curve.beam_modifier(cosine)
        modifier += at.diffuse_fraction * curve.diffuse_modifiers(self.tilt)[0]
        stagnation = stagnation_excess(curve.eta0 * modifier * at.irradiance, curve.a1, curve.a2)
        inlet = mean = at.inlet_temperature - at.outdoor_temperature
        for _ in range(30):
            loss = self.area * chord(curve.a1, curve.a2, stagnation, mean)
            heat = stream_conductance(loss, rate) * (stagnation - inlet)
            mean = stagnation - heat / loss
        outlet = at.inlet_temperature + heat / rate
        figures = {
            "capacity": RatedValue(heat / self.area, "W/m2"),
            "heat": RatedValue(heat, "W"),
            "efficiency": RatedValue(heat / (self.area * at.irradiance) if at.irradiance else 0.0),
            "outlet_temperature": RatedValue(outlet, "degC"),
            "stagnation_temperature": RatedValue(at.outdoor_temperature + stagnation, "degC"),
        }
        warnings: tuple[str, ...] = ()
        if build := self.construction:
            loss = build.loss_coefficient
            removal = heat_removal_factor(loss, curve.a1 / loss, self.area, rate)
            lines, warnings = build.rated_lines(loss, self.area, self.flow, at.inlet_temperature)
            figures |= {"heat_removal_factor": RatedValue(removal), **lines}
        if heat < 0:
            warnings += ("It loses heat at these conditions: the thermostat would stop the pump.",)
        if outlet > 100:
            warnings += ("Plain water would boil at the outlet.",)
        return Rating(figures, warnings)
