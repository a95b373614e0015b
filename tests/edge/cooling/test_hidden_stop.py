"""An item that is older than believed reads warm, so its pass must be withdrawn."""

import random
from functools import partial

import pytest

from edge.cooling.judging.hidden_stop import could_be_older
from hardware.simulated.cooling import cook_and_cool
from shared_models.cooling import Estimator, read_line
from tests.helpers.cooling_records import CHORIZO, settings_of

THIN = CHORIZO._replace(shape="slab", size_m=0.005, oven_c=200.0)
AGES_S = [8 + step / 4 for step in range(240)]


def passes_kept(product, core_c, stop_s, tries=10):
    """Of as many noisy curves: how many pass, and how many still do after the check."""
    estimator = Estimator(read_line(settings_of(product, h_u95=0.03, sensor_u95=0.2)))
    history, noise = cook_and_cool(product, core_c, 150), random.Random(0)
    passed = kept = 0
    for _ in range(tries):
        surface_c = [noise.gauss(history.surface_c(age_s + stop_s), 0.25) for age_s in AGES_S]
        estimate = partial(estimator.estimate, surface_c=surface_c)
        result = estimate(AGES_S)
        if result.verdict == "pass":
            passed += 1
            kept += not could_be_older(result, estimate, AGES_S, surface_c, 200.0)
    return passed, kept


@pytest.mark.parametrize(("product", "stop_s"), [(THIN, 12), (CHORIZO, 10)])
def test_an_undercooked_item_that_stood_unseen_loses_its_pass(product, stop_s):
    passed, kept = passes_kept(product, 69.5, stop_s)
    assert passed >= 5
    assert kept <= 1


def test_a_young_curve_rules_out_the_stop_that_would_matter():
    assert passes_kept(CHORIZO, 90.0, 0, tries=4) == (4, 4)
