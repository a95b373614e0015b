"""One piece on the belt: where it lies, and the truth about it."""

import math
import random
from typing import NamedTuple

import numpy as np

from hardware.simulated.pieces.cooking import History, Recipe, at_age_c, cook_and_cool
from hardware.simulated.pieces.shapes import Floats, Indices, Shape, shape_of
from shared_models.errors import InputError

LONGEST_DELAY_S = 3600.0
_SOLVED_S = 64.0  # A piece is solved at least this far, which covers the usual probe delay.
_PROBE_NOISE_K = 0.2
_PROBE_TIMING_S = 2.0
_PROBE_MISS_K = 0.5


class PieceSpec(NamedTuple):
    """All that decides a piece's shape and temperatures."""

    recipe: Recipe
    seed: int
    mishap: str

    def shape(self) -> Shape:
        return shape_of(self.recipe.kind, self.seed, self.recipe.variation, self.mishap)


class TruePiece:
    """`across_m` and `left_oven_s` are those of the middle of its box, which is `length_m` along
    the belt and `width_m` across it. Its temperatures are solved when first asked for.
    """

    along_m = 0.0

    def __init__(
        self,
        name: str,
        spec: PieceSpec,
        turn_rad: float,
        across_m: float,
        left_oven_s: float,
        box_m: tuple[float, float, float],
    ) -> None:
        self.name = name
        self.spec = spec
        self.mishap = spec.mishap
        self.oven_c = spec.recipe.oven_c
        self.turn_rad = turn_rad
        self.across_m = across_m
        self.left_oven_s = left_oven_s
        self.length_m, self.width_m, self.thickness_m = box_m
        self._cold_c: Floats = np.empty(0)
        self._solved_s = -1.0

    def history(self, until_s: float) -> History:
        """Solve it. Only the cold spot is kept, since a line remembers many pieces."""
        spec, until_s = self.spec, max(until_s, self._solved_s, _SOLVED_S)
        history = cook_and_cool(spec.recipe, spec.shape(), spec.seed, self.mishap, until_s)
        self._cold_c, self._solved_s = history.cold_c, until_s
        return history

    def reached_c(self, delay_s: float) -> float:
        """The point that was coldest on leaving the oven, `delay_s` after it left."""
        if not 0 <= delay_s <= LONGEST_DELAY_S:
            raise InputError(f"a delay of {delay_s:g} s is outside 0 to {LONGEST_DELAY_S:g} s")
        if delay_s > self._solved_s:
            self.history(1.5 * delay_s)
        return at_age_c(self._cold_c, delay_s)

    def probe_c(self, delay_s: float) -> float:
        """A hand probe's reading: a little early or late, noisy, and warm by its miss of the spot.

        Asked twice, it reads the same.
        """
        self.reached_c(delay_s)
        chance = random.Random(self.spec.seed)
        actual_s = min(max(chance.gauss(delay_s, _PROBE_TIMING_S), 0.0), LONGEST_DELAY_S)
        miss_k = abs(chance.gauss(0, _PROBE_MISS_K))
        return round(self.reached_c(actual_s) + miss_k + chance.gauss(0, _PROBE_NOISE_K), 1)


def turned(shape: Shape, turn_rad: float, step_m: float) -> Indices:
    """The piece as it lies, in squares of `step_m`: (across, along), cropped to its box.

    Each square holds the flat index of its point of the height map, or -1 off the piece.
    """
    points = np.arange(shape.top_m.size).reshape(shape.top_m.shape)
    padded = np.pad(np.where(shape.top_m > 0, points, -1), 1, constant_values=-1)
    long, wide = padded.shape
    reach = math.ceil(math.hypot(long, wide) / 2 * shape.step_m / step_m)
    along = np.arange(-reach, reach + 1) * step_m / shape.step_m
    across, cosine, sine = along[:, None], math.cos(turn_rad), math.sin(turn_rad)
    rows = (long / 2 + along * cosine + across * sine).astype(np.intp).clip(0, long - 1)
    columns = (wide / 2 - along * sine + across * cosine).astype(np.intp).clip(0, wide - 1)
    squares: Indices = padded[rows, columns]
    first, second = (np.flatnonzero((squares >= 0).any(axis=axis)) for axis in (1, 0))
    return squares[first[0] : first[-1] + 1, second[0] : second[-1] + 1]
