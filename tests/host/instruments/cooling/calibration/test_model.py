import numpy as np
import pytest

from host.instruments.cooling.calibration.model import _slopes


@pytest.mark.parametrize("side", [1, -1])
def test_a_tiny_step_in_the_model_is_not_taken_for_a_slope(side):
    def residuals(values):
        return np.array([2 * values[0] + 1e-3 * (side * values[0] > 0), 3 * values[1]])

    assert _slopes(residuals, np.zeros(2)) == pytest.approx(np.diag([2.0, 3.0]))
