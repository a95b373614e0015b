"""The whole path from frames to items, against the finite-volume conveyor's true answers."""

import json
import math
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hardware.interfaces import Frame
from hardware.simulated.camera import Dropout, Hand, Shutter, Steam
from hardware.simulated.conveyor import Motion
from shared_models.errors import InputError
from tests.helpers.belts import COARSE, FINE, SIZE_M, SPEED_M_PER_S, belt_for, film, replay, sausage

LANES = [sausage(0.04, 2, 79.0), sausage(0.123, 5, 62.0), sausage(0.207, 8, 78.0)]
TRAY = [sausage(0.06, -4, 80.0, along_m=0.12), sausage(0.16, -4, 60.0, along_m=0.25)]


def pair_up(truths, found, within_s=1.0):
    """Each true item with its one report, none of them an unsafe pass."""
    assert len(found) == len(truths), [item.as_dict() for item in found]
    pairs = []
    for truth in truths:
        (item,) = [
            item
            for item in found
            if abs(item.across_m - truth.across_m) < 0.012
            and abs(item.left_oven_s - truth.left_oven_s) < within_s
        ]
        assert truth.core_c >= 71 or item.result.verdict != "pass"
        pairs.append((truth, item))
    return pairs


def assert_right(truths, found, within_k=1.5):
    for truth, item in pair_up(truths, found):
        assert item.result.verdict == ("pass" if truth.core_c > 71 else "fail"), item.result.reasons
        assert item.result.core_c == pytest.approx(truth.core_c, abs=within_k)


def assert_doubted(item, words):
    assert item.result.verdict == "uncertain"
    assert words in " ".join(item.result.reasons)


def test_a_clean_line_is_decided_rightly():
    items = [*LANES, sausage(0.04, 17, 45.0), sausage(0.123, 19, 85.0), sausage(0.207, 22, 20.0)]
    found = replay(belt_for(), film(items, 80))
    assert_right(items, found)
    for truth, item in pair_up(items, found, within_s=0.2):
        assert item.length_m == pytest.approx(0.09, abs=0.003)
        assert item.middle_travel_m == pytest.approx(truth.left_oven_s * SPEED_M_PER_S, abs=0.002)
        assert item.as_dict()["measured_size_m"] is None
        json.dumps(item.as_dict(), allow_nan=False)


@pytest.mark.parametrize(("speed", "length_m"), [(0.008, 0.04), (0.008, 0.5), (0.02, 0.09)])
def test_an_item_is_reported_before_its_tail_leaves(speed, length_m):
    item = sausage(0.1, length_m / speed, 80.0, length_m)
    gone_s = item.left_oven_s + (0.37 + length_m / 2) / speed
    belt = belt_for(belt_speed=speed, item_length=length_m)
    frames = film([item], gone_s, motion=Motion(speed))
    assert_right([item], [found for frame in frames for found in belt.see(frame)], within_k=2.5)
    assert belt.finish() == []


def test_a_fine_picture_measures_each_item():
    items = [sausage(0.05, 0, 79.0, size_m=0.032), sausage(0.15, 0, 62.0, size_m=0.042)]
    found = replay(belt_for(FINE), film(items, 50, FINE._replace(fps=2.0)))
    assert_right(items, found)
    for truth, item in pair_up(items, found):
        assert item.measured_size_m == pytest.approx(truth.size_m, abs=0.0006)


@pytest.mark.parametrize(("shape", "width_m", "length_m"), [("slab", 0.095, 0.1), ("sphere", 0, 0)])
def test_other_shapes(shape, width_m, length_m):
    items = [
        sausage(across_m, 3, core_c, length_m or 0.05, 0.05, width_m=width_m or None)
        for across_m, core_c in ((0.06, 84.0), (0.18, 55.0))
    ]
    belt = belt_for(line={"shape": shape, "size": 0.05})
    assert_right(items, replay(belt, film(items, 60, shape=shape)), within_k=2.5)


