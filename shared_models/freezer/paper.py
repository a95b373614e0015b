"""The paper's own uses of a record: the null test (section 5) and the mean slope (Fig. 11)."""

from shared_models.freezer.curve import SignalCurve
from shared_models.freezer.fit import SignalFit
from shared_models.freezer.pack import Pack
from shared_models.freezer.result import Result
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import dot
from shared_models.verdict import PASS, UNCERTAIN

_FROM_S, _TO_S = 30.0, 60.0
_LATE_START_S = 1.0
# The paper's "null or very weak" signal, taken as its smallest detectable change.
_NULL_V = 2e-3


def apply(pack: Pack, fit: SignalFit, reference_c: float, result: Result) -> None:
    """Amend the full fit's result by the pack's method."""
    if pack.method == "paper":
        _by_mean_slope(result, fit)
    else:
        _by_null_test(result, fit, reference_c, reference_c if pack.air_c is None else pack.air_c)


def _by_mean_slope(result: Result, fit: SignalFit) -> None:
    """The paper's slope replaces ours. It has no interval, so ours is widened by the gap."""
    slopes = _mean_slope(fit)
    if slopes is None:
        result.verdict = UNCERTAIN
        result.reasons = ["The paper's method needs a record that runs to 60 s."]
        return
    result.mean_slope_v_per_s, result.slope_k_per_m = slopes
    result.slope_u95_k_per_m = (result.slope_u95_k_per_m or 0.0) + abs(slopes[1] - fit.slope)


def _by_null_test(result: Result, fit: SignalFit, reference_c: float, air_c: float) -> None:
    """A pass also needs the signal to vanish with the block at the freezer's temperature.

    A true null looks like a broken lead. So the block may be a few kelvins off the air, which
    proves contact, and the signal that this difference makes is taken off again.
    """
    rows = zip(fit.curve.levels_v, fit.response.columns(max(fit.contact, 0.0))[0])
    null_v = max([abs(level - (reference_c - air_c) * per_k) for level, per_k in rows])
    size = f"with the block at {air_c:.1f} °C the signal would reach {null_v * 1e3:.1f} mV"
    if null_v <= _NULL_V:
        result.reasons.append(f"The null test is met: {size}.")
        return
    unmet = f"The null test is not met: {size}, over {_NULL_V * 1e3:.0f} mV."
    if result.verdict == PASS:
        result.verdict, result.reasons = UNCERTAIN, []
    result.reasons.append(unmet)


def _mean_slope(fit: SignalFit) -> tuple[float, float] | None:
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


def _trend_v_per_s(curve: SignalCurve) -> float:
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
