"""Pieces are laid on the belt, lane by lane, as close behind the last ones as the gap allows."""

import math
import random

import numpy as np

from hardware.simulated.conveyor import Motion
from hardware.simulated.pieces.piece import PieceSpec, TruePiece, turned
from hardware.simulated.pieces.settings import SIDE_GAP_M, Production
from hardware.simulated.pieces.shapes import DOUBLED, FOLDED, ICY, Indices, can_fold

_SLACK = 0.5  # A gap is up to this much longer than the least.
_WANDER = 0.06  # A piece lies off centre by up to this share of its lane's width.


class Loader:
    """Counts in squares of `step_m`, from row 0 and from the belt's own zero backward."""

    def __init__(self, motion: Motion, step_m: float, rows: int, start_m: float, seed: int) -> None:
        self._motion = motion
        self._step_m = step_m
        self._chance = random.Random(seed)
        self._head = math.ceil(start_m / step_m)  # The front of the last piece.
        self._free = np.full(rows, -(2**52))  # In each row, the first square behind all pieces.
        self._count = 0

    def lay(self, production: Production) -> TruePiece:
        chance, step_m, rows = self._chance, self._step_m, len(self._free)
        mishaps = [DOUBLED, ICY, FOLDED][: 2 + can_fold(production.recipe.kind)]
        mishap = chance.choice(mishaps) if chance.random() < production.mishaps else ""
        spec = PieceSpec(production.recipe, chance.getrandbits(48), mishap)
        shape, turn_rad = spec.shape(), chance.uniform(-1, 1) * production.turn_rad
        covered = turned(shape, turn_rad, step_m)[:, ::-1] >= 0
        width, length = covered.shape

        # Every other lane first, so that crowded lanes interlock like bricks.
        order = [*range(0, production.lanes, 2), *range(1, production.lanes, 2)]
        lane, self._count = order[self._count % production.lanes], self._count + 1
        middle = (lane + 0.5 + chance.uniform(-_WANDER, _WANDER)) * rows / production.lanes
        first = round(middle - width / 2)
        first = min(max(first, 0), rows - width) if width <= rows else (rows - width) // 2
        inside = np.flatnonzero(covered.any(axis=1))
        inside = inside[(first + inside >= 0) & (first + inside < rows)]
        fronts, backs = covered[inside].argmax(axis=1), covered[inside, ::-1].argmax(axis=1)
        gap = math.ceil(production.gap_m * chance.uniform(1, 1 + _SLACK) / step_m)
        # The stagger keeps the lanes from leaving the oven in ranks.
        stagger = int(chance.uniform(0, gap / production.lanes))
        self._head = max(
            self._head + stagger, int((self._free[first + inside] + gap - fronts).max())
        )
        self._occupy(first + inside, self._head + length - backs, production.gap_m)
        return TruePiece(
            production.name,
            spec,
            turn_rad,
            (first + width / 2) * step_m,
            self._motion.time_s((self._head + length / 2) * step_m),
            (length * step_m, width * step_m, float(shape.top_m.max())),
        )

    def _occupy(self, rows: Indices, ends: Indices, gap_m: float) -> None:
        side = math.ceil(min(gap_m, SIDE_GAP_M) / self._step_m)
        near = (rows[:, None] + np.arange(-side, side + 1)).clip(0, len(self._free) - 1)
        np.maximum.at(self._free, near, ends[:, None])
