"""The grid against series solutions (Carslaw and Jaeger) and against plain linear algebra."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.numerics.eigen import eigenpairs
from shared_models.numerics.vectors import dot
from shared_models.storage.body import Body
from shared_models.storage.geometry import Geometry, Transfer
from tests.helpers.storage_records import BIOT_PER_M, DIFFUSIVITY, series_core

EVEN = Transfer(DIFFUSIVITY, BIOT_PER_M, BIOT_PER_M)
GEOMETRIES = {
    "cylinder": Geometry("cylinder", 0.05, 0.04, None),
    "box": Geometry("box", 0.05, 0.04, 0.08),
    "slab": Geometry("slab", 0.04, None, None),
    "sphere": Geometry("sphere", 0.05, None, None),
}


def core_after(geometry, time_s, steps, refine=1):
    body = Body(geometry, EVEN, refine)
    field, step = body.uniform(1.0), body.step(time_s / steps)
    for _ in range(steps):
        field = step.take(field, 0.0, 0.0)
    return dot(body.at((0, 0, geometry.height_m / 2)), field)


@pytest.mark.parametrize("shape", GEOMETRIES)
def test_the_core_meets_the_series_at_second_order_in_space(shape):
    geometry = GEOMETRIES[shape]
    errors = [core_after(geometry, 1200, 300, n) - series_core(shape, 1200) for n in (1, 2)]
    assert abs(errors[0]) < 0.004
    assert math.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.15)


def test_second_order_in_time():
    cores = [core_after(GEOMETRIES["cylinder"], 1200, steps) for steps in (60, 120, 240)]
    assert math.log2((cores[0] - cores[1]) / (cores[1] - cores[2])) == pytest.approx(2, abs=0.02)


def test_one_long_step_does_not_ring():
    core = core_after(GEOMETRIES["cylinder"], 3000, 1)
    assert core == pytest.approx(series_core("cylinder", 3000), abs=0.002)


def test_a_step_is_crank_nicolson():
    cells, cell_m, step_s, air, tray = 16, 0.04 / 16, 10.0, 20.0, 150.0
    operator = np.eye(cells + 1, k=1) + np.eye(cells + 1, k=-1) - 2 * np.eye(cells + 1)
    operator[0, :2], operator[-1, -2:] = (-2 - 2 * tray * cell_m, 2), (2, -2 - 2 * air * cell_m)
    source = np.zeros(cells + 1)
    source[0], source[-1] = 2 * tray * cell_m * 30.0, 2 * air * cell_m * 20.0
    fourier, unit = DIFFUSIVITY * step_s / cell_m**2, np.eye(cells + 1)
    body = Body(GEOMETRIES["slab"], Transfer(DIFFUSIVITY, air, tray))
    field, nodes_c = body.uniform(5.0), np.full(cells + 1, 5.0)
    for _ in range(5):
        known = (unit + fourier / 2 * operator) @ nodes_c + fourier * source
        nodes_c = np.linalg.solve(unit - fourier / 2 * operator, known)
        field = body.step(step_s).take(field, 20.0, 30.0)
    ours_c = [dot(body.at((0, 0, n * cell_m)), field) for n in range(cells + 1)]
    assert ours_c == pytest.approx(nodes_c, abs=1e-8)


@given(st.lists(st.integers(-50, 50), min_size=25, max_size=25))
def test_eigenpairs_agree_with_lapack(entries):
    matrix = np.reshape(entries, (5, 5)) + np.reshape(entries, (5, 5)).T
    pairs = eigenpairs(matrix.tolist())
    assert [value for value, _ in pairs] == pytest.approx(np.linalg.eigvalsh(matrix), abs=1e-8)
    for value, vector in pairs:
        assert matrix @ vector == pytest.approx(value * np.array(vector), abs=1e-8)
