"""Reasons to distrust a record. Each is a sentence for the user, and rules out a pass."""

import math

from shared_models.freezer.curve import Curve, used_samples
from shared_models.freezer.fit import Fit
from shared_models.freezer.interval import Budget
from shared_models.freezer.settings import REFERENCES_C

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

MIN_SAMPLES = 14
MIN_DURATION_S = 15.0
_LONGEST_GAP_S = 5.0
_WEAKEST_V, _STRONGEST_V = 0.5e-3, 2.0
_NOISIEST_V = 1.5e-3
_CLIPPED_S = 2.0
_SETTLED_S = 6.0
_GROSS_MISFIT = 0.01


def unusable(
    times_s: "Sequence[float]", signal_v: "Sequence[float]", reference_c: float
) -> str | None:
    """Why these samples cannot be fitted at all, if so."""
    if len(times_s) != len(signal_v):
        return f"The record has {len(times_s)} times but {len(signal_v)} readings."
    if not math.isfinite(sum(times_s) + sum(signal_v)):
        return "The record holds a value that is not a number."
    if not REFERENCES_C[0] <= reference_c <= REFERENCES_C[1]:
        return f"The block reads {reference_c:.4g} °C; check its thermometer and the unit."
    if any(times_s[at] <= times_s[at - 1] for at in range(1, len(times_s))):
        return "The record's times repeat or run backward."
    first, end = used_samples(times_s)
    last_s = times_s[end - 1] if end > first else 0.0
    if end - first < MIN_SAMPLES or last_s < MIN_DURATION_S:
        return (
            f"The record is too short: {end - first} readings from 1 to {last_s:.0f} s after "
            f"contact, where {MIN_SAMPLES} over {MIN_DURATION_S:.0f} s are needed."
        )
    gap_s = max(times_s[at] - times_s[at - 1] for at in range(first + 1, end))
    if max(gap_s, times_s[first]) > _LONGEST_GAP_S:
        return "The record has a gap of over 5 s; times must count from the moment of contact."
    if max(max(signal_v), -min(signal_v)) > _STRONGEST_V:
        return "The signal is over 2 V, too much for this sensor; are millivolts given as volts?"
    return None


def silence(curve: Curve, reference_c: float) -> str | None:
    """Why there is no signal to fit, if there is none."""
    if curve.peak_v > max(_WEAKEST_V, 3 * curve.noise_v):
        return None
    if 0 < 30 * curve.noise_v < curve.peak_v and curve.noise_v < 2e-6:
        return "The signal is a thousand times too small; are volts given as millivolts?"
    return (
        "The record shows no contact: the sensor did not touch, a lead is off, or the pack is at "
        f"exactly the block's {reference_c:.1f} °C. Warm the block by 3 K and check again."
    )


def clipping(curve: Curve) -> str | None:
    """Whether the signal sits at its extreme, unmoving, for longer than a real peak would."""
    samples_v, (first, _), (_, end) = curve.samples_v, curve.spans[0], curve.spans[-1]
    extreme_v = max(max(samples_v), min(samples_v), key=abs)
    # A coarse converter rests on one step too, but then it does so at other levels as well.
    run = longest = longest_elsewhere = 0
    for at in range(first + 1, end):
        run = run + 1 if samples_v[at] == samples_v[at - 1] else 0
        if samples_v[at] == extreme_v:
            longest = max(longest, run)
        else:
            longest_elsewhere = max(longest_elsewhere, run)
    step_s = (curve.sample_times_s[end - 1] - curve.sample_times_s[first]) / (end - first - 1)
    if longest * step_s >= _CLIPPED_S and longest > 3 + 8 * longest_elsewhere:
        return f"The signal is clipped at {extreme_v * 1e3:.1f} mV; choose a wider input range."
    return None


def misfit(fit: Fit, budget: Budget) -> str | None:
    """The most telling way in which the curve is not that of one steady contact."""
    curve = fit.curve
    if curve.noise_v > _NOISIEST_V:
        return (
            f"The signal is too noisy ({curve.noise_v * 1e3:.1f} mV); check the leads. "
            "Or are millivolts given as volts?"
        )
    gross = curve.rms_v(fit.residuals_v) > _GROSS_MISFIT * fit.size_v
    poor = _is_poor(fit, budget)
    if poor and gross and abs(curve.levels_v[-1]) < 0.4 * curve.peak_v:
        return "The signal falls away: the sensor was lifted. Hold it on the pack to the end."
    if poor or _has_jolt(fit, budget):
        return (
            "The sensor slipped or was lifted. If it did not, check the food, the calibration, "
            "that the leads are not reversed, and that the times count from contact."
        )
    return None


def _is_poor(fit: Fit, budget: Budget) -> bool:
    """Whether the bins miss by more than noise and settings that are slightly off explain."""
    freedom = len(fit.curve.counts) - 3
    return budget.chi_square > freedom + 4.5 * math.sqrt(2 * freedom)


def _has_jolt(fit: Fit, budget: Budget) -> bool:
    """Whether any one sample leaves the curve, as when the sensor is lifted at the very end."""
    curve = fit.curve
    model_v = [level - residual for level, residual in zip(curve.levels_v, fit.residuals_v)]
    for at, (first, end) in enumerate(curve.spans):
        if curve.times_s[at] < _SETTLED_S:
            continue
        slope, bend = curve.parabola(model_v, at)
        allowed_v = 6 * curve.noise_v + budget.allowed_v[at] + 0.01 * fit.size_v
        for index in range(first, end):
            gap_s = curve.sample_times_s[index] - curve.times_s[at]
            expected_v = model_v[at] + gap_s * (slope + gap_s * bend)
            if abs(curve.samples_v[index] - expected_v) > allowed_v:
                return True
    return False
