"""What holds for an MLX90640's pictures, whether they come over I²C or from a serial board."""

import math
from collections.abc import Sequence

from hardware.errors import SensorError, WarmingUpError
from hardware.interfaces import Clock

ROWS, COLUMNS = 24, 32
PIXELS = ROWS * COLUMNS
SUBPAGES = tuple(
    tuple(index for index in range(PIXELS) if sum(divmod(index, COLUMNS)) % 2 == number)
    for number in (0, 1)
)

_SCENE_C = (-40.0, 300.0)
_OWN_C = (-40.0, 125.0)
_MOST_CHEQUER_K = 2.0


class WarmUp:
    """The datasheet promises its accuracy only four minutes after power-on."""

    def __init__(self, clock: Clock, duration_s: float) -> None:
        self._clock = clock
        self._duration_s = duration_s
        self._end_s: float | None = None

    def restart(self) -> None:
        self._end_s = None

    def check(self) -> None:
        """Raise `WarmingUpError` until the wait, which starts at the first call, is over."""
        now_s = self._clock.monotonic_s()
        if self._end_s is None:
            self._end_s = now_s + self._duration_s
        if now_s < self._end_s:
            raise WarmingUpError(
                f"the camera answers, and is warming up for {self._duration_s:g} s"
            )


def check_own_temperature(own_c: float) -> None:
    if not _OWN_C[0] <= own_c <= _OWN_C[1]:
        raise SensorError("the camera's own temperature is impossible; check its wires and supply")


def upright(pixels_c: Sequence[float]) -> list[float]:
    """From the chip's order, which starts at the top right. What is out of range becomes NaN."""
    low_c, high_c = _SCENE_C
    kept_c = [value_c if low_c <= value_c <= high_c else math.nan for value_c in pixels_c]
    halves_c = [[kept_c[i] for i in half if not math.isnan(kept_c[i])] for half in SUBPAGES]
    if any(len(set(half_c)) < 2 for half_c in halves_c):
        raise SensorError("the picture is blank; check the camera's wires and supply")
    black_c, white_c = (sum(half_c) / len(half_c) for half_c in halves_c)
    if abs(black_c - white_c) > _MOST_CHEQUER_K:
        raise SensorError("the picture is a chequerboard; if it stays so, switch the camera off")
    return [c for row in range(0, PIXELS, COLUMNS) for c in reversed(kept_c[row : row + COLUMNS])]
