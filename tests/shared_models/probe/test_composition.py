import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.foods import find_food
from shared_models.probe.composition import MATRIX, from_matrix

HANDBOOK = {  # Water, fat and protein, in % (ASHRAE and USDA).
    "beef": (71.70, 4.40, 21.24),
    "cod": (81.22, 0.67, 17.81),
    "mackerel": (63.55, 13.89, 18.60),
    "ground-pork": (61.06, 21.19, 16.88),
}


def exact(value):
    return value, 0.0


def by_the_report(shares):
    """Conductivity, heat capacity and density, from Eq. 24 and handbook densities."""
    _, relative_heat, conductivity = np.dot(MATRIX, shares)
    density = 1 / np.dot(shares, [1 / 996, 1 / 917, 1 / 1320])
    return exact(conductivity), exact(4180 * relative_heat * density), exact(density)


def widths(mix):
    return np.subtract(mix.high, mix.low)


def test_the_matrix_is_as_ill_conditioned_as_the_report_says():
    """It prints 17.49 for the 2-norm condition number, which is 17.36."""
    assert np.linalg.cond(MATRIX) == pytest.approx(17.36, abs=0.005)


@pytest.mark.parametrize("name", ["beef", "cod", "mackerel", "ground-pork"])
def test_water_reads_high_on_meat_through_the_matrix_itself(name):
    """Given a handbook food's true shares, Eq. 24 has it conduct 10 to 25 % too little."""
    water, fat, protein = HANDBOOK[name]
    food = find_food(name).properties(20.0)
    conductivity = np.dot(MATRIX[2], [water, fat, protein]) / (water + fat + protein)
    assert 0.75 < conductivity / food.conductivity_w_per_m_k < 0.9


@pytest.mark.parametrize("shares", [(0.8, 0.02, 0.18), (0.65, 0.15, 0.2), (0.3, 0.6, 0.1)])
def test_the_reports_model_is_inverted(shares):
    assert from_matrix(*by_the_report(shares)).shares == pytest.approx(shares, abs=0.005)


def test_water_is_surer_than_the_split_and_a_density_narrows_that():
    properties = by_the_report((0.6, 0.2, 0.2))
    thermal, weighed = from_matrix(*properties[:2]), from_matrix(*properties)
    assert thermal.shares[0] == pytest.approx(0.6, abs=0.01)
    assert 1.5 * widths(thermal)[0] < min(widths(thermal)[1:])
    assert all(widths(weighed)[1:] < widths(thermal)[1:] / 2)


@pytest.mark.parametrize(
    ("name", "water"), [("cod", 0.812), ("mackerel", 0.636), ("beef", 0.717), ("cheddar", 0.368)]
)
def test_the_interval_holds_the_water_of_handbook_foods(name, water):
    food = find_food(name).properties(20.0)
    conductivity = food.conductivity_w_per_m_k
    mix = from_matrix(exact(conductivity), exact(conductivity / food.diffusivity_m2_per_s))
    assert mix.low[0] < water < mix.high[0]


def test_ice_and_foam_have_no_composition():
    assert from_matrix(exact(2.2), exact(1.9e6)) is None
    assert from_matrix(exact(0.08), exact(5e5)) is None


@given(st.floats(0.05, 0.9), st.floats(1e6, 5e6), st.none() | st.floats(850, 1400))
def test_everything_stays_in_the_triangle(conductivity, heat_capacity, density):
    mix = from_matrix(exact(conductivity), exact(heat_capacity), density and exact(density))
    if mix:
        assert sum(mix.shares) == pytest.approx(1)
        for low, share, high in zip(mix.low, mix.shares, mix.high, strict=True):
            assert 0 <= low <= share <= high <= 1 + 1e-9
