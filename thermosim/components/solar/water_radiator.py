"""An unglazed fin-and-tube plate that cools a tank under the night sky."""

from collections.abc import Iterator
from typing import Any, Literal

from thermosim.components.base import RatedValue, Rating
from thermosim.components.builder import ComponentBuilder
from thermosim.components.common.open_plate import OpenPlate, OpenPlateState
from thermosim.components.common.sky_rating import PlateFlow, SkyConditions
from thermosim.components.common.tubes import WindScreens
from thermosim.components.solar.absorber import Absorber
from thermosim.components.solar.collector_loop import (
    CollectorLoop,
    CollectorLoopState,
    stream_conductance,
)
from thermosim.geometry.building import Building
from thermosim.inputs.fields import Temperature
from thermosim.physics.fin_and_tube import efficiency_factor
from thermosim.state.simulation import SimulationState

# The direction of the heat, and the degC at which the water's viscosity is taken.
_MODES = {"cooling": (-1, 18.0), "heating": (1, 30.0)}


class WaterPlateState(CollectorLoopState):
    plate: OpenPlateState
    spacing: float  # m
    outer_diameter: float
    plate_conductance: float  # W/K along the plate
    tube_resistance: float  # mK/W from the water to the plate
    conductance: float = 0.0  # W/K from the inlet to stagnation

    def refresh(self, state: SimulationState) -> None:
        self.plate.meet_weather(state)
        self.conductance = 0.0  # found when the pump may first run

    def prepare(self, state: SimulationState) -> None:
        self.circulate(state, 0.0)

    def commit(self, state: SimulationState) -> None:
        self.count_charge(state)

    def circulate(self, state: SimulationState, converted: float) -> None:
        """Offer the tank what the plate can give, where `converted` W/m2 leave as electricity."""
        plate, rate = self.plate, self.capacity_rate
        dry = plate.dry_stagnation(state, converted)
        self.stagnation = plate.with_dew(state, dry)
        self.open_ports(self.stagnation)
        for port in self.ports:
            if not self.could_charge(port):
                continue
            if self.conductance == 0.0:
                loss, diameter = plate.h_total, self.outer_diameter
                factor = efficiency_factor(
                    loss, self.spacing, diameter, self.plate_conductance, self.tube_resistance
                )
                self.conductance = stream_conductance(plate.area * loss * factor, rate)
            self.offer(port, self.conductance, self.conductance)
            heat = port.conductance * (dry - port.inlet_temperature)
            inlet = port.inlet_temperature + heat * self.exchanger_resistance
            felt = plate.with_dew_and_flow(state, dry, inlet, self.conductance / rate, rate, False)
            port.idle_temperature = port.steady_temperature = felt[0]


class RadiatorConditions(SkyConditions):
    """The conditions at which a water radiator is rated."""

    inlet_temperature: Temperature = 22
    """degC."""


class WaterPlate(OpenPlate, CollectorLoop):
    """The keys of a bare plate with water behind it."""

    construction: Absorber
    """Its plate and tubes."""
    mode: Literal["cooling", "heating"] = "cooling"
    """Whether the thermostat cools the tank or heats it."""

    def water_fields(self, builder: ComponentBuilder, screens: int = 0) -> dict[str, Any]:
        build, (direction, water) = self.construction, _MODES[self.mode]
        return {
            "plate": self.open_plate_state(builder, screens),
            **self.loop_fields(builder, direction),
            "spacing": build.spacing,
            "outer_diameter": build.tube.outer_diameter,
            "plate_conductance": build.plate.conductance,
            "tube_resistance": build.tube_resistance(self.area, self.flow, water),
        }


class WaterRadiator(WaterPlate):
    """A painted plate with tubes, which charges a cold tank while the sky is colder."""

    type: Literal["water_radiator"]
    wind_screens: WindScreens = 0
    """Polyethylene films over the plate: 0, 1 or 2."""

    record_type = WaterPlateState
    Conditions = RadiatorConditions

    def build(self, builder: ComponentBuilder) -> Iterator[WaterPlateState]:
        yield WaterPlateState(**self.water_fields(builder, self.wind_screens))
        self.assume_wind_law(builder, self.wind_screens)

    def rate(self, building: Building, at: RadiatorConditions) -> Rating:
        inlet, rate = at.inlet_temperature, self.capacity_rate

        def effectiveness(loss: float) -> float:
            factor = self.construction.efficiency_factor(loss, self.area, self.flow, inlet)
            return stream_conductance(self.area * loss * factor, rate) / rate

        plate, figures = at.rated(self, PlateFlow(inlet, rate, effectiveness, is_air=False))
        removal = plate.effectiveness * rate / (self.area * plate.coefficient)
        lines, warnings = self.construction.rated_lines(
            plate.coefficient, self.area, self.flow, inlet
        )
        return Rating(figures | {"heat_removal_factor": RatedValue(removal)} | lines, warnings)
