"""The paper's own use of a record: its mean slope between 30 and 60 s (section 6, Fig. 11)."""

from shared_models.freezer.curve import Curve
from shared_models.freezer.fit import Fit
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import dot

_FROM_S, _TO_S = 30.0, 60.0
_LATE_START_S = 1.0


def mean_slope(fit: Fit) -> tuple[float, float] | None:
    """The signal's mean slope in V/s, and the food's slope in K/m that the model ties to it.

    The paper reads the second from a line measured at one ΔT and contact. Here the line is
    the model's, at the fitted ones. None if the record does not cover 30 to 60 s.
    """
    curve = fit.curve
    bins = [at for at, time_s in enumerate(curve.times_s) if _FROM_S <= time_s <= _TO_S]
    if len(bins) < 2 or curve.sample_times_s[-1] < _TO_S - _LATE_START_S:
        return None
    times_s = [curve.times_s[at] for at in bins]
    trend = gains(([1.0] * len(bins), times_s), [curve.counts[at] for at in bins])[1]
    miss = dot(trend, [fit.residuals_v[at] for at in bins])
    per_slope = dot(trend, [fit.per_slope[at] for at in bins])
    return _trend_v_per_s(curve), fit.slope + miss / per_slope


def _trend_v_per_s(curve: Curve) -> float:
    """The straight line through every sample in the window."""
    count = mean_s = mean_v = spread = joint = 0.0
    for time_s, sample_v in zip(curve.sample_times_s, curve.samples_v):
        if _FROM_S <= time_s <= _TO_S:  # Welford's update, which needs no copy of the record.
            count += 1
            gap_s = time_s - mean_s
            mean_s += gap_s / count
            mean_v += (sample_v - mean_v) / count
            spread += gap_s * (time_s - mean_s)
            joint += gap_s * (sample_v - mean_v)
    return joint / spread
