import json
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hardware.simulated.storage import Portion, StoredFood
from shared_models.errors import InputError
from shared_models.holding import Watch, read_plan, snapshot
from shared_models.holding.forecast import HORIZON_S
from shared_models.storage import read_item

SAUSAGE = {"shape": "cylinder", "size": "50mm", "height": "40mm"}
ITEM = read_item(SAUSAGE)
# So thin that its inside is what the sensors read.
SLICE = read_item({"shape": "slab", "size": "5mm", "h": 2, "tray_h": 2})


def watching(item=SLICE, **plan):
    return Watch(item, read_plan(plan))


def follow(watch, *legs, step_s=60.0):
    """Each leg is (hours, from °C, to °C). Returns the names of the alerts."""
    alerts = [] if watch.last else watch.step(0.0, legs[0][1], legs[0][1])
    for hours, start_c, end_c in legs:
        steps = round(hours * 3600 / step_s)
        for step in range(1, steps + 1):
            t_c = start_c + (end_c - start_c) * step / steps
            alerts += watch.step(step_s, t_c, t_c)
    return [each.fields["alert"] for each in alerts]


def resumed(watch, item=SLICE, **plan):
    again = watching(item, **plan)
    snapshot.resume(again, json.loads(json.dumps(snapshot.save(watch), allow_nan=False)))
    return again


@pytest.mark.parametrize(
    ("rule", "legs", "verdict"),
    [
        ("cold-holding", [(2, 3, 3)], "pass"),
        ("cold-holding", [(2, 4.8, 4.8)], "uncertain"),
        ("cold-holding", [(1, 3, 8), (1, 8, 3)], "fail"),
        ("four-hour", [(9, 3, 3), (0.2, 3, 20), (3.6, 20, 20)], "pass"),
        ("four-hour", [(0.2, 3, 20), (4.1, 20, 20)], "fail"),
        ("four-hour", [(0.2, 3, 20), (0.2, 20, 3), (4, 3, 3)], "fail"),
        ("four-hour", [(9, 65, 65), (3, 65, 30)], "pass"),
        ("four-hour", [(5, 65, 20)], "fail"),
        ("four-hour", [(1, 20, 20)], "uncertain"),
        ("two-stage-cooling", [(1.9, 60, 20), (3.8, 20, 3)], "pass"),
        ("two-stage-cooling", [(2.6, 60, 20), (1, 20, 3)], "fail"),
        ("two-stage-cooling", [(1.5, 60, 20), (6, 20, 3)], "fail"),
        ("two-stage-cooling", [(1, 60, 20)], "uncertain"),
        ("two-stage-cooling", [(1, 40, 3)], "uncertain"),
        ("two-stage-cooling", [(2, 60, 3), (0.5, 3, 15), (5, 15, 15)], "fail"),
        ("appendix-b", [(1.5, 58, 26), (4.8, 26, 3)], "pass"),
        ("appendix-b", [(2, 58, 26), (1, 26, 3)], "fail"),
        ("appendix-b", [(0.5, 58, 26), (5.8, 26, 3)], "fail"),
        ("appendix-b-slow", [(1, 52, 26), (4.5, 26, 11)], "pass"),
        ("appendix-b-slow", [(1.5, 52, 26), (1, 26, 11)], "fail"),
        ("appendix-b-cured", [(5, 58, 26), (9, 26, 6)], "pass"),
        ("appendix-b-cured", [(2, 58, 26), (12, 26, 6)], "fail"),
    ],
)
def test_rules(rule, legs, verdict):
    watch = watching(rule=rule)
    follow(watch, *legs)
    assert watch.verdict() == verdict, watch.as_dict()["reasons"]


def test_a_rule_is_judged_inside_not_at_the_sensors():
    food = StoredFood(Portion("cylinder", 0.12, 0.12, h_w_per_m2_k=60.0), 60.0, cells=5)
    ham = {"shape": "cylinder", "size": 0.12, "height": 0.12, "h": 60, "tray_h": 80}
    watch = watching(read_item(ham), rule="two-stage-cooling")
    surface_c = []
    for minute in range(600):
        watch.step(60.0 * bool(minute), food.top_c, food.bottom_c)
        surface_c.append(max(food.top_c, food.bottom_c))
        food.expose(12.0 if minute < 200 else 0.0, 60.0)
    assert surface_c[120] < 21
    assert surface_c[360] < 5
    assert watch.verdict() != "pass"


def test_growth_at_a_steady_temperature_and_one_alert_for_each_limit():
    watch = watching(organism="S. aureus")
    assert follow(watch, (4, 30, 30)) == []
    assert watch.as_dict()["log_growth"] == pytest.approx(4 * 1.1816 / math.log(10), abs=0.002)
    assert follow(watch, (6, 30, 30)) == ["at_risk", "growth", "toxin"]
    assert watch.verdict() == "fail"


