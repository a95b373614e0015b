import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import erfcx, j0, j1, jn_zeros

from hardware.simulated.conduction import Body

K, CAPACITY, RADIUS = 0.45, 3.6e6, 0.02
TERMS = 200


def series(shape, biot):
    """Roots, weights and the surface's modes: Incropera, sections 5.5 and 5.6."""
    n = np.arange(TERMS)
    equation, lows, highs = {
        "slab": (lambda z: z * np.sin(z) - biot * np.cos(z), n * np.pi, (n + 0.5) * np.pi),
        "cylinder": (
            lambda z: z * j1(z) - biot * j0(z),
            [0, *jn_zeros(1, TERMS - 1)],
            jn_zeros(0, TERMS),
        ),
        "sphere": (lambda z: (1 - biot) * np.sin(z) - z * np.cos(z), n * np.pi, (n + 1) * np.pi),
    }[shape]
    z = np.array([brentq(equation, a + 1e-6, b) for a, b in zip(lows, highs, strict=True)])
    if shape == "slab":
        return z, 4 * np.sin(z) / (2 * z + np.sin(2 * z)), np.cos(z)
    if shape == "cylinder":
        return z, 2 / z * j1(z) / (j0(z) ** 2 + j1(z) ** 2), j0(z)
    return z, 4 * (np.sin(z) - z * np.cos(z)) / (2 * z - np.sin(2 * z)), np.sin(z) / z


@pytest.mark.parametrize("shape", ["slab", "cylinder", "sphere"])
@pytest.mark.parametrize("h", [10.0, 100.0])
def test_core_and_surface_follow_the_series_solution(shape, h):
    roots, weights, modes = series(shape, h * RADIUS / K)
    body = Body(shape, 2 * RADIUS, K, CAPACITY, 80.0)
    for time_s in body.expose(lambda surface_c: h * (surface_c - 20), 7200):
        if time_s > 0.5:
            terms = 60 * weights * np.exp(-(roots**2) * K / CAPACITY * time_s / RADIUS**2)
            assert body.core_c == pytest.approx(20 + terms.sum(), abs=0.02)
            assert body.surface_c == pytest.approx(20 + terms @ modes, abs=0.02)
    assert time_s == 7200


def test_a_thick_slab_starts_as_a_half_space():
    body = Body("slab", 0.1, K, CAPACITY, 80.0)
    list(body.expose(lambda surface_c: 30 * (surface_c - 20), 10))
    expected_c = 20 + 60 * erfcx(30 * np.sqrt(10 / (K * CAPACITY)))
    assert body.surface_c == pytest.approx(expected_c, abs=0.02)
