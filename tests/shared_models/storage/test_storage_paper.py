import numpy as np
import pytest

from host.instruments.storage.calibration.paper import power_law
from shared_models.storage.geometry import Geometry
from shared_models.storage.paper import PaperGrid
from shared_models.storage.paper_tables import PaperTables

CURVES = {"r_mm": [0, 0], "z_mm": [40, 0], "times_s": [0, 100], "offsets_k": [0, 0, 1, -2]}


def test_eq_3_is_recovered_and_gives_the_papers_value_at_27_c():
    exposures_c = [10, 18, 26, 34]
    law = power_law(exposures_c, [0.459e-8 * t**0.792 for t in exposures_c])
    tables = PaperTables(law | CURVES)
    assert (law["factor"], law["exponent"]) == pytest.approx((0.459, 0.792))
    assert tables.diffusivity_m2_per_s(27) == pytest.approx(6.25e-8, abs=0.01e-8)
    assert tables.diffusivity_m2_per_s(60) == tables.diffusivity_m2_per_s(34)


def test_offsets_are_interpolated_and_then_held():
    tables = PaperTables(power_law([20], [1e-7]) | CURVES)
    assert (tables.offsets_k(50), tables.offsets_k(1e5)) == ([0.5, -1], [1, -2])


def test_a_step_satisfies_eq_2():
    grid = PaperGrid(Geometry("cylinder", 0.05, 0.04, None), [(0, 40), (25, 20), (0, 0)])
    old = np.random.default_rng(1).uniform(5, 15, (9, 6))
    new = np.reshape(grid.step(old.ravel().tolist(), [20, 16, 12], 6.25e-8, 30), (9, 6))
    both, c = old + new, 6.25e-8 * 30 / 0.005**2
    assert (new[8, 0], new[4, 5], new[0, 0]) == pytest.approx((20, 16, 12))
    for j, i in np.ndindex(7, 5):
        factor = 0.5 if i else 1.0
        radial = (1 + factor) * both[j + 1, i + 1] + (1 - factor) * both[j + 1, i - 1]
        total = c * (radial + both[j + 2, i] + both[j, i]) + 2 * (1 - 2 * c) * old[j + 1, i]
        assert new[j + 1, i] == pytest.approx(total / (2 * (1 + 2 * c)), abs=1e-3)
