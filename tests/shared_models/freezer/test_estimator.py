import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hardware.simulated.slab import LEAN_MEAT, Slab
from shared_models.errors import InputError
from shared_models.freezer import Estimator, read_pack
from shared_models.freezer.curve import SignalCurve
from shared_models.numerics.stehfest import invert
from tests.helpers import single_precision
from tests.helpers.freezer_records import CORDIERITE, NOISE_V, TIMES_S, published_signal, transform
from tests.helpers.imperfections import imperfect
from tests.helpers.presses import press

PACK = CORDIERITE | {"size": "120mm"}
# With the block at -30 °C: a surface at -26 °C, over a core near -24.5 °C.
FROZEN = published_signal(-4.0, 40.0)


def estimate(signal_v, reference_c=-30.0, times_s=TIMES_S, **given):
    return Estimator(read_pack(PACK | given)).estimate(times_s, signal_v, reference_c)


def doubt_of(result):
    assert result.verdict == "uncertain"
    return " ".join(result.reasons)


@settings(max_examples=30)
@given(st.floats(3, 15), st.booleans(), st.floats(0, 200), st.sampled_from([0.0, 5e-4, 2e-3]))
def test_recovers_surface_slope_and_contact(size_k, warmer, slope, contact):
    step_k = size_k if warmer else -size_k
    result = estimate(published_signal(step_k, slope, contact, 1e-6), step_k - 20)
    assert result.surface_c == pytest.approx(-20, abs=0.03)
    assert result.slope_k_per_m == pytest.approx(slope, abs=4)
    assert result.contact_m2k_per_w == pytest.approx(contact, abs=2e-5)


@pytest.mark.parametrize("name", ["conductivity", "effusivity"])
@pytest.mark.parametrize("factor", [0.96, 1.04])
def test_intervals_cover_wrong_properties(name, factor):
    result = estimate(published_signal(15, 100), -5.0, **{name: CORDIERITE[name] * factor})
    assert abs(result.surface_c + 20) < result.surface_u95_k
    assert abs(result.slope_k_per_m - 100) < result.slope_u95_k_per_m
    assert abs(result.contact_m2k_per_w - 5e-4) < result.contact_u95_m2k_per_w


def sampled(rate_hz, seed, state=(-6.0, 80.0, 7e-4)):
    """A minute without noise, with a phase and a jitter of its own."""
    chance = np.random.default_rng(seed)
    ticks = np.arange(rate_hz, 60 * rate_hz) + chance.uniform(0.1, 0.9)
    times_s = ((ticks + chance.uniform(-0.1, 0.1, len(ticks))) / rate_hz).tolist()
    return times_s, [invert(lambda p: transform(p, *state, math), t) for t in times_s]


@pytest.mark.parametrize(("rate_hz", "within_k"), [(1, 0.03), (2, 0.03), (10, 0.01)])
@pytest.mark.parametrize("seed", range(4))
def test_the_samples_phase_and_jitter_do_not_matter(rate_hz, within_k, seed):
    times_s, signal_v = sampled(rate_hz, seed)
    result = estimate(signal_v, times_s=times_s)
    assert result.surface_c == pytest.approx(-24, abs=within_k)
    assert result.slope_k_per_m == pytest.approx(80, abs=200 * within_k)


def test_a_handhelds_records_share_their_bins():
    assert len({SignalCurve(*sampled(10, seed)).times_s for seed in range(8)}) == 1


def test_records_of_many_lengths_share_a_few_sets_of_bins():
    lengths = range(300, 601, 10)
    assert len({SignalCurve(TIMES_S[:count], FROZEN[:count]).times_s for count in lengths}) <= 15


@pytest.mark.parametrize("count", [156, 289, 311, 577])
def test_a_length_between_two_rungs_loses_no_accuracy(count):
    result = estimate(published_signal(-6, 80, noise_v=0)[:count], times_s=TIMES_S[:count])
    assert result.surface_c == pytest.approx(-24, abs=0.03)
    assert result.slope_k_per_m == pytest.approx(80, abs=6)


@pytest.mark.parametrize("food", [CORDIERITE, {"food": "beef"}])
def test_a_result_does_not_depend_on_the_records_before_it(food):
    def fresh():
        return Estimator(read_pack(food | {"size": "60mm"}))

    used = fresh()
    for seed in range(8):
        record = sampled(5, seed, (-6.0 - seed / 7, 80.0, 7e-4 + seed * 2e-5))
        again, alone = (each.estimate(*record, -30.0) for each in (used, fresh()))
        assert alone.core_c is not None
        assert vars(again) == vars(alone)


