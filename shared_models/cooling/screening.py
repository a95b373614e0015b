"""Reasons to distrust a curve. Each is a sentence for the user, and rules out a pass."""

import math

from shared_models.cooling.fit import Fit
from shared_models.cooling.line import Line
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

MIN_SAMPLES = 8
MIN_DURATION_S = 10.0
_COLDEST_C, _HOTTEST_C = -20.0, 250.0
# Water boils, so a moist food's core stays near 100 °C; the paper measured up to 105 °C.
_HOTTEST_CORE_C = 106.0
_MAX_NOISE_K = 1.5
_STUCK_SAMPLES, _STUCK_S = 5, 2.0
_CHECK_UNIT = "check that the readings are in °C, not kelvin or °F."


def unusable(ages_s: "Sequence[float]", surface_c: "Sequence[float]") -> str | None:
    """Why these samples cannot be fitted at all, if so."""
    if len(ages_s) != len(surface_c):
        return f"The record has {len(ages_s)} times but {len(surface_c)} readings."
    if not math.isfinite(sum(ages_s) + sum(surface_c)):
        return "The record holds a value that is not a number."
    if len(ages_s) and (ages_s[0] < 0 or sorted(ages_s) != list(ages_s)):
        return "The record's times run backward, or start before the item left the oven."
    duration_s = ages_s[-1] - ages_s[0] if len(ages_s) else 0.0
    if len(ages_s) < MIN_SAMPLES or duration_s < MIN_DURATION_S:
        return (
            f"The record is too short: {len(ages_s)} readings over {duration_s:.1f} s, "
            f"where at least {MIN_SAMPLES} over {MIN_DURATION_S:.0f} s are needed."
        )
    low_c, high_c = min(surface_c), max(surface_c)
    if high_c > _HOTTEST_C:
        return f"The surface reads {high_c:.4g} °C, too hot for food; {_CHECK_UNIT}"
    if low_c < _COLDEST_C:
        return f"The surface reads {low_c:.4g} °C, too cold for cooked food; check the sensor."
    if low_c == high_c:
        return f"The reading is stuck at {low_c:.1f} °C; check the sensor."
    return None


class Residuals:
    """What the fit leaves: `noise_k` from sample to sample, and `rms_k` in all."""

    def __init__(self, fit: Fit) -> None:
        curve = fit.curve
        misses: list[float] = []
        for (a, b), mean_c, residual_k, middle, slope in zip(
            curve.spans, curve.means_c, fit.residuals_k, curve.mean_root_ages, fit.slopes
        ):
            base_c = mean_c - residual_k - slope * middle
            pairs = zip(curve.surface_c[a:b], curve.root_ages[a:b])
            misses += [reading_c - base_c - slope * root for reading_c, root in pairs]
        self.jumps_k = [abs(later - earlier) for earlier, later in zip(misses, misses[1:])]
        # Differences ignore a smooth misfit, and their mean size forgives a few jumps.
        self.noise_k = sum(self.jumps_k) / len(self.jumps_k) * math.sqrt(math.pi) / 2
        self.rms_k = math.sqrt(dot(misses, misses) / len(misses))


def misfits(fit: Fit, residuals: Residuals) -> list[str]:
    """The most telling way in which the curve is not that of an item cooling undisturbed."""
    curve = fit.curve
    jump_k = max(residuals.jumps_k)
    if jump_k > 7.5 * residuals.noise_k + 0.5:
        age_s = curve.ages_s[residuals.jumps_k.index(jump_k) + 1]
        return [
            f"The reading jumps by {jump_k:.1f} K at {age_s:.0f} s after the oven: something "
            "passed in front of the item, or the camera's shutter moved."
        ]
    for a, b in curve.spans:
        long = b - a >= _STUCK_SAMPLES and curve.ages_s[b - 1] - curve.ages_s[a] >= _STUCK_S
        if long and curve.surface_c[a] == curve.surface_c[b - 1]:
            run = curve.surface_c[a:b]
            if min(run) == max(run):
                return [f"The reading is stuck at {run[0]:.1f} °C for a while; check the sensor."]
    if curve.means_c[-1] >= curve.means_c[0]:
        return ["The surface does not cool during the record, as it must after an oven."]
    if residuals.noise_k > _MAX_NOISE_K:
        return [f"The readings are too noisy: {residuals.noise_k:.1f} K from one to the next."]
    if _is_poor(fit, residuals.noise_k):
        return [
            f"The curve does not have the shape of a cooling item (it is off by "
            f"{residuals.rms_k:.2f} K): look for steam, a draught, or a wrong delay or wetness."
        ]
    return []


def impossibilities(line: Line, core_c: float, surface_c: float, u95_k: float) -> list[str]:
    """Ways in which the fitted exit temperatures cannot be true."""
    oven_c = line.oven.oven_c
    if core_c > _HOTTEST_CORE_C:
        return [f"The core comes out at {core_c:.0f} °C, too hot for moist food; {_CHECK_UNIT}"]
    if oven_c is not None and min(surface_c - 5.0, core_c + u95_k) > oven_c:
        return [
            f"The surface left at {surface_c:.0f} °C, hotter than the oven's {oven_c:.0f} °C; "
            f"check the oven setting, and {_CHECK_UNIT}"
        ]
    if core_c - u95_k > surface_c + 2.0:
        return ["The core comes out warmer than the surface left the oven; check h and the delay."]
    if core_c + u95_k < min(line.oven.initial_c, 0.0):
        return ["The surface cools too fast for any core temperature; check h and the wetness."]
    return []


def _is_poor(fit: Fit, noise_k: float) -> bool:
    """Whether the bins miss by more than noise and settings that are slightly off explain."""
    curve = fit.curve
    allowed_k = 0.02 + 0.004 * (curve.means_c[0] - curve.means_c[-1])
    chi_square = 0.0
    for residual_k, count in zip(fit.residuals_k, curve.counts):
        chi_square += residual_k**2 / (noise_k**2 / count + allowed_k**2)
    freedom = max(len(curve.counts) - 2, 1)
    return chi_square > freedom + 4.5 * math.sqrt(2 * freedom)
