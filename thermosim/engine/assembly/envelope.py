"""The records of a zone's surfaces: their walls, their films and their sun."""

import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from thermosim.components.builder import BuildingRecords
from thermosim.envelope.conduction import INNER, OUTER, PLANE, SteppedWall, back_of, stepped_wall
from thermosim.envelope.glazing_state import glazing_state
from thermosim.envelope.ground.climate import undisturbed_hours
from thermosim.envelope.solar_distribution import RoomLight, room_light
from thermosim.envelope.surfaces import SPACE_FILM, SurfaceKey, ThermalSurface
from thermosim.envelope.windows.glazing import glazing_model
from thermosim.envelope.windows.shading import Shades
from thermosim.envelope.windows.sun import far_wall_share, shaded_irradiance
from thermosim.geometry.layout import PlacedSurface, face_each_other
from thermosim.inputs.building.zones import Space, Window
from thermosim.physics.constants import STEFAN_BOLTZMANN
from thermosim.physics.convection import (
    LEEWARD,
    MIN_H_CONV,
    WINDWARD,
    tarp_coefficients,
    wind_factor,
    window_convection,
)
from thermosim.physics.radiation import radiant_node_factors, sky_radiation_fraction
from thermosim.state.memory import Part
from thermosim.state.record import LANES, UNLIMITED, layout_of
from thermosim.state.signal import HourlySeries
from thermosim.state.surface import (
    INITIAL_TEMPERATURE,
    OtherSide,
    SourcePlane,
    SunlitSurface,
    SurfaceState,
    WallMode,
    WindowState,
)
from thermosim.state.weather import darkness
from thermosim.weather.sun import plane_irradiance

# W/m2K. A wall is reduced between typical films; any other film is then solved for exactly.
_INNER_REFERENCE = 7.0
_OUTER_REFERENCES: dict[Any, float] = {"outdoors": 20.0, "ground": 1e5, "adiabatic": 0.0}
_LEVEL = 0.98  # cos(tilt) from which a surface is windward in any wind, as in EnergyPlus
_CONVECTION = (  # the fields to which a surface's convection is proportional
    *("c_inner_warm", "c_inner_cold", "c_laminar_warm", "c_laminar_cold"),
    *("c_outer_warm", "c_outer_cold", "c_windward", "c_leeward"),
)
MODE_COLUMNS = {name: column for column, name in enumerate(layout_of(WallMode).fields)}
_MODE_ROW = len(MODE_COLUMNS) * LANES  # words

_Fields = dict[str, Any]


@dataclass
class Enclosure:
    """The surfaces around one zone."""

    keys: list[SurfaceKey] = field(default_factory=list)  # those with the most modes first
    records: list[SurfaceState] = field(default_factory=list)  # in that order, in whole blocks
    windows: list[WindowState] = field(default_factory=list)
    light: RoomLight = field(init=False)


