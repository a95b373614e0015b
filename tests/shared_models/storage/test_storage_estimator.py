import array
import json
import random
from functools import cache
from itertools import accumulate
from statistics import fmean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.simulated.storage import Portion
from shared_models.errors import InputError
from shared_models.numerics import eigen
from shared_models.storage import Estimator, axis, body, read_item, surroundings
from tests.helpers.storage_records import (
    SAUSAGE,
    changing_air_c,
    exposure,
    known_settings_of,
    replay,
    settings_of,
)

TIMES_S = range(0, 12_001, 30)
ITEM = read_item(settings_of(SAUSAGE))


@cache
def record(portion=SAUSAGE):
    return exposure(portion, changing_air_c, TIMES_S, cells=6 if portion.shape == "box" else 8)


def square_error(samples, readings, key="core_c"):
    pairs = zip(samples, readings, strict=True)
    return fmean((getattr(true, key) - getattr(ours, key)) ** 2 for true, ours in pairs)


def started(count=60):
    estimator = Estimator(ITEM)
    for sample in record()[:count]:
        estimator.step(30, sample.sensors_c["top"], sample.sensors_c["bottom"])
    return estimator


@pytest.mark.parametrize("shape", ["cylinder", "box", "slab", "sphere"])
def test_two_sensors_give_the_inside_in_changing_air(shape):
    portion = Portion(shape)
    samples = record(portion)
    readings = replay(read_item(known_settings_of(portion)), samples)
    assert square_error(samples, readings) < 0.005
    for key in ("warmest_c", "coldest_c", "mean_c"):
        assert square_error(samples, readings, key) < 0.15
    assert not any(reading.doubts for reading in readings)


def test_uneven_samples_do_as_well():
    chance = random.Random(2)
    times_s = list(accumulate([0] + [chance.choice((1, 7, 30, 45, 120)) for _ in range(300)]))
    samples = exposure(SAUSAGE, changing_air_c, times_s)
    assert square_error(samples, replay(read_item(known_settings_of(SAUSAGE)), samples)) < 0.005


def test_the_interval_holds_the_truth_and_widens_with_fewer_sensors():
    widths_k = {}
    for sensors in ("top+bottom", "top+tray", "top", "air"):
        item = read_item(settings_of(SAUSAGE) | {"sensors": sensors, "initial": 6})
        pairs = list(zip(record(), replay(item, record()), strict=True))
        for key in ("core_c", "warmest_c", "coldest_c"):
            held = [abs(getattr(s, key) - getattr(r, key)) <= r.u95_k for s, r in pairs]
            assert fmean(held) >= 0.95, (sensors, key)
        widths_k[sensors] = fmean(reading.u95_k for _, reading in pairs)
    assert widths_k["top+bottom"] < widths_k["top"] < widths_k["air"]


def test_a_gap_is_named_and_its_interval_holds_what_was_missed():
    samples = [s for s in record() if not 3000 < s.time_s < 7500]
    readings = replay(ITEM, samples)
    assert [r.span_s for r in readings if "gap" in r.doubts] == [4500]
    assert all(abs(s.core_c - r.core_c) < r.u95_k for s, r in zip(samples, readings, strict=True))


@pytest.mark.parametrize("value", [-270.0, 1372.0, 85.0, float("nan"), float("inf"), None])
def test_a_fault_is_named_and_bridged(value):
    estimator, sound = started(), record()[61].sensors_c
    faulty = estimator.step(30, 12.0, value)
    assert not faulty.known
    assert "bottom sensor" in faulty.doubts["fault"]
    after = estimator.step(30, sound["top"], sound["bottom"])
    assert (after.span_s, after.doubts) == (60, {})
    assert after.core_c == pytest.approx(record()[61].core_c, abs=0.3)


@pytest.mark.parametrize("sensors", ["top+bottom", "top"])
@pytest.mark.parametrize("glitch_k", [-6.0, -3.0, 12.0])
def test_one_wild_reading_neither_freezes_nor_cooks_the_food(sensors, glitch_k):
    estimator = Estimator(read_item(settings_of(SAUSAGE) | {"sensors": sensors}))
    samples_c = [(3.0 + glitch_k * (at == 20), 3.0 + at % 2 / 100) for at in range(60)]
    readings = [estimator.step(30, *each[: len(estimator.item.channels)]) for each in samples_c]
    assert all(reading.known and not reading.doubts for reading in readings)
    assert max(reading.warmest_c for reading in readings) < 15
    assert readings[20].warmest_c + readings[20].u95_k > 3 + glitch_k  # It may have been true.
    assert readings[-1].core_c == pytest.approx(3, abs=0.2)


def test_air_hotter_than_a_kitchens_is_followed_within_minutes():
    samples = exposure(SAUSAGE, lambda _: 90.0, range(0, 1800, 30))
    readings = replay(read_item(known_settings_of(SAUSAGE)), samples)
    pairs = list(zip(samples, readings, strict=True))[10:]
    assert all(abs(true.warmest_c - ours.warmest_c) < ours.u95_k for true, ours in pairs)
    assert all(abs(true.core_c - ours.core_c) < 1.5 for true, ours in pairs)


