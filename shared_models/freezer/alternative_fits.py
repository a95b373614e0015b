"""Other packs that explain a record about as well as the fit does, and the doubts they raise.

A weak or short record can fit a bare surface near the block's temperature, and just as well a
steep slope behind thick packaging, above all when the moment of contact is a little off. The fit's
intervals come from its derivatives, so they do not show that. The contact is scanned instead.
"""

import math

from shared_models.freezer.fit import SignalFit
from shared_models.freezer.response import EARLIEST_S
from shared_models.freezer.search import contact_at, node_below
from shared_models.freezer.settings import THICKEST_M2K_PER_W
from shared_models.freezer.warmest_point import WarmestPoint
from shared_models.numerics.vectors import count_below, dot

_CARTON = node_below(THICKEST_M2K_PER_W)
_STRIDE = 8
_NODES = range(_CARTON % _STRIDE, node_below(1.0), _STRIDE)
_SLOPES = (-1000.0, 2000.0)  # In K/m: from thawing fast to a front just under the surface.
_CLOCK_S = 1.5  # How far the moment of contact may be off.
_STARTS_S = (-1.2 * _CLOCK_S, 1.2 * _CLOCK_S)  # The start is linearised, which needs 20 % more.
_AS_WELL = 1.5  # A pack fits as well if it misses by under this many times the fit's residual.
# The model may miss a real pack by the first share of the peak, but not by the second.
_NEAR, _GROSS = 0.003, 0.01
# If the packs this many nodes away miss by this many times too much, none beyond them fits.
_SIDE_NODES, _FAR = 24, 2.0
_LEAST_APART = 1e-6  # This keeps rounding from making a determinant zero.
_ADVICE = "Press on a bare or film-wrapped spot, with no air beneath."
_OR_ELSE = "If you did, change the block's temperature by 3 K."
_TOO_STEADY = (
    "The packaging is too thick to tell, or there is no contact: the heat flow is too steady. "
    f"{_ADVICE} {_OR_ELSE}"
)


class AlternativeFits:
    """The packs, at other contact resistances, that fit about as well as the best one.

    `behind_carton` says that one lies behind packaging that is too thick. `within_range` has the
    step and slope of each behind thinner packaging. Both allow for the model's error.
    `carton_ties` says that the carton fits as well even without that allowance, and `carton_fits`
    that it fits well in itself, which matters when the best fit is poor.
    """

    def __init__(self, fit: SignalFit) -> None:
        self._fit = fit
        # After a late contact the model does not cover the first bins, so they are left out.
        self._first = first = count_below(fit.curve.times_s, EARLIEST_S + _CLOCK_S)
        self._counts, self._levels_v = fit.curve.counts[first:], fit.curve.levels_v[first:]
        self._rates = fit.change("clock")[first:]
        self.behind_carton = self.carton_ties = self.carton_fits = False
        self.within_range: list[tuple[float, float]] = []
        most_v = max(_AS_WELL * fit.residual_v, _NEAR * fit.curve.peak_v)
        if self._is_sharp_minimum(_FAR * most_v):
            return
        found = [self._best_at(node) for node in _NODES]
        thin = _CARTON // _STRIDE
        carton_v = min(found[thin:])[0]
        self.behind_carton = carton_v <= most_v
        self.carton_ties = carton_v <= _AS_WELL * fit.residual_v
        self.carton_fits = carton_v <= _GROSS * fit.curve.peak_v + fit.curve.noise_v
        self.within_range = [each[1:] for each in found[:thin] if each[0] <= most_v]

    def _is_sharp_minimum(self, miss_v: float) -> bool:
        """Whether the miss exceeds `miss_v` close by on both sides, so that no scan is needed."""
        if not self._fit.node:  # At the grid's end, the fit may not be a minimum at all.
            return False
        nearest = _CARTON + _STRIDE * round((self._fit.node - _CARTON) / _STRIDE)
        sides = min(nearest + _SIDE_NODES, _CARTON), nearest - _SIDE_NODES
        return all(self._best_at(node)[0] > miss_v for node in sides if node >= 0)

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


def too_thick(contact: float, contact_u95: float) -> str | None:
    if contact + contact_u95 <= THICKEST_M2K_PER_W:
        return None
    return (
        f"The packaging is too thick to tell, or there is no contact: {contact:.2g} ± "
        f"{contact_u95:.1g} m²K/W, where {THICKEST_M2K_PER_W} is the most. {_ADVICE}"
    )


def may_be_too_thick(alternatives: AlternativeFits, misfit: str | None) -> str | None:
    """Why the fit gives no figures: a carton or the `misfit`, whichever is the likelier."""
    if misfit:
        return _TOO_STEADY if alternatives.behind_carton and alternatives.carton_fits else misfit
    return _TOO_STEADY if alternatives.carton_ties else None


def doubt(alternatives: AlternativeFits, inside: WarmestPoint, limit_c: float) -> str | None:
    """Why the figures give no verdict: it may be a carton, or another fit would not pass."""
    if alternatives.behind_carton:
        return _TOO_STEADY
    if inside.warmest_c[1] > limit_c:
        return None
    if all(inside.warmest_of(*each) <= limit_c for each in alternatives.within_range):
        return None
    return f"A warmer pack in other packaging would give this record too. {_ADVICE} {_OR_ELSE}"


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
