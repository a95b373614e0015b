"""Many 3-D pieces of one outline, cooked and then left in the room, all at once.

A piece is a column of food under each cell of its outline, and is symmetric about its midplane.
Heat flows implicitly along the columns and explicitly between them. The grid is coarse on purpose:
teaching takes only slopes from it, and the probe readings correct those.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shared_models.cooling.line import USUAL_EMISSIVITY
from shared_models.cooling.surface import SurfaceLoss
from shared_models.foods import Properties
from shared_models.units import ZERO_C_K

Grid = NDArray[np.float32]

_NODES = (np.linspace(0, 1, 8, dtype=np.float32) ** 1.8)[:, None, None, None]  # Surface first.
_OVEN_STEPS = 24
_ROOM_STEPS = 20
_STABLE_FOURIER = 0.22  # An explicit step in two dimensions is stable below this.
_MOST_SLOPE = 1.5
_ROOM_DEW_C = 10.0
_GREY_W_PER_M2_K4 = USUAL_EMISSIVITY * 5.670374e-8
# What a wet surface loses to dry air for each W/m²K of convection, in steps of 1 K from 0 °C.
_EVAPORATION_K = np.array(
    [SurfaceLoss(1.0, 0.0, 1.0, 20.0, 0.0).evaporation(float(c))[0] for c in range(100)], np.float32
)


class Pieces(NamedTuple):
    """Each array is (piece, 1, 1), or (piece, x, y) where it varies over the outline."""

    cell_m: Grid
    thickness_m: Grid  # Zero outside the outline.
    initial_c: Grid
    wet: Grid  # The share of the surface that evaporates freely.
    oven_c: Grid
    dew_c: Grid
    oven_h_w_per_m2_k: Grid
    oven_s: Grid
    room_c: Grid
    room_h_w_per_m2_k: Grid


class CoolingHistory(NamedTuple):
    """The pieces' temperatures from the moment of leaving the oven."""

    ages_s: NDArray[np.float64]
    surface_c: Grid  # (age, piece, x, y)
    cold_spot_c: Grid  # (age, piece), of the point that was coldest at first.


def cook_and_cool(pieces: Pieces, food: Properties, until_s: float) -> CoolingHistory:
    body, count = _Body(pieces, food), len(pieces.cell_m)
    for _ in range(_OVEN_STEPS):
        step_s = pieces.oven_s / np.float32(_OVEN_STEPS)
        body.step(step_s, pieces.oven_c, pieces.dew_c, pieces.oven_h_w_per_m2_k)
    ages_s = until_s * np.linspace(0, 1, _ROOM_STEPS + 1) ** 2
    faces_c = [body.at_c[[0, -1]]]
    for step_s in np.diff(ages_s).astype(np.float32):
        body.step(step_s, pieces.room_c, np.array(_ROOM_DEW_C), pieces.room_h_w_per_m2_k)
        faces_c.append(body.at_c[[0, -1]])
    surface_c, midplane_c = np.swapaxes(faces_c, 0, 1)
    coldest = np.where(pieces.thickness_m > 0, midplane_c[0], np.inf).reshape(count, -1).argmin(1)
    cold_spot_c = midplane_c.reshape(len(ages_s), count, -1)[:, np.arange(count), coldest]
    return CoolingHistory(ages_s, surface_c, cold_spot_c)


