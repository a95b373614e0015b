"""What a fit leaves from one sample to the next: noise, and jumps.

Both come from the steps between the samples' misses, which ignore a smooth misfit. Going through
the samples is most of an item's cost, so a long curve is first looked at bin by bin.
"""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.fit import ProfileFit
from shared_models.numerics.vectors import distance, dot, floats

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# With fewer samples to a bin, a spike would swell the bins' noise enough to hide itself.
_MANY = 8
# For n normal steps, √(n·Σ step²) averages n less this, in deviations.
_ROOT_BIAS = 0.35
# Just after the oven or across a gap, a wrong setting can put the model's step off by this share.
_FALL_ERROR = 0.7


class Residuals:
    """`noise_k` is the noise in one sample.

    `jump` is the size, the age and the excess of a step that noise does not explain, if any.
    `are_noise` says whether the bins miss by no more than that noise usually makes them.
    """

    def __init__(self, fit: ProfileFit) -> None:
        self.jump: tuple[float, float, float] | None = None
        samples, bins = len(fit.curve.ages_s), len(fit.curve.spans)
        noise_k = _smooth_noise_k(fit) if samples >= _MANY * bins else None
        if noise_k is None:
            steps_k, modelled_k = _steps_k(fit)
            noise_k = _noise_k(steps_k)
            # A spike makes two steps, which must not raise the threshold. Without its largest two
            # steps, normal noise is lower by about this factor.
            calm_k = _noise_k(sorted(steps_k)[:-2]) * (1 + 3.5 / len(steps_k))
            sure_k = [step_k - _FALL_ERROR * own_k for step_k, own_k in zip(steps_k, modelled_k)]
            beyond_k = max(sure_k) - _least_jump_k(calm_k)
            if beyond_k > 0:
                at = sure_k.index(max(sure_k))
                self.jump = steps_k[at], fit.curve.ages_s[at + 1], beyond_k
        self.noise_k = noise_k
        self.are_noise = fit.square_k2 <= (bins + 2 * math.sqrt(bins)) * noise_k * noise_k


def rms_k(curve: SurfaceCurve, residuals_k: "Sequence[float]", noise_k: float) -> float:
    """The root mean square of the samples' misses, from the bins' misses and the noise."""
    samples = len(curve.ages_s)
    square_k2 = dot(curve.counts, [miss_k * miss_k for miss_k in residuals_k])
    return math.sqrt((square_k2 + (samples - len(curve.spans)) * noise_k * noise_k) / samples)


def _least_jump_k(noise_k: float) -> float:
    return 7.5 * noise_k + 0.5


def _noise_k(steps_k: list[float]) -> float:
    return sum(steps_k) / len(steps_k) * math.sqrt(math.pi) / 2


def _steps_k(fit: ProfileFit) -> tuple[list[float], list[float]]:
    """The size of each step in the misses, and in the model."""
    curve = fit.curve
    steps_k, modelled_k = floats(), floats()
    before_k = before_c = 0.0
    for (a, b), base_c, slope in zip(curve.spans, fit.bases_c, fit.reference.slopes):
        for at in range(a, b):
            model_c = base_c + slope * curve.root_ages[at]
            miss_k = curve.surface_c[at] - model_c
            if at:
                steps_k.append(abs(miss_k - before_k))
                modelled_k.append(abs(model_c - before_c))
            before_k, before_c = miss_k, model_c
    return steps_k, modelled_k


def _smooth_noise_k(fit: ProfileFit) -> float | None:
    """The noise, from each bin's Σ step². None if some bin is rough enough to hide a jump.

    Within a bin the model's n steps are alike, so a bin's misses and its readings differ only in
    their mean step: Σ step² is that of the readings, less (their rise)²/n, plus (its own rise)²/n.
    """
    curve = fit.curve
    readings_c, roots = tuple(curve.surface_c), curve.root_ages
    total_k = roughest_k2 = last_k = 0.0
    for (a, b), base_c, slope in zip(curve.spans, fit.bases_c, fit.reference.slopes):
        end = b - 1
        first_k = readings_c[a] - base_c - slope * roots[a]
        square_k2 = (first_k - last_k) ** 2 if a else 0.0  # The step from the bin before.
        last_k = readings_c[end] - base_c - slope * roots[end]
        if end > a:
            read_k = distance(readings_c[a:end], readings_c[a + 1 : b])
            rise_k, own_k = readings_c[end] - readings_c[a], last_k - first_k
            square_k2 += abs(read_k * read_k - (rise_k * rise_k - own_k * own_k) / (end - a))
        total_k += math.sqrt(square_k2 * (b - a))
        if square_k2 > roughest_k2:
            roughest_k2 = square_k2
    noise_k = total_k / (len(roots) - 0.5 - _ROOT_BIAS * len(curve.spans)) / math.sqrt(2)
    return noise_k if roughest_k2 <= _least_jump_k(noise_k) ** 2 else None