@given(st.integers(15, 500), st.integers(45, 55))
def test_a_gap_is_found_wherever_it_lies(at, lost):
    times_s = TIMES_S[:at] + [time_s + 0.01 for time_s in TIMES_S[at + lost :]]
    result = estimate(FROZEN[:at] + FROZEN[at + lost :], times_s=times_s)
    assert ("gap" in result.reasons[0]) == (lost >= 49)


@given(st.integers(10, 578), st.integers(15, 25))
def test_two_seconds_of_clipping_are_found_wherever_they_lie(at, count):
    signal_v = [-0.03 if at <= n < at + count else volts for n, volts in enumerate(FROZEN)]
    if count != 21:  # Exactly two seconds, which rounding decides.
        assert ("clipped" in doubt_of(estimate(signal_v))) == (count > 21)


def test_a_frozen_pack_passes_from_twenty_seconds_on():
    for count in (200, 400, 600):
        assert estimate(FROZEN[:count], times_s=TIMES_S[:count]).verdict == "pass"


def test_a_front_lies_where_a_straight_profile_freezes():
    result = estimate(published_signal(-10.0, 1200.0))
    assert (result.verdict, result.front_depth_m) == ("fail", pytest.approx(19 / 1200, rel=0.15))


def test_a_round_pack_hides_a_warmer_core():
    signal_v = published_signal(-4.0, 100.0)
    cores_c = [estimate(signal_v, shape=shape).core_c for shape in ("slab", "cylinder", "sphere")]
    assert cores_c == sorted(set(cores_c))


def test_a_thawing_pack_is_judged_by_its_surface():
    result = estimate(published_signal(-5.0, -400.0), -20.0)
    assert result.core_c < -18
    assert (result.verdict, result.surface_c) == ("fail", pytest.approx(-15, abs=0.1))
    assert abs(result.warmest_c + 15) < result.warmest_u95_k < 2


def test_without_a_size_only_the_surface_can_fail():
    assert "size" in doubt_of(estimate(FROZEN, size=None))
    assert estimate(FROZEN, -18.0, size=None).verdict == "fail"


def changed_from(at, change):
    return FROZEN[:at] + [change(volts, (n + 1) / 10) for n, volts in enumerate(FROZEN[at:])]


@pytest.mark.parametrize(
    ("signal_v", "named"),
    [
        ([-volts for volts in FROZEN], None),
        ([volts * 1e3 for volts in FROZEN], "millivolts given as volts"),
        ([volts * 1e3 for volts in published_signal(-0.3, 5)], "millivolts given as volts"),
        ([volts / 1e3 for volts in FROZEN], "volts given as millivolts"),
        (published_signal(0, 0), "no contact"),
        ([0.0] * 600, "no contact"),
        ([max(volts, -0.016) for volts in FROZEN], "clipped"),
        (changed_from(300, lambda volts, s: volts * math.exp(-s / 15)), "lifted"),
        (changed_from(585, lambda volts, s: volts * math.exp(-s / 15)), "lifted"),
        (changed_from(300, lambda volts, s: volts * (0.95 + 0.05 * math.exp(-s / 5))), "slipped"),
        (published_signal(0, 0)[:50] + FROZEN[:550], "count from contact"),
        (published_signal(-10, 100, 0.02), "too thick"),
        ([*FROZEN[:-1], math.nan], "not a number"),
        (FROZEN[:-1], "599 readings"),
    ],
)
def test_a_spoiled_record_is_named(signal_v, named):
    # Reversed leads are known by a pack that would be colder than its freezer.
    assert (named or "reversed") in doubt_of(estimate(signal_v, air=-30))


@pytest.mark.parametrize("more", [{}, {"air": -35}, {"size": None}, {"air": -35, "size": None}])
@pytest.mark.parametrize(
    ("block_c", "surface_c", "slope"),
    [(-15, -5, 0), (-15, -5, 200), (-25, -15, 0), (-22, -20, 300), (-20, -20.5, 600)],
)
def test_reversed_leads_are_named_and_pass_no_warm_pack(block_c, surface_c, slope, more):
    reversed_v = [-volts for volts in published_signal(block_c - surface_c, slope)]
    assert "reversed" in doubt_of(estimate(reversed_v, block_c, **more))


