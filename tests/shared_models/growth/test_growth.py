import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from shared_models.errors import InputError
from shared_models.growth import find_organism
from shared_models.growth.catalogue import NAMES
from shared_models.growth.colony import ESTIMATE, HIGH, LOW, Colony
from shared_models.growth.curves import GrowthCurve, fujikawa_lag, fujikawa_n
from shared_models.growth.own import read_organisms

LN_10 = math.log(10)
ORGANISMS = {name: find_organism(name) for name in NAMES}
OWN = {
    "source": "Mataragas et al. 2006",
    "food": "ham",
    "unit": "log/day",
    "range_from": 0,
    "range_to": "68F",
    "t_min": -1.03,
    "t_max": 45,
    "b": 0.058,
}


def swing_c(hour):
    return 22 + 10 * math.sin(hour / 1.5)


def rate(hour):
    return (0.0442 * (swing_c(hour) - 5.407)) ** 2


def grown(organism, curve, temperature_c, hours, step_s=30.0):
    colony = Colony(organism, curve, 1)
    for step in range(round(hours * 3600 / step_s)):
        colony.advance(step_s, [temperature_c((step + 0.5) * step_s / 3600)], 0.0)
    return colony.worst(ESTIMATE)


def solved(slopes, start, hours):
    return solve_ivp(slopes, (0, hours), start, "DOP853", rtol=1e-11, atol=1e-14).y[0, -1] / LN_10


@pytest.mark.parametrize("hours", [3, 8, 20, 40])
@pytest.mark.parametrize(("n", "m"), [(4.7, 1.0), (3.0, 0.58)])
def test_new_logistic_model_against_an_ode_solver(hours, n, m):
    def slopes(hour, y):
        ceiling = 1 - math.exp(m * (y[0] - 6 * LN_10))
        return [rate(hour) * ceiling * (1 - ((1 - 1e-6) * math.exp(-y[0])) ** n)]

    curve = GrowthCurve("fujikawa", fujikawa_lag(n), 6.0, m)
    expected = solved(slopes, [0.0], hours)
    assert grown(ORGANISMS["s-aureus"], curve, swing_c, hours) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("hours", [3, 8, 20, 40])
def test_baranyi_against_an_ode_solver(hours):
    def slopes(hour, y):
        return [rate(hour) * y[1] / (1 + y[1]) * (1 - math.exp(y[0]) / 1e6), rate(hour) * y[1]]

    curve = GrowthCurve("baranyi", math.log(1 + 1 / 0.07), 6.0)
    expected = solved(slopes, [0.0, 0.07], hours)
    assert grown(ORGANISMS["s-aureus"], curve, swing_c, hours) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "t_c", "expected"),
    [
        ("s-aureus", 15, 0.180),
        ("s-aureus", 30, 1.18),
        ("listeria", 4, 0.0252),
        ("listeria", 25, 0.419),
        ("salmonella", 40.01, 0.732 * LN_10),
        ("e-coli", 41.3, 2.3),
        ("s-aureus", 2, 0),
        ("listeria", 60, 0),
    ],
)
def test_published_rates(name, t_c, expected):
    assert ORGANISMS[name].rate_per_h(t_c) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("t_c", [4, 10, 16])
def test_listeria_agrees_with_the_study_of_xanthiakos(t_c):
    assert ORGANISMS["listeria"].rate_per_h(t_c) == pytest.approx(
        (0.024 * (t_c + 2.32)) ** 2, rel=0.1
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [("c-perfringens", 1.26), ("c-perfringens-chicken", 0.35), ("c-perfringens-pork", 0.41)],
)
def test_perfringens_during_exponential_cooling(name, expected):
    """The figures were integrated separately, from the same coefficients."""
    organism = ORGANISMS[name]
    curve = GrowthCurve("baranyi", organism.facts["lag"], 9.0)
    growth = grown(organism, curve, lambda hour: 54.4 * (27 / 54.4) ** (hour / 1.5), 1.5, 10.0)
    assert expected - 0.01 < growth < expected + 0.1  # Above 51 °C we err toward growth.


