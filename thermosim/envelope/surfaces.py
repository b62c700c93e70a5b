"""Every wall, pane and frame of a building as a surface, with an inner and an outer face."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from thermosim.envelope.conduction import Layer
from thermosim.envelope.ground.contacts import SoilContact, soil_contacts
from thermosim.envelope.ground.soil import SoilResponse
from thermosim.envelope.layers import layers_of
from thermosim.geometry.building import Building
from thermosim.geometry.layout import PlacedSurface, window_elevation
from thermosim.inputs.building.constructions import Finish
from thermosim.inputs.building.glazing import Glazing
from thermosim.inputs.building.zones import Frame, Window

# The zone, what kind of surface it is ("surface", "window", "frame", ...), and its name.
SurfaceKey = tuple[str, str, str]
SPACE_FILM = 1 / 0.13  # W/m2K on the side of a space that is not simulated (ISO 6946, indoors)
LABEL_FILMS = 0.17  # m2K/W, the two films within a stated U-value (ISO 10077)


@dataclass(frozen=True)
class ThermalSurface:
    host: PlacedSurface  # the surface that it is, or is part of
    area: float  # m2
    elevation: float  # m
    inside: Finish
    outside: Finish
    layers: tuple[Layer, ...] = ()  # from outside to inside; none for glass
    plane: int | None = None  # how many layers lie outside a plane of pipes
    heated_from_other_side: bool = False  # the pipes belong to the adjacent zone
    adjacent: SurfaceKey | None = None  # the same wall, seen from the adjacent zone
    soil: SoilResponse | None = None  # beyond it, unless the ground's temperature is stated
    window: Window | None = None
    glazing: Glazing | None = None

    @property
    def upward(self) -> float:
        return self.host.upward


ThermalSurfaces = dict[SurfaceKey, ThermalSurface]


def thermal_surfaces(building: Building) -> ThermalSurfaces:
    surfaces: ThermalSurfaces = {}
    contacts = soil_contacts(building)
    for name, zone in building.zones.items():
        zone_surfaces = building.layout.surfaces[name]
        for placed in zone_surfaces.values():
            built = building.constructions[placed.construction]
            finishes = (built.inside, built.outside)
            inside, outside = finishes[::-1] if placed.mirrored else finishes
            contact = contacts.get(placed.key)
            surfaces[name, "surface", placed.name] = ThermalSurface(
                placed,
                placed.opaque_area,
                placed.elevation,
                inside,
                outside,
                layers_of(building, placed),
                adjacent=(placed.adjacent[0], "surface", placed.adjacent[1])
                if placed.adjacent
                else None,
                soil=contact.response if contact else None,
            )
            if contact and contact.bridge * contact.perimeter > 1e-3:
                surfaces[name, "edge", placed.name] = _edge_surface(placed, contact)
        for key, window in zone.windows.items():
            for part, surface in _window_parts(building, window, zone_surfaces[window.surface]):
                surfaces[name, part, key] = surface
    return surfaces


_GLASS = Finish.model_construct(roughness="very_smooth")
_HIDDEN = Finish.model_construct(absorptance=0.0, emissivity=0.001)
_EDGE_HEIGHT, _EDGE_FILM = 0.002, 1e5  # m and W/m2K, too slight to be noticed


def _edge_surface(floor: PlacedSurface, contact: SoilContact) -> ThermalSurface:
    """Return a floor's thermal bridge, as a sliver that joins the air to the soil at its edge."""
    assert contact.rim is not None
    host, area = replace(floor, inside_convection=_EDGE_FILM), _EDGE_HEIGHT * contact.perimeter
    layers, soil = (Layer(_EDGE_HEIGHT / contact.bridge, 0.0),), _without_lags(contact.rim)
    return ThermalSurface(host, area, floor.elevation, _HIDDEN, _HIDDEN, layers, soil=soil)


@lru_cache(maxsize=128)  # what follows from a response is cached by its identity
def _without_lags(response: SoilResponse) -> SoilResponse:
    return replace(response, lags=())


def frame_resistance(frame: Frame) -> float:
    """Return m2K/W from face to face."""
    return 1 / frame.u_value - LABEL_FILMS


def frame_finish(frame: Frame) -> Finish:
    return Finish.model_construct(absorptance=frame.absorptance, roughness="smooth")


def _window_parts(
    building: Building, window: Window, host: PlacedSurface
) -> Iterator[tuple[str, ThermalSurface]]:
    area, elevation = window.width * window.height, window_elevation(window, host)
    if frame := window.frame:
        finish, layers = frame_finish(frame), (Layer(frame_resistance(frame), 0.0),)
        yield (
            "frame",
            ThermalSurface(host, area * frame.fraction, elevation, finish, finish, layers),
        )
        area *= 1 - frame.fraction
    glazing = building.glazings[window.glazing]
    yield (
        "window",
        ThermalSurface(host, area, elevation, _GLASS, _GLASS, window=window, glazing=glazing),
    )


def rough_u_value(surface: ThermalSurface) -> float:
    """Return W/m2K, near enough for a time constant or a size."""
    if surface.host.boundary == "adiabatic":
        return 0.0
    if surface.glazing:
        return surface.glazing.u_value or 5.8 / len(surface.glazing.panes) ** 1.5
    soil = surface.soil.resistance if surface.soil else 0.0
    return 1 / (LABEL_FILMS + soil + sum(layer.resistance for layer in surface.layers))


def opaque_parts(surfaces: ThermalSurfaces, zone: str, name: str) -> list[SurfaceKey]:
    """Return what makes up a surface beside its windows: more than one part under panels."""
    return [
        key
        for key, surface in surfaces.items()
        if surface.host.key == (zone, name) and key[1] not in ("window", "frame", "edge")
    ]


def area_shares(
    surfaces: ThermalSurfaces, keys: list[SurfaceKey]
) -> Iterator[tuple[SurfaceKey, float]]:
    total = sum(surfaces[key].area for key in keys)
    return ((key, surfaces[key].area / total if total else 1 / len(keys)) for key in keys)


def replace_surface(surfaces: ThermalSurfaces, key: SurfaceKey, surface: ThermalSurface) -> None:
    """Put a changed or new surface in place, and keep its other side in step with it."""
    surfaces[key] = surface
    if surface.adjacent is not None:
        assert surface.host.adjacent is not None
        other = (
            surfaces.get(surface.adjacent)
            or surfaces[surface.adjacent[0], "surface", surface.host.adjacent[1]]
        )
        plane = None if surface.plane is None else len(surface.layers) - surface.plane
        surfaces[surface.adjacent] = replace(
            other,
            area=surface.area,
            layers=surface.layers[::-1],
            plane=plane,
            heated_from_other_side=plane is not None,
            adjacent=key,
        )