def test_a_sausage_lying_across_the_belt_is_one_item():
    item = sausage(0.12, 3, 80.0, SIZE_M, width_m=0.12)
    assert_right([item], replay(belt_for(), film([item], 60)), within_k=2.0)


def test_emissivity_and_reflection_are_corrected():
    frames = film(LANES, 60, COARSE._replace(emissivity=0.95, reflected_c=45.0))
    assert_right(LANES, replay(belt_for(camera_emissivity=1, reflected=45), frames))


@pytest.mark.parametrize("dead_c", [math.nan, -273.15, math.inf, 1e300, 30.0, 120.0])
def test_dead_pixels_in_the_lanes_change_nothing(dead_c):
    dead = [3 * 32 + 9, 4 * 32 + 9, 12 * 32 + 20, 12 * 32 + 21, 20 * 32, 21 * 32 + 31, 7 * 32 + 5]
    frames = film(LANES, 60, COARSE._replace(dead_pixels=dead, dead_c=dead_c))
    assert_right(LANES, replay(belt_for(), frames))


def test_a_pixel_is_left_out_just_while_it_gives_no_reading():
    items, optics = [sausage(0.125, 3, 80.0)], COARSE._replace(noise_k=0.01, offsets_k=0.0)
    frames = film(items, 60, optics)
    (sound,) = replay(belt_for(), frames)
    for index, frame in enumerate(frames):  # Its three inner rows fail in turn.
        frame.pixels_c[(11 + index % 3) * 32 + 15] = math.nan
    (item,) = replay(belt_for(), frames)
    assert item.ages_s == pytest.approx(sound.ages_s, abs=0.02)
    assert item.surface_c == pytest.approx(sound.surface_c, abs=0.05)


def test_exit_times_and_the_odometer_survive_a_stop():
    motion = Motion(SPEED_M_PER_S, [(25, 45)])
    items = [*LANES, sausage(0.04, 21, 63.0), sausage(0.123, 55, 80.0)]
    belt, found, health = belt_for(), [], {}
    for frame in film(items, 110, motion=motion):
        found += belt.see(frame)
        health[frame.time_s] = belt.health()
        assert belt.position().travel_m == pytest.approx(motion.travel_m(frame.time_s), abs=0.006)
    assert_right(items, found)
    assert (health[20], health[35], health[50]) == ("ok", "the belt has stopped", "ok")


def test_an_item_that_stood_in_the_exit_is_doubted():
    items = [*LANES, sausage(0.04, 24.5, 80.0)]
    frames = film(items, 100, motion=Motion(SPEED_M_PER_S, [(25, 45)]))
    assert_doubted(pair_up(items, replay(belt_for(), frames))[-1][1], "stopped")


def test_items_on_a_belt_that_stood_before_the_first_frame_are_doubted():
    frames = film(LANES, 90, motion=Motion(SPEED_M_PER_S, [(20, 50)]))
    found = replay(belt_for(), frames[4 * 45 :])
    assert len(found) == 3
    for item in found:
        assert_doubted(item, "stopped")


def test_a_stop_shows_even_when_only_a_head_has_entered():
    frames = film([sausage(0.1, 6, 62.0)], 90, motion=Motion(SPEED_M_PER_S, [(8.2, 30)]))
    (item,) = replay(belt_for(), frames)
    assert_doubted(item, "stopped")


@pytest.mark.parametrize("stop_s", [15, 30, 60])
def test_a_stop_while_the_picture_is_empty_passes_nothing_undercooked(stop_s):
    optics = COARSE._replace(oven_distance_m=0.15, fps=2.0)
    items = [sausage(0.04, 5, 69.5), sausage(0.123, 5, 67.0)]
    frames = film(items, 70 + stop_s, optics, motion=Motion(SPEED_M_PER_S, [(16, 16 + stop_s)]))
    found = replay(belt_for(optics), frames)
    assert len(found) == 2
    assert "pass" not in [item.result.verdict for item in found]
    assert_doubted(min(found, key=lambda item: item.across_m), "stopped unseen")


