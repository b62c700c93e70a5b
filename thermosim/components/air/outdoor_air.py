"""What all components share that bring a stream of outdoor air into a zone."""

from collections.abc import Iterator
from typing import Annotated, Any

from thermosim.components.base import Component
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.control_rule import ControlRule, ControlRuleState, rule_state
from thermosim.components.common.outputs import RUNNING, ServesZone, UsesElectricity
from thermosim.inputs.fields import (
    Efficiency,
    InputTable,
    KeyedMessage,
    Omissible,
    Priority,
    ScheduledFraction,
    UsualRange,
    ZoneName,
    number,
)
from thermosim.state.controller import Controller
from thermosim.state.record import UNLIMITED, UNUSED
from thermosim.state.signal import Signal
from thermosim.state.simulation import SimulationState

Pressure = Annotated[float, number(ge=0, le=1e5), UsualRange(4, 3000, "Pa")]


class OutdoorAirState(ServesZone):
    schedule: Signal
    control: ControlRuleState
    heater: Controller = UNUSED  # under a rule
    cooler: Controller = UNUSED
    flow: float = 0.0  # m3/s
    capacity_rate: float = 0.0  # W/K
    supply_air: float = 0.0  # degC
    supply_humidity_ratio: float = 0.0
    running: float = RUNNING

    @property
    def share(self) -> float:
        """The share of the step for which it runs."""
        return self.heater.share + self.cooler.share if self.control.active else self.schedule.value

    def act(self, state: SimulationState) -> None:
        self.blow()

    def blow(self) -> None:
        """Let the stream into the zone or, under a rule, offer it to the rule's controllers."""
        if self.control.active:
            self.offer(self.heater)
            self.offer(self.cooler)
        elif self.schedule.value > 0.0:
            self.zone.add_air_stream(self.schedule.value * self.capacity_rate, self.supply_air)

    def offer(self, controller: Controller) -> None:
        controller.conductance, controller.temperature = self.capacity_rate, self.supply_air
        controller.limit = controller.direction * self.supply_air - self.control.min_difference

    def count_stream(self, state: SimulationState) -> None:
        share = self.share
        if share > 0.0:
            lead = self.supply_air - self.zone.air_temperature
            self.count_air(state, share, share * self.capacity_rate * lead)
            self.running += min(share, 1.0)

    def count_air(self, state: SimulationState, share: float, heat: float) -> None:
        """Record the air of this share of the step, and the W that came with it."""
        self.zone.count_gain(heat)
        mass_flow = share * self.flow * state.weather.density
        self.zone.count_moist_air(mass_flow, self.supply_humidity_ratio)
        self.heating += max(heat, 0.0)
        self.cooling += max(-heat, 0.0)


class FanDrivenState(UsesElectricity, OutdoorAirState):
    fan_power: float  # W
    fan_rise: float = 0.0  # K

    def weigh_stream(self, state: SimulationState) -> None:
        """Turn the volume flow into m c_p at the outdoor density, and find the fan's warming."""
        self.capacity_rate = self.flow * state.weather.air_capacity
        self.fan_rise = self.fan_power / self.capacity_rate

    def count_stream_and_fan(self, state: SimulationState) -> None:
        self.count_stream(state)
        self.use_electricity(state, self.share * self.fan_power)


class Fan(InputTable):
    """A fan. All of its power ends as heat in the air stream."""

    pressure_rise: Omissible[Pressure] = None
    """Pa. Left out, it is `duct_loss` plus the friction in a radiator's channel."""
    efficiency: Efficiency = 0.5
    """Of fan and motor together."""
    duct_loss: Pressure = 50
    """The pressure loss in the filter and ducts, Pa. It is used only if `pressure_rise` is left
    out."""

    def warnings(self) -> Iterator[KeyedMessage]:
        if self.efficiency < 0.03:
            yield "efficiency", f"{self.efficiency:g} is far below any fan's: 40 % is 0.4."

    def unused_keys(self) -> Iterator[KeyedMessage]:
        if self.pressure_rise is not None:
            yield "duct_loss", "`pressure_rise` is the whole pressure"

    def pressure(self, friction: float = 0.0) -> float:
        return self.duct_loss + friction if self.pressure_rise is None else self.pressure_rise

    def power(self, flow: float, friction: float = 0.0) -> float:
        """Return W for `flow` m3/s."""
        return flow * self.pressure(friction) / self.efficiency


class OutdoorAir(Component):
    """The keys of a component that lets outdoor air into a zone."""

    zone: ZoneName
    """The zone that the air enters. The same amount of air leaves that zone."""
    schedule: ScheduledFraction = 1
    """The share of the time for which it may run."""
    control: Omissible[ControlRule] = None
    """A rule that lets the air in only while it helps. Left out, the air flows whenever the
    schedule allows."""
    priority: Priority = 2
    """Where its rule's threshold equals another's, or a setpoint, the lowest number is served
    first, and equals share the load."""

    electricity_for = "flow"

    def design_flow(self) -> float:
        """Return the m3/s for which a heater or a cooler beside it is sized."""
        return getattr(self, "flow", 0.0)

    def stream_fields(self, builder: ComponentBuilder) -> dict[str, Any]:
        schedule = builder.signal("schedule", switches=True)
        rule = rule_state(self.control, builder)
        fields: dict[str, Any] = {
            "zone": builder.zone(self.zone),
            "schedule": schedule,
            "control": rule,
        }
        if self.control:
            shared = {"schedule": schedule, "priority": self.priority, "is_free": True}
            shared |= {"capacity": UNLIMITED}
            fields["heater"] = builder.controller(self.zone, 1, setpoint=rule.heat_below, **shared)
            fields["cooler"] = builder.controller(self.zone, -1, setpoint=rule.cool_above, **shared)
        return fields