def test_a_high_start_brings_the_toxin_forward():
    watch = watching(organism="s-aureus", initial_count=5.5)
    assert "toxin" in follow(watch, (3, 30, 30))
    assert watch.as_dict()["growth_limit"] == 1


def test_wavering_is_one_episode_and_a_later_spell_another():
    watch = watching(rule="cold-holding")
    wavering = [(0.1, 4, 6), (0.1, 6, 4)] * 5
    assert follow(watch, *wavering, (1, 4, 4), *wavering).count("rule_broken") == 2


def test_the_forecast_comes_true_on_the_bench():
    food, watch = StoredFood(Portion(), 3.0, cells=5), watching(ITEM, organism="salmonella")
    minute = 0
    while minute < 2 or watch.verdict() == "pass":
        watch.step(60.0 * bool(minute), food.top_c, food.bottom_c)
        if minute == 40:
            before = snapshot.save(watch)
            forecast_min = 40 + watch.time_left_s() / 60
            assert snapshot.save(watch) == before
        food.expose(25.0, 60.0)
        minute += 1
    assert forecast_min == pytest.approx(minute, rel=0.07)


def test_the_forecast_of_steady_food():
    listeria, aureus = watching(organism="listeria"), watching(organism="s-aureus")
    for watch in (listeria, aureus):
        follow(watch, (10, 4, 4), step_s=600.0)
    hours = math.log(10) / (1.2 * 0.419 * (7.33 / 27.83) ** 2)  # At 4.5 °C, and 20 % faster.
    assert listeria.time_left_s() / 3600 == pytest.approx(hours - 10, rel=0.02)
    assert aureus.time_left_s() == HORIZON_S


def test_a_silent_sensor_alerts_once_and_never_passes():
    watch = watching()
    follow(watch, (1, 3, 3))
    alerts = [each for _ in range(60) for each in watch.step(60.0, None, None)]
    assert [each.fields["alert"] for each in alerts] == ["sensor_silent"]
    told = watch.as_dict()
    assert (told["verdict"], told["log_growth_high"], told["time_left_s"]) == (
        "uncertain",
        None,
        None,
    )
    follow(watch, (2, 3, 3))
    assert (watch.verdict(), watch.unseen_s) == ("uncertain", 3660)


def limp(watch, live_c, dead=None, live="top"):
    """A sample a minute from one sensor. Returns each alert's minute, by name."""
    told = {}
    for minute, t_c in enumerate(live_c, 1):
        for each in watch.step(60.0, *((t_c, dead) if live == "top" else (dead, t_c))):
            assert each.fields["alert"] not in told
            told[each.fields["alert"]] = minute
        assert watch.verdict() != "pass"
    return told


@pytest.mark.parametrize(("live", "dead"), [("top", None), ("bottom", -270.0), ("top", math.nan)])
def test_a_lone_sensor_condemns_warm_food(live, dead):
    watch = watching(ITEM, organism="s-aureus", rule="cold-holding")
    follow(watch, (1, 3, 3))
    told = limp(watch, [30.0] * 600, dead, live)
    assert set(told) == {"sensor_silent", "rule_broken", "growth", "toxin"}
    assert told["rule_broken"] == 1
    assert told["growth"] == pytest.approx(60 * 3 * math.log(10) / 1.1816, abs=3)
    assert watch.verdict() == "fail"


def test_a_lone_sensor_fails_food_by_growth_or_by_time():
    for plan in ({"organism": "s-aureus"}, {"rule": "four-hour"}):
        watch = watching(ITEM, **plan)
        follow(watch, (1, 3, 3))
        limp(watch, [30.0] * 230)
        assert watch.verdict() == "uncertain"
        limp(watch, [30.0] * 300)
        assert watch.verdict() == "fail"


def test_a_lone_cold_sensor_proves_nothing_either_way():
    watch = watching(ITEM)
    follow(watch, (1, 3, 3))
    spiked_c = [3.0] * 60 + [85.0] + [3.0] * 60
    assert limp(watch, spiked_c) == {"sensor_silent": 2, "at_risk": 21}
    assert follow(watch, (1, 3, 3)) == []
    assert (watch.verdict(), watch.unseen_s) == ("uncertain", 122 * 60)


@pytest.mark.parametrize(("peak_c", "verdict"), [(3.5, "pass"), (12.0, "fail")])
def test_a_short_outage_is_bridged_through_what_the_other_sensor_saw(peak_c, verdict):
    watch = watching(ITEM)
    follow(watch, (1, 3, 3))
    limp(watch, [3.0] * 3 + [peak_c] * 6 + [3.0] * 3)
    follow(watch, (1, 3, 3))
    assert (watch.verdict(), watch.unseen_s) == (verdict, 0)


