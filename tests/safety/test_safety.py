"""Unsafe food never passes, and every loss is counted. `make soak` runs many more trials."""

from functools import partial

import pytest

from tests.helpers.sites import served
from tests.safety.handheld import HandheldBench
from tests.safety.monitor import MonitorBench
from tests.safety.prober import ProberBench
from tests.safety.script import CHANGEOVER, DROPOUT, FULL_DISK, RESTART, SHUTTER, Mishap
from tests.safety.station import StationBench
from tests.safety.trial import Trial

BENCHES = {
    "slow belt": partial(StationBench, quick=False),
    "quick belt": partial(StationBench, quick=True, size_m=0.025, shape="sphere", encoder=True),
    "handheld": HandheldBench,
    "monitor": MonitorBench,
    "prober": ProberBench,
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with served(tmp_path_factory.mktemp("site")) as opened:
        yield opened


@pytest.mark.parametrize("bench", BENCHES)
def test_no_mishap_lets_unsafe_food_pass_or_hides_a_loss(site, bench):
    trial = Trial(site, BENCHES[bench], seed=1)
    assert trial.run() == [], trial.story()
    assert trial.bench.tally["unsafe"]
    assert trial.bench.tally["pushed off" if bench == "quick belt" else "good and passed"]


@pytest.mark.parametrize("bench", ["slow belt", "handheld", "monitor", "prober"])
def test_without_mishaps_good_food_passes(site, bench):
    trial = Trial(site, BENCHES[bench], seed=2, rounds=0.5, mishaps=[])
    assert trial.run() == []
    tally = trial.bench.tally
    assert tally["good and passed"] >= 1 >= tally["good but held"]  # The start or stop costs one.
    assert not tally["passed but pushed off"]


def returning(value):
    return lambda *_given, **_named: value


# Each: what is replaced, and by what; a trial; and the fault that this must show.
BREAKAGES = {
    "gates that move only with the frames": (
        ("hardware.simulated.clock.SimulatedClock.repeat", returning(lambda: None)),
        ("quick belt", 2, 0.2, [(2.0, 3.5, DROPOUT), (4.0, 5.0, SHUTTER)]),
        "it went through",
    ),
    "a station that overlooks a change of product": (
        ("edge.cooling.station.Station.use", returning([])),
        ("slow belt", 2, 0.5, [(1.0, 1.0, CHANGEOVER)]),
        "is stored as a pass, but an item's core is 72 °C",
    ),
    "a handheld that forgets its product": (
        ("edge.state.StateFolder.unsaved_word", returning("")),
        ("handheld", 1, 0.3, [(0, 20, FULL_DISK), (1, 1, CHANGEOVER), (5, 6, RESTART)]),
        "the screen shows PASS",
    ),
    "a monitor that forgets its lot's past": (
        ("edge.storage.lots.Lots._resume", returning(None)),
        ("monitor", 5, 0.7, [(600, 700, DROPOUT), (14_000, 14_010, RESTART)]),
        "the status shows a pass",
    ),
    "a prober that misreads its power": (
        ("edge.probe.run.Run.power_w", 0.044),
        ("prober", 1, 0.25, []),
        "is stored as a pass, but the conductivity",
    ),
    "an outbox that does not count": (
        ("edge.delivery.losses.LossCounter.alerts", returning([])),
        ("prober", 1, 0.25, [(0, 145, FULL_DISK), (140, 141, RESTART)]),
        "were lost, but 0 were counted",
    ),
    "a page that stays green": (
        ("host.fleet.presence.why_past", returning(None)),
        ("prober", 1, 0.4, [(150, 300, FULL_DISK)]),
        "the page shows a pass",
    ),
}


@pytest.mark.parametrize("breakage", BREAKAGES)
def test_a_trial_finds_what_is_broken_on_purpose(site, monkeypatch, breakage):
    replacement, (bench, seed, rounds, mishaps), fault = BREAKAGES[breakage]
    monkeypatch.setattr(*replacement)
    monkeypatch.setattr("tests.safety.trial.PAGE_LAG_S", 0.2)
    trial = Trial(site, BENCHES[bench], seed, rounds, [Mishap(*each) for each in mishaps])
    assert fault in "\n".join(trial.run())
