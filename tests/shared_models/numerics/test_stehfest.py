import math

import pytest
from mpmath import mp
from mpmath.calculus.inverselaplace import Stehfest

from shared_models.numerics import stehfest
from tests.helpers import single_precision


@pytest.mark.parametrize(
    ("module", "terms"), [(stehfest, 14), (single_precision.load(stehfest.__name__), 8)]
)
def test_weights_are_mpmaths_for_the_floats_width(module, terms):
    rule = Stehfest(mp)
    with mp.workdps(30):
        rule.calc_laplace_parameter(1.0, degree=terms)
    assert list(module.WEIGHTS) == pytest.approx([float(weight) for weight in rule.V], rel=2e-7)


@pytest.mark.parametrize("time_s", [0.1, 1.0, 60.0])
def test_inverts_diffusion_into_a_half_space(time_s):
    found = stehfest.invert(lambda p: math.exp(-math.sqrt(p)) / p, time_s)
    assert found == pytest.approx(math.erfc(0.5 / math.sqrt(time_s)), abs=stehfest.ACCURACY)
