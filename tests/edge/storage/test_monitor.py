import json
import math
from contextlib import closing, contextmanager

import pytest

from edge.config import read_config, set_up
from edge.storage.config import TEMPLATE, Rig
from edge.storage.lots import Calendar
from hardware.errors import OutOfRangeError
from hardware.simulated.chiller import Chiller
from hardware.simulated.clock import SimulatedClock
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.messages import ALERT, MAX_BYTES, RECORDING, RESULT, encode
from tests.helpers.disks import Disk

DATE_S = 1_800_000_000
COLD = ('["1h", "22C"], ["4h", "30C"], ', "")
WARM = (('initial = "3C"', 'initial = "25C"'), ('air = [["0h", "3C"]', 'air = [["0h", "25C"]'))
SECOND = '[products.second]\nshape = "slab"\nsize = "2cm"\nsensors = "air"\ninitial = 3\n'
TRUSTED = ("trust_clock = false", "trust_clock = true")
PUSHED = CoefficientSet(
    "storage",
    2,
    {"diffusivity_m2_per_s": 1.2e-7, "air_biot_per_m": 21, "tray_biot_per_m": 110}
    | {"model_u95": 0.05, "sensors": "top+bottom", "bottom_leads": True}
    | {"shape": "cylinder", "size_m": 0.05, "height_m": 0.04},
)


class Device:
    def __init__(self, setup, monitor):
        self.setup, self.monitor = setup, monitor
        self.alerts, self.results, self.recordings = [], [], []

    def take(self, messages):
        for message in messages:
            kept = {ALERT: self.alerts, RESULT: self.results, RECORDING: self.recordings}
            kept[message.what].append(json.loads(encode(message.fields)))

    def run(self, minutes):
        clock = self.setup.clock
        end_s = clock.monotonic_s() + 60 * minutes
        while (before_s := clock.monotonic_s()) < end_s:
            self.take(self.monitor.step())
            assert clock.monotonic_s() - before_s <= 1
        return self.results[-1]

    def switch(self):
        self.take(self.monitor.use(self.setup.products.job))

    def alert_names(self):
        return [each["alert"] for each in self.alerts]


@pytest.fixture
def start(tmp_path):
    """Run the template, with changes. The date and the time since boot start where told."""

    @contextmanager
    def started(*changes, date_s=DATE_S, boot_s=500.0, boot="first", killed=False):
        text, clock = TEMPLATE.read_text(), SimulatedClock()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "monitor.toml").write_text(text)
        calendar = Calendar(
            lambda: device.date_s and round(device.date_s + clock.monotonic_s()),
            lambda: boot_s + clock.monotonic_s(),
            lambda: boot,
        )
        with set_up(read_config(tmp_path / "monitor.toml"), clock) as setup:
            device = Device(setup, None)
            device.date_s = date_s
            with closing(Rig(setup).open(calendar)) as device.monitor:
                yield device
                if not killed:
                    device.take(device.monitor.finish())

    return started


def test_ten_hours_raise_each_alert_once_and_the_warning_first(start):
    with start() as device:
        last = device.run(600)
    assert device.alert_names() == ["time_short", "at_risk", "growth", "rule_broken"]
    assert last["verdict"] == "fail"
    assert last["log_growth_low"] < last["log_growth_mean"] < last["log_growth"]
    assert 120 <= len(device.results) < 130


def test_a_restart_resumes_the_field_and_the_growth(start):
    with start() as device:
        device.run(80)
    before = device.results[-1]
    surface = ('initial = "3C"', f"initial = {before['top_c']}")
    with start(surface, date_s=DATE_S + 4810, boot_s=5310.0) as device:
        first = device.run(0.1)
    assert first["watched_s"] == 4810
    assert first["log_growth"] > before["log_growth"] > 0
    assert first["core_c"] == pytest.approx(before["core_c"], abs=0.3)
    assert first["core_c"] < first["top_c"] - 2
    assert first["verdict"] == "pass"


def test_an_alert_is_not_repeated_after_a_restart(start):
    with start(*WARM) as device:
        device.run(240)
    assert "growth" in device.alert_names()
    with start(*WARM, date_s=DATE_S + 14_460, boot_s=14_960.0) as device:
        device.run(10)
    assert "growth" not in device.alert_names()


