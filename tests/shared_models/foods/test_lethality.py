import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import trapezoid

from shared_models.errors import InputError
from shared_models.foods import log_reduction
from shared_models.foods.lethality import ORGANISMS


@pytest.mark.parametrize(
    ("fahrenheit", "hold_s"),
    [(131, 97 * 60), (150, 72), (136, 81.4 * 60), (140, 35 * 60), (155, 72), (160, 25.6)],
)
def test_salmonella_dies_no_faster_than_in_the_fsis_7_log_tables(fahrenheit, hold_s):
    celsius = (fahrenheit - 32) / 1.8
    assert 1.5 < log_reduction("salmonella", [0, hold_s], [celsius] * 2) <= 7


@pytest.mark.parametrize(("celsius", "hold_s"), [(60, 2700), (65, 600), (75, 30), (80, 6)])
def test_the_uk_equivalents_give_6_log_of_listeria(celsius, hold_s):
    assert 6 <= log_reduction("listeria", [0, hold_s], [celsius] * 2) < 7


@given(st.lists(st.floats(45, 90), min_size=2, max_size=6))
def test_matches_a_fine_quadrature(temperatures_c):
    times_s = [10.0 * i for i in range(len(temperatures_c))]
    fine_s = np.linspace(0, times_s[-1], 50_001)
    fine_c = np.interp(fine_s, times_s, temperatures_c)
    expected = trapezoid((fine_c >= 54.4) * 10 ** ((fine_c - 70) / 7.5) / 20, fine_s)
    reduction = log_reduction("listeria", times_s, temperatures_c)
    assert reduction == pytest.approx(expected, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("organism", ORGANISMS)
def test_extremes(organism):
    assert log_reduction(organism, [0, 1e6], [40, 54]) == 0
    assert log_reduction(organism, [0, 1, 2], [80, math.nan, 80]) == 0
    assert 100 < log_reduction(organism, [0, 1], [70, 1e9]) < 1e30


def test_an_unknown_organism_is_refused():
    with pytest.raises(InputError, match="salmonella, listeria"):
        log_reduction("yeast", [], [])
