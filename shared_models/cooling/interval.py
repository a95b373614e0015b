"""The 95 % interval of one item's core."""

import math

from shared_models.cooling.fit import ProfileFit
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95


class Interval:
    """A fitted item's `figures`, and `u95_k`: the line's errors and its own, all independent.

    `noise_k` is that of one sample, and `size_u95` a share of the size.
    """

    def __init__(
        self,
        fit: ProfileFit,
        noise_k: float,
        size_u95: float,
        lag_u95_s: float,
        blur_k: float = 0.0,
    ) -> None:
        figures, budget = fit.reference.examine(*fit.steps)
        self.figures = figures
        self._widest_of_line, self._blur_k, self._misfit_k = budget.widest, blur_k, 0.0
        spread = sum([gain * gain / count for gain, count in zip(budget.gain, fit.curve.counts)])
        self._per_disturbance = math.sqrt(spread * len(fit.curve.ages_s))
        self._noise_k = _noise_u95_k(fit, spread, noise_k)
        self._size_k = abs(figures.per_size_k * size_u95)
        delays = [math.sqrt(root * root + lag_u95_s) - root for root in fit.curve.mean_root_ages]
        self._lag_k = abs(dot(budget.timing, delays))
        self.u95_k = math.sqrt(
            figures.line_k**2 + self._noise_k**2 + self._size_k**2 + self._lag_k**2 + blur_k**2
        )

    def widen(self, disturbance_k: float) -> None:
        """Allow for a disturbance of this root mean square, in its most harmful shape."""
        self._misfit_k = disturbance_k * self._per_disturbance
        self.u95_k = math.sqrt(self.u95_k**2 + self._misfit_k**2)

    def widest(self) -> str:
        """The name of its largest part."""
        return max(
            self._widest_of_line,
            (self._noise_k, "the noise in the readings"),
            (self._misfit_k, "the curve's departure from the model"),
            (self._size_k, "the item's size"),
            (self._lag_k, "the delay after the oven"),
            (self._blur_k, "the camera's blur"),
        )[1]


def _noise_u95_k(fit: ProfileFit, spread: float, noise_k: float) -> float:
    """From the noise or the bins' own scatter, whichever is larger, widened for few samples."""
    scatter = fit.square_k2 / max(len(fit.curve.counts) - 2, 1)
    student = COVERAGE_95 + 3.0 / (len(fit.curve.ages_s) - 2)
    return student * math.sqrt(max(noise_k * noise_k, scatter) * spread)
