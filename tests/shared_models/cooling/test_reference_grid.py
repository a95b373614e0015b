"""Sharing references between items must cost no accuracy, and leave no trace of other items."""

import math
import random

import pytest

from hardware.simulated.cooling import cook_and_cool
from shared_models.cooling import Estimator, read_line
from shared_models.cooling.curve import SurfaceCurve, Window
from shared_models.cooling.fit import fit_off_grid
from shared_models.cooling.model import CarryOver
from shared_models.cooling.reference_grid import ReferenceGrid
from shared_models.cooling.residuals import Residuals
from shared_models.foods import log_reduction
from tests.helpers.cooling_records import CHORIZO, WET_CHORIZO, settings_of, surface_curve

PRODUCTS = {
    "cylinder": CHORIZO,
    "slab": CHORIZO._replace(shape="slab", size_m=0.015),
    "sphere in a hot oven": CHORIZO._replace(shape="sphere", oven_c=200.0, oven_h_w_per_m2_k=25.0),
    "wet": WET_CHORIZO,
    "gentle oven": CHORIZO._replace(oven_c=90.0),
    "steam": CHORIZO._replace(oven_c=86.0, oven_h_w_per_m2_k=2000.0),
}


def some_item(product, chance, noise_k=0.0):
    """Its size and curve, at any place between the grid's points. Some have a gap."""
    size_m = product.size_m * chance.uniform(0.85, 1.15)
    history = cook_and_cool(product._replace(size_m=size_m), chance.uniform(55, 85), 100)
    lag_s, rate_hz = chance.uniform(2, 20), chance.choice([0.7, 2, 4])
    ages_s = [lag_s + step / rate_hz for step in range(round(chance.uniform(30, 70) * rate_hz))]
    if chance.random() < 0.3:
        ages_s = [age_s for age_s in ages_s if not 10 < age_s - lag_s < 18]
    return size_m, ages_s, [chance.gauss(history.surface_c(age_s), noise_k) for age_s in ages_s]


@pytest.mark.parametrize("name", PRODUCTS)
def test_the_grid_agrees_with_a_fit_that_rounds_nothing(name):
    line, chance = read_line(settings_of(PRODUCTS[name])), random.Random(name)
    grid = ReferenceGrid(line)
    of_core, of_width = (0.1, 0.2) if name == "steam" else (0.02, 0.03)
    for _ in range(30):
        size_m, *samples = some_item(PRODUCTS[name], chance)
        on_grid = grid.fit(size_m, grid.curve(*samples))
        own_curve = SurfaceCurve(*samples, Window(samples[0][0], samples[0][-1], 14))
        fits = on_grid, fit_off_grid(line, size_m, own_curve)
        (shared, interval), (own, exact) = (fit.assess(0.15, 0.04, 0.5) for fit in fits)
        assert shared.core_c == pytest.approx(own.core_c, abs=of_core * exact.u95_k)
        assert shared.peak_c == pytest.approx(own.peak_c, abs=of_core * exact.u95_k)
        assert interval.u95_k == pytest.approx(exact.u95_k, rel=of_width)


def test_a_result_does_not_depend_on_the_items_before_it():
    chance = random.Random(0)
    items = [some_item(CHORIZO, chance, 0.15) for _ in range(110)]  # More than the grid keeps.

    def results(estimator, some):
        return [estimator.estimate(*curve, size_m=size_m).as_dict() for size_m, *curve in some]

    running, new = (Estimator(read_line(settings_of(CHORIZO))) for _ in range(2))
    assert results(running, items) == results(running, items[::-1])[::-1]
    assert results(running, items[-1:]) == results(new, items[-1:])
    running.clear_cache()
    assert results(running, items[:1]) == results(new, items[:1])


@pytest.mark.parametrize("every", [1, 2, 8])
def test_the_noise_is_found_however_few_samples_share_a_bin(every):
    line, chance = read_line(settings_of(WET_CHORIZO)), random.Random(0)
    ages_s, clean_c = (values[::every] for values in surface_curve(WET_CHORIZO, 75.0))
    grid, found_k = ReferenceGrid(line), []
    for _ in range(200):
        curve = grid.curve(ages_s, [chance.gauss(at_c, 0.2) for at_c in clean_c])
        found_k.append(Residuals(grid.fit(line.size_m, curve)).noise_k)
    assert sum(found_k) / len(found_k) == pytest.approx(0.2, rel=0.06)


def test_the_fall_across_a_gap_is_no_jump_but_a_jump_in_it_cannot_pass():
    estimator = Estimator(read_line(settings_of(WET_CHORIZO)))
    whole = zip(*surface_curve(WET_CHORIZO, 75.0, noise_k=0.03), strict=True)
    ages_s, surface_c = zip(*[each for each in whole if not 14 < each[0] < 34], strict=True)
    assert estimator.estimate(ages_s, surface_c).core_c == pytest.approx(75.0, abs=0.5)
    raised_c = [at_c + 4 * (age_s > 14) for age_s, at_c in zip(ages_s, surface_c, strict=True)]
    raised = estimator.estimate(ages_s, raised_c)
    assert (raised.verdict, "shape" in raised.reasons[-1]) == ("uncertain", True)


def test_a_delay_counts_in_full_when_the_curve_starts_at_the_oven():
    """The surface falls as √age there, so the first sample bears most of the error."""
    history = cook_and_cool(CHORIZO, 72.0, 60)
    ages_s, estimator = list(range(46)), Estimator(read_line(settings_of(CHORIZO, lag_u95=0)))
    prompt, late = (
        [history.surface_c(age_s + lag_s) + 0.15 * (-1) ** age_s for age_s in ages_s]
        for lag_s in (0, 0.1)
    )
    narrow, wide = (estimator.estimate(ages_s, prompt, lag_u95_s=u95_s) for u95_s in (0, 0.1))
    moved_k = abs(estimator.estimate(ages_s, late).core_c - narrow.core_c)
    assert math.sqrt(wide.core_u95_k**2 - narrow.core_u95_k**2) == pytest.approx(moved_k, rel=0.15)


@pytest.mark.parametrize("core_c", [72.0, 74.0, 74.5, 75.0, 75.5, 75.9])
def test_the_kill_is_the_items_own_when_its_core_is_nearly_as_hot_as_the_oven(core_c):
    product = CHORIZO._replace(size_m=0.06, oven_c=76.0, oven_h_w_per_m2_k=500.0)
    ages_s, surface_c = surface_curve(product, core_c, noise_k=0.15)
    result = Estimator(read_line(settings_of(product))).estimate(ages_s, surface_c)
    history_s, history_c = CarryOver(result.model(), ages_s[-1]).through(ages_s[-1])
    lower_c = [at_c - result.core_u95_k for at_c in history_c]
    own = log_reduction("salmonella", history_s, lower_c)
    assert result.log_reduction == pytest.approx(own, rel=0.1)
