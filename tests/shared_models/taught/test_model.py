import copy
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared_models.checks import check_values
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.taught.model import Model
from shared_models.taught.novelty import Changes, Novelty
from tests.helpers.teaching import patty_set

BELT_C = 20.0  # No warmer than the taught one.


def usual_features(count, seed):
    values = patty_set().values["taught"]
    covariance = np.linalg.inv(values["precision"])
    return np.random.default_rng(seed).multivariate_normal(values["usual"], covariance, count)


def test_usual_pieces_are_seldom_withheld():
    novelty = Novelty(Model(patty_set()))
    assert sum(bool(novelty.see(own, BELT_C)) for own in usual_features(2000, 1).tolist()) < 10


def test_one_wild_piece_is_no_changed_line_and_a_line_must_settle_before_it_passes():
    novelty, features = Novelty(Model(patty_set())), usual_features(60, 2)
    features[5, 0] -= 60
    features[20:32, 0] -= 18
    said = [novelty.see(own, BELT_C) for own in features.tolist()]
    assert [at for at in range(20) if said[at]] == [5]
    assert "unlike the taught ones: the surface is" in said[5]
    assert all("K colder" in reason for reason in said[20:40])
    assert not any(said[48:])


def test_a_line_that_wavers_is_told_of_once():
    changes = Changes()
    told = [changes.news("weak air" if at % 20 < 5 else "", at) for at in range(105)]
    assert [at for at, news in enumerate(told) if news] == [0]
    assert changes.news("a draught", 130) == "a draught"


@given(st.data())
def test_a_damaged_set_is_refused_or_gives_finite_answers(data):
    values = copy.deepcopy(patty_set().values)
    wrong = st.none() | st.floats() | st.text(max_size=3) | st.lists(st.floats(), max_size=9)
    values["taught"][data.draw(st.sampled_from(sorted(values["taught"])))] = data.draw(wrong)
    try:
        checked = check_values(CoefficientSet("cooling", 1, values))
    except InputError:
        return
    assert checked["reached_c"] < checked["upper_reached_c"] < 1e4


def test_micropython_computes_the_same_check_values(micropython, tmp_path):
    taught = CoefficientSet("cooling", 1, patty_set().values)
    (tmp_path / "set.json").write_text(json.dumps(taught.as_dict()))
    printed = micropython(
        "import json\n"
        "from shared_models.coefficients import CoefficientSet\n"
        "from shared_models.taught import novelty, result\n"
        f"taught = CoefficientSet.parse(open('{tmp_path}/set.json').read())\n"
        "print(json.dumps(novelty.Model(taught).check_values()))"
    )
    assert json.loads(printed) == pytest.approx(check_values(taught))
