"""The records of the zones: their air, their surfaces and their gains."""

from typing import Any

from thermosim.components.builder import BuildingRecords
from thermosim.engine.assembly.envelope import EnvelopeRecords
from thermosim.inputs.building.zones import Gain
from thermosim.inputs.fields import dotted
from thermosim.physics.constants import HOUR, LATENT_HEAT
from thermosim.physics.moist_air import dry_air_density, specific_heat
from thermosim.schedules.signals import Signals
from thermosim.state.surface import INITIAL_TEMPERATURE
from thermosim.state.weather import site_means
from thermosim.state.zone import InternalGain, ZoneState, ZoneTotals

# A gain of this many watts has a schedule of powers, which its file may give in other units.
_POWER_UNITS = {1.0: "W", 1000.0: "kW"}


def add_zones(records: BuildingRecords, envelope: EnvelopeRecords) -> None:
    _, pressure, humidity_ratio = site_means(records.weather)
    density = dry_air_density(INITIAL_TEMPERATURE, humidity_ratio, pressure)
    building, signals, seconds = records.building, records.signals, records.step_seconds
    for name, zone in building.zones.items():
        enclosure, volume = envelope.enclosures[name], building.layout.volumes[name]
        path, light = dotted("zones", name), enclosure.light
        gains = [
            _gain(signals, gain, f"{path}.gains.{dotted(key)}") for key, gain in zone.gains.items()
        ]
        signals.add(zone, "occupied", path, in_loop=False)
        capacity = volume * density * specific_heat(humidity_ratio)
        blocks: Any = enclosure.records
        records.zones[name] = ZoneState(
            heat_capacity=capacity,
            capacity_rate=capacity / seconds,
            air_mass_rate=volume * density / seconds,
            infiltration_ach=signals.add(zone, "infiltration_ach", path),
            flow_per_ach=volume / HOUR,
            ua_bridges=zone.thermal_bridges,
            humidity_ratio=humidity_ratio,
            beam_reflected=light.beam.reflected,
            beam_escaping=light.beam.escaping,
            diffuse_reflected=light.diffuse.reflected,
            diffuse_escaping=light.diffuse.escaping,
            scattered_escaping=light.scattered.escaping,
            totals=ZoneTotals(),
            blocks=blocks,
            windows=enclosure.windows,
            gains=gains,
            controllers=[],
        )


def _gain(signals: Signals, gain: Gain, path: str) -> InternalGain:
    return InternalGain(
        level=signals.add(gain, "schedule", path, unit=_POWER_UNITS.get(gain.power)),
        radiant_fraction=signals.add(gain, "radiant_fraction", path),
        sensible=gain.power,
        moisture=gain.latent / LATENT_HEAT,
        electricity=gain.power * gain.electric,
    )
