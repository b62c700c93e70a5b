"""A layered wall reduced to a few modes that are advanced exactly.

A fine chain of nodes, closed at each face by a reference film, is projected on its steady
responses and on the few shapes that carry most of its transient ones. The projection keeps the
U-value and the stored heat exact and the wall passive, so any step and any thickness are stable.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thermosim._util.threads import one_blas_thread

Array = NDArray[np.float64]
OUTER, INNER, PLANE = range(3)

_FINEST_CELL_TIME = 60.0  # s, for heat to diffuse across the cell at a layer's face
_CELL_GROWTH = 1.3
_MOST_MODES = 16
# Modes are added until the faces' response is this close to the chain's at all these periods.
_TOLERANCE = 0.005
_FREQUENCIES = 2 * np.pi / np.geomspace(2 * 3600.0, 8760 * 3600.0, 14)


class Layer(NamedTuple):
    """One layer of a wall."""

    resistance: float  # m2K/W
    capacity: float  # J/m2K
    thickness: float = 0.0  # m; none for a plain resistance


class Lag(NamedTuple):
    """A part of the soil beyond a wall, whose impedance is resistance / (1 + s time).

    As much heat leaves it as enters, so the heat at the far end is that at the wall's outer face.
    """

    resistance: float  # m2K/W
    time: float  # s


@dataclass(frozen=True, eq=False)
class SteppedWall:
    """A wall over one step, in which its inputs are constant and its temperatures are means.

    The heat flux into a face is `storage x T + conductance x (T - T_other) - history`, where the
    history is read from the modes. A mode is fed, at each face, by `flux + reference x T`.
    """

    references: tuple[float, float]  # W/m2K, the outer and inner reference films
    conductance: float
    outer_storage: float
    inner_storage: float
    # One entry for each mode; the second axis is OUTER, INNER and, where there is one, PLANE.
    decay: Array
    gain: Array
    reading: Array
    heat_content: Array  # J/m2 for each unit of a mode
    uniform: Array  # the modes of a wall at 1 degC throughout
    # The plane's temperature is its reading + shares . faces + resistance x its heat input.
    plane_shares: tuple[float, float]
    plane_resistance: float
    times: Array  # s, of each mode
    capacities: tuple[float, float]  # J/m2K that follow what lies at the outer and the inner face


@lru_cache(maxsize=1024)
def stepped_wall(
    layers: tuple[Layer, ...],
    references: tuple[float, float],
    plane: int | None,
    seconds: float,
    soil: tuple[Lag, ...] = (),
) -> SteppedWall:
    """Return the wall for steps of `seconds`. Layers run from outside to inside.

    `plane`, if given, is the number of layers outside the plane at which pipes put heat in. With
    `soil`, the outer face is the far end of its lags.
    """
    times, weights = reduced_modes(layers, references, plane, soil)
    films = np.array(references)
    lasting = times > 1e-6
    times = times * lasting  # the others act at once, and hold no heat
    settled = -np.expm1(-seconds / np.maximum(times, 1e-9))
    mean_left = times * settled / seconds

    response = (weights.T * (1 - mean_left)) @ weights
    inverse = np.linalg.inv(response[:2, :2])
    admittance = inverse - np.diag(films)
    reading = weights * mean_left[:, None]
    shares, plane_resistance = np.zeros(2), 0.0
    if plane is not None:
        shares = inverse @ response[:2, PLANE]
        plane_resistance = max(response[PLANE, PLANE] - shares @ response[:2, PLANE], 0.0)
        reading[:, PLANE] -= reading[:, :2] @ shares
    reading[:, :2] = reading[:, :2] @ inverse
    uniform = weights[:, :2] @ films
    return SteppedWall(
        references=references,
        conductance=float(-admittance[OUTER, INNER]),
        outer_storage=float(admittance[OUTER].sum()),
        inner_storage=float(admittance[INNER].sum()),
        decay=(1 - settled)[lasting],
        gain=(weights * settled[:, None])[lasting],
        reading=reading[lasting],
        heat_content=(times * uniform)[lasting],
        uniform=uniform[lasting],
        plane_shares=(shares[OUTER], shares[INNER]),
        plane_resistance=plane_resistance,
        times=times[lasting],
        capacities=tuple((times @ (weights[:, :2] * films) ** 2).tolist()),
    )


@lru_cache(maxsize=1024)
def back_of(wall: SteppedWall) -> SteppedWall:
    """Return a wall as the zone on its other side meets it. The modes stay with the front."""
    return replace(
        wall,
        references=wall.references[::-1],
        outer_storage=wall.inner_storage,
        inner_storage=wall.outer_storage,
        plane_shares=wall.plane_shares[::-1],
        capacities=wall.capacities[::-1],
        decay=wall.decay[:0],
        gain=wall.gain[:0],
        reading=wall.reading[:0],
        heat_content=wall.heat_content[:0],
        uniform=wall.uniform[:0],
    )


@lru_cache(maxsize=1024)
@one_blas_thread()
def reduced_modes(
    layers: tuple[Layer, ...],
    references: tuple[float, float],
    plane: int | None,
    soil: tuple[Lag, ...] = (),
) -> tuple[Array, Array]:
    """Return time constants [s] and weights w such that the impedance is sum(w w' / (1 + s t))."""
    times, weights = _chain_modes(layers, references, plane, soil)
    scaled = weights / np.linalg.norm(weights, axis=0)
    steady, sizes, _ = np.linalg.svd(scaled, full_matrices=False)
    steady = steady[:, sizes > 1e-9]

    lags = 1 / (1 + 1j * np.outer(_FREQUENCIES, times))
    # Nothing drives a face that has no film, so its own response need not be kept.
    driven = [port for port in range(scaled.shape[1]) if port != OUTER or references[OUTER] > 0]
    shapes = (lags.T[:, :, None] * scaled[:, None, driven]).reshape(len(times), -1)
    shapes = np.hstack([shapes.real, shapes.imag])
    shapes -= steady @ (steady.T @ shapes)
    strengths, transient = np.linalg.eigh(shapes @ shapes.T)
    useful = transient[:, strengths > 1e-12][:, ::-1]
    basis, _ = np.linalg.qr(np.hstack([steady, useful])[:, :_MOST_MODES])

    exact = _impedance(times, weights[:, driven])
    # A wall's responses are largest in the steady state. Soil takes most from quick swings.
    at_rest = (weights[:, driven].T @ weights[:, driven]).ravel()
    allowed = _TOLERANCE * np.abs(np.vstack([at_rest, exact])).max(axis=0)
    projected, inputs = (basis.T * times) @ basis, basis.T @ weights
    for count in range(steady.shape[1], basis.shape[1] + 1):
        kept_times, turn = np.linalg.eigh(projected[:count, :count])
        kept_weights = turn.T @ inputs[:count]
        if (np.abs(_impedance(kept_times, kept_weights[:, driven]) - exact) <= allowed).all():
            break
    return np.maximum(kept_times, 0.0), kept_weights


def _impedance(times: Array, weights: Array) -> NDArray[np.complex128]:
    pairs = (weights[:, :, None] * weights[:, None, :]).reshape(len(times), -1)
    return 1 / (1 + 1j * _FREQUENCIES[:, None] * times) @ pairs


def _cell_shares(layer: Layer) -> list[float]:
    """Split a layer into cells that grow from each of its faces towards its middle."""
    across = math.sqrt(layer.resistance * layer.capacity / _FINEST_CELL_TIME)
    if across <= 1:
        return [1.0]
    count = min(math.ceil(math.log1p(across / 2 * (_CELL_GROWTH - 1)) / math.log(_CELL_GROWTH)), 20)
    half = [_CELL_GROWTH**index for index in range(count)]
    total = 2 * sum(half)
    return [size / total for size in half + half[::-1]]


def _chain_modes(
    layers: tuple[Layer, ...],
    references: tuple[float, float],
    plane: int | None,
    soil: tuple[Lag, ...],
) -> tuple[Array, Array]:
    cells = [[(s.resistance * f, s.capacity * f) for f in _cell_shares(s)] for s in layers]
    lags = [(lag.resistance, lag.time / lag.resistance) for lag in soil]
    resistance, capacity = np.array(lags + [cell for layer in cells for cell in layer]).T
    stiffness = _assembled(1 / resistance, -1 / resistance)
    stiffness[0, 0] += references[OUTER]
    stiffness[-1, -1] += references[INNER]
    # Midway between lumped and consistent mass, whose errors cancel. A lag's lies across it.
    own, shared = capacity * 5 / 12, capacity / 12
    own[: len(soil)], shared[: len(soil)] = capacity[: len(soil)], -capacity[: len(soil)]
    mass = _assembled(own, shared)
    ports = [0, len(resistance)]
    if plane is not None:
        ports.append(len(soil) + sum(len(layer) for layer in cells[:plane]))
    whitening = np.linalg.inv(np.linalg.cholesky(stiffness))
    times, shapes = np.linalg.eigh(whitening @ mass @ whitening.T)
    return np.maximum(times, 0.0), shapes.T @ whitening[:, ports]


def _assembled(own: Array, shared: Array) -> Array:
    size = len(own) + 1
    matrix = np.zeros((size, size))
    entries = matrix.ravel()
    entries[: -1 : size + 1] = own
    entries[size + 1 :: size + 1] += own
    entries[1 :: size + 1] = entries[size :: size + 1] = shared
    return matrix
