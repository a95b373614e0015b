"""The few numbers that a taught station reads from a piece, and the ages at which it reads them."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# Of the thick part: its mean temperature over the window, how far it falls, and how that bends.
LEVEL, FALL, BEND = "level_c", "fall_k", "bend_k"
# The tips and the rim, less the thick part. They leave the oven cooked through, so their cooling
# tells of the air and the surface, and the difference tells of the cold core.
TIP_LEVEL, TIP_FALL, RIM_LEVEL, RIM_FALL = "tip_level_k", "tip_fall_k", "rim_level_k", "rim_fall_k"
# Natural logarithms, of the area in m² and of length over width.
AREA, SLENDERNESS = "log_area", "log_slenderness"

NAMES = (LEVEL, FALL, BEND, TIP_LEVEL, TIP_FALL, RIM_LEVEL, RIM_FALL, AREA, SLENDERNESS)


class Window:
    """The ages, in seconds since the oven, at which a surface is read."""

    def __init__(self, first_s: float, last_s: float) -> None:
        self.first_s = first_s
        self.last_s = last_s
        self._middle = (math.sqrt(last_s) + math.sqrt(first_s)) / 2
        self._half = (math.sqrt(last_s) - math.sqrt(first_s)) / 2

    def phases(self, times_s: "Iterable[float]", left_oven_s: float = 0.0) -> list[float]:
        """From -1 to 1 over the window, evenly in √age, in which a surface cools almost evenly.

        >>> Window(4, 36).phases([4, 16, 36])
        [-1.0, 0.0, 1.0]
        """
        middle, half, root = self._middle, self._half, math.sqrt
        return [(root(abs(time_s - left_oven_s)) - middle) / half for time_s in times_s]

    def ages_s(self, count: int) -> list[float]:
        """Evenly spaced in phase, ends included."""
        return [
            (self._middle + (2 * at / (count - 1) - 1) * self._half) ** 2 for at in range(count)
        ]
