import importlib

import pytest

from hardware.simulated.slab import LEAN_MEAT, Slab, solid
from tests.validation import cooling, page, tally
from tests.validation.__main__ import METHODS, main
from tests.validation.packs import frozen_pack
from tests.validation.study import BEYOND, Answer, Case, Row


@pytest.mark.parametrize("method", METHODS)
def test_a_tiny_study_makes_its_section(method):
    study = importlib.import_module(f"tests.validation.{method}").STUDY
    setup = study.setups[0]
    setup = setup._replace(beyond=setup.beyond[:1], extremes=setup.extremes[:1])
    study = study._replace(setups=(setup,))
    setups = tally.run(study, most_cases=1)
    first = setups[setup.name][0]["ours"]["quantities"][0]
    assert first["rms"] < 2 * first["half_width"]
    text = page.render([(study, setups)])
    assert all(f"| {row['label']} |" in text for row in setups[setup.name])


def test_the_study_finds_the_unsafe_passes_of_a_stopped_fan():
    row = Row(BEYOND, "", "h", -0.5)
    found = tally.run_row(cooling.STUDY, cooling.STUDY.setups[0], row, 12)
    assert found["ours"]["unsafe_passes"] > 0
    assert found == tally.run_row(cooling.STUDY, cooling.STUDY.setups[0], row, 12)


def test_each_outcome_is_counted_once():
    found = tally.tally(
        [
            Case(Answer("pass", (7.0,), (3.0,)), None, -2.0),
            Case(Answer("pass", (1.0,), (2.0,)), None, 4.0),
            Case(Answer("fail", (-5.0,), (1.0,)), None, 1.0),
            Case(Answer("uncertain", (None,), (None,)), None, 1.0),
            Case(Answer("uncertain", (None,), (None,)), None, -1.0),
        ]
    )
    assert (found["cases"], found["unsafe"], found["paper"]) == (5, 2, None)
    assert found["ours"] == {
        "unsafe_passes": 1,
        "worst_pass_k": 2.0,
        "safe_uncertain": 1,
        "safe_failed": 1,
        "confidently_wrong": 1,
        "quantities": [{"figures": 3, "bias": 1.0, "rms": 5.0, "half_width": 2.0, "covered": 1}],
    }


def test_a_frozen_slab_is_the_benchs_own():
    pack, took_s = frozen_pack(LEAN_MEAT, "slab", 0.06, -35.0, 40.0, -18.0)
    slab = Slab(LEAN_MEAT, 0.06, 5.0).expose(-35.0, 40.0, took_s)
    assert pack.core_c == pytest.approx(-18.0, abs=0.01)
    assert slab.profile_c == pytest.approx(pack.profile_c, abs=1.0)


@pytest.mark.parametrize(("shape", "dimensions"), [("cylinder", 2), ("sphere", 3)])
def test_a_round_pack_that_conducts_well_cools_as_one_lump(shape, dimensions):
    _, took_s = frozen_pack(solid(100.0, 2e4), shape, 0.06, -35.0, 10.0, -15.0)
    half_life_s = 0.6931 * 4e6 * 0.03 / dimensions / 10.0
    assert took_s == pytest.approx(half_life_s, rel=0.01)


def test_an_unknown_name_is_refused():
    with pytest.raises(SystemExit, match="no method oven"):
        main(["station", "oven"])