def test_a_sensor_that_was_dead_from_the_start():
    watch = watching(ITEM, rule="four-hour")
    assert "rule_broken" in limp(watch, [20.0] * 300)
    assert watch.verdict() == "fail"
    assert "20.0 °C when first seen" in watch.doubts["four-hour"]


def test_a_lone_tray_or_a_cooling_surface_only_warns():
    on_tray = watching(read_item(SAUSAGE | {"sensors": "top+tray"}))
    follow(on_tray, (1, 3, 3))
    cooling = watching(ITEM, rule="two-stage-cooling")
    follow(cooling, (0.1, 70, 70))
    for watch in (on_tray, cooling):
        assert "rule_broken" in limp(watch, [40.0] * 200, live="bottom")
        assert watch.verdict() == "uncertain"


def test_no_time_is_counted_twice_around_an_outage_or_a_restart():
    plan = {"organism": "salmonella", "rule": "four-hour"}
    whole, watch = watching(**plan), watching(**plan)
    follow(whole, (3, 25, 25))
    follow(watch, (0.5, 25, 25))
    limp(watch, [25.0] * 60)
    watch = resumed(watch, **plan)
    limp(watch, [25.0] * 60)
    follow(watch, (0.5, 25, 25))
    assert [timers.spent_s for timers in watch.exposure.timers[0]] == [[3 * 3600]] * 3
    assert watch.as_dict()["log_growth"] == pytest.approx(whole.as_dict()["log_growth"], rel=1e-4)


def fridge(watch, noise_k, resolution_k, mean_c, seed=0):
    """Both sensors, a sample a minute. Returns the names of the alerts."""
    noise, alerts = random.Random(seed), []
    for t_c in mean_c:
        sample_c = [round(noise.gauss(t_c, noise_k) / resolution_k) * resolution_k for _ in (0, 1)]
        alerts += watch.step(60.0, *sample_c)
    return [each.fields["alert"] for each in alerts]


@pytest.mark.parametrize(("noise_k", "resolution_k"), [(0.02, 1 / 128), (0.05, 0.01)])
def test_noisy_sensors_that_stall_together_are_stuck(noise_k, resolution_k):
    watch = watching()
    assert fridge(watch, noise_k, resolution_k, [3.0] * 120) == []
    assert follow(watch, (0.4, 3, 3)) == []
    watch = resumed(watch)
    assert follow(watch, (0.2, 3, 3)) == ["stuck"]
    assert watch.verdict() == "uncertain"


@pytest.mark.parametrize("resolution_k", [0.01, 0.0625, 0.1, 0.5])
@pytest.mark.parametrize("noise_steps", [0.0, 0.15, 0.4])
def test_a_logger_that_flickers_and_then_rests_in_a_steady_fridge_passes(resolution_k, noise_steps):
    watch, rest_c = watching(ITEM), round(2 / resolution_k) * resolution_k
    mean_c = [rest_c + resolution_k / 2] * 200 + [rest_c] * 300
    assert fridge(watch, noise_steps * resolution_k, resolution_k, mean_c) == []
    assert watch.verdict() == "pass"


@given(st.floats(0.4, 8), st.floats(3, 38))
def test_a_gap_never_looks_safer_than_what_it_may_hide(hours, hidden_c):
    plan = {"organism": "s-aureus,listeria,salmonella", "rule": "four-hour"}
    seen, blind = watching(**plan), watching(**plan)
    legs = [(0.1, 3, hidden_c), (hours, hidden_c, hidden_c), (0.1, hidden_c, 3)]
    follow(seen, *legs, step_s=360.0)
    blind.step(0.0, 3.0, 3.0)
    blind.step(seen.watched_ms / 1000, 3.0, 3.0)
    blind.step(60.0, 3.0, 3.0)
    most = {each["organism"]: each["log_growth_high"] for each in blind.growths()}
    assert all(most[each["organism"]] >= each["log_growth"] for each in seen.growths())
    assert blind.verdict() != "pass" or seen.verdict() != "fail"


def test_a_resumed_watch_goes_on_as_if_unbroken():
    plan = {"organism": "salmonella", "rule": "cold-holding"}
    watch = watching(ITEM, **plan)
    follow(watch, (1, 3, 25))
    again = resumed(watch, ITEM, **plan)
    assert follow(again, (4, 25, 25)) == follow(watch, (4, 25, 25)) == ["growth"]
    assert again.as_dict()["log_growth"] == pytest.approx(watch.as_dict()["log_growth"], rel=1e-5)
    assert again.reading.core_c == pytest.approx(watch.reading.core_c, 1e-9)