@pytest.mark.parametrize(
    ("changes", "date_s", "verdict", "reason"),
    [
        ([TRUSTED], DATE_S + 720, "pass", "kept"),
        ([TRUSTED], DATE_S + 11_400, "uncertain", "unseen for 3.0 h"),
        ([TRUSTED], DATE_S - 100, "uncertain", "cannot vouch"),
        ([TRUSTED], None, "uncertain", "cannot vouch"),
        ([], DATE_S + 720, "uncertain", "cannot vouch"),
    ],
)
def test_a_power_cut(start, changes, date_s, verdict, reason):
    with start(COLD, *changes) as device:
        assert device.run(10)["verdict"] == "pass"
    with start(COLD, *changes, date_s=date_s, boot_s=20.0) as device:
        last = device.run(10)
    assert last["verdict"] == verdict
    assert reason in last["reasons"]
    assert device.alert_names().count("gap") == (verdict != "pass")


def test_a_computer_that_boots_to_the_same_date_has_still_been_off(start):
    with start(COLD) as device:
        device.run(10)
    with start(COLD, date_s=DATE_S + 720, boot_s=1220.0, boot="second") as device:
        assert "cannot vouch" in device.run(1)["reasons"]


def test_a_breach_in_the_last_sample_before_a_kill_is_kept_and_told_again(start):
    rule = ('["four-hour"]', '["cold-holding"]')
    with start(WARM[1], ('"30s"', '"5min"'), rule, killed=True) as device:
        while "rule_broken" not in device.alert_names():
            device.take(device.monitor.step())
        ran_s = device.setup.clock.monotonic_s()
    assert device.results[-1]["verdict"] == "fail"
    with start(COLD, rule, date_s=DATE_S + ran_s + 60, boot_s=560 + ran_s) as device:
        assert device.run(2)["verdict"] == "fail"
    assert "rule_broken" in device.alert_names()


def test_a_lot_that_was_named_just_before_a_kill_has_gone_unseen(start):
    with start(COLD, killed=True) as device:
        device.setup.products.set_lot("A")
        device.switch()
        device.run(1)
        device.setup.products.set_lot("B")
    with start(COLD, date_s=DATE_S + 40_000, boot_s=20.0) as device:
        assert device.run(2)["verdict"] == "uncertain"
    assert device.alert_names() == ["gap"]


CHILLED = ('["four-hour"]', '["cold-holding"]')


@pytest.mark.parametrize("killed", [False, True])
@pytest.mark.parametrize("saved_minutes", [0, 2])
def test_a_history_that_a_full_disk_lost_is_no_pass(
    start, tmp_path, monkeypatch, killed, saved_minutes
):
    disk, warmed = Disk(tmp_path / "monitor-1.state", monkeypatch), (COLD[0], '["3min", "35C"], ')
    with start(warmed, CHILLED, killed=killed) as device:
        if saved_minutes:
            assert device.run(saved_minutes)["verdict"] == "pass"
        device.setup.state.flush()
        disk.full = True
        assert device.run(8 - saved_minutes)["verdict"] == "fail"
    disk.full = False
    for restart, told in enumerate([["history_lost"], []]):
        after_s = 490 + 70 * restart
        with start(COLD, CHILLED, date_s=DATE_S + after_s, boot_s=500.0 + after_s) as device:
            last = device.run(1)
        assert (last["verdict"], device.alert_names()[:1]) == ("uncertain", told)
        assert "could not be saved" in last["reasons"]
        assert (last["unseen_s"] > 360) == bool(saved_minutes)


def test_a_disk_that_recovers_in_time_has_lost_nothing(start, tmp_path, monkeypatch):
    disk = Disk(tmp_path / "monitor-1.state", monkeypatch)
    with start(COLD, CHILLED) as device:
        for disk.full, verdict in ((True, "uncertain"), (False, "pass")):
            device.run(1)
            device.setup.state.flush()
            assert device.run(1)["verdict"] == verdict
    with start(COLD, CHILLED, date_s=DATE_S + 250, boot_s=750.0) as device:
        assert device.run(1)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("off_s", "killed", "verdicts"),
    [
        (30, True, ["pass", "pass"]),
        (600, True, ["uncertain", "uncertain"]),
        (900, False, ["pass", "uncertain"]),
    ],
)
def test_time_off_is_bridged_only_so_far(start, off_s, killed, verdicts):
    found = []
    for run in range(3):
        after_s = run * (60 + off_s)
        clocks = {"date_s": DATE_S + after_s, "boot_s": 500.0 + after_s}
        with start(COLD, CHILLED, killed=killed, **clocks) as device:
            found.append(device.run(1)["verdict"])
    assert found == ["pass", *verdicts]


