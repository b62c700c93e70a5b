"""The rule by which a passive system runs only while it helps."""

from typing import Annotated, Self

from pydantic import model_validator

from thermosim.components.builder import ComponentBuilder
from thermosim.inputs.fields import InputTable, Omissible, Setpoint, number
from thermosim.state.record import UNLIMITED, UNUSED, Record
from thermosim.state.signal import Signal
from thermosim.state.zone import ZoneState


class ControlRuleState(Record):
    """A component without a rule refers to a record of zeros, which is not `active`."""

    active: bool = True
    cool_above: Signal
    heat_below: Signal
    min_difference: float  # K

    def direction(self, zone: ZoneState) -> float:
        """Return -1 where the zone is to be cooled, 1 where warmed, and otherwise 0."""
        # A zone that is held exactly at a threshold still gains from help.
        air, direction = zone.starting_air_temperature, 0.0
        if air > self.cool_above.value - 1e-6 and not zone.opposes(-1.0):
            direction = -1.0
        elif air < self.heat_below.value + 1e-6 and not zone.opposes(1.0):
            direction = 1.0
        return direction


class ControlRule(InputTable):
    """Lets a system work only while it helps. Give one threshold, or both for the whole year."""

    cool_above: Omissible[Setpoint] = None
    """The system may cool while the zone's air is above this, degC."""
    heat_below: Omissible[Setpoint] = None
    """The system may heat while the zone's air is below this, degC."""
    min_difference: Annotated[float, number(ge=0, le=100)] = 1
    """How much colder than the zone the incoming air must be for cooling, or how much warmer for
    heating, K."""

    @model_validator(mode="after")
    def _has_a_threshold(self) -> Self:
        if self.cool_above is None and self.heat_below is None:
            raise ValueError("needs `cool_above`, `heat_below` or both")
        return self


def rule_state(rule: ControlRule | None, builder: ComponentBuilder) -> ControlRuleState:
    """Return the record of a rule that is given under the key `control`."""
    if rule is None:
        return UNUSED
    builder.keep_below("control.heat_below", "control.cool_above")
    return ControlRuleState(
        cool_above=builder.signal("control.cool_above", UNLIMITED, switches=True),
        heat_below=builder.signal("control.heat_below", -UNLIMITED, switches=True),
        min_difference=rule.min_difference,
    )