class _Body:
    """Everything is per m² of outline. Temperatures are (node, piece, x, y)."""

    def __init__(self, pieces: Pieces, food: Properties) -> None:
        self._pieces = pieces
        self._conductivity = food.conductivity_w_per_m_k
        self._heat_capacity = food.conductivity_w_per_m_k / food.diffusivity_m2_per_s
        inside = pieces.thickness_m > 0
        half_m = np.where(inside, pieces.thickness_m / 2, np.float32(1e-3))
        gaps_m = np.diff(_NODES, axis=0) * half_m
        self._upward_w_per_m2_k = self._conductivity / gaps_m
        padded_m = np.pad(gaps_m, ((1, 1), (0, 0), (0, 0), (0, 0)))
        self._layers_m = (padded_m[:-1] + padded_m[1:]) / 2
        food_m = self._layers_m * inside
        self._faces_m = [np.minimum(food_m[low], food_m[high]) for low, high in _SIDES]
        # A sloping top has more surface than outline, and an edge has a wall besides.
        slopes = np.gradient(pieces.thickness_m / 2 / pieces.cell_m, axis=(1, 2))
        self._top = np.hypot(1, np.minimum(np.hypot(*slopes), _MOST_SLOPE))
        self._walls = food_m * sum(_bare_sides(inside)) / pieces.cell_m
        self.at_c: Grid = np.broadcast_to(pieces.initial_c, food_m.shape).copy()

    def step(self, step_s: Grid, air_c: Grid, dew_c: Grid, h_w_per_m2_k: Grid) -> None:
        pieces, at_c = self._pieces, self.at_c
        loss, slope = _surface_loss(at_c[0], air_c, dew_c, h_w_per_m2_k, pieces.wet)
        storing = self._heat_capacity * self._layers_m / step_s
        # Half a cell of food lies between a wall and its node.
        exposure = self._walls / (1 + slope * pieces.cell_m / (2 * self._conductivity))
        exposure[0] += self._top
        diagonal = storing + exposure * slope
        diagonal[:-1] += self._upward_w_per_m2_k
        diagonal[1:] += self._upward_w_per_m2_k
        source = storing * at_c + exposure * (slope * at_c[0] - loss)
        sideways = np.minimum(
            self._conductivity / pieces.cell_m**2, _STABLE_FOURIER * self._heat_capacity / step_s
        )
        for (low, high), face_m in zip(_SIDES, self._faces_m, strict=True):
            flow = sideways * face_m * (at_c[high] - at_c[low])
            source[low] += flow
            source[high] -= flow
        self.at_c = _solve_columns(diagonal, self._upward_w_per_m2_k, source)


_SIDES = (
    (np.s_[..., :-1, :], np.s_[..., 1:, :]),
    (np.s_[..., :, :-1], np.s_[..., :, 1:]),
)


def _bare_sides(inside: NDArray[np.bool_]) -> Iterator[Grid]:
    """The outline has a margin of one empty cell, so nothing rolls round into it."""
    for axis in (1, 2):
        for shift in (-1, 1):
            yield (~np.roll(inside, shift, axis)).astype(np.float32)


def _surface_loss(
    surface_c: Grid, air_c: Grid, dew_c: Grid, h_w_per_m2_k: Grid, wet: Grid
) -> tuple[Grid, Grid]:
    """The loss in W/m², and its rise for each kelvin, by the law of `SurfaceLoss`.

    Below the air's dew point, vapour condenses on the whole surface.
    """
    vapour_k, vapour_slope = _evaporation_k(surface_c)
    excess_k = vapour_k - _evaporation_k(dew_c)[0]
    share = np.where(excess_k > 0, wet, np.float32(1))
    hot, cold = surface_c + np.float32(ZERO_C_K), air_c + np.float32(ZERO_C_K)
    dry = h_w_per_m2_k + _GREY_W_PER_M2_K4 * (hot * hot + cold * cold) * (hot + cold)
    loss = dry * (surface_c - air_c) + h_w_per_m2_k * share * excess_k
    return loss, dry + h_w_per_m2_k * share * vapour_slope


def _evaporation_k(at_c: Grid) -> tuple[Grid, Grid]:
    """The tabled evaporation and its slope. Beyond the table, it is extrapolated."""
    below = np.clip(at_c, 0, len(_EVAPORATION_K) - 2).astype(np.int32)
    slope = _EVAPORATION_K[below + 1] - _EVAPORATION_K[below]
    return _EVAPORATION_K[below] + slope * (at_c - below).astype(np.float32), slope


def _solve_columns(diagonal: Grid, coupling: Grid, source: Grid) -> Grid:
    """The Thomas algorithm along the first axis, in place. The off-diagonals are -`coupling`."""
    for node in range(1, len(diagonal)):
        share = coupling[node - 1] / diagonal[node - 1]
        diagonal[node] -= share * coupling[node - 1]
        source[node] += share * source[node - 1]
    source[-1] /= diagonal[-1]
    for node in range(len(diagonal) - 2, -1, -1):
        source[node] = (source[node] + coupling[node] * source[node + 1]) / diagonal[node]
    return source
