import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from hardware.simulated.slab import LEAN_MEAT, Material, Slab, solid

ICE, WATER = (2.2, 1.93e6), (0.6, 4.19e6)
LATENT = 3.06e8
SHARP = Material(ICE[0], WATER[0], ICE[1], WATER[1], LATENT, -0.001)


def neumann(crust, inside, wall_c, initial_c, time_s):
    """The front's depth and the crust's profile (Carslaw and Jaeger, section 11.2)."""
    a1, a2 = crust[0] / crust[1], inside[0] / inside[1]

    def balance(root):
        other = root * math.sqrt(a1 / a2)
        out = crust[0] * abs(wall_c) * math.exp(-(root**2)) / math.erf(root) / math.sqrt(a1)
        back = inside[0] * abs(initial_c) * math.exp(-(other**2)) / math.erfc(other) / math.sqrt(a2)
        return (out - back) / math.sqrt(math.pi) - LATENT * root * math.sqrt(a1)

    root, length_m = brentq(balance, 0.01, 2), 2 * math.sqrt(a1 * time_s)
    return root * length_m, lambda x: wall_c * (1 - math.erf(x / length_m) / math.erf(root))


def test_freezing_follows_neumann():
    front_m, profile = neumann(ICE, WATER, -30, 8, 3600)
    slab = Slab(SHARP, 0.16, 8.0).expose(-30.0, 1e7, 3600)
    assert slab.front_m == pytest.approx(front_m, abs=0.002)  # One cell.
    for share in (0.2, 0.5, 0.8):
        assert slab.temperature_c(share * front_m) == pytest.approx(
            profile(share * front_m), abs=0.5
        )


def test_thawing_follows_neumann():
    front_m, profile = neumann(WATER, ICE, 20, -2, 1800)
    slab = Slab(SHARP, 0.1, -2.0).expose(20.0, 1e7, 1800)
    assert slab.temperature_c(front_m / 2) == pytest.approx(profile(front_m / 2), abs=0.6)
    assert slab.front_m is None
    assert slab.warmest_c == slab.surface_c


def test_a_solid_follows_the_first_term_of_the_series():
    # Bi = 1: root 0.8603 and weight 1.1191 (Incropera, table 5.1). Here Fo = 1.
    slab = Slab(solid(1.0, 1000.0), 0.04, 20.0).expose(0.0, 50.0, 400.0)
    assert slab.core_c == pytest.approx(20 * 1.1191 * math.exp(-(0.8603**2)), abs=0.06)
    assert slab.slope_k_per_m == pytest.approx(50 * slab.core_c * math.cos(0.8603), rel=0.01)


@given(st.floats(-60, 40))
def test_enthalpy_gives_its_temperature_back(at_c):
    assert LEAN_MEAT.temperature_c(LEAN_MEAT.enthalpy_j_per_m3(at_c)) == pytest.approx(
        at_c, abs=1e-8
    )
