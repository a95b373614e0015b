import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from shared_models.errors import InputError
from shared_models.numerics.bessel import j0_j1
from shared_models.numerics.covariance import Covariance
from shared_models.numerics.regression import SingularError, gains
from shared_models.numerics.shapes import SHAPES

MODES = {
    "slab": lambda z: (np.cos(z), np.sin(z)),
    "cylinder": lambda z: (special.j0(z), special.j1(z)),
    "sphere": lambda z: (special.spherical_jn(0, z), special.spherical_jn(1, z)),
}


def test_bessel_functions_match_scipy():
    x = np.concatenate([np.linspace(0, 60, 1201), np.geomspace(60, 2000, 50)])
    ours = np.array([j0_j1(value) for value in x])
    assert ours == pytest.approx(np.column_stack(MODES["cylinder"](x)), abs=1e-12)


def test_the_papers_first_chorizo():
    cylinder = SHAPES["cylinder"]
    roots = cylinder.eigenvalues(0.70468, 3)
    assert list(roots) == pytest.approx([1.090290, 4.009585, 7.114999], abs=2e-6)
    assert cylinder.amplitudes(roots[0]) == pytest.approx((1.154772, 0.546480), abs=2e-6)
    assert cylinder.amplitudes(roots[1]) == pytest.approx((-0.214472, -0.769815), abs=2e-6)


def test_an_insulated_cylinder_has_the_zeros_of_j1():
    assert list(SHAPES["cylinder"].eigenvalues(0, 51)) == pytest.approx(
        [0, *special.jn_zeros(1, 50)]
    )


@given(st.sampled_from(sorted(SHAPES)), st.floats(-3, 3))
def test_no_eigenvalue_is_missed(name, log_biot):
    biot = 10**log_biot
    roots = SHAPES[name].eigenvalues(biot, 12)
    z = np.arange(0, roots[-1] + 0.5, 0.002)
    value, slope = MODES[name](z)
    crossings = z[np.flatnonzero(np.diff(np.sign(z * slope - biot * value)))]
    assert list(roots) == pytest.approx(crossings, abs=0.0021)


@pytest.mark.parametrize("name", SHAPES)
def test_amplitudes_match_quadrature(name):
    shape = SHAPES[name]
    r = np.linspace(0, 1, 2001)
    for root in shape.eigenvalues(2.5, 4):
        mode = MODES[name](root * r)[0]
        weighted = mode * r ** (shape.dimensions - 1)
        norm, *shares = (integrate.simpson(weighted * f, x=r) for f in (mode, 1, r**2))
        assert shape.amplitudes(root) == pytest.approx(np.divide(shares, norm), abs=1e-8)


@given(st.integers(0, 1000), st.integers(1, 4))
def test_regression_matches_numpy(seed, unknowns):
    random = np.random.default_rng(seed)
    columns, weights = random.normal(size=(unknowns, 9)), random.uniform(0.1, 5, 9)
    expected = np.linalg.pinv((columns * weights**0.5).T) * weights**0.5
    assert np.array(gains(columns.tolist(), weights.tolist())) == pytest.approx(expected)


def test_regression_refuses_columns_that_say_the_same():
    with pytest.raises(SingularError):
        gains([[1.0, 2.0, 3.0], [2.0, 4.0, 6.0]], [1.0] * 3)


@pytest.mark.parametrize(
    "matrix", [[[1, 2], [2, 1]], [[1, 0.1], [0.2, 1]], [[0, 0], [0, 1]], [[1, 0]], [[1, 0], 1], 3]
)
def test_a_matrix_that_is_no_covariance_is_refused(matrix):
    with pytest.raises(InputError):
        Covariance("covariance", "", 2).read(matrix)
