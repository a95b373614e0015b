"""Silences add up, and readings that the estimate does not use can rule out a pass."""

import math
import random

import pytest

from hardware.simulated.storage import Portion
from shared_models.holding.cross_checks import take_sample
from shared_models.storage import Estimator, read_item
from tests.helpers.storage_records import exposure, settings_of
from tests.shared_models.holding.test_watch import ITEM, follow, resumed, watching


def hear(watch, minutes, food_c, step_s=60.0, **others_c):
    """Returns the names of the alerts."""
    readings_c, alerts = {"top": food_c, "bottom": food_c} | others_c, []
    for _ in range(round(60 * minutes / step_s)):
        alerts += take_sample(watch, step_s, readings_c)
    return [each.fields["alert"] for each in alerts]


@pytest.mark.parametrize(
    ("lost", "seen", "times", "verdict"),
    [
        (15, 1, 1, "pass"),
        (15, 1, 2, "uncertain"),
        (15, 60, 3, "uncertain"),
        (4, 1, 10, "uncertain"),
        (15, 400, 4, "pass"),
        (1, 1, 200, "pass"),
    ],
)
def test_short_silences_add_up_across_restarts(lost, seen, times, verdict):
    watch = watching()
    hear(watch, 10, 3.0)
    for turn in range(times):
        hear(watch, lost, math.nan)
        hear(watch, seen, 3.0)
        watch = resumed(watch) if turn < 10 else watch
    hear(watch, 5, 3.0)
    assert (watch.verdict(), bool(watch.unseen_s)) == (verdict, verdict != "pass")


@pytest.mark.parametrize(("pace_s", "verdict"), [(60.0, "uncertain"), (900.0, "pass")])
def test_samples_that_never_came_count_against_a_known_pace(pace_s, verdict):
    watch = watching()
    watch.pace_s = pace_s
    hear(watch, 90, 3.0, step_s=900.0)
    assert watch.verdict() == verdict


@pytest.mark.parametrize(
    ("food_c", "beyond", "verdict"),
    [
        (3.0, {"top": math.inf}, "uncertain"),
        (3.0, {"air": math.inf}, "uncertain"),
        (65.0, {"bottom": -math.inf}, "uncertain"),
        (65.0, {"top": math.inf}, "pass"),
        (3.0, {"air": -math.inf}, "pass"),
    ],
)
@pytest.mark.parametrize("minutes_before", [0, 10])
def test_a_reading_out_of_range_is_evidence(food_c, beyond, verdict, minutes_before):
    watch = watching(rule="four-hour")
    alerts = hear(watch, minutes_before, food_c) + hear(watch, 1, food_c, **beyond)
    watch = resumed(watch, rule="four-hour")
    alerts += hear(watch, 10, food_c, air=food_c)
    assert (watch.verdict(), alerts) == (verdict, ["out_of_range"] * (verdict != "pass"))


@pytest.mark.parametrize(
    ("food_c", "others_c", "minutes", "verdict"),
    [
        (2.0, {"air": 24.0}, 15, "uncertain"),
        (2.0, {"air": 8.0}, 60, "uncertain"),
        (2.0, {"tray": 18.0}, 15, "uncertain"),
        (2.0, {"r0_z20": 9.0}, 4, "uncertain"),
        (68.0, {"air": 21.0}, 15, "uncertain"),
        (68.0, {"core": 40.0}, 4, "uncertain"),
        (2.0, {"air": 24.0}, 4, "pass"),
        (1.0, {"air": 4.8}, 300, "pass"),
        (2.0, {"air": -127.0, "core": math.nan}, 60, "pass"),
    ],
)
def test_food_that_does_not_follow_the_other_sensors(food_c, others_c, minutes, verdict):
    watch = watching(ITEM, rule="four-hour")
    alerts = hear(watch, minutes / 2, food_c, 30.0, **others_c)
    watch = resumed(watch, ITEM, rule="four-hour")
    alerts += hear(watch, minutes / 2, food_c, 30.0, **others_c)
    alerts += hear(watch, 30, food_c, **dict.fromkeys(others_c, food_c))
    assert (watch.verdict(), alerts) == (verdict, ["contradicted"] * (verdict != "pass"))


def contradictions(seed):
    """The doubts that true air and tray raise, on a food of which only the size is told."""
    chance = random.Random(seed)
    portion = Portion(
        chance.choice(["cylinder", "slab", "sphere"]),
        size_m=chance.uniform(0.03, 0.12),
        height_m=chance.uniform(0.02, 0.1),
        h_w_per_m2_k=chance.uniform(4, 30),
    )
    start_c, airs_c = chance.choice([(3, (2, 4, 9, 15, 30)), (75, (1, 20, 65))])
    course_c = [chance.choice(airs_c) for _ in range(9)]
    step_s, resolution_k = chance.choice([60, 300, 900]), chance.choice([0.01, 0.1, 0.5])
    sensors = chance.choice(["top", "top+bottom"])
    watch = watching(read_item(settings_of(portion) | {"sensors": sensors}), rule="four-hour")
    times_s = range(0, 10_800, step_s)
    for sample in exposure(portion, lambda s: course_c[int(s / 1200)], times_s, start_c, cells=4):
        read_c = {
            place: round(t_c / resolution_k) * resolution_k
            for place, t_c in sample.sensors_c.items()
            if place == "air" or sensors != "top" or place == "top"
        }
        take_sample(watch, step_s * bool(sample.time_s), read_c)
    return {"air", "tray"} & set(watch.doubts)


def test_sound_air_and_tray_contradict_nothing():
    assert [seed for seed in range(40) if contradictions(seed)] == []


@pytest.mark.parametrize("elapsed_s", [None, math.nan, -60.0])
def test_a_sample_without_a_time_is_no_pass(elapsed_s):
    assert not Estimator(ITEM).step(elapsed_s, 3.0, 3.0).known
    watch = watching()
    follow(watch, (0.1, 3, 3))
    watch.step(elapsed_s, 3.0, 3.0)
    follow(watch, (0.1, 3, 3))
    assert watch.verdict() == "uncertain"


@pytest.mark.parametrize("sample_c", [(None, None), (3.0, None), (None, 3.0)])
def test_a_missing_reading_is_uncertain(sample_c):
    watch = watching()
    for _ in range(2):
        watch.step(60.0, *sample_c)
        assert (watch.as_dict()["verdict"], watch.reading.known) == ("uncertain", False)
        follow(watch, (0.1, 3, 3))
