"""A line's references, on a grid, so that its items share them.

The items of a line are much alike. A few dozen references serve them all, and an item then costs
two small regressions. Which ones it gets depends on that item alone, never on those before it, so
a replay gives the device's own answer.
"""

import math

from shared_models.cooling.curve import SurfaceCurve, Window
from shared_models.cooling.fit import ProfileFit, fit_off_grid, settle
from shared_models.cooling.line import Line
from shared_models.cooling.reference import LEVEL_STEP_K, SIZE_STEP, Reference, rate_step_k
from shared_models.numerics.memo import remembered
from shared_models.numerics.vectors import distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_BINS = 14
# A window's ends are rounded to parts of its length in √age: from this many to twice as many.
_PARTS = 16
# Sampling is steady if the bins' counts are this near to their weights, in average bins.
_STEADY = 0.6
# For all lines together, since a device may have hundreds. A reference takes about 6 kB.
_KEPT_REFERENCES, _KEPT_WINDOWS = 128, 32


def curve_on_grid(ages_s: "Sequence[float]", surface_c: "Sequence[float]") -> SurfaceCurve:
    """The samples, in the nearest of the grid's windows.

    >>> window = curve_on_grid([8.0, 68.0], [80.0, 70.0]).window  # √age goes in quarters here.
    >>> window.first_s**0.5, window.last_s**0.5
    (2.75, 8.25)
    """
    first, last = math.sqrt(ages_s[0]), math.sqrt(ages_s[-1])
    part = math.ldexp(0.5 / _PARTS, math.frexp(last - first)[1])  # A power of two.
    first, last = part * round(first / part), part * round(last / part)
    return SurfaceCurve(ages_s, surface_c, _window(first * first, last * last))


def fit_on_grid(line: Line, size_m: float, curve: SurfaceCurve) -> ProfileFit | None:
    """The fit of such a curve. One that tells little may not settle on the grid, and leaves it."""
    filling = () if _is_steady(curve) else tuple(curve.filling)
    sizes = round(math.log(size_m / line.size_m) / SIZE_STEP)
    step_k = rate_step_k(line)

    def nearest(level_c: float, rate_k: float) -> Reference:
        levels, rates = round(level_c / LEVEL_STEP_K), round(rate_k / step_k)
        return _reference(line, curve.window, filling, sizes, levels, rates)

    return settle(line, size_m, curve, nearest) or fit_off_grid(line, size_m, curve)


@remembered(_KEPT_WINDOWS)
def _window(first_s: float, last_s: float) -> Window:
    return Window(first_s, last_s, _BINS)


@remembered(_KEPT_REFERENCES)
def _reference(
    line: Line, window: Window, filling: tuple[int, ...], sizes: int, levels: int, rates: int
) -> Reference:
    return Reference(
        line,
        window.filled(filling) if filling else window,
        line.size_m * math.exp(sizes * SIZE_STEP),
        levels * LEVEL_STEP_K,
        rates * rate_step_k(line),
    )


def _is_steady(curve: SurfaceCurve) -> bool:
    samples = len(curve.ages_s)
    expected = [weight * samples for weight in curve.window.weights]
    return all(curve.filling) and distance(curve.filling, expected) < _STEADY * samples / _BINS