def test_a_lot_whose_history_was_deleted_is_no_pass(start, tmp_path):
    with start(COLD) as device:
        device.setup.products.set_lot("A")
        device.switch()
        device.run(1)
    (tmp_path / "monitor-1.state" / "watch.json").unlink()
    with start(COLD) as device:
        assert device.run(1)["verdict"] == "uncertain"
        device.setup.products.set_lot("B")
        device.switch()
        assert device.run(1)["verdict"] == "pass"


@pytest.mark.parametrize(
    "again", ["Lé-7 ", " lé-7", "Lé - 7", "Lé\u20117", "Le\u0301-7", "Lé-7\u00a0", "\ufeffLé-7"]
)
def test_another_spelling_is_the_same_lot(start, again):
    with start(*WARM, CHILLED) as device:
        for lot in ("Lé-7", again):
            device.setup.products.set_lot(lot)
            device.switch()
            last = device.run(1)
        assert (last["watched_s"], "lot_ended" in device.alert_names()) == (60, False)
        device.setup.products.set_lot("Lé-8")
        device.switch()
        assert "history ends as fail" in device.alerts[-1]["text"]


@pytest.mark.parametrize(
    ("place", "reading_c", "name"), [("air", 26.0, "contradicted"), ("top", None, "out_of_range")]
)
def test_every_thermometer_is_heard(start, monkeypatch, place, reading_c, name):
    truly_read = Chiller._read_c

    def read_c(chiller, at):
        if at != place or not 300 < chiller._clock.monotonic_s() < 1200:
            return truly_read(chiller, at)
        if reading_c is None:
            raise OutOfRangeError("it prints '>50'", math.inf)
        return reading_c

    monkeypatch.setattr(Chiller, "_read_c", read_c)
    with start(COLD, ("[watch]", '[sensors.air]\ndriver = "simulated"\n[watch]')) as device:
        assert device.run(4)["verdict"] == "pass"
        assert device.run(30)["verdict"] == "uncertain"
    assert device.alert_names()[0] == name


def test_a_set_that_needs_a_missing_sensor_stops_nothing(start):
    unsaid = ('sensors = "top+bottom"', "")
    on_tray = CoefficientSet("storage", 2, PUSHED.values | {"sensors": "top+tray"})
    with start(unsaid) as device:
        device.setup.products.install("sausage", on_tray, "request")
    with start(unsaid) as device:
        last = device.run(1)
    assert last["verdict"] == "uncertain"
    assert "tray" in last["reasons"]


def test_a_run_without_a_sample_does_not_swallow_the_gap(start):
    with start(COLD, TRUSTED) as device:
        device.run(10)
    with start(COLD, TRUSTED, date_s=DATE_S + 11_400):
        pass
    with start(COLD, TRUSTED, date_s=DATE_S + 11_400) as device:
        assert device.run(1)["unseen_s"] == 10_800


def test_a_date_that_leaps_ahead_is_a_gap(start):
    with start(COLD) as device:
        device.run(10)
        device.date_s += 7200
        assert device.run(10)["unseen_s"] == 7230


def test_a_silent_sensor(start):
    with start(COLD, ("[simulation]", '[simulation]\nunplugged_at = "10min"')) as device:
        last = device.run(60)
        assert "open circuit" in device.monitor.status()["health"]
    assert device.alert_names() == ["sensor_silent"]
    assert (last["verdict"], last["core_c"], last["time_left_s"]) == ("uncertain", None, None)


def test_a_pushed_set_takes_over_the_field_with_its_error(start):
    with start() as device:
        device.run(80)
        device.monitor.measure()
        before = device.run(0.01)
        device.setup.products.install("sausage", PUSHED, "request")
        device.switch()
        after = device.run(0.01)
    assert before["core_c"] < before["top_c"] - 2
    for key in ("core_c", "coldest_c", "core_u95_k", "log_growth"):
        assert after[key] == pytest.approx(before[key], rel=0.02)


