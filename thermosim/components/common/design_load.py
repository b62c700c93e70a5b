"""A generous estimate of a zone's peak load, for a unit whose size is not given."""

from thermosim.components.air.outdoor_air import OutdoorAir
from thermosim.components.builder import ComponentBuilder
from thermosim.envelope.surfaces import rough_u_value
from thermosim.inputs.fields import dotted
from thermosim.physics.constants import HOUR

_MARGINS = {1: 1.25, -1: 1.15}  # for heating and for cooling: ASHRAE 90.1, G3.1.2.2
_SUN_ON_WALLS = 30.0  # K that it adds to the outdoor air, at most
_INNER_FILM = 3.0  # W/m2K, through which the air warms the surfaces after a setback
_PICK_UP = HOUR / 4  # s in which it warms the air itself
_LEAST = 100.0  # W


def design_load(
    builder: ComponentBuilder, zone: str, direction: int, setpoint: float, setback: float
) -> float:
    """Return the W that hold `setpoint` in the worst weather, and regain it after a `setback` [K].

    Every peak is taken to come at once, and other zones to be halfway to the outdoors.
    """
    weather, record, path = builder.weather, builder.zone(zone), dotted("zones", zone)
    outdoor = weather.temp_air.min() if direction > 0 else weather.temp_air.max()
    lead = max(direction * (setpoint - float(outdoor)), 0.0)
    air_changes = builder.span(f"{path}.infiltration_ach")[1] / HOUR
    load = (record.ua_bridges + air_changes * record.heat_capacity) * lead
    air_capacity = record.heat_capacity / builder.building.layout.volumes[zone]  # J/m3K
    for name, part in builder.building.in_zone(zone):
        if isinstance(part, OutdoorAir) and not part.control:
            own, across = dotted("components", name), lead
            if getattr(part, "inlet_temperature", None) is not None:
                inlets = builder.span(f"{own}.inlet_temperature")
                across = max(0.0, *(direction * (setpoint - inlet) for inlet in inlets))
            load += air_capacity * part.design_flow() * builder.span(f"{own}.schedule")[1] * across
    load += record.heat_capacity / _PICK_UP * setback

    for surface in builder.surfaces_of(zone):
        host, across = surface.host, lead / 2 if surface.adjacent else lead
        if direction < 0 and host.boundary == "outdoors" and host.sun:
            if surface.glazing:
                beam_and_sky = builder.irradiance(host.tilt, host.azimuth).total
                load += surface.area * (surface.glazing.g_value or 0.8) * beam_and_sky.max()
            else:
                across += _SUN_ON_WALLS
        load += surface.area * (rough_u_value(surface) * across + _INNER_FILM * setback)
    for name, gain in builder.building.zones[zone].gains.items() if direction < 0 else ():
        load += max(gain.power * builder.span(f"{path}.gains.{dotted(name)}.schedule")[1], 0.0)
    return max(_MARGINS[direction] * float(load), _LEAST)
