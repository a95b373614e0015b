"""Packs that are too warm, behind packaging that can make them look like a bare, cold one."""

from functools import cache

import numpy as np
import pytest

from hardware.simulated.freezer import BARE_M2K_PER_W
from hardware.simulated.slab import LEAN_MEAT, Slab
from shared_models.freezer import Estimator, read_pack
from tests.helpers import single_precision
from tests.helpers.freezer_records import NOISE_V, meat_settings
from tests.helpers.presses import press
from tests.validation.packs import frozen_pack

FIRST_LOOK_S = np.arange(1, 152) / 10
HALF_MINUTES_S = {
    "at 10 Hz": np.arange(1, 301) / 10,
    "at 1 Hz": np.arange(1.0, 31.0),
    "every 2 s": np.arange(1.0, 31.0, 2.0),
    "slow, then fast": np.r_[1:8:2, 8.1:30:0.1],
}


@cache
def freezing(size_m, air_c, h, core_c):
    return frozen_pack(LEAN_MEAT, "slab", size_m, air_c, h, core_c)[0]


@cache
def pressed(slab, block_c, contact):
    return press(slab, block_c, contact, duration_s=32, rate_hz=5)


def results(slab, block_c, contact, times_s, late_s=0.0, count=12, **given):
    record = pressed(slab, block_c, contact)
    clean_v = np.interp(times_s - late_s, [0, *record.times_s], [0, *record.signal_v])
    estimator = Estimator(read_pack(meat_settings(slab) | {"leads": "checked"} | given))
    noisy_v = np.random.default_rng(0).normal(clean_v, NOISE_V, (count, len(clean_v)))
    return [estimator.estimate(times_s.tolist(), each.tolist(), block_c) for each in noisy_v]


def verdicts(*press_as, **given):
    return {result.verdict for result in results(*press_as, **given)}


@pytest.mark.parametrize("contact", [0.008, 0.012, 0.02, 0.03])
@pytest.mark.parametrize("block_c", [-24, -22, -20])
def test_a_slope_behind_a_carton_is_not_a_bare_pack_at_the_blocks_temperature(block_c, contact):
    slab = freezing(0.08, -38, 60, -15)  # Its surface is at -26 °C.
    assert verdicts(slab, block_c, contact, FIRST_LOOK_S) == {"uncertain"}


def test_nor_is_a_thawing_pack_behind_one():
    slab = Slab(LEAN_MEAT, 0.04, -16.0, -600.0)
    assert verdicts(slab, -19.6, 0.03, HALF_MINUTES_S["at 10 Hz"], -1.1) == {"uncertain"}


@pytest.mark.parametrize("sampling", HALF_MINUTES_S)
@pytest.mark.parametrize("late_s", [-1.5, -0.6, 0.6, 1.0, 1.5])
def test_a_carton_is_found_whatever_the_sampling_and_the_clock(sampling, late_s):
    slab = freezing(0.06, -35, 40, -16)
    assert verdicts(slab, -33, 0.04, HALF_MINUTES_S[sampling], late_s) == {"uncertain"}


def test_a_warmer_pack_in_allowed_packaging_rules_out_a_pass():
    slab, named = freezing(0.12, -30, 30, -17), {"conductivity": None, "effusivity": None}
    found = results(slab, -18.5, 0.002, np.arange(1, 201) / 10, -0.7, food="beef", **named)
    assert {result.verdict for result in found} == {"uncertain"}
    assert any("warmer pack in other packaging" in result.reasons[0] for result in found)


@pytest.mark.parametrize("over_k", [-6, -3, 4])
def test_a_bare_frozen_pack_still_passes_at_the_first_look(over_k):
    slab = Slab(LEAN_MEAT, 0.08, -28.0)
    assert verdicts(slab, -28 + over_k, BARE_M2K_PER_W, FIRST_LOOK_S) == {"pass"}


@pytest.mark.parametrize("block_c", [-24, -22, -20])
def test_a_carton_is_found_in_single_precision(block_c):
    freezer, slab = single_precision.load("shared_models.freezer"), freezing(0.08, -38, 60, -15)
    record = pressed(slab, block_c, 0.02)
    estimator = freezer.Estimator(freezer.read_pack(meat_settings(slab)))
    result = estimator.estimate(record.times_s[:76], record.signal_v[:76], block_c)
    assert "too thick" in result.reasons[0]


def test_the_scan_fits_a_picos_heap(micropython):
    slab = freezing(0.08, -38, 60, -15)
    record = press(slab, -22, 0.02, noise_v=NOISE_V)
    printed = micropython(f"""
from array import array
from shared_models.freezer import Estimator, read_pack
times_s = array("f", (step / 10 for step in range(1, 601)))
signal_v = array("f", {np.float32(record.signal_v).tobytes()!r})
print(Estimator(read_pack({meat_settings(slab)})).estimate(times_s, signal_v, -22.0).reasons)
""")
    assert "too steady" in printed