class EnvelopeRecords:
    """Makes the record of each surface. Those with about as many modes share a block."""

    def __init__(self, records: BuildingRecords) -> None:
        self._records, self._building = records, records.building
        self._weather, surfaces = records.weather, records.thermal_surfaces
        self.surfaces = surfaces
        # A shared wall has its modes on one side, the front: that of its pipes, if it has any.
        self.fronts = {
            key: back.adjacent
            for key, back in surfaces.items()
            if back.adjacent and _is_back(key, back, surfaces[back.adjacent])
        }
        own = (item for item in surfaces.items() if item[1].layers and item[0] not in self.fronts)
        self.walls = {key: _wall(surface, records.step_seconds) for key, surface in own}
        self.walls |= {back: back_of(self.walls[front]) for back, front in self.fronts.items()}
        self.sunlit: list[SunlitSurface] = []
        self.other_sides: list[OtherSide] = []
        self._ground_temperature = records.signals.add(
            self._building.site,
            "ground_temperature",
            "site",
            UNLIMITED,
            in_loop=any(surface.host.boundary == "ground" for surface in surfaces.values()),
        )

        self.enclosures = {zone: Enclosure() for zone in self._building.zones}
        for key in sorted(surfaces, key=self._mode_count, reverse=True):
            self.enclosures[key[0]].keys.append(key)
        blocks = [
            keys[first : first + LANES]
            for keys in (enclosure.keys for enclosure in self.enclosures.values())
            for first in range(0, len(keys), LANES)
        ]
        rows = sum(self._mode_count(block[0]) for block in blocks)
        self.modes = np.zeros((rows, len(MODE_COLUMNS), LANES))
        self.mode_places: dict[SurfaceKey, tuple[slice, int]] = {}  # rows and lane
        row = 0
        for block in blocks:
            self._make_block(block, row)
            row += self._mode_count(block[0])
        for enclosure in self.enclosures.values():
            self._fill(enclosure)
        for key, plane in records.source_planes.items():
            plane.adjacent = records.source_planes.get(surfaces[key].adjacent or key, plane)

    def modes_of(self, key: SurfaceKey) -> list[WallMode]:
        """Return one surface's own modes, out of those of its block."""
        rows, lane = self.mode_places[key]
        starts = (row * _MODE_ROW + lane for row in range(rows.start, rows.stop))
        return [cast(WallMode, Part(self.modes, start)) for start in starts]

    def _mode_count(self, key: SurfaceKey) -> int:
        return len(self.walls[key].decay) if key in self.walls else 0

    def _make_block(self, keys: list[SurfaceKey], row: int) -> None:
        modes: Any = Part(self.modes, row * _MODE_ROW, self._mode_count(keys[0]))
        block = [SurfaceState(modes=modes) for _ in range(LANES)]
        self.enclosures[keys[0][0]].records += block
        for lane, key in enumerate(keys):
            self._records.surfaces[key] = block[lane]
            self.mode_places[key] = slice(row, row + self._mode_count(key)), lane

    def _fill(self, enclosure: Enclosure) -> None:
        surfaces = [self.surfaces[key] for key in enclosure.keys]
        rows = [self._opaque(k) if k in self.walls else self._window(k) for k in enclosure.keys]
        emissivities = tuple(row.pop("emissivity") for row in rows)
        factors = radiant_node_factors(tuple(surface.area for surface in surfaces), emissivities)
        light = enclosure.light = room_light(surfaces)
        for at, (record, row) in enumerate(zip(enclosure.records, rows)):
            vars(record).update(row)
            record.area, record.node_exchange = surfaces[at].area, STEFAN_BOLTZMANN * factors[at]
            record.beam_share = light.beam.absorbed[at]
            record.diffuse_share = light.diffuse.absorbed[at]
            record.scattered_share = light.scattered.absorbed[at]
            record.outward_share = light.outward[at]

    def _opaque(self, key: SurfaceKey) -> _Fields:
        surface, wall, (rows, lane) = self.surfaces[key], self.walls[key], self.mode_places[key]
        self.modes[rows, :, lane] = _mode_table(wall)
        if surface.plane is not None:
            self._records.source_planes[key] = SourcePlane(
                surface=self._records.surfaces[key],
                modes=self.modes_of(key),
                outer_share=wall.plane_shares[OUTER],
                inner_share=wall.plane_shares[INNER],
                resistance=wall.plane_resistance,
            )
        stated = surface.host.inside_convection
        warm, cold = (0.0, 0.0) if stated else tarp_coefficients(surface.upward)
        return {
            "h_conv_min": stated or MIN_H_CONV,
            "conductance": wall.conductance,
            "outer_storage": wall.outer_storage,
            "inner_storage": wall.inner_storage,
            "h_outer_reference": wall.references[OUTER],
            "h_inner_reference": wall.references[INNER],
            "c_inner_warm": warm,
            "c_inner_cold": cold,
            "emissivity": surface.inside.emissivity,
            "is_window": key[1] == "frame",
            **self._other_side(key),
        }

    def _other_side(self, key: SurfaceKey) -> _Fields:
        surface, record = self.surfaces[key], self._records.surfaces[key]
        host, soil = surface.host, darkness(self._weather)
        if host.boundary == "outdoors":
            sun, sky_view = self._opaque_sun(key)
            if host.sun:
                taken = surface.outside.absorptance
                self.sunlit.append(SunlitSurface(surface=record, absorptance=taken, irradiance=sun))
            return self._exposure(surface, surface.outside.emissivity, sky_view)
        if isinstance(host.boundary, Space):
            stated = self._records.signals.add(
                host.boundary, "temperature", f"{host.path}.boundary"
            )
            h_fixed = SPACE_FILM
        elif host.boundary == "ground":
            stated, h_fixed = self._ground_temperature, _OUTER_REFERENCES["ground"]
            if surface.soil:
                hourly = undisturbed_hours(self._weather, self._building.site, surface.soil)
                soil = cast(HourlySeries, hourly)
        else:
            return {"h_fixed": 0.0}
        side = OtherSide(surface=record, stated_temperature=stated, soil_temperature=soil)
        self.other_sides.append(side)
        return {"h_fixed": h_fixed}

    def _opaque_sun(self, key: SurfaceKey) -> tuple[Any, float]:
        """Return a surface's irradiance and its share of the sky. A frame has its window's."""
        host, albedo = self.surfaces[key].host, self._building.site.albedo
        if key[1] == "frame" and (shades := _shades(self._building.zones[key[0]].windows[key[2]])):
            return shaded_irradiance(self._weather, albedo, host.tilt, host.azimuth, shades)
        return plane_irradiance(self._weather, host.tilt, host.azimuth, albedo).total, 1.0

    def _exposure(self, surface: ThermalSurface, emissivity: float, sky_view: float) -> _Fields:
        host = surface.host
        up, azimuth = -surface.upward, math.radians(host.azimuth)
        warm, cold = tarp_coefficients(up)
        wind = wind_factor(self._building.site.terrain, surface.elevation) if host.wind else 0.0
        sky, upright = sky_view * sky_radiation_fraction(host.tilt), abs(up) < _LEVEL
        return {
            "h_fixed": 0.0,
            "sky_exchange": STEFAN_BOLTZMANN * emissivity * sky,
            "air_exchange": STEFAN_BOLTZMANN * emissivity * (1 - sky),
            "c_outer_warm": warm,
            "c_outer_cold": cold,
            "roughness": surface.outside.roughness_multiplier,
            "c_windward": WINDWARD[0] * wind ** WINDWARD[1],
            "c_leeward": LEEWARD[0] * wind ** LEEWARD[1],
            "normal_north": math.cos(azimuth) * upright,
            "normal_east": math.sin(azimuth) * upright,
        }

    def _window(self, key: SurfaceKey) -> _Fields:
        surface, albedo = self.surfaces[key], self._building.site.albedo
        host, window, glazing = surface.host, surface.window, surface.glazing
        assert window is not None
        assert glazing is not None
        glass, sky_view = glazing_state(self._weather, albedo, host, glazing, _shades(window))
        record = self._records.windows[key] = WindowState(
            surface=self._records.surfaces[key], glazing=glass, **self._far_wall(host, window)
        )
        self.enclosures[key[0]].windows.append(record)

        model = glazing_model(glazing)
        warm, cold = (window_convection(host.tilt, window.height, side) for side in (True, False))
        fields = {
            "c_inner_warm": warm[0],
            "c_inner_cold": cold[0],
            "c_laminar_warm": warm[1],
            "c_laminar_cold": cold[1],
            "emissivity": model.inside_emissivity,
            "is_window": 1.0,
            **self._exposure(surface, model.outside_emissivity, sky_view),
        }
        return fields | {name: fields[name] * model.convection_factor for name in _CONVECTION}

    def _far_wall(self, host: PlacedSurface, window: Window) -> _Fields:
        """Return where the beam lands once it clears the floor. Only a box's depth is known."""
        box, placed = self._building.zones[host.zone].box, self._building.layout.surfaces[host.zone]
        keys = [(host.zone, "surface", s.name) for s in placed.values() if face_each_other(s, host)]
        if not (box and host.size and host.tilt == 90 and keys):
            return {"clears_floor": darkness(self._weather)}
        key = max(keys, key=lambda key: self.surfaces[key].area)
        width, height = host.size
        sill = (height - window.height) / 2 if window.sill is None else window.sill
        opening, room = (sill, window.height), (width, box.length * box.width / width)
        albedo = self._building.site.albedo
        return {
            "far_wall": self._records.surfaces[key],
            "far_wall_cover": min(self.surfaces[key].area / (width * height), 1.0),
            "far_wall_absorptance": self.surfaces[key].inside.absorptance,
            "clears_floor": far_wall_share(self._weather, albedo, host.azimuth, opening, room),
        }


