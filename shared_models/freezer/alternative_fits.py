"""Other packs that explain a record about as well as the fit does.

A weak or short record can fit a bare surface near the block's temperature, and just as well a
steep slope behind thick packaging, above all when the moment of contact is a little off. The fit's
intervals come from its derivatives, which do not reach from the one to the other.
"""

import math

from shared_models.freezer.fit import SignalFit
from shared_models.freezer.response import EARLIEST_S
from shared_models.freezer.search import contact_at, node_below
from shared_models.freezer.settings import THICKEST_M2K_PER_W
from shared_models.numerics.vectors import count_below, dot

_CARTON = node_below(THICKEST_M2K_PER_W)
_STRIDE = 8
_NODES = range(_CARTON % _STRIDE, node_below(1.0), _STRIDE)
_SLOPES = (-1000.0, 2000.0)  # In K/m: from thawing fast to a front just under the surface.
_CLOCK_S = 1.5  # How far the moment of contact may be off.
_STARTS_S = (-1.2 * _CLOCK_S, 1.2 * _CLOCK_S)  # Along a tangent, it takes more to get as far.
_AS_WELL = 1.5  # Times the residual.
# As shares of the peak: the model may miss a real pack by the first, but not by the second.
_NEAR, _GROSS = 0.003, 0.01
# If the packs this many nodes away miss by this many times too much, none beyond them fits.
_FENCE_NODES, _FAR = 24, 2.0
_LEAST_APART = 1e-6  # Keeps rounding from making a determinant zero.


class AlternativeFits:
    """Whether there is one `behind_carton`, and the step and slope of each `within_range`.

    Both may need the allowance for the model's error. `carton_ties` with the fit even without it.
    A poor fit has poor alternatives, so `carton_fits` says whether the carton is good in itself.
    """

    def __init__(self, fit: SignalFit) -> None:
        self._fit = fit
        # After a late contact the model does not cover the first bins, so they rule no rival out.
        self._first = first = count_below(fit.curve.times_s, EARLIEST_S + _CLOCK_S)
        self._counts, self._levels_v = fit.curve.counts[first:], fit.curve.levels_v[first:]
        self._rates = fit.change("clock")[first:]
        self.behind_carton = self.carton_ties = self.carton_fits = False
        self.within_range: list[tuple[float, float]] = []
        most_v = max(_AS_WELL * fit.residual_v, _NEAR * fit.curve.peak_v)
        if self._is_fenced_in(_FAR * most_v):
            return
        found = [self._best_at(node) for node in _NODES]
        thin = _CARTON // _STRIDE
        carton_v = min(found[thin:])[0]
        self.behind_carton = carton_v <= most_v
        self.carton_ties = carton_v <= _AS_WELL * fit.residual_v
        self.carton_fits = carton_v <= _GROSS * fit.curve.peak_v + fit.curve.noise_v
        self.within_range = [each[1:] for each in found[:thin] if each[0] <= most_v]

    def _is_fenced_in(self, miss_v: float) -> bool:
        """Whether the fit lies in a narrow valley, as most do. That spares the scan."""
        if not self._fit.node:  # Against the ladder's end, it may not be in a valley at all.
            return False
        nearest = _CARTON + _STRIDE * round((self._fit.node - _CARTON) / _STRIDE)
        fences = min(nearest + _FENCE_NODES, _CARTON), nearest - _FENCE_NODES
        return all(self._best_at(node)[0] > miss_v for node in fences if node >= 0)

    def _best_at(self, node: int) -> tuple[float, float, float]:
        """The rms miss, step and slope of the best pack behind that contact, at its best start."""
        counts = self._counts
        per_step, per_slope = self._fit.response.columns(contact_at(node))
        per_step, per_slope = per_step[self._first :], per_slope[self._first :]
        weights = [count * per_k for count, per_k in zip(counts, per_step)]
        square = dot(weights, per_step)
        # The step is free, so its part is taken out of the record and of the other two columns.
        columns = self._levels_v, per_slope, self._rates
        step_k, k_per_slope, k_per_s = (dot(weights, column) / square for column in columns)
        rows = [
            (level - step_k * per_k, tilt - k_per_slope * per_k, rate - k_per_s * per_k)
            for per_k, level, tilt, rate in zip(per_step, *columns)
        ]
        slope, early_s = _slope_and_start(counts, rows)
        squares = [(level - slope * tilt - early_s * rate) ** 2 for level, tilt, rate in rows]
        miss_v = math.sqrt(dot(counts, squares) / sum(counts))
        return miss_v, step_k - slope * k_per_slope - early_s * k_per_s, slope


def _slope_and_start(
    counts: tuple[int, ...], rows: list[tuple[float, float, float]]
) -> tuple[float, float]:
    """Least squares for level = slope·tilt + start·rate, within the bounds of both."""
    tt = tr = rr = tl = rl = 0.0
    for count, (level, tilt, rate) in zip(counts, rows):
        tilts, rates = count * tilt, count * rate
        tt += tilts * tilt
        tr += tilts * rate
        rr += rates * rate
        tl += tilts * level
        rl += rates * level
    share = tr / tt
    early_s = _within((rl - share * tl) / max(rr - share * tr, _LEAST_APART * rr), *_STARTS_S)
    slope = _within(tl / tt - early_s * share, *_SLOPES)
    return slope, _within((rl - slope * tr) / rr, *_STARTS_S)


def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)
