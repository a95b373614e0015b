import numpy as np
import pytest

from shared_models.numerics.wander import Linearised, Wander
from tests.helpers.imperfections import correlated

TIMES = np.linspace(1.0, 40.0, 40)
SIGMAS = [0.1] * len(TIMES)


def test_whitening_is_that_of_the_covariance_matrix():
    rng = np.random.default_rng(0)
    places, sigmas, misses = np.sort(rng.uniform(0, 4, 9)), rng.uniform(0.1, 1, 9), rng.random(9)
    covariance = np.diag(sigmas**2) + 0.7**2 * np.exp(-abs(places - places[:, None]))
    wander = Wander(places, sigmas, 0.7)
    expected = np.linalg.solve(np.linalg.cholesky(covariance), misses)
    assert wander.whitened(misses) == pytest.approx(expected)
    assert wander.log_determinant() == pytest.approx(np.linalg.slogdet(covariance)[1])


def wander_about_a_line(seed, size):
    rng = np.random.default_rng(seed)
    values = 0.5 * TIMES + rng.normal(0, 0.1, len(TIMES)) + size * correlated(rng, TIMES, 4.0)

    def residuals(line):
        return ((values - np.polyval(line, TIMES)) / 0.1).tolist()

    near = Linearised(residuals, np.polyfit(TIMES, values, 1), [0.01, 0.01], SIGMAS, [0])
    return near.wander(TIMES)


def test_white_noise_is_not_taken_for_a_wander():
    assert not any(wander_about_a_line(seed, 0.0) for seed in range(10))


def test_a_wander_is_found_and_not_made_light_of():
    sizes = [wander_about_a_line(seed, 0.5).size for seed in range(10)]
    assert 0.5 < np.median(sizes) < 2.5