def test_a_well_cooked_item_passes_after_a_long_empty_spell():
    items = [sausage(0.04, 100, 80.0)]
    assert_right(items, replay(belt_for(), film(items, 155, COARSE._replace(fps=2.0))))


def test_on_a_live_belt_what_is_out_at_the_start_may_be_older():
    optics = COARSE._replace(oven_distance_m=0.15, fps=2.0)
    items = [sausage(0.04, -23, 74.5), sausage(0.123, 2, 74.5)]
    belt = belt_for(optics)
    belt.join_late()
    (_, early), watched = pair_up(items, replay(belt, film(items, 70, optics)))
    assert_doubted(early, "stopped unseen")
    assert watched[1].result.verdict == "pass"


def test_a_narrow_item_uses_several_rows_to_average_the_pixels_errors():
    items = [sausage(0.045, 3, 80.0), sausage(0.1225, 3, 80.0)]
    frames = film(items, 55, COARSE._replace(noise_k=0.01, offsets_k=0.0, blur_pixels=0.3))
    for frame in frames:  # Opposite errors in two rows, the second of them 1.1 pixels inside.
        for column in (0, 1, 30, 31):
            frame.pixels_c[12 * 32 + column] += 0.3 if column < 2 else -0.3
            frame.pixels_c[11 * 32 + column] -= 0.3 if column < 2 else -0.3
    assert_right(items, replay(belt_for(), frames), within_k=0.3)


def test_an_item_half_in_view_through_a_long_stop_stays_one():
    items = [sausage(0.04, 3, 80.0), sausage(0.123, 20, 80.0)]
    frames = film(items, 150, motion=Motion(0.015, [(23.3, 113.3)]))
    pair_up(items, replay(belt_for(belt_speed=0.015), frames))


def test_a_long_stop_loses_no_item_and_takes_no_memory():
    optics = COARSE._replace(fps=1.0)
    frames = film(LANES, 1250, optics, motion=Motion(SPEED_M_PER_S, [(25, 1200)]))
    belt = belt_for()
    found = [item for frame in frames[:200] for item in belt.see(frame)]
    tracemalloc.start()
    found += [item for frame in frames[200:500] for item in belt.see(frame)]
    grown = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert grown < 100_000  # Those frames alone would take 900 kB.
    pair_up(LANES, found + replay(belt, frames[500:]))


def test_an_empty_belt_is_remembered_for_less_than_one_picture_length():
    crossing_s = COARSE.columns * COARSE.pixel_m / SPEED_M_PER_S
    frames, belt = film([], 2 * crossing_s), belt_for()
    tracemalloc.start()
    assert not [item for frame in frames for item in belt.see(frame)]
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    picture_bytes = 4 * COARSE.rows * COARSE.columns + 600  # Its pixels, and what holds them.
    assert held < crossing_s * COARSE.fps * picture_bytes


@pytest.mark.parametrize("speed", [0.005, 0.012])
def test_a_wrong_speed_setting_is_noticed(speed):
    for item in (found := replay(belt_for(belt_speed=speed), film(LANES, 60))):
        assert_doubted(item, "set speed")
    assert len(found) == 3


def test_a_camera_turned_the_wrong_way_passes_nothing():
    belt = belt_for()
    frames = [Frame(time_s, pixels_c[::-1]) for time_s, pixels_c in film(LANES, 40)]
    assert "pass" not in [item.result.verdict for item in replay(belt, frames)]
    assert "wrong way" in belt.health()


@pytest.mark.parametrize(
    ("second", "view"),
    [
        (sausage(0.1 + SIZE_M, 3, 60.0), {}),
        (sausage(0.1 + SIZE_M, 7, 80.0), {}),
        (sausage(0.1 + SIZE_M, 3, 30.0), {}),
        (sausage(0.1, 14.25, 66.0), {}),
        (sausage(0.1, 14.25, 80.0), {"item_length": "90mm"}),
    ],
)
def test_touching_items_are_each_reported_and_doubted(second, view):
    items = [sausage(0.1, 3, 80.0), second]
    for _, item in pair_up(items, replay(belt_for(**view), film(items, 70))):
        assert_doubted(item, "touches")


