"""A whole recorded run of pieces: its frames, and the truth about each piece."""

import math
import random
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Carrier
from hardware.simulated.pieces.line import PieceLine
from hardware.simulated.pieces.scene import Scene
from hardware.simulated.pieces.settings import OVEN_C, OVENS_C
from shared_models.errors import InputError
from shared_models.units import ZERO_C_K

MAX_PIECES = 20_000
MAX_BYTES = 4e9  # The most that all the frames may take, in single precision.
CAMERA = {"rows": 64, "columns": 80, "fps": 2.0}
PIXEL_M, OVEN_DISTANCE_M, SPEED_M_PER_S = 0.0075, 0.1, 0.02
_EMPTY_S = 2.0  # The belt is seen empty for this long, before and after.
_TURNED_DOWN_K = {0.6: 12.0, 0.8: 28.0}  # The oven's drop, from each share of a teaching run.


def turned_down(count: int, oven_c: float = OVEN_C) -> dict[int, dict[str, object]]:
    """The changes of a teaching run: the oven goes down twice, so that some pieces fall short."""
    return {
        round(share * count): {"oven": max(oven_c - down_k, OVENS_C[0])}
        for share, down_k in _TURNED_DOWN_K.items()
    }


class Run:
    """`count` pieces ride through the picture, from an empty belt to an empty belt.

    `table` has the keys of `[simulation]`. `changes` maps a piece's number, from 0, to keys that
    change from that piece on. Frames are true surface temperatures: emissivity is corrected.
    """

    def __init__(
        self,
        table: Mapping[str, object],
        count: int,
        changes: Mapping[int, Mapping[str, object]] | None = None,
        pixel_m: float = PIXEL_M,
        oven_distance_m: float = OVEN_DISTANCE_M,
        speed_m_per_s: float = SPEED_M_PER_S,
        prefix: str = "",
    ) -> None:
        if not 1 <= count <= MAX_PIECES:
            raise InputError(f"a run holds 1 to {MAX_PIECES:,} pieces, not {count}")
        changes = changes or {}
        clock, view = SimulatedClock(_EMPTY_S), (pixel_m, oven_distance_m, speed_m_per_s)
        self._line = line = PieceLine({**CAMERA, **table}, clock, *view, prefix=prefix)
        self.optics = optics = line.optics._replace(emissivity=1.0)
        self.speed_m_per_s = speed_m_per_s
        self._far_m = oven_distance_m + (optics.columns + 1) * pixel_m
        self._laid = []
        last_s = 0.0
        for number in range(count):
            if number in changes:
                line.change(**changes[number])
            self._laid.append(piece := line.lay())
            gone_s = piece.left_oven_s + (self._far_m + piece.length_m / 2) / speed_m_per_s
            last_s = max(last_s, gone_s + _EMPTY_S)
            if 4 * last_s * optics.fps * optics.rows * optics.columns > MAX_BYTES:
                raise InputError(
                    f"the frames would take over {MAX_BYTES / 1e9:g} GB; use fewer pieces, a "
                    "smaller gap, a faster belt or fewer frames a second"
                )
        self.pieces = sorted(self._laid, key=lambda piece: piece.left_oven_s)
        self.times_s = np.arange(math.ceil(last_s * optics.fps)) / optics.fps

    def __iter__(self) -> Iterator[NDArray[np.float32]]:
        """Each frame in turn, (row, column) in °C, without keeping any."""
        line, optics = self._line, self.optics
        scene = Scene(optics, line.motion, line.production.recipe.belt)
        longest_m = max(piece.length_m for piece in self._laid)
        carrier = Carrier(line.motion, iter(self._laid), self._far_m + longest_m)
        chance = np.random.default_rng(self._laid[0].spec.seed)
        for time_s in self.times_s.tolist():
            seen_k = np.sqrt(np.sqrt(scene.radiance(carrier.items(time_s), time_s)))
            noise_k = optics.noise_k * chance.standard_normal(seen_k.shape, np.float32)
            yield (seen_k - ZERO_C_K + noise_k).astype(np.float32)

    @cached_property
    def frames_c(self) -> NDArray[np.float32]:
        """(time, row, column)"""
        picture = np.dtype((np.float32, (self.optics.rows, self.optics.columns)))
        return np.fromiter(self, picture, len(self.times_s))

    def probed(self, delay_s: float, share: float = 1.0) -> list[tuple[float, float, float]]:
        """(left_oven_s, across_m, probe_c) of a random `share` of the pieces without a mishap."""
        sound = [piece for piece in self.pieces if not piece.mishap]
        chance = random.Random(self._laid[0].spec.seed)
        chosen = chance.sample(sound, round(share * len(sound)))
        return sorted((each.left_oven_s, each.across_m, each.probe_c(delay_s)) for each in chosen)