def test_the_warning_does_not_wait_for_a_rare_report(start):
    with start(('report_every = "5min"', 'report_every = "1d"')) as device:
        device.run(300)
    assert device.alert_names()[:2] == ["time_short", "at_risk"]
    assert device.alerts[0]["time_left_s"] > 1400


def test_only_a_new_lot_starts_afresh(start):
    with start(*WARM) as device:
        products, growth = device.setup.products, device.run(30)["log_growth"]
        for change in (
            lambda: products.set_lot("A"),
            lambda: products.set_lot("", "Sam"),
            lambda: products.install("sausage", PUSHED, "request"),
        ):
            change()
            device.switch()
            growth, before = device.run(6)["log_growth"], growth
            assert growth > before
        for lot in "BA":
            products.set_lot(lot)
            device.switch()
            last = device.run(1)
            assert last["log_growth"] < 0.01
            assert ("watched before" in last["reasons"]) == (lot == "A")


def test_a_new_product_with_its_lot_leaves_the_old_lots_verdict(start):
    other = ("[watch]", '[products.pie]\nshape = "slab"\nsize = "2cm"\n[watch]')
    with start(COLD, other) as device:
        device.setup.products.set_lot("A")
        device.switch()
        device.run(2)
        device.setup.products.choose("pie", "B")
        device.switch()
        assert (device.results[-1]["verdict"], device.run(2)["verdict"]) == ("pass", "pass")
    assert device.results[-1]["organism"] == "listeria"


def test_measure_and_record(start):
    mapped = ("[watch]", '[sensors.r0_z20]\ndriver = "simulated"\n[watch]')
    with start(mapped) as device:
        device.run(1)
        device.monitor.measure()
        assert device.run(0.01)["watched_s"] == 60
        device.monitor.record(2, 600.0)
        device.run(30)
        with pytest.raises(InputError, match="fit one recording"):
            device.monitor.record(1, 604_800.0)
    assert [each["samples"] for each in device.recordings] == [21, 21]
    assert device.recordings[0]["csv"].startswith("time_s,top_c,bottom_c,r0_z20_c\n0,")
    assert len(device.recordings[0]["csv"]) < MAX_BYTES


def test_an_own_organism(start):
    table = """[organisms.mine]
source = "a challenge test"
food = "ham"
unit = "log/h"
range_from = 0
range_to = 30
t_min = -5
t_max = 45
b = 0.01
[watch]"""
    with start(*WARM, ('["s-aureus", "salmonella"]', '"mine"'), ("[watch]", table)) as device:
        device.run(60)
    assert device.results[-1]["log_growth"] == pytest.approx(0.09, rel=0.03)


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (("[sensors.bottom]", "[sensors.tray]"), "needs the bottom sensor"),
        (("[watch]", SECOND + "[watch]"), "products.second.sensors: it needs the air sensor"),
        (("[sensors.bottom]", "[sensors.under]"), "'under' is not"),
        (('"salmonella"', '"yeast"'), "products.sausage.organism"),
        (("rule = ", "rules = "), "unknown key"),
        (('"top+bottom"', '"air"'), "initial is missing"),
        (("rule = ", 'max_gap = "40s"\nrule = '), "twice"),
        (('["1h", "22C"]', '"1h"'), "simulation.air"),
    ],
)
def test_a_bad_configuration_is_named(start, change, named):
    with pytest.raises(InputError, match=named), start(change):
        pass


def test_a_damaged_state_is_refused_rather_than_forgotten(start, tmp_path):
    with start() as device:
        device.run(1)
    file = tmp_path / "monitor-1.state" / "watch.json"
    state = json.loads(file.read_text())
    state["watch"]["growth"]["salmonella"]["high"] = []
    file.write_text(json.dumps(state))
    with pytest.raises(InputError, match="damaged"), start():
        pass


def test_the_demo_goes_through_a_broker(corecast):
    outcome = corecast("demo", "monitor", "--once")
    assert outcome.status == 0, outcome.err
    assert "10:00  core" in outcome.out
    assert "four-hour rule was broken" in outcome.out