def test_items_a_pixel_or_two_apart_do_not_touch():
    items = [sausage(0.1, 3, 80.0), sausage(0.152, 3, 55.0), sausage(0.1, 16, 60.0)]
    assert_right(items, replay(belt_for(), film(items, 70)))


def test_an_endless_strand_is_reported_in_doubted_lengths():
    belt = belt_for()
    frames = film([sausage(0.1, 130, 80.0, 2.0)], 220, COARSE._replace(fps=2.0))
    found = [item for frame in frames for item in belt.see(frame)]
    assert len(found) == 2
    assert_doubted(found[0], "No end")


@pytest.mark.parametrize(
    "event", [Hand(25, 27, 0.15, 0.16), Hand(15, 30, 0.15, 0.16), Steam(20, 26), Steam(9, 45, 0.2)]
)
def test_a_hand_or_steam_makes_doubt_but_no_items(event):
    pairs = pair_up(LANES, replay(belt_for(), film(LANES, 60, events=[event])))
    assert_doubted(pairs[0][1], "hand or steam")
    if isinstance(event, Hand):  # It does not reach the last lane.
        assert_right([pairs[2][0]], [pairs[2][1]])


def test_a_hand_over_an_empty_belt_is_no_item():
    belt = belt_for()
    assert replay(belt, film([], 60, events=[Hand(10, 14, 0.1, 0.2)])) == []
    assert belt.position().travel_m == pytest.approx(60 * SPEED_M_PER_S)


@pytest.mark.parametrize("step_k", [-1.0, -0.4, 0.4, 1.0])
def test_a_small_shutter_step_is_taken_out(step_k):
    frames = film(LANES, 60, events=[Shutter(28, 29, step_k)])
    assert_right(LANES, replay(belt_for(), frames), within_k=1.5 + max(-step_k, 0))


def test_a_large_shutter_step_is_doubted():
    frames = film(LANES, 60, events=[Shutter(28, 29, 3.0)])
    for _, item in pair_up(LANES, replay(belt_for(), frames)):
        assert_doubted(item, "shutter")


def test_dropped_frames_are_bridged():
    frames = film(LANES, 60, events=[Dropout(14, 15), Dropout(25, 31)])
    assert_right(LANES, replay(belt_for(), frames))


def test_a_stop_among_dropped_frames_is_caught_up_with():
    motion = Motion(SPEED_M_PER_S, [(26, 31)])
    frames = film(LANES, 70, events=[Dropout(25, 32)], motion=motion)
    pair_up(LANES, replay(belt_for(), frames))


def test_items_glimpsed_before_a_long_gap_are_still_reported():
    items = [*LANES, *(item._replace(left_oven_s=item.left_oven_s + 30) for item in LANES)]
    pair_up(items, replay(belt_for(), film(items, 95, events=[Dropout(23, 63)])))


def test_a_gap_in_a_regular_stream_does_not_slip_a_pitch():
    items = [sausage(0.1, time_s, 80.0) for time_s in range(2, 70, 15)]
    pair_up(items, replay(belt_for(), film(items, 115, events=[Dropout(50, 68)])))


def test_a_stop_hidden_in_a_long_gap_cannot_make_an_old_item_pass():
    items = [sausage(0.1, 17, 66.0), sausage(0.1, 24, 66.0, 0.06)]
    frames = film(items, 90, events=[Dropout(24.5, 45.5)], motion=Motion(0.015, [(25.5, 44)]))
    verdicts = [item.result.verdict for item in replay(belt_for(belt_speed=0.015), frames)]
    assert len(verdicts) >= 2
    assert set(verdicts) == {"uncertain"}


def test_items_cut_off_by_the_recording_are_doubted():
    items = [sausage(0.05, -45, 80.0), sausage(0.15, 12, 80.0)]
    found = replay(belt_for(), film(items, 20))
    assert len(found) == 2
    for item in found:
        assert_doubted(item, "Only part")


