import json
import math
import random
from statistics import NormalDist

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edge.freezer import reading, zero
from edge.freezer.check import READY, Check
from hardware.simulated.slab import LEAN_MEAT, Slab
from shared_models.freezer import Estimator, Result, read_pack
from shared_models.verdict import judge
from tests.helpers.presses import press

BEEF = {"food": "beef", "size": "60mm"}


def rested(signal_v, block_c, seconds=30):
    check = Check(read_pack(BEEF), 60.0, -5.0)
    for step in range(seconds * 10):
        assert check.feed(step / 10, signal_v(step / 10), block_c(step / 10)) is None
    return check


@pytest.mark.parametrize(
    ("signal_v", "block_c", "obstacle"),
    [
        (lambda t: 3e-4, lambda t: -15.0, ""),
        (lambda t: 1e-3 * math.exp(-t / 18), lambda t: -15.0, zero.SETTLING),
        (lambda t: 0.04, lambda t: -15.0, zero.SETTLING),
        (lambda t: 0.0, lambda t: -15.0 + t / 100, zero.DRIFTING),
        (lambda t: 9e-4 * (-1) ** round(t * 10), lambda t: -15.0, zero.NOISY),
        (lambda t: 0.0, lambda t: -4.0, "The copper block is too warm. Cool it below -5 °C."),
    ],
)
def test_it_is_ready_only_at_rest(signal_v, block_c, obstacle):
    assert rested(signal_v, block_c).obstacle == obstacle


@settings(max_examples=20)
@given(st.integers(0, 1000), st.sampled_from([0.0, 1e-5, 2e-4]))
def test_noise_and_a_spike_are_no_contact(seed, noise_v):
    chance = random.Random(seed)
    check = rested(lambda t: chance.gauss(0, noise_v), lambda t: chance.gauss(-15, 0.01), 20)
    assert check.state == READY
    for step, volts in enumerate([0.05, 0, 0, 0, 0]):
        assert check.feed(20 + step / 10, volts, -15.0) is None
        assert not check.reading


def test_a_reading_counts_from_contact_and_from_zero():
    check = rested(lambda t: 3e-4 - 0.1 * max(t - 29.45, 0) ** 2, lambda t: -15.0)
    columns = dict(check.reading.columns())
    assert columns["time_s"] == pytest.approx([0.05, 0.15, 0.25, 0.35, 0.45])
    assert columns["thermopile_mv"] == pytest.approx([-0.25, -2.25, -6.25, -12.25, -20.25])


def test_all_the_looks_together_risk_no_more_than_one():
    tail = NormalDist().cdf
    early_looks = (120 - 15) / reading.LOOK_EVERY_S
    risk = early_looks * tail(-1.96 * reading.EARLY_WIDENING) + tail(-1.96 * reading.LAST_WIDENING)
    assert risk < tail(-1.96)


@pytest.mark.parametrize(
    ("margin_k", "verdict", "held_s"),
    [
        (2.1, "pass", 15),
        (1.9, "pass", 60),
        (1.005, "uncertain", 60),
        (-1.9, "fail", 60),
        (-2.1, "fail", 15),
    ],
)
def test_only_a_wide_margin_stops_early(monkeypatch, margin_k, verdict, held_s):
    def estimate(self, *_):
        result = Result(self.pack, [])
        result.warmest_c, result.warmest_u95_k = -18 - margin_k, 1.0
        result.contact_m2k_per_w = 1e-3
        result.verdict, _ = judge(-19 - margin_k, -17 - margin_k, self.pack.limit)
        return result

    monkeypatch.setattr(reading.Estimator, "estimate", estimate)
    samples = zero.Samples(0.0)
    samples.add(0.0, 0.0, -15.0)
    pressed, time_s = reading.Reading(Estimator(read_pack(BEEF)), samples, 0.0, 60.0), 0
    while not pressed.result:
        time_s += 1
        pressed.add(time_s, 0.01, -15.0, False)
    assert (pressed.result.verdict, time_s) == (verdict, held_s)


def test_a_whole_check_fits_a_picos_heap(micropython, tmp_path):
    """A pack at the limit, so that the check runs to its end."""
    path = tmp_path / "signal.txt"
    signal_v = [0.0] * 150 + press(Slab(LEAN_MEAT, 0.06, -18.5), -28.0, noise_v=5e-5).signal_v
    path.write_text("\n".join(map(str, signal_v)))
    printed = micropython(f"""
from edge.freezer.check import Check
from shared_models.freezer import read_pack
check = Check(read_pack({json.dumps(BEEF)}), 59.0, -5.0)
for step, line in enumerate(open({str(path)!r})):
    ended = check.feed(step / 10, float(line), -28.0)
    if ended:
        print(round(ended.held_s), ended.result.surface_c)
        break
""").split()
    assert [float(word) for word in printed] == [59, pytest.approx(-18.5, abs=1)]
