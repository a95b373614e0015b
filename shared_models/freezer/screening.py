"""Reasons to distrust a record. Each is a sentence for the user, and rules out a pass."""

import math

from shared_models.freezer.curve import SignalCurve, used_samples
from shared_models.freezer.fit import SignalFit
from shared_models.freezer.settings import REFERENCES_C
from shared_models.freezer.steadiness import CLEAN, SLIP, WANDER, has_jolt, misfit_kind
from shared_models.freezer.uncertainty import Budget
from shared_models.numerics.vectors import are_finite, count_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

MIN_SAMPLES = 14
MIN_DURATION_S = 15.0
_LONGEST_GAP_S = 5.0
_WEAKEST_V, _STRONGEST_V = 0.5e-3, 2.0
_NOISIEST_V = 1.5e-3
_CLIPPED_S = 2.0
# Shares of the signal's peak. A logger may add its own wander to the weakest signal.
_LARGE_MISFIT, _GROSS_MISFIT, _LOGGERS_WANDER_V = 0.01, 0.03, 0.2e-3
_SLIPPED = (
    "The sensor slipped or was lifted. If it did not, check the food, the calibration, "
    "that the leads are not reversed, and that the times count from contact. A thin pack "
    "that is still cooling fast looks the same."
)
_WANDERS = "The signal wanders too far to pass; hold the sensor still, and check the leads."


def unusable(
    times_s: "Sequence[float]", signal_v: "Sequence[float]", reference_c: float
) -> str | None:
    """Why these samples cannot be fitted at all, if so."""
    if len(times_s) != len(signal_v):
        return f"The record has {len(times_s)} times but {len(signal_v)} readings."
    if not are_finite(times_s, signal_v):
        return "The record holds a value that is not a number."
    if not are_finite([reference_c]):
        return "The block's temperature is not a number; check its thermometer."
    if not REFERENCES_C[0] <= reference_c <= REFERENCES_C[1]:
        return f"The block reads {reference_c:.4g} °C; check its thermometer and the unit."
    if not _rises(times_s):
        return "The record's times repeat or run backward."
    first, end = used_samples(times_s)
    last_s = times_s[end - 1] if end > first else 0.0
    if end - first < MIN_SAMPLES or last_s < MIN_DURATION_S:
        return (
            f"The record is too short: {end - first} readings from 1 to {last_s:.0f} s after "
            f"contact, where {MIN_SAMPLES} over {MIN_DURATION_S:.0f} s are needed."
        )
    if times_s[first] > _LONGEST_GAP_S or _has_gap(times_s, first, end):
        return "The record has a gap of over 5 s; times must count from the moment of contact."
    return None


def out_of_range(curve: SignalCurve, reference_c: float) -> str | None:
    """Why the signal is too strong or too weak to fit, if it is."""
    extreme_v = max(max(curve.samples_v), min(curve.samples_v), key=abs)
    if abs(extreme_v) > _STRONGEST_V:
        return "The signal is over 2 V, too much for this sensor; are millivolts given as volts?"
    if curve.peak_v <= max(_WEAKEST_V, 3 * curve.noise_v):
        return _silence(curve, reference_c)
    if _is_clipped(curve, extreme_v):
        return f"The signal is clipped at {extreme_v * 1e3:.1f} mV; choose a wider input range."
    return None


def misfit(fit: SignalFit, budget: Budget) -> tuple[str | None, str | None]:
    """A reason to give no figures, and a reason not to pass. Any misfit widens the `budget`."""
    curve = fit.curve
    if curve.noise_v > _NOISIEST_V:
        return (
            f"The signal is too noisy ({curve.noise_v * 1e3:.1f} mV); check the leads. "
            "Or are millivolts given as volts?"
        ), None
    kind, slip = misfit_kind(fit, budget)
    if has_jolt(fit, budget):
        kind = SLIP
    if kind == CLEAN:
        return None, None
    budget.allow_for_misfit(slip)
    large = fit.residual_v > _LARGE_MISFIT * curve.peak_v + (kind == WANDER) * _LOGGERS_WANDER_V
    if large and abs(curve.levels_v[-1]) < 0.4 * curve.peak_v:
        return "The signal falls away: the sensor was lifted. Hold it on the pack to the end.", None
    if kind == WANDER and fit.residual_v < _GROSS_MISFIT * curve.peak_v + _LOGGERS_WANDER_V:
        return None, _WANDERS if large else None
    return (_SLIPPED, None) if large else (None, _SLIPPED)


def _rises(times_s: "Sequence[float]") -> bool:
    last_s = -float("inf")
    for time_s in times_s:
        if time_s <= last_s:
            return False
        last_s = time_s
    return True


def _has_gap(times_s: "Sequence[float]", first: int, end: int) -> bool:
    """It steps ahead by the longest allowed gap, so it need not look at every sample."""
    at = first
    while at < end - 1:
        if times_s[at + 1] - times_s[at] > _LONGEST_GAP_S:
            return True
        at = max(count_below(times_s, times_s[at] + _LONGEST_GAP_S) - 1, at + 1)
    return False


def _silence(curve: SignalCurve, reference_c: float) -> str:
    if 0 < 30 * curve.noise_v < curve.peak_v and curve.noise_v < 2e-6:
        return "The signal is a thousand times too small; are volts given as millivolts?"
    return (
        "The record shows no contact: the sensor did not touch, a lead is off, or the pack is at "
        f"exactly the block's {reference_c:.1f} °C. Warm the block by 3 K and check again."
    )


def _is_clipped(curve: SignalCurve, extreme_v: float) -> bool:
    """Whether the signal sits at its extreme, unmoving, for longer than a real peak would."""
    samples_v, (first, _), (_, end) = curve.samples_v, curve.spans[0], curve.spans[-1]
    step_s = (curve.sample_times_s[end - 1] - curve.sample_times_s[first]) / (end - first - 1)
    # A clipped stretch of that length must include one of these samples.
    if extreme_v not in [samples_v[at] for at in range(first, end, math.ceil(_CLIPPED_S / step_s))]:
        return False
    # A coarse converter rests on one step too, but then it does so at other levels as well.
    run = longest = longest_elsewhere = 0
    for at in range(first + 1, end):
        run = run + 1 if samples_v[at] == samples_v[at - 1] else 0
        if samples_v[at] == extreme_v:
            longest = max(longest, run)
        else:
            longest_elsewhere = max(longest_elsewhere, run)
    return longest * step_s >= _CLIPPED_S and longest > 3 + 8 * longest_elsewhere