def test_a_pack_colder_than_the_block_passes_if_its_mirror_would_or_the_leads_were_checked():
    assert estimate(published_signal(2, 0), -28.0, air=-30).verdict == "pass"
    record = press(Slab(LEAN_MEAT, 0.06, -29.0), -22.0, rate_hz=5, noise_v=NOISE_V)
    assert "reversed" in doubt_of(on_the_bench(record, air=-30, leads="unchecked"))
    assert on_the_bench(record, air=-30, leads="checked").verdict == "pass"
    too_cold = estimate(published_signal(10, 0), -25.0, air=-30, leads="checked")
    assert "colder than the freezer" in doubt_of(too_cold)


def on_the_bench(record, late_s=0.0, count=None, **given):
    pack = read_pack({"food": "beef", "size": "60mm", "leads": "checked"} | given)
    times_s = [time_s + late_s for time_s in record.times_s[:count]]
    return Estimator(pack).estimate(times_s, record.signal_v[:count], record.reference_c)


@pytest.mark.parametrize(("pack_c", "block_c", "contact"), [(-12, -25, 0.1), (-30, -15, 0.02)])
def test_a_carton_is_not_taken_for_a_pack_at_the_blocks_temperature(pack_c, block_c, contact):
    record = press(Slab(LEAN_MEAT, 0.06, pack_c), block_c, contact, rate_hz=5, noise_v=2e-5)
    for late_s in (-0.8, -0.5, -0.2, 0.0, 0.2, 0.35, 0.5, 0.8):
        for count in (80, 150, 300):
            assert "too thick" in doubt_of(on_the_bench(record, late_s, count))


@pytest.mark.parametrize("late_s", [-0.5, -0.2, 0.2, 0.5])
def test_intervals_cover_a_wrong_moment_of_contact(late_s):
    times_s = [time_s + late_s for time_s in TIMES_S]
    result = estimate(published_signal(-10, 100), -35.0, times_s, properties_u95=0)
    assert abs(result.surface_c + 25) < result.surface_u95_k
    assert abs(result.slope_k_per_m - 100) < result.slope_u95_k_per_m


@pytest.mark.parametrize(("surface_c", "block_c"), [(-30, -15), (-9, -28)])
def test_an_uncalibrated_sensor_neither_finds_a_slip_nor_a_slope_that_is_not_there(
    surface_c, block_c
):
    record = press(Slab(LEAN_MEAT, 0.06, surface_c), block_c, rate_hz=5, noise_v=NOISE_V)
    for count in (75, 125, 300):
        result = on_the_bench(record, count=count)
        assert abs(result.slope_k_per_m) < result.slope_u95_k_per_m


def test_a_thawing_pack_whose_signal_changes_sign_was_not_lifted():
    record = press(Slab(LEAN_MEAT, 0.06, -14.0, -220.0), -15.0, rate_hz=5, noise_v=2e-5)
    result = on_the_bench(record)
    assert (result.verdict, result.warmest_c) == ("fail", pytest.approx(-14, abs=0.3))


def test_a_coarse_converter_is_not_clipping():
    steps = [round(volts / 1e-4) * 1e-4 for volts in published_signal(-4, 40, noise_v=0)]
    assert estimate(steps).verdict == "pass"


@pytest.mark.parametrize("flaws", ["filtered", "wander", "ripple", "steps", "spike"])
def test_a_real_loggers_record_has_a_wider_interval_that_holds_the_truth(flaws):
    signal_v = imperfect(flaws, np.random.default_rng(1), TIMES_S, FROZEN, 2e-4, 0.0).tolist()
    clean, result = estimate(FROZEN), estimate(signal_v)
    assert abs(result.surface_c + 26) < result.surface_u95_k < 3
    assert abs(result.slope_k_per_m - 40) < result.slope_u95_k_per_m
    assert result.slope_u95_k_per_m > clean.slope_u95_k_per_m


def test_a_pack_well_below_the_limit_passes_on_a_coarse_converter_that_ripples():
    clean_v = published_signal(-4.0, 0.0, noise_v=0)
    signal_v = imperfect("ripple+steps", np.random.default_rng(0), TIMES_S, clean_v, 2e-4, 0.0)
    assert estimate(signal_v.tolist(), size="60mm", leads="checked").verdict == "pass"


@pytest.mark.parametrize("seed", range(8))
def test_a_slip_that_hides_in_a_wander_passes_no_warm_pack(seed):
    """Losing contact with a colder block makes the inside look colder."""
    warm_v = np.array(published_signal(-8.0, 150.0, noise_v=0))
    assert estimate(warm_v.tolist()).warmest_c > -18
    slipped_v = warm_v * (1 + 0.04 * np.expm1(np.minimum(12 + seed - np.array(TIMES_S), 0) / 10))
    signal_v = imperfect("wander", np.random.default_rng(seed), TIMES_S, slipped_v, 2e-4, NOISE_V)
    assert estimate(signal_v.tolist()).verdict != "pass"


