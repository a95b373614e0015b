"""How much food a pixel sees through the lens, measured on an item's own sides.

Distances are in pixels. A lens mixes radiance, taken as T⁴, and `glow` is that above the belt's.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, takewhile
from operator import sub
from typing import NamedTuple

from shared_models.numerics.least_squares import Solution
from shared_models.numerics.vectors import dot
from shared_models.units import ZERO_C_K

Profile = Mapping[int, float]  # The glow of each row across an item and the belt beside it.

_RIM = 1.1  # The fit stops this far outside the item, short of its neighbours.
_SHARPEST = 0.1
_USUAL_BLUR = 0.6
_NUDGES = (0.01, 0.01, 0.01)
_STEPS = 10
_MISFIT = 0.001  # Of the glow. It only tells the search when to stop.
# A narrower, brighter item under more blur looks almost the same, so the fit pays for a leak.
_LEAK_PENALTY = 0.15
_ROOT_2, _ROOT_2_PI = math.sqrt(2), math.sqrt(2 * math.pi)


class Band(NamedTuple):
    """An even strip of food, seen through a Gaussian spot whose standard deviation is `blur`."""

    middle: float
    width: float
    blur: float

    def shares(self, start: float, count: int) -> list[float]:
        """How much it fills of the view of each of `count` square pixels, from `start` on.

        >>> [round(share, 1) for share in Band(0.0, 4.0, 0.7).shares(0.5, 3)]
        [0.9, 0.5, 0.1]
        """
        blur = math.hypot(self.blur, _SHARPEST)
        near = start - self.middle + self.width / 2
        far = near - self.width
        totals = [_ramp(near + i, blur) - _ramp(far + i, blur) for i in range(count + 1)]
        return list(map(sub, totals[1:], totals))

    def leak(self, off_middle: float = 0.0) -> float:
        """How much of a pixel's view is belt, if its centre is this far from the middle."""
        return 1 - self.shares(self.middle + off_middle - 0.5, 1)[0]


def glow(reading_c: float, belt_c: float) -> float:
    return (reading_c + ZERO_C_K) ** 4 - (belt_c + ZERO_C_K) ** 4


def fit_band(profile: Profile, middle: float, width: float, like: Band | None = None) -> Band:
    """By least squares, over an outline of this `middle` and `width`. The item must glow."""
    rows = [row for row in profile if abs(row + 0.5 - middle) <= width / 2 + _RIM]
    brightest = max(profile[row] for row in rows)
    seen = [profile[row] / brightest for row in rows]

    def residuals(unknowns: Sequence[float]) -> list[float]:
        band = Band(*unknowns)
        shares = band.shares(rows[0], len(rows))
        full = dot(shares, seen) / (dot(shares, shares) or 1.0)
        misses = [(full * share - each) / _MISFIT for share, each in zip(shares, seen, strict=True)]
        return [*misses, _LEAK_PENALTY * band.leak() / _MISFIT]

    start = like or Band(middle, width, _USUAL_BLUR)
    middle, width, blur = Solution(residuals, start, _NUDGES, _STEPS).unknowns
    return Band(middle, width, abs(blur))


def stray_share(profile: Profile, band: Band) -> float:
    """The leak at an item's middle, going by its light on the belt beside it.

    Copies of the item laid side by side would glow evenly through any lens. So its middle lacks
    just what shows one width away, on both sides. Unlike `Band.leak`, this assumes no spot's shape.
    """
    row = int(band.middle)
    full = profile[row] / band.shares(row, 1)[0]
    seen, lost = full * (1 - band.leak()), 0.0
    for _ in range(3):  # Width times glow is fixed, so a brighter item is a narrower one.
        width = band.width * full / (seen + lost)
        lost = 2 * max(_beside(profile, band.middle, side, width) for side in (-1, 1))
    return lost / (seen + lost)


def _beside(profile: Profile, middle: float, side: int, distance: float) -> float:
    """The glow this far to one side, above the darkest belt there. A neighbour only lowers it."""
    start = int(middle)
    rows = takewhile(profile.__contains__, range(start, start + side * len(profile), side))
    falling = list(accumulate((profile[row] for row in rows), min))
    index, part = divmod(distance + side * (middle - start - 0.5), 1)
    if not 0 <= index < len(falling) - 1:
        return 0.0
    near, far = (each - falling[-1] for each in falling[int(index) : int(index) + 2])
    return math.pow(near, 1 - part) * math.pow(far, part)


def _ramp(distance: float, blur: float) -> float:
    """The integral of a blurred edge, up to `distance` past it: σ (z Φ(z) + φ(z))."""
    z = distance / blur
    if not -5.0 < z < 5.0:
        return distance if z > 0.0 else 0.0
    return blur * (z * (0.5 + 0.5 * math.erf(z / _ROOT_2)) + math.exp(-0.5 * z * z) / _ROOT_2_PI)
