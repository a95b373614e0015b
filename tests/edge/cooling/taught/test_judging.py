from functools import cache

import numpy as np
import pytest

from edge.cooling.measuring.curves import HIDDEN
from edge.cooling.measuring.pieces import NOT_WATCHED
from hardware.interfaces import Frame
from hardware.simulated.pieces.run import Run
from shared_models.verdict import Limit
from tests.helpers.teaching import PATTIES, belt_for, judge, paired, patty_set

HOT = {**PATTIES, "seed": 5}
EASY = Limit(60.0, safe_above=True)


@cache
def usual_run():
    return Run({**PATTIES, "seed": 2}, 12)


def test_estimates_hold_on_pieces_that_were_not_taught():
    run = Run({**PATTIES, "seed": 2}, 36)
    pairs, miscounted = paired(run, judge(run, patty_set()))
    true_c = np.array([piece.reached_c(50) for _, piece in pairs])
    reached_c, u95_k = np.array([(i.result.reached_c, i.result.reached_u95_k) for i, _ in pairs]).T
    passed = np.array([item.result.verdict == "pass" for item, _ in pairs])
    assert miscounted == 0
    assert np.mean(np.abs(reached_c - true_c)) < 1.3
    assert np.corrcoef(reached_c, true_c)[0, 1] > 0.6
    assert np.mean(np.abs(reached_c - true_c) < u95_k) > 0.88
    assert true_c[passed].min() > 73
    assert passed[true_c > 78].mean() > 0.7


def test_no_mishap_that_is_cold_passes_and_the_line_is_not_blamed():
    run = Run({**PATTIES, "mishaps": 0.2, "seed": 6}, 30)
    pairs, _ = paired(run, judge(run, patty_set()))
    odd = [item.result for item, piece in pairs if piece.mishap and piece.reached_c(50) < 68]
    assert len(odd) >= 3
    assert all(result.verdict != "pass" for result in odd)
    assert sum(item.result.verdict == "pass" for item, piece in pairs if not piece.mishap) >= 4


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"h": 6}, "more slowly (weaker air"),
        ({"h": 22, "reached": 72}, "faster (a draught"),
        ({"piece": "nugget", "scale": 1}, "times the area"),
    ],
)
def test_a_changed_line_passes_nothing_and_says_what_changed(change, said):
    items = judge(Run(HOT | change, 12), patty_set(), EASY)
    assert not any(item.result.verdict == "pass" or item.result.reached_c for item in items)
    assert items[-1].result.reasons[0].startswith("The line has changed")
    assert said in items[-1].result.reasons[0]


def test_a_hand_over_the_belt_spoils_only_what_it_hid():
    run = usual_run()
    frames_c = run.frames_c.copy()
    frames_c[30:33, :11] = 33 + 0.01 * frames_c[30:33, :11]
    results = [
        (item.across_m < 0.08, item.result) for item in judge(run, patty_set(), EASY, frames_c)
    ]
    assert any(result.reasons == [HIDDEN] for hidden, result in results if hidden)
    assert all(result.verdict == "pass" for hidden, result in results if not hidden)


def test_a_piece_that_was_not_watched_throughout_has_no_estimate():
    run = usual_run()
    frames_c = run.frames_c.copy()
    frames_c[22:44] = frames_c[21]  # The camera freezes for 11 s.
    results = [item.result for item in judge(run, patty_set(), EASY, frames_c)]
    assert any(NOT_WATCHED in result.reasons for result in results)
    assert not any(result.verdict == "pass" for result in results[:4])


def test_a_camera_that_reads_warm_widens_the_interval_by_what_it_adds():
    run = usual_run()
    true, warm = (judge(run, patty_set(), EASY, run.frames_c + off_k) for off_k in (0, 0.8))
    for one, other in zip(true, warm, strict=True):
        if other.result.reached_c:
            added_k = other.result.reached_c - one.result.reached_c
            assert other.result.reached_u95_k**2 - one.result.reached_u95_k**2 > 0.6 * added_k**2


@pytest.mark.parametrize("warm_k", [2.0, 3.5, 6.0])
def test_a_camera_that_reads_far_too_warm_passes_nothing_that_is_short(warm_k):
    run = usual_run()
    limit = Limit(max(piece.reached_c(50) for piece in run.pieces), safe_above=True)
    results = [item.result for item in judge(run, patty_set(), limit, run.frames_c + warm_k)]
    assert "pass" not in {result.verdict for result in results}
    assert ("the bare belt reads 6 K warmer" in results[-1].reasons[0]) == (warm_k == 6)


def test_too_few_frames_are_not_blamed_on_the_belt():
    run = usual_run()
    belt, slow = belt_for(run, patty_set()), zip(run.times_s[::8], run.frames_c[::8], strict=True)
    items = [item for at_s, c in slow for item in belt.see(Frame(at_s, c.ravel().tolist()))]
    assert any("gives 0.25 frames a second" in item.result.reasons[0] for item in items)


@pytest.mark.parametrize("hold_s", [17.0, 50.0])
def test_a_hold_passes_only_where_the_cold_spot_truly_held(hold_s):
    run = usual_run()
    plain, held = (judge(run, patty_set(), Limit(72.0, True, each_s)) for each_s in (0.0, hold_s))
    passed = [piece for item, piece in paired(run, held)[0] if item.result.verdict == "pass"]
    assert all(piece.reached_c(50 - hold_s) > 72 for piece in passed)
    assert len(passed) >= (hold_s < 20)
    assert len(passed) < sum(item.result.verdict == "pass" for item in plain)


def test_a_hold_that_reaches_back_into_the_oven_passes_nothing():
    results = [item.result for item in judge(usual_run(), patty_set(), Limit(50.0, True, 55.0))]
    assert {result.verdict for result in results} == {"uncertain"}
    assert "for 55 s" in results[0].reasons[0]