def test_a_doubt_rules_out_a_pass():
    result = Estimator(read_pack(PACK)).estimate(TIMES_S, FROZEN, -30.0, doubts=["Drifting."])
    assert doubt_of(result) == "Drifting."


@given(st.lists(st.floats(), min_size=1, max_size=4), st.floats(-70, 70), st.floats(0.01, 9))
def test_nonsense_neither_raises_nor_passes(levels, reference_c, step_s):
    signal_v = [level for level in levels for _ in range(40)]
    result = estimate(signal_v, reference_c, [step_s * n for n in range(len(signal_v))])
    assert json.loads(json.dumps(result.as_dict(), allow_nan=False))["verdict"] != "pass"


def test_the_papers_mean_slope():
    signal_v = published_signal(15, 300)
    result = estimate(signal_v, -5.0, method="paper")
    assert result.mean_slope_v_per_s == pytest.approx(
        np.polyfit(TIMES_S[299:], signal_v[299:], 1)[0]
    )
    assert result.slope_k_per_m == pytest.approx(300, abs=15)
    assert "60 s" in doubt_of(estimate(FROZEN[:400], times_s=TIMES_S[:400], method="paper"))


def test_the_null_test():
    assert estimate(published_signal(-0.3, 5), method="null").verdict == "pass"
    assert "not met" in doubt_of(estimate(FROZEN, method="null"))
    assert "no contact" in doubt_of(estimate(published_signal(0, 0), method="null"))


def test_the_null_test_proves_contact_with_a_block_off_the_airs_temperature():
    settled = estimate(published_signal(2, 0), -28.0, method="null", air=-30)
    assert settled.verdict == "pass"
    assert "null test is met" in settled.reasons[-1]
    assert "not met" in doubt_of(estimate(published_signal(-0.3, 5), -28.0, method="null", air=-30))


@pytest.mark.parametrize(
    ("table", "named"), [({"conductivity": 1.5}, "effusivity"), ({"food": "chorizo"}, "only above")]
)
def test_the_frozen_food_must_be_known(table, named):
    with pytest.raises(InputError, match=named):
        read_pack(table)


@pytest.mark.parametrize("state", [(-4.0, 100.0, 5e-4), (15.0, 0.0, 5e-4), (-8.0, 400.0, 2e-3)])
def test_holds_in_single_precision(state):
    freezer = single_precision.load("shared_models.freezer")
    estimator = freezer.Estimator(freezer.read_pack(PACK))
    result = estimator.estimate(TIMES_S, published_signal(*state), state[0] - 26)
    assert abs(result.surface_c + 26) < min(0.2, result.surface_u95_k)
    assert abs(result.slope_k_per_m - state[1]) < min(25, result.slope_u95_k_per_m)


def test_fits_a_picos_heap(micropython):
    printed = micropython(f"""
from array import array
from shared_models.freezer import Estimator, read_pack
times_s = array("f", (step / 10 for step in range(1, 601)))
signal_v = array("f", {np.float32(FROZEN).tobytes()!r})
result = Estimator(read_pack({PACK})).estimate(times_s, signal_v, -30.0)
print(result.verdict, result.as_dict()["core_c"])
""").split()
    assert (printed[0], float(printed[1])) == (
        "pass",
        pytest.approx(estimate(FROZEN).core_c, abs=0.01),
    )


def test_the_papers_method_loads_on_micropython(micropython):
    printed = micropython(f"""
from shared_models.freezer import Estimator, read_pack
estimator = Estimator(read_pack(dict({PACK}, method="paper")))
times_s = [step / 10 for step in range(1, 601, 20)]
print(estimator.estimate(times_s, {list(FROZEN[::20])}, -30.0).surface_c)
""")
    assert float(printed) == pytest.approx(estimate(FROZEN).surface_c, abs=0.5)


@pytest.mark.parametrize("limit", ["cold-holding", 0, "18C"])
def test_a_limit_that_a_frozen_crust_would_meet_is_refused(limit):
    with pytest.raises(InputError, match="not below the food's freezing point"):
        read_pack({"food": "beef", "size": "100mm", "limit": limit})


def test_a_pass_says_that_it_took_the_pack_for_flat_unless_told():
    unsaid, told = (estimate(FROZEN, air=-32, **shape) for shape in ({}, {"shape": "slab"}))
    assert (unsaid.verdict, unsaid.core_c) == ("pass", told.core_c)
    assert unsaid.reasons[:-1] == told.reasons
    assert "give its shape" in unsaid.reasons[-1]
