import math

from hypothesis import given
from hypothesis import strategies as st

from shared_models.numerics.minimum import find_minimum


@given(
    st.integers(-20, 150),
    st.integers(1, 40),
    st.sampled_from([abs, math.cosh, lambda x: math.exp(x) - x]),
)
def test_finds_the_bottom_or_the_nearer_bound(bottom, stride, shape):
    found = find_minimum(lambda place: shape((place - bottom) / 10), 0, 128, stride)
    assert found == min(max(bottom, 0), 128)


def test_takes_the_deeper_of_two_shapes():
    assert find_minimum(lambda n: min((n - 40) ** 2 + 100, (n - 90) ** 2), 0, 100, 12) == 90
