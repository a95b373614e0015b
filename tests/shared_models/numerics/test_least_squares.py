import math

import numpy as np
import pytest
from scipy.optimize import curve_fit

from shared_models.numerics.least_squares import Solution


def test_a_decay_and_its_deviations_agree_with_scipy():
    times = np.linspace(0, 5, 30)
    data = 3 * np.exp(-0.8 * times) + np.random.default_rng(1).normal(0, 0.02, 30)
    best, covariance = curve_fit(
        lambda t, a, b: a * np.exp(-b * t), times, data, sigma=[0.02] * 30, absolute_sigma=True
    )
    found = Solution(
        lambda x: (x[0] * np.exp(-x[1] * times) - data) / 0.02, [1.0, 2.0], [1e-3, 1e-3]
    )
    assert found.unknowns == pytest.approx(best, rel=1e-4)
    slopes = np.array([1.0, -2.0])
    assert found.deviation(slopes) == pytest.approx(math.sqrt(slopes @ covariance @ slopes), 0.01)


def test_it_follows_rosenbrocks_valley():
    found = Solution(lambda x: [1e3 * (x[1] - x[0] ** 2), 100 * (1 - x[0])], [-1.2, 1], [1e-3] * 2)
    assert found.settled
    assert found.unknowns == pytest.approx([1, 1], abs=1e-3)