def test_swapped_and_stuck_sensors_are_named():
    swapped, stuck = Estimator(ITEM), Estimator(ITEM)
    for sample in record()[:100]:
        top_c, bottom_c = sample.sensors_c["top"], sample.sensors_c["bottom"]
        readings = swapped.step(30, bottom_c, top_c), stuck.step(30, 6.0, bottom_c)
    assert "swapped" in readings[0].doubts
    assert "top sensor" in readings[1].doubts["stuck"]


@pytest.mark.parametrize("sensors", ["top+bottom", "air"])
def test_nothing_is_estimated_once_the_food_freezes(sensors):
    samples = exposure(SAUSAGE, lambda time_s: -18 if time_s < 6000 else 20, TIMES_S, cells=4)
    readings = replay(read_item(settings_of(SAUSAGE) | {"sensors": sensors, "initial": 6}), samples)
    assert readings[1].known
    assert (readings[-1].known, list(readings[-1].doubts)) == (False, ["freezing"])


def test_a_hot_core_under_a_cooled_surface_is_not_taken_for_freezing():
    estimator = Estimator(read_item(settings_of(SAUSAGE) | {"initial": 70}))
    assert all(estimator.step(30, 20.0, 15.0).known for _ in range(20))


def test_a_restored_estimator_goes_on_alike():
    first, second = started(), Estimator(ITEM)
    second.restore(json.loads(json.dumps(first.state(), allow_nan=False)))
    ours, theirs = second.step(45, 13.0, 16.0), first.step(45, 13.0, 16.0)
    assert [ours.u95_k, *ours.points_c] == pytest.approx([theirs.u95_k, *theirs.points_c], 1e-9)


@pytest.mark.parametrize("shape", ["cylinder", "box", "slab", "sphere"])
def test_the_field_is_restored_under_other_coefficients(shape):
    table = {"shape": shape, "size": 0.05, "height": 0.04 if shape in ("cylinder", "box") else None}
    old = Estimator(read_item(table))
    for minute in range(20):
        before = old.step(60, 4.0 + minute, 4.0 + 1.2 * minute)
    new = Estimator(read_item(table | {"h": 35, "tray_h": 400, "food": "butter"}))
    new.restore(old.state())
    assert before.warmest_c > before.core_c + 5
    assert new.coast(1e-6).points_c == pytest.approx(before.points_c, abs=1e-3)


@pytest.mark.parametrize(
    "damage", [{"field": [1.0]}, {"field": "x"}, {"format": 2}, {"item": "soup"}, {"lead_k": None}]
)
def test_a_damaged_state_is_refused(damage):
    with pytest.raises(InputError):
        Estimator(ITEM).restore(started().state() | damage)


def test_a_forecast_follows_steady_air_and_leaves_the_original_alone():
    estimator, later = started(), record()[99]
    before = estimator.state()
    assert estimator.copy().coast(40 * 30).core_c == pytest.approx(later.core_c, abs=0.7)
    assert estimator.state() == before


@given(st.lists(st.tuples(st.floats(0, 1e7), st.floats(), st.floats(-5, 60)), max_size=8))
def test_any_samples_give_ordered_numbers_or_a_reason(samples):
    estimator = Estimator(ITEM)
    for sample in samples:
        reading = estimator.step(*sample)
        if reading.known:
            assert reading.coldest_c <= reading.core_c <= reading.warmest_c
        else:
            assert reading.doubts
    json.dumps(estimator.state(), allow_nan=False)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"height": None}, "height is missing"),
        ({"shape": "slab"}, "height does not apply"),
        ({"sensors": "air"}, "initial is missing"),
        ({"method": "paper"}, "need a calibration"),
        ({"conductivity": 0.4}, "density"),
    ],
)
def test_settings_that_do_not_go_together_are_refused(change, named):
    with pytest.raises(InputError, match=named):
        Estimator(read_item(settings_of(SAUSAGE) | change))


def test_tables_and_field_in_single_precision_change_little(monkeypatch):
    double = replay(ITEM, record())
    for module in (eigen, axis, body, surroundings):
        monkeypatch.setattr(module, "array", lambda _, values: array.array("f", values))
    single = replay(read_item(settings_of(SAUSAGE)), record())
    assert 0 < square_error(double, single) < 1e-6


def test_a_box_runs_in_a_picos_heap(micropython):
    table = settings_of(Portion("box"))
    printed = micropython(f"""
from shared_models.storage import Estimator, read_item
estimator = Estimator(read_item({table}))
for n in range(50):
    reading = estimator.step(30 + n % 2, 6 + n / 10, 6 + n / 8)
estimator.restore(estimator.state())
print(estimator.copy().coast(600).core_c)
""")
    estimator = Estimator(read_item(table))
    for n in range(50):
        estimator.step(30 + n % 2, 6 + n / 10, 6 + n / 8)
    assert float(printed) == pytest.approx(estimator.coast(600).core_c)
