"""Curves with the flaws of real ones, and items that have rested, from the finite-volume bench."""

import json
import random
from functools import cache

import numpy as np
import pytest

from hardware.simulated.cooling import Product, cook_and_cool
from shared_models.cooling import Estimator, read_line
from tests.helpers.cooling_records import CHORIZO, settings_of, surface_curve, wander

ROAST = Product("sphere", 0.09, 0.45, 1050, 3400, 20, 10, 0.95, oven_c=140, oven_h_w_per_m2_k=20)
PATTY = Product("slab", 0.012, 0.42, 1050, 3400, 15, 14, 0.95, 0.05, oven_c=160)
AGES_S, CLEAN_C = map(np.array, surface_curve(CHORIZO, 70.0))


@cache
def exact_line():
    """Told so exactly that little but the curve's own flaws can widen the interval."""
    line = read_line(settings_of(CHORIZO, h_u95=0, size_u95=0, sensor_u95=0, ambient_u95=0))
    line.tolerance.covariance, line.tolerance.profile = [[0.0] * 5] * 5, 0.0
    return Estimator(line)


def estimate(surface_c):
    return exact_line().estimate(AGES_S.tolist(), surface_c.tolist())


@pytest.mark.parametrize(("deviation_k", "widest_k"), [(0.03, 1.5), (0.15, 5.0), (0.4, 15.0)])
def test_a_wandering_sensor_widens_the_interval_by_what_it_could_do(deviation_k, widest_k):
    chance = random.Random(deviation_k)
    results = [
        estimate(CLEAN_C + wander(chance, 180, deviation_k, 32) + wander(chance, 180, 0.05, 0.01))
        for _ in range(60)
    ]
    assert sum(abs(each.core_c - 70.0) <= each.core_u95_k for each in results) >= 54
    assert np.median([each.core_u95_k for each in results]) < widest_k


def test_a_slight_misfit_does_not_cost_a_hot_item_its_pass():
    ages_s, surface_c = map(np.array, surface_curve(CHORIZO, 82.0))
    flawed_c = surface_c + 0.12 * np.sin(ages_s / 2)
    result = Estimator(read_line(settings_of(CHORIZO))).estimate(list(ages_s), list(flawed_c))
    assert (result.verdict, result.core_c) == ("pass", pytest.approx(82.0, abs=1))


@pytest.mark.parametrize(
    ("flaw_k", "reason"),
    [
        (0.8 * (AGES_S > 30) + 0.1 * np.sin(AGES_S * 1000), "shape"),
        (-3 * np.exp((8 - AGES_S) / 4), "shape"),
        (6 * np.sin(AGES_S * 1000) ** 3, "noisy"),
    ],
)
def test_a_poor_curve_gets_a_figure_that_covers_and_no_verdict(flaw_k, reason):
    result = estimate(CLEAN_C + flaw_k)
    assert abs(result.core_c - 70.0) < result.core_u95_k
    assert (result.verdict, result.log_reduction) == ("uncertain", None)
    assert reason in result.reasons[-1]


@pytest.mark.parametrize("step_k", [0.1, 0.5, 1.0])
def test_a_coarse_sensor_is_neither_stuck_nor_jumping(step_k):
    result = estimate(np.round(CLEAN_C / step_k) * step_k)
    assert abs(result.core_c - 70.0) < min(result.core_u95_k, 1.0)


def test_a_sensor_that_is_slower_than_its_logger_is_not_stuck():
    held_c = np.interp(3 * np.floor(AGES_S / 3) + 1.4, AGES_S, CLEAN_C)
    assert estimate(held_c).core_c == pytest.approx(70.0, abs=1.0)


def test_a_coarse_sensor_can_still_stick():
    coarse_c = np.round(CLEAN_C, 1)
    coarse_c[120:] = coarse_c[120]
    assert "stuck" in estimate(coarse_c).reasons[0]


def test_a_small_error_in_the_delay_at_the_very_exit_is_no_jump():
    _, surface_c = surface_curve(CHORIZO._replace(wet=0.1), 70.0, 0.4, noise_k=0.05)
    line = read_line(settings_of(CHORIZO._replace(wet=0.1)))
    result = Estimator(line).estimate((AGES_S - 8).tolist(), surface_c)
    assert abs(result.core_c - 70.0) < result.core_u95_k


def rested_record(product, rest_s, duration_s, seed):
    """Times, readings and the true core, with h 5 % off, a wandering sensor and steps of 0.05 K."""
    true = product._replace(h_w_per_m2_k=product.h_w_per_m2_k * (1 + 0.05 * (-1) ** seed))
    history, chance = cook_and_cool(true, 65.0, rest_s + duration_s), random.Random(seed)
    times_s = np.linspace(0, duration_s, 60)
    surface_c = [history.surface_c(rest_s + time_s) for time_s in times_s]
    surface_c += wander(chance, 60, 0.02, 10) + 0.03 * times_s / duration_s
    return times_s.tolist(), (np.round(surface_c * 20) / 20).tolist(), history.core_c(rest_s)


@pytest.mark.parametrize(
    ("product", "rest_s", "duration_s", "within_k", "widest_k"),
    [
        (CHORIZO, 120, 60, 3.0, 9.0),
        (CHORIZO, 900, 60, 1.0, 4.0),
        (CHORIZO, 3600, 60, 1.0, 2.5),
        (PATTY, 200, 60, 1.0, 2.5),
        (ROAST, 600, 300, 8.0, 20.0),
        (ROAST, 3600, 300, 2.5, 8.0),
    ],
)
@pytest.mark.parametrize("seed", [0, 1])
def test_a_rested_item_gets_its_core_at_the_first_reading(
    product, rest_s, duration_s, within_k, widest_k, seed
):
    *record, core_c = rested_record(product, rest_s, duration_s, seed)
    line = read_line(settings_of(product, limit=40, oven=product.oven_c if seed else None))
    result = Estimator(line).estimate(*record)
    assert abs(result.core_c - core_c) < min(within_k, result.core_u95_k)
    assert result.core_u95_k < widest_k
    assert (result.rested, result.verdict, result.log_reduction) == (True, "uncertain", None)
    assert result.peak_core_c >= result.core_c
    assert max(map(abs, result.trace().residuals)) < 0.15


def test_a_fresh_item_that_loses_far_less_than_believed_does_not_pass_as_rested():
    curve = surface_curve(CHORIZO._replace(oven_c=80.0, h_w_per_m2_k=4.0), 68.0, noise_k=0.1)
    result = Estimator(read_line(settings_of(CHORIZO, oven=None))).estimate(*curve)
    assert result.core_c > 71
    assert result.verdict == "uncertain"


def test_micropython_gives_the_same_for_a_rested_item(micropython):
    table, record = settings_of(CHORIZO), rested_record(CHORIZO, 900, 60, 0)[:2]
    record = [[round(value, 2) for value in values[::3]] for values in record]
    printed = micropython(
        "import json\nfrom shared_models.cooling import Estimator, read_line\n"
        f"print(json.dumps(Estimator(read_line({table})).estimate(*{record}).as_dict()))",
        heap_kb=320,
    )
    assert json.loads(printed) == Estimator(read_line(table)).estimate(*record).as_dict()