def test_outside_its_range_a_set_errs_toward_growth_and_says_so():
    aureus = ORGANISMS["s-aureus"]
    assert aureus.rate_per_h(8) == aureus.rate_per_h(10) > aureus.slowest(8, 8)
    assert aureus.rate_per_h(42) > aureus.rate_per_h(34) > aureus.slowest(42, 42) > 0
    outside = [aureus.extrapolates(t_c, t_c) for t_c in (4, 8, 20, 40, 60)]
    assert outside == [False, True, False, True, False]


@given(st.sampled_from(NAMES), st.floats(-10, 60), st.floats(0, 20))
def test_the_bounds_hold_every_rate_between(name, low_c, width_k):
    organism = ORGANISMS[name]
    rates = [organism.rate_per_h(t_c) for t_c in np.linspace(low_c, low_c + width_k, 30)]
    assert 0 <= organism.slowest(low_c, low_c + width_k) <= min(rates) + 1e-9
    assert organism.fastest(low_c, low_c + width_k) >= max(rates) * 0.999


@given(st.sampled_from(["baranyi", "fujikawa"]), st.floats(0.01, 13), st.floats(0, 1e6))
def test_a_lag_never_adds_growth_and_nothing_overflows(model, lag, dose):
    without = GrowthCurve("no-lag", lag, 6.0).log_growth(dose)
    assert 0 <= GrowthCurve(model, lag, 6.0).log_growth(dose) <= without + 1e-6 <= 6.001
    assert fujikawa_lag(fujikawa_n(lag)) == pytest.approx(lag, rel=1e-6)


def test_small_steps_are_not_lost_in_single_precision():
    """Each step is 3e-8 of the sum, which single precision would round away."""
    colony = Colony(ORGANISMS["listeria"], GrowthCurve("no-lag", 0.0, 30.0), 1)
    colony.restore([[20.0]] * 3)
    for _ in range(20_000):
        colony.advance(0.1, [4.0], 0.0)
    added = 0.419 * (6.83 / 27.83) ** 2 * 2000 / 3600
    assert colony.doses()[ESTIMATE][0] - 20 == pytest.approx(added, rel=0.01)


def test_the_worst_point_and_the_mean_count():
    colony = Colony(ORGANISMS["s-aureus"], GrowthCurve("no-lag", 0.0, 12.0), 2)
    colony.advance(4 * 3600.0, [2.0, 30.0], 1.0)
    worst = 4 * 1.1816 / LN_10
    assert colony.worst(LOW) < colony.worst(ESTIMATE) < colony.worst(HIGH)
    assert colony.worst(ESTIMATE) == pytest.approx(worst, rel=1e-3)
    assert colony.mean([0.75, 0.25]) == pytest.approx(math.log10(0.75 + 10**worst / 4), rel=1e-3)


def test_an_own_organism_in_its_own_unit():
    organism = find_organism("ham listeria", read_organisms({"Ham Listeria": OWN}))
    assert organism.rate_per_h(10) == pytest.approx((0.058 * 11.03) ** 2 * LN_10 / 24)
    assert not organism.facts["verified"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"unit": None}, "unit is missing"),
        ({"unit": "log/h", "b": 0.58}, "double every"),
        ({"range_to": 50}, "range_to"),
        ({"t_opt": 37}, "give b alone"),
        ({"b": None, "t_opt": 10, "rate_opt": 1}, "upper half"),
        ({"model": "baranyi"}, "needs a lag"),
        ({"q0": 0.1, "n": 3}, "remove one"),
        ({"tmin": 3}, "unknown key"),
    ],
)
def test_a_bad_organism_is_named(change, named):
    with pytest.raises(InputError, match=named):
        read_organisms({"mine": OWN | change})


def test_salmonella_may_grow_down_to_where_it_was_seen_to():
    """That is 5.2 °C, although Oscar's law reaches zero at 5.7 °C."""
    salmonella = find_organism("salmonella")
    assert salmonella.rate_per_h(5.4) == salmonella.rate_per_h(8.0) > 0
    assert salmonella.extrapolates(5.4, 5.4)
    assert salmonella.slowest(5.3, 5.5) == salmonella.rate_per_h(5.1) == 0
