import copy

import numpy as np
import pytest
from scipy.optimize import brentq

from host.instruments.cooling.teaching.conduction import Pieces, cook_and_cool
from host.instruments.cooling.teaching.fitting import teach
from host.instruments.cooling.teaching.lanes import lane_offsets
from host.instruments.cooling.teaching.regression import fit_regression, leave_out
from host.instruments.cooling.teaching.usual import usual_pieces
from shared_models.errors import InputError
from shared_models.foods import Properties
from shared_models.verdict import Limit
from tests.helpers.teaching import FOOD, patty_examples, patty_set

SPREADS = np.array([1.7, 0.3, 0.02, 0.8, 0.2, 0.35, 0.07, 0.1, 0.06])


def examples(count=None):
    found = patty_examples()
    return found._replace(readings=[copy.copy(each) for each in found.readings[:count]])


def test_plainly_wrong_readings_are_named_and_change_nothing():
    given = examples()
    given.readings[3].probe_c += 14  # The tip came out near the surface.
    given.readings[9].probe_c = 165.0
    given.readings[20].probe_c /= 10
    given.readings[25].probe_c -= 20
    fit = teach(given, FOOD).fit
    asides = {at: row["set_aside"] for at, row in enumerate(fit["readings"]) if row["set_aside"]}
    assert asides.keys() == {3, 9, 20, 25}
    assert ("warmer" in asides[3], "°F" in asides[9], "colder" in asides[25]) == (True,) * 3
    assert fit["u95_k"] == pytest.approx(patty_set().fit["u95_k"], rel=0.2)
    assert any("colder than all the others" in hint for hint in fit["advice"])


def test_few_readings_give_a_wider_interval_and_say_what_to_probe():
    fit = teach(examples(14), FOOD, limit=Limit(65.0, True)).fit
    assert "Probe 26 more pieces" in fit["advice"][0]
    assert any(hint.startswith("Probe cold pieces") for hint in fit["advice"])
    assert patty_set().fit["advice"] == []


def test_too_few_readings_are_refused():
    with pytest.raises(InputError, match="only 11 of 11 readings can be used, and 12 are needed"):
        teach(examples(11), FOOD)


def test_readings_of_other_pieces_give_no_narrow_interval():
    given = examples()
    probes_c = np.random.default_rng(1).permutation([each.probe_c for each in given.readings])
    for reading, probe_c in zip(given.readings, probes_c, strict=True):
        reading.probe_c = probe_c
    fit = teach(given, FOOD).fit
    assert fit["u95_k"] > 1.96 * probes_c.std()
    assert any("explains little" in hint for hint in fit["advice"])


@pytest.mark.parametrize("prior_is_right", [True, False])
def test_intervals_from_left_out_readings_cover_whatever_the_prior(prior_is_right):
    chance, covered = np.random.default_rng(2), []
    for _ in range(15):
        slopes = chance.normal(size=9) / SPREADS
        features = chance.normal(size=(225, 9)) * SPREADS
        readings_c = 75 + features @ slopes + chance.normal(0, 1.2, 225)
        prior = slopes if prior_is_right else -slopes, np.diag((0.1 / SPREADS) ** 2)
        line = fit_regression(features[:25], readings_c[:25], *prior)
        u95_k = leave_out(features[:25], readings_c[:25], *prior).scatter_u95_k
        for own, reading_c in zip(features[25:], readings_c[25:], strict=True):
            covered.append(abs(line.estimate_c(own) - reading_c) < u95_k * line.spread(own))
    assert 0.94 < np.mean(covered) < 0.995


def test_a_lanes_pixel_offset_is_found_and_its_colder_pieces_stay_colder():
    chance = np.random.default_rng(3)
    features, across_m = chance.normal(size=(120, 9)) * SPREADS, np.tile([0.1, 0.3], 60)
    features[:, 2] /= 4
    features[:, 7] -= 4.6
    features[::2, :3] += [-3.0, 0.0, 0.03]
    near, far = lane_offsets(features, across_m, np.array([0.1, 0.3])).across
    assert (near - far)[[0, 2]] == pytest.approx([0.0, 0.03], abs=0.006)


def test_a_folded_piece_among_the_taught_does_not_become_usual():
    features = np.random.default_rng(4).normal(size=(60, 9)) * SPREADS
    features[45:, 0] -= 5  # The oven was turned down.
    features[[7, 30], 3] += 7
    assert np.flatnonzero(usual_pieces(features).is_odd).tolist() == [7, 30]


def test_a_wide_flat_piece_heats_as_the_slabs_series_says():
    """Carslaw and Jaeger's first term. The oven is so mild that its radiation is linear."""
    thickness_m = np.pad(np.full((1, 5, 5), 0.02), ((0, 0), (1, 1), (1, 1)))
    settings = (0.05, 50.0, 0.0, 52.0, 0.0, 30.0, 900.0, 20.0, 10.0)
    cell_m, *rest = (np.full((1, 1, 1), each, np.float32) for each in settings)
    pieces = Pieces(cell_m, thickness_m.astype(np.float32), *rest)
    history = cook_and_cool(pieces, Properties(0.5, 1000.0, 3600.0), 50.0)
    biot = (30 + 4 * 0.95 * 5.67e-8 * 324.5**3) * 0.01 / 0.5
    root = brentq(lambda x: x * np.tan(x) - biot, 0.1, 1.5)
    left = 4 * np.sin(root) / (2 * root + np.sin(2 * root)) * np.exp(-(root**2) * 1.25)
    assert (52 - history.cold_spot_c[0, 0]) / 2 == pytest.approx(left, rel=0.03)
