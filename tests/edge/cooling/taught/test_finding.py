import copy
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import distance_transform_edt

from edge.cooling.belt import Belt, View
from edge.cooling.measuring.surface_map import Cooling, fit_weights
from edge.cooling.tracking.outlines import blobs
from edge.cooling.tracking.parting import AnyOutline, depths
from edge.cooling.tracking.sighting import TOUCHING
from hardware.interfaces import Frame
from hardware.simulated.pieces.run import Run
from shared_models.taught.result import NOT_TAUGHT, Product
from tests.helpers.teaching import LIMIT, PATTIES, judge, paired, patty_set

SMALL = {"rows": 40, "columns": 32}


def disc(x, y, radius, warmth_k=50.0):
    span = range(-30, 60)
    return {(i, j): warmth_k for i in span for j in span if math.hypot(i - x, j - y) <= radius}


@pytest.mark.parametrize(
    ("piece", "belt"),
    [("fillet", "mesh"), ("sausage", "solid"), ("drumstick", "solid"), ("ring", "mesh")],
)
def test_turned_pieces_are_each_found_once_and_pass_nothing_untaught(piece, belt):
    run = Run({"piece": piece, "belt": belt, "gap": 0.012, "seed": 3, **SMALL}, 8)
    items = judge(run, None)
    assert paired(run, items)[1] == 0
    assert {(item.result.verdict, *item.result.reasons) for item in items} == {
        ("uncertain", NOT_TAUGHT)
    }


def test_a_mesh_alone_is_neither_a_piece_nor_a_step_of_the_camera():
    belt, noise = (
        Belt(View(0.0075, 0.02, 0.1), Product(None, LIMIT), 24, 32),
        np.random.default_rng(1),
    )
    rows, columns = np.mgrid[:24, :32]
    for index in range(80):
        mesh_k = 5 * np.sin(rows * 0.9) * np.sin((columns - index * 4 / 3) * 1.3)
        frame = Frame(index / 2, (40 + mesh_k + noise.normal(0, 0.1, rows.shape)).ravel().tolist())
        assert belt.see(frame) == []
    assert abs(belt.surfaces(frame._replace(time_s=40, pixels_c=frame[1][::-1])).shift_k) < 1


def test_touching_pieces_are_parted_and_each_judged_on_its_own_figures():
    run = Run({**PATTIES, "gap": 0, "variation": 0.08, "seed": 4}, 20)
    pairs, miscounted = paired(run, judge(run, patty_set()))
    assert miscounted == 0
    errors = [
        (item.result.reached_c - piece.reached_c(50)) / item.result.reached_u95_k
        for item, piece in pairs
        if item.result.reached_c
    ]
    assert len(errors) >= 5
    assert max(errors) < 1.2


def test_pieces_that_touch_along_much_of_their_edge_never_pass():
    run = Run({**PATTIES, "piece": "sausage", "scale": 1, "gap": 0, "turn": 0, "seed": 1}, 11)
    taught = copy.deepcopy(patty_set())
    taught.values["taught"]["usual"][-2] = math.log(
        np.mean([p.length_m * p.width_m for p in run.pieces])
    )
    results = [item.result for item in judge(run, taught)]
    assert len(results) >= 8
    assert sum(TOUCHING in result.reasons for result in results) > len(results) / 2
    assert not any(result.verdict == "pass" for result in results)


@given(st.floats(4, 9), st.floats(0.85, 1.15), st.floats(0, 2 * math.pi))
def test_two_touching_discs_are_parted_at_their_neck(radius, ratio, angle):
    apart = 0.93 * radius * (1 + ratio)
    one, other = (
        disc(0, 0, radius),
        disc(apart * math.cos(angle), apart * math.sin(angle), radius * ratio),
    )
    (blob,) = blobs(one | other, one)
    parts = AnyOutline(math.pi * radius**2, 2.4).parts(blob)
    assert sorted(map(len, parts)) == pytest.approx(sorted([len(one), len(other)]), rel=0.15)
    assert sum(map(len, parts)) == len(blob)


def test_one_piece_with_a_neck_stays_whole():
    drumstick = disc(0, 0, 6) | disc(11, 0, 3) | {(x, y): 50.0 for x in range(11) for y in (0, 1)}
    assert AnyOutline(len(drumstick) / 1.5, 2.4).parts(drumstick) == [drumstick]


@given(st.sets(st.tuples(st.integers(1, 8), st.integers(1, 8)), min_size=30))
def test_depths_are_within_a_tenth_of_the_true_distances(cells):
    mask = np.zeros((10, 10), bool)
    mask[tuple(np.transpose(list(cells)))] = True
    true = distance_transform_edt(mask)
    assert depths(cells) == pytest.approx({cell: true[cell] for cell in cells}, rel=0.09)


@given(st.lists(st.integers(-20, 20), min_size=5, unique=True), st.randoms())
def test_the_weights_give_the_least_squares_cooling(steps, chance):
    phases, readings_c = np.divide(steps, 20), [chance.uniform(60, 90) for _ in steps]
    fitted = Cooling(*np.dot(fit_weights(phases.tolist()), readings_c))
    assert fitted.at(phases) == pytest.approx(np.polyval(np.polyfit(phases, readings_c, 2), phases))
