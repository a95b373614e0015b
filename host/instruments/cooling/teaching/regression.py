"""The cold spot as a linear function of the features, from readings and a prior on the slopes."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from host.reading.numbers import Floats
from shared_models.verdict import COVERAGE_95

# The readings decide among these: the scatter about the line, in kelvin, and how far the slopes
# may stray from the prior beyond its own spread, in kelvin for a feature's standard deviation.
_SCATTERS_K = np.geomspace(0.2, 8.0, 24)
_STRAYS_K = np.array([0.1, 0.2, 0.4, 0.8, 1.6, 3.2])
# One set judges thousands of pieces, so its scatter is taken at this upper confidence limit.
_CONFIDENCE = 0.8


class Regression(NamedTuple):
    centre: Floats
    reached_c: float  # This is the estimate at the centre.
    slopes: Floats
    leverage: Floats  # An estimate's variance is the scatter's, times 1 + 1/n + xᵀ·leverage·x.
    readings: int

    def estimate_c(self, features: Floats) -> float:
        return float(self.reached_c + (features - self.centre) @ self.slopes)

    def spread(self, features: Floats) -> float:
        """An estimate's standard deviation, in units of the scatter."""
        offsets = features - self.centre
        return float(np.sqrt(1 + 1 / self.readings + offsets @ self.leverage @ offsets))


class LeftOut(NamedTuple):
    """Each reading, as estimated by a fit to all the others."""

    estimates_c: Floats
    spreads: Floats
    errors_k: Floats

    @property
    def scores_k(self) -> Floats:
        """The errors, as they would be without the fit's own uncertainty."""
        return self.errors_k / self.spreads

    @property
    def scatter_u95_k(self) -> float:
        freedom = len(self.errors_k) - 2
        margin = freedom / chdtri(freedom, _CONFIDENCE)
        return float(COVERAGE_95 * np.sqrt(margin * np.mean(self.scores_k**2)))

    @property
    def u95_k(self) -> Floats:
        return self.scatter_u95_k * self.spreads


def fit_regression(
    features: Floats, readings_c: Floats, slopes: Floats, covariance: Floats
) -> Regression:
    """Bayesian regression, averaged over the scatter and over how far the prior is trusted.

    The slopes are normal about `slopes`. Each pair of scatter and trust is weighted by its
    marginal likelihood, so a prior that the readings contradict gives way to them.
    """
    centre, mean_c = features.mean(axis=0), readings_c.mean()
    offsets = features - centre
    unexplained_k = readings_c - mean_c - offsets @ slopes
    units = np.diag(1 / np.maximum(offsets.var(axis=0), 1e-6))
    priors = covariance + _STRAYS_K[:, None, None] ** 2 * units
    variances = _SCATTERS_K[:, None] ** 2
    leverages = np.linalg.inv(
        offsets.T @ offsets + variances[..., None, None] * np.linalg.inv(priors)
    )
    pull = offsets.T @ unexplained_k
    corrections = leverages @ pull
    deviances = (
        (unexplained_k @ unexplained_k - corrections @ pull) / variances
        + (len(offsets) - 1 - len(centre)) * np.log(variances)
        + np.linalg.slogdet(priors)[1]
        - np.linalg.slogdet(leverages)[1]
    )
    weights = np.exp((deviances.min() - deviances) / 2)
    weights /= weights.sum()
    return Regression(
        centre,
        float(mean_c),
        slopes + np.tensordot(weights, corrections, 2),
        np.tensordot(weights, leverages, 2),
        len(offsets),
    )


def leave_out(features: Floats, readings_c: Floats, slopes: Floats, covariance: Floats) -> LeftOut:
    estimates_c, spreads = np.empty((2, len(features)))
    for at, own in enumerate(features):
        others = np.arange(len(features)) != at
        line = fit_regression(features[others], readings_c[others], slopes, covariance)
        estimates_c[at], spreads[at] = line.estimate_c(own), line.spread(own)
    return LeftOut(estimates_c, spreads, estimates_c - readings_c)