def test_another_model_keeps_the_growth_and_covers_the_old_inside():
    watch = watching(ITEM, organism="salmonella")
    follow(watch, (2, 35, 35), (0.2, 35, 15))
    again = resumed(watch, read_item(SAUSAGE | {"shape": "box"}), organism="salmonella")
    again.step(30.0, 15.0, 15.0)
    assert again.as_dict()["log_growth"] >= watch.as_dict()["log_growth"]
    assert again.last.extremes[1] + again.last.u95_k >= watch.reading.warmest_c


def test_food_that_froze_and_is_then_left_out_still_raises_alerts():
    watch = watching(ITEM, organism="salmonella", rule="cold-holding")
    assert follow(watch, (1, 3, -2), (1, -2, 3)) == ["freezing"]
    assert watch.verdict() == "uncertain"
    assert "cannot be vouched for" in " ".join(watch.as_dict()["reasons"])
    assert {"rule_broken", "growth"} <= set(follow(watch, (0.5, 3, 30), (4, 30, 30)))
    assert (watch.verdict(), watch.reading.known) == ("fail", False)


def test_a_cold_start_that_the_sensors_belie_is_no_pass():
    watch = watching(read_item(SAUSAGE | {"initial": 3}), rule="four-hour")
    follow(watch, (2, 25, 25))
    assert watch.verdict() == "uncertain"
    assert "25.0 °C when first seen" in watch.as_dict()["reasons"][0]


def test_a_hot_start_that_the_sensors_belie_is_no_pass():
    slab = {"shape": "slab", "size": "20mm", "initial": 75}
    watch = watching(read_item(slab), rule="two-stage-cooling")
    follow(watch, (1, 30, 2), (3, 2, 2))
    assert watch.verdict() == "uncertain"
    assert "30.0 °C when first seen" in watch.as_dict()["reasons"][0]


@pytest.mark.parametrize("kept", [{"organism": "listeria"}, {"rule": "four-hour"}])
def test_dropping_what_was_broken_makes_no_pass(kept):
    watch = watching(organism="listeria", rule=["cold-holding", "four-hour"])
    follow(watch, (0.2, 3, 12), (0.2, 12, 3))
    again = resumed(watch, **kept)
    follow(again, (0.1, 3, 3))
    assert (watch.verdict(), again.verdict()) == ("fail", "uncertain")
    assert "cold-holding" in again.as_dict()["reasons"][0]


def test_a_wider_limit_makes_no_pass_of_a_lot_that_failed():
    watch = watching(organism="salmonella", growth_limit=0.5)
    follow(watch, (3, 30, 30))
    again = resumed(watch, organism="salmonella", growth_limit=3)
    follow(again, (0.1, 30, 30))
    assert again.as_dict()["log_growth_high"] is None
    assert (watch.verdict(), again.verdict()) == ("fail", "uncertain")


def test_what_was_not_followed_from_the_start_cannot_pass():
    watch = watching(organism="s-aureus")
    follow(watch, (1, 3, 3))
    again = resumed(watch, organism="s-aureus,listeria")
    follow(again, (1, 3, 3))
    assert (watch.verdict(), again.verdict()) == ("pass", "uncertain")


@pytest.mark.parametrize(
    ("plan", "named"),
    [
        ({"organism": "yeast"}, "choose from s-aureus"),
        ({"rule": "two-hour"}, "not one of"),
        ({"organism": 3}, "not a name"),
        ({"rule": "four-hour", "growth_limit": 1}, "needs organism"),
        ({"organism": "listeria", "growth_limit": 7}, "could never grow"),
    ],
)
def test_a_bad_plan_is_named(plan, named):
    with pytest.raises(InputError, match=named):
        read_plan(plan)


def test_a_slab_on_micropython_in_a_picos_heap(micropython):
    program = """
from shared_models.storage import read_item
from shared_models.holding import Watch, read_plan, snapshot
item = read_item({"shape": "slab", "size": "40mm"})
watch = Watch(item, read_plan({"organism": "s-aureus", "rule": "four-hour"}))
for minute in range(120):
    watch.step(60.0 * bool(minute), min(3.0 + minute, 30), min(3.0 + minute, 30))
snapshot.resume(watch, snapshot.save(watch))
watch.step(60.0, 30.0, 30.0)
told = watch.as_dict()
printed = [told["log_growth"], told["log_growth_mean"], told["time_left_s"]]
"""
    here = {}
    exec(program, here)
    there = json.loads(micropython(program + "print(printed)"))
    assert there == pytest.approx(here["printed"], rel=2e-4)  # From 3.12, `sum` rounds less.
