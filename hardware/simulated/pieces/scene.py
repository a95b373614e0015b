"""What a camera sees of the belt and its pieces.

They are drawn in squares a third of a pixel wide, which move with the belt. The lens then spreads
each square over the pixels, so a piece moves smoothly, by any part of a pixel.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hardware.simulated.camera import Optics
from hardware.simulated.conveyor import Motion
from hardware.simulated.pieces.cooking import ROOT_STEP
from hardware.simulated.pieces.piece import LONGEST_DELAY_S, TruePiece, turned
from hardware.simulated.pieces.shapes import Floats, Indices
from shared_models.units import ZERO_C_K

SQUARES = 3  # Each side of a pixel has this many squares.
_MARGIN = 2 * SQUARES  # Light comes from this far outside the picture.
# As a camera sees bare belts: how far above the room they leave the oven, and their pattern.
_WARMTH_K = {"solid": 4.0, "mesh": 14.0}
_PATTERN_K = {"solid": 0.0, "mesh": 4.0}
_BELT_COOLING_S = 150.0
_MESH_M = (0.052, 0.034)  # The pattern's period, across and along the belt.


class _Drawing(NamedTuple):
    patches: Indices  # (across, along)
    covered: NDArray[np.bool_]
    radiance: Floats  # (age, patch)


class Scene:
    """Radiance is taken as T⁴. Of `optics`, it uses the geometry, the blur and the emissivity."""

    def __init__(self, optics: Optics, motion: Motion, belt: str) -> None:
        self._optics = optics
        self._motion = motion
        self._belt = belt
        self._step_m = optics.pixel_m / SQUARES
        self._rows = np.arange(-_MARGIN, optics.rows * SQUARES + _MARGIN) + 0.5
        self._columns = np.arange(-_MARGIN, optics.columns * SQUARES + _MARGIN) + 0.5
        self._lens_across = self._lens(self._rows, optics.rows)
        phase = 2 * math.pi * self._rows[:, None] * self._step_m / _MESH_M[0]
        self._mesh_across: Floats = np.cos(phase).astype(np.float32)
        self._drawings: dict[TruePiece, _Drawing] = {}
        far_m = optics.oven_distance_m + (self._columns[-1] + 1) * self._step_m
        self._oldest_s = min(far_m / motion.speed_m_per_s, LONGEST_DELAY_S)

    def radiance(self, pieces: Iterable[TruePiece], time_s: float) -> Floats:
        """(row, column), in K⁴."""
        optics, step_m = self._optics, self._step_m
        edge, shift = divmod((self._motion.travel_m(time_s) - optics.oven_distance_m) / step_m, 1)
        out_m = np.maximum(optics.oven_distance_m + (self._columns + shift) * step_m, 0)
        ages_s = np.minimum(out_m / self._motion.speed_m_per_s, self._oldest_s)
        squares = self._bare_belt((edge - self._columns) * step_m, ages_s)
        later, steps = np.modf(np.sqrt(ages_s) / ROOT_STEP)
        later, steps = later.astype(np.float32), steps.astype(np.intp)

        drawings = {}
        for piece in pieces:
            tail_m = self._motion.travel_m(piece.left_oven_s) + piece.length_m / 2
            left = _MARGIN + int(edge) - round(tail_m / step_m)
            top = _MARGIN + round((piece.across_m - piece.width_m / 2) / step_m)
            columns, along = _overlap(left, round(piece.length_m / step_m), len(self._columns))
            if columns.start >= columns.stop:
                continue
            drawing = drawings[piece] = self._drawings.get(piece) or self._drawing(piece)
            rows, across = _overlap(top, len(drawing.patches), len(self._rows))
            count = drawing.radiance.shape[1]
            places = drawing.patches[across, along] + count * steps[columns]
            before, after = drawing.radiance.take(places), drawing.radiance.take(places + count)
            seen = before + later[columns] * (after - before)
            np.copyto(squares[rows, columns], seen, where=drawing.covered[across, along])
        self._drawings = drawings
        return self._lens_across @ squares @ self._lens(self._columns + shift, optics.columns).T

    def _drawing(self, piece: TruePiece) -> _Drawing:
        history, optics = piece.history(self._oldest_s), self._optics
        points = turned(piece.spec.shape(), piece.turn_rad, self._step_m)
        mirrored = (1 - optics.emissivity) * (optics.reflected_c + ZERO_C_K) ** 4
        radiance = optics.emissivity * (history.surface_c + ZERO_C_K) ** 4 + mirrored
        return _Drawing(history.patches.take(points).clip(0), points >= 0, radiance)

    def _bare_belt(self, along_m: Floats, ages_s: Floats) -> Floats:
        left = np.exp(-ages_s / _BELT_COOLING_S)
        mean_k = self._optics.belt_c + ZERO_C_K + _WARMTH_K[self._belt] * left
        swing = 4 * mean_k**3 * _PATTERN_K[self._belt] * left / 2
        phase = 2 * math.pi * along_m / _MESH_M[1]
        rods: Floats = (mean_k**4 + swing * np.cos(phase)).astype(np.float32)
        spirals: Floats = (swing * np.sin(phase / 2)).astype(np.float32)
        return rods + self._mesh_across * spirals

    def _lens(self, squares: Floats, pixels: int) -> Floats:
        """(pixel, square): the lens's Gaussian spot, widened by the pixel's own width."""
        apart = (squares / SQUARES - (np.arange(pixels)[:, None] + 0.5)).astype(np.float32)
        variance = self._optics.blur_pixels**2 + 1 / 12
        exponent = apart * apart / (-2 * variance)
        weights: Floats = np.exp(np.maximum(exponent, -30))
        weights /= weights.sum(axis=1, keepdims=True)
        return weights


def _overlap(start: int, count: int, size: int) -> tuple[slice, slice]:
    """Where `count` squares from `start` lie within `size`, and which of them those are."""
    low, high = max(start, 0), min(start + count, size)
    return slice(low, high), slice(low - start, high - start)