@pytest.mark.parametrize(
    ("item", "words"),
    [
        (sausage(0.1, 3, 80.0, size_m=0.05), "looks 50 mm"),
        (sausage(0.005, 3, 80.0), "outside the picture"),
        (sausage(0.1, 3, 80.0, size_m=0.022), "three pixels"),
    ],
)
def test_an_item_that_cannot_be_measured_is_doubted(item, words):
    (found,) = replay(belt_for(), film([item], 60))
    assert_doubted(found, words)


def test_a_still_tray_reports_each_item_once():
    belt = belt_for(belt_speed=0, tray_delay=4)
    frames = film(TRAY, 100, motion=Motion(0), events=[Hand(70, 80, 0.07, 0.2)])
    assert_right(TRAY, [item for frame in frames for item in belt.see(frame)])
    assert belt.finish() == []


def test_a_tray_is_timed_from_its_arrival_and_can_be_changed():
    optics = COARSE._replace(fps=2.0)
    tray, empty = film(TRAY, 40, optics, motion=Motion(0)), film([], 4.5, optics)
    pictures = [frame.pixels_c for frame in empty + tray + empty + tray]
    frames = [Frame(index / 2, pixels_c) for index, pixels_c in enumerate(pictures)]
    truths = [item._replace(left_oven_s=time_s) for time_s in (1.0, 46.5) for item in TRAY]
    assert_right(truths, replay(belt_for(belt_speed=0, tray_delay=4), frames), within_k=2.0)


def test_a_tray_swapped_during_a_gap_in_the_frames_is_reported_too():
    tray = film(TRAY, 70, COARSE._replace(fps=2.0), motion=Motion(0))
    frames = tray + [Frame(time_s + 80, pixels_c) for time_s, pixels_c in tray]
    found = replay(belt_for(belt_speed=0, tray_delay=4), frames)
    assert len(found) == 4
    for item in found[2:]:
        assert_doubted(item, "age is unknown")


def test_health_names_a_camera_that_fails():
    belt = belt_for()
    good = film([], 1)
    replay(belt, good)
    for frame, words in [
        (Frame(9.0, good[-1].pixels_c), "frozen"),
        (Frame(9.0, [math.nan] * 768), "no reading"),
        (Frame(9.0, [20.0] * 5), "not 768"),
        (Frame(0.0, good[0].pixels_c), "does not advance"),
        (Frame(9.0, good[0].pixels_c), "ok"),
    ]:
        assert belt.see(frame) == []
        assert words in belt.health()


@pytest.mark.parametrize(
    ("view", "words"),
    [
        ({"oven_distance": None}, "oven_distance is missing"),
        ({"belt_speed": 0}, "tray_delay is missing"),
        ({"tray_delay": 3}, "for a still tray"),
        ({"belt_speed": "0.01mm/s"}, "too slow"),
        ({"reflected": 30}, "needs camera_emissivity"),
        ({"pixel": 10}, "pixel: 10 m is outside"),
    ],
)
def test_an_impossible_view_is_refused(view, words):
    with pytest.raises(InputError, match=words):
        belt_for(**view)


@settings(max_examples=25)
@given(st.randoms(use_true_random=True), st.sampled_from([0, 0.008, 0.2]))
def test_random_patches_never_raise_or_pass(chance, speed):
    optics = COARSE._replace(rows=10, columns=12)
    belt = belt_for(optics, belt_speed=speed, tray_delay=None if speed else 1)
    frames, time_s = [], 0.0
    for _ in range(40):
        time_s += chance.choice([0.1, 0.25, 0.25, 1.0, 30.0])
        pixels_c = [chance.choice([20, 20, 60, 90]) + chance.random() for _ in range(120)]
        frames.append(Frame(time_s, pixels_c))
    for item in replay(belt, frames):
        assert item.result.verdict != "pass"
        json.dumps(item.as_dict(), allow_nan=False)
