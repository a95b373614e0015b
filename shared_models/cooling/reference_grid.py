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
from shared_models.numerics.cache import Cache
from shared_models.numerics.vectors import distance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_BINS = 14
# A window's ends are rounded to parts of its length in √age: from this many to twice as many.
_PARTS = 16
# Sampling is steady if the bins' counts are this near to their weights, in average bins.
_STEADY = 0.6
_KEPT_REFERENCES, _KEPT_WINDOWS = 128, 32  # A reference takes about 6 kB.


class ReferenceGrid:
    """Fits the items of one line, and keeps the references and windows that they used last."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self._references, self._windows = Cache(_KEPT_REFERENCES), Cache(_KEPT_WINDOWS)

    def curve(self, ages_s: "Sequence[float]", surface_c: "Sequence[float]") -> SurfaceCurve:
        """The samples, in the nearest of the grid's windows."""
        first, last = math.sqrt(ages_s[0]), math.sqrt(ages_s[-1])
        part = math.ldexp(0.5 / _PARTS, math.frexp(last - first)[1])  # A power of two.
        first, last = part * round(first / part), part * round(last / part)
        ends_s = first * first, last * last
        window = self._windows.get(ends_s) or self._windows.keep(ends_s, Window(*ends_s, _BINS))
        return SurfaceCurve(ages_s, surface_c, window)

    def fit(self, size_m: float, curve: SurfaceCurve) -> ProfileFit | None:
        """The fit of such a curve. One that does not settle on the grid is fitted off it."""
        line, window, references = self.line, curve.window, self._references
        filling = () if _is_steady(curve) else tuple(curve.filling)
        sizes = round(math.log(size_m / line.size_m) / SIZE_STEP)
        step_k = rate_step_k(line)

        def nearest(level_c: float, rate_k: float) -> Reference:
            level_c = round(level_c / LEVEL_STEP_K) * LEVEL_STEP_K
            rate_k = round(rate_k / step_k) * step_k
            key = window.first_s, window.last_s, filling, sizes, level_c, rate_k
            reference: Reference | None = references.get(key)
            if reference is None:
                filled = window.filled(filling) if filling else window
                own_m = line.size_m * math.exp(sizes * SIZE_STEP)
                reference = references.keep(key, Reference(line, filled, own_m, level_c, rate_k))
            return reference

        return settle(line, size_m, curve, nearest) or fit_off_grid(line, size_m, curve)

    def core_c(self, size_m: float, curve: SurfaceCurve) -> float | None:
        """The fitted core alone, without its figures. None if no item fits the curve."""
        fit = self.fit(size_m, curve)
        return fit.reference.profile(*fit.steps).core_c if fit else None


def _is_steady(curve: SurfaceCurve) -> bool:
    samples = len(curve.ages_s)
    expected = [weight * samples for weight in curve.window.weights]
    return all(curve.filling) and distance(curve.filling, expected) < _STEADY * samples / _BINS
