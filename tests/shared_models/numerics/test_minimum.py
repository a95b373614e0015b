import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.numerics.minimum import find_minimum


@given(st.floats(-2, 12), st.sampled_from([abs, math.cosh, lambda x: math.exp(x) - x]))
def test_finds_the_bottom_or_the_nearer_bound(bottom, valley):
    found = find_minimum(lambda x: valley(x - bottom), 0.0, 10.0, 1e-5)
    assert found == pytest.approx(min(max(bottom, 0), 10), abs=3e-5)


def test_takes_the_deeper_of_two_valleys():
    found = find_minimum(lambda x: min((x - 4) ** 2 + 1, (x - 9) ** 2), 0.0, 10.0, 1e-5)
    assert found == pytest.approx(9, abs=3e-5)