def _is_back(key: SurfaceKey, side: ThermalSurface, other: ThermalSurface) -> bool:
    own = side.heated_from_other_side, side.host.mirrored, key
    return own > (other.heated_from_other_side, other.host.mirrored, side.adjacent)


def _shades(window: Window) -> Shades | None:
    if window.overhang or window.fins or window.reveal:
        return Shades(window.width, window.height, window.overhang, window.fins, window.reveal)
    return None


def _wall(surface: ThermalSurface, seconds: float) -> SteppedWall:
    references = _OUTER_REFERENCES.get(surface.host.boundary, _INNER_REFERENCE), _INNER_REFERENCE
    soil = surface.soil.lags if surface.soil else ()
    return stepped_wall(surface.layers, references, surface.plane, seconds, soil)


@lru_cache(maxsize=1024)
def _mode_table(wall: SteppedWall) -> NDArray:
    """Return a wall's modes at the initial temperature, as [mode, field]."""
    amplitude, piped = INITIAL_TEMPERATURE * wall.uniform, wall.gain.shape[1] > PLANE
    fields = {
        "amplitude": amplitude,
        "decay": wall.decay,
        "outer_gain": wall.gain[:, OUTER],
        "inner_gain": wall.gain[:, INNER],
        "outer_reading": wall.reading[:, OUTER],
        "inner_reading": wall.reading[:, INNER],
        "heat_content": wall.heat_content,
        "plane_gain": wall.gain[:, PLANE] if piped else 0 * amplitude,
        "plane_reading": wall.reading[:, PLANE] if piped else 0 * amplitude,
    }
    return np.array([fields[name] for name in MODE_COLUMNS]).T
