"""Open windows: air driven by the wind and by the difference in temperature."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from thermosim.components.air.outdoor_air import OutdoorAir, OutdoorAirState
from thermosim.components.builder import ComponentBuilder
from thermosim.inputs.fields import Area, Length, Priority, UsualRange, number
from thermosim.physics.constants import HOUR
from thermosim.physics.openings import cross_flow, single_sided_flow
from thermosim.state.record import output
from thermosim.state.simulation import SimulationState

_DESIGN_WIND, _DESIGN_EXCESS = 6.7, 20.0  # m/s of a moderate breeze, and K over the outdoor air


class WindowOpeningState(OutdoorAirState):
    area: float
    height: float
    wind_factor: float
    pressure_root: float  # the square root of the difference of the wind pressure coefficients

    air_flow: float = output("m3 h-1", "outdoor air let in")

    def prepare(self, state: SimulationState) -> None:
        if self.schedule.value > 0.0:
            wind = state.weather.wind_speed
            excess = self.zone.air_temperature - state.outdoor_temperature
            self.flow = max(
                single_sided_flow(self.area, self.height, wind, excess),
                cross_flow(self.area, self.wind_factor * wind, self.pressure_root),
            )
            self.capacity_rate = self.flow * state.weather.air_capacity
        self.supply_air = state.outdoor_temperature
        self.supply_humidity_ratio = state.outdoor_humidity_ratio

    def commit(self, state: SimulationState) -> None:
        self.count_stream(state)
        self.air_flow += HOUR * self.share * self.flow


class WindowOpening(OutdoorAir):
    """Windows that are opened by a schedule, a rule or both. They cost nothing to run."""

    type: Literal["window_opening"]
    area: Area
    """The free area of all the openings together, m2."""
    height: Annotated[Length, UsualRange(0.05, 20, "m")] = 1.2
    """The height of one opening, m."""
    cross_pressure: Annotated[float, number(ge=0, le=2)] = 0
    """For cross ventilation, with half of the area on each of two sides: the difference between the
    two sides' wind pressure coefficients, about 0.3 in a sheltered place and 0.8 in the open. 0
    means openings on one side only."""
    priority: Priority = 1
    """Where its rule's threshold equals another's, or a setpoint, the lowest number is served
    first, and equals share the load."""

    record_type = WindowOpeningState

    def design_flow(self) -> float:
        one_side = single_sided_flow(self.area, self.height, _DESIGN_WIND, _DESIGN_EXCESS)
        return max(one_side, cross_flow(self.area, _DESIGN_WIND, math.sqrt(self.cross_pressure)))

    def build(self, builder: ComponentBuilder) -> Iterator[WindowOpeningState]:
        yield WindowOpeningState(
            **self.stream_fields(builder),
            area=self.area,
            height=self.height,
            wind_factor=builder.wind_factor(builder.roof_height(self.zone)),
            pressure_root=math.sqrt(self.cross_pressure),
        )
