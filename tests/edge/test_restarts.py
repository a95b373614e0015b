"""What a device owns up to at its next start: changed settings, and lost messages."""

import json
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

from edge.config import read_config, set_up
from edge.delivery.broker import Broker
from edge.instruments import kind_of
from edge.runner import Runner
from hardware.simulated.clock import SimulatedClock
from shared_models.coefficients import CoefficientSet
from tests.edge.test_runner import ScriptedInstrument
from tests.helpers.brokers import free_port, wait_until
from tests.helpers.disks import Disk
from tests.helpers.sets import KEY, sausage_set


class Device:
    """A template with a scripted instrument, and no broker."""

    def __init__(self, folder, instrument="station"):
        self.path, self.state = folder / "device.toml", folder / f"{instrument}-1.state"
        shutil.copy(kind_of(instrument).template, self.path)
        self._seen = 0

    def edit(self, old, new):
        text = self.path.read_text("utf-8")
        assert old in text
        self.path.write_text(text.replace(old, new, 1), "utf-8")

    def run(self, results=0, meanwhile=lambda _runner: None):
        """The messages that this run stored."""
        config, scripted = (
            read_config(self.path, Broker("127.0.0.1", free_port())),
            ScriptedInstrument(),
        )
        scripted.report(results)

        def stopped():
            if done := scripted.batches.empty():
                meanwhile(self.runner)
            return done

        with set_up(config, SimulatedClock()) as setup:
            self.runner = Runner(config, setup, scripted, lambda _line: None)
            self.runner.run(stopped)
        records = list(iter(self.runner.outbox.files.read(self._seen + 1).__next__, None))
        self._seen += len(records)
        return [json.loads(record.payload) for record in records]

    def changes(self):
        return [change for each in self.run() for change in json.loads(each.get("changes", "[]"))]


@pytest.fixture
def disk(tmp_path, monkeypatch):
    return Disk(tmp_path / "station-1.state", monkeypatch)


@pytest.fixture
def station(tmp_path):
    device = Device(tmp_path)
    assert device.run() == []
    return device


def test_a_lowered_limit_is_announced_once_and_ahead_of_any_result(station):
    station.edit('limit = "71C"', 'limit = "58C"')
    told, result = station.run(results=1)
    assert (told["alert"], "alert" in result) == ("settings_changed", False)
    assert "products.sausage.limit was 71C, and is now 58C" in told["text"]
    assert station.run() == []


@pytest.mark.parametrize(
    ("instrument", "old", "new", "change"),
    [
        ("station", '"450mm" ', '"470mm"', ["gate[1].distance", "450mm", "470mm"]),
        ("station", '"7.5mm"', '"7mm"', ["view.pixel", "7.5mm", "7mm"]),
        ("station", "# sensor_u95", "sensor_u95", ["products.sausage.sensor_u95", None, "1K"]),
        ("handheld", 'warmest_block = "-24C"', "", ["check.warmest_block", "-24C", None]),
        ("handheld", "terminal", 'product = "cod-block"#', ["product", "beef-block", "cod-block"]),
        ("monitor", "= false", "= true", ["watch.trust_clock", "false", "true"]),
        ("monitor", 'rule = ["four-hour"]', "", ["products.sausage.rule", "four-hour", None]),
        ("prober", '"0.01K"', '"0.5K"', ["measurement.steadiness", "0.01K", "0.5K"]),
    ],
)
def test_any_setting_counts(tmp_path, instrument, old, new, change):
    device = Device(tmp_path, instrument)
    device.run()
    device.edit(old, new)
    assert device.changes() == [change]


def test_secrets_comments_and_the_bench_do_not_count(station, tmp_path):
    (tmp_path / "station-1.key").write_text(KEY.hex())
    station.edit("# key_file", "key_file")
    station.edit("mqtt://localhost", "mqtt://somebody@localhost")
    station.edit("lanes = 3", "lanes = 2  # Fewer.")
    assert station.run() == []
    kept = (station.state / "settings.json").read_text()
    assert KEY.hex() not in kept
    assert "somebody" not in kept


def test_a_file_counts_by_its_contents(station, tmp_path):
    def correct(offset_k):
        correction = CoefficientSet("sensor", 1, {"offset_k": offset_k, "gain": 1.0})
        (tmp_path / "core.json").write_text(json.dumps(correction.as_dict()))

    correct(0.25)
    station.edit('# calibration = "core.json"', 'calibration = "core.json"')
    station.run()
    correct(6.5)
    ((name, old, new),) = station.changes()
    assert (name, '"offset_k": 0.25' in old, '"offset_k": 6.5' in new) == (
        ("core.calibration", True, True)
    )


def test_a_deleted_pushed_set_is_announced(station):
    with set_up(read_config(station.path), SimulatedClock()) as setup:
        setup.products.install("sausage", sausage_set(), "request")
    station.run()
    (station.state / "set-sausage.json").unlink()
    ((name, old, new),) = station.changes()
    assert (name, old[:10], new) == ("products.sausage.pushed_set", "revision 1", None)


@pytest.mark.parametrize("damage", ["{", '{"format": 1, "values": 3, "owed": []}'])
def test_without_a_sound_record_every_setting_is_announced(station, damage):
    (station.state / "settings.json").write_text(damage)
    assert ["products.sausage.limit", "unknown", "71C"] in station.changes()


@pytest.mark.parametrize("spared", [(), (".log",), (".tmp",)])
def test_a_full_disk_only_delays_the_announcement(station, disk, spared):
    station.edit('limit = "71C"', 'limit = "58C"')
    disk.full, disk.spared = True, spared
    assert station.run(results=2) == []
    disk.full = False
    assert station.changes() == [["products.sausage.limit", "71C", "58C"]]


def test_a_change_that_is_undone_before_it_was_told_is_told_twice(station, disk):
    station.edit('limit = "71C"', 'limit = "58C"')
    disk.full, disk.spared = True, (".tmp",)
    station.run()
    disk.full = False
    station.edit('limit = "58C"', 'limit = "71C"')
    assert [new for _, _, new in station.changes()] == ["58C", "71C"]


def test_a_product_chosen_on_a_full_disk_outlasts_restarts(tmp_path, monkeypatch):
    def choose(*job):
        with set_up(read_config(device.path), SimulatedClock()) as setup:
            setup.products.choose(*job)

    device, disk = Device(tmp_path, "handheld"), Disk(tmp_path / "handheld-1.state", monkeypatch)
    choose("beef-block", "L1")
    disk.full = True
    choose("beef-block", "L2")
    choose("cod-block", "L3")
    device.run()
    disk.full = False
    *alerts, result = device.run(results=1)
    assert (result["product"], result["lot"]) == ("cod-block", None)
    assert "lot_lost" in [each["alert"] for each in alerts]
    assert [each["product"] for each in device.run(results=1)] == ["cod-block"]


def test_what_full_disks_cost_adds_up_over_restarts(station, disk):
    disk.full = True
    station.run(results=3)
    station.run(results=4)
    disk.full = False
    told = station.run()[-1]
    assert (told["alert"], told["count"], station.runner.outbox.dropped) == ("messages_lost", 7, 7)
    assert station.run() == []
    assert station.runner.outbox.dropped == 7


def test_a_power_cut_on_a_full_disk_is_counted(station, disk, tmp_path):
    def cut_power(_runner):
        wait_until(lambda: list(station.state.glob("running-made-5-*")))
        shutil.copytree(station.state, tmp_path / "card")

    disk.full = True
    station.run(results=5, meanwhile=cut_power)
    disk.full = False
    shutil.rmtree(station.state)
    (tmp_path / "card").rename(station.state)
    cut, lost = station.run()
    assert (cut["alert"], lost["count"], lost["text"][:10]) == ("interrupted", 5, "At least 5")


def test_a_crash_is_announced_however_many_runs_cannot_say_so(station, disk):
    with suppress(ZeroDivisionError):
        station.run(meanwhile=lambda _runner: 1 / 0)
    disk.full = True
    station.run()
    disk.full = False
    assert [each["alert"] for each in station.run()] == ["interrupted"]
    assert station.run() == []


def test_more_than_memory_holds_is_counted_once_the_disk_has_room(station, disk, monkeypatch):
    def make_room(runner):
        wait_until(lambda: runner.outbox.dropped == 6)
        disk.full = False
        wait_until(lambda: list(station.state.glob("*-announced-6")))

    monkeypatch.setattr("edge.delivery.worker.MAX_UNWRITTEN", 4)
    monkeypatch.setattr("edge.delivery.outbox.Outbox.delivered", 10**6)
    disk.full = True
    stored = station.run(results=10, meanwhile=make_room)
    assert [each.get("alert") for each in stored] == [None] * 4 + ["outbox_full", "messages_lost"]
    assert stored[-1]["count"] == 6


def test_the_first_format_of_these_records_is_read(tmp_path):
    device = Device(tmp_path)
    shutil.copytree(Path(__file__).parents[1] / "formats" / "runs-v1", device.state)
    told = device.run()
    assert ["products.sausage.limit", "74C", "71C"] in json.loads(told[0]["changes"])
    assert [each["alert"] for each in told[-2:]] == ["interrupted", "messages_lost"]
    assert (told[-1]["count"], told[-1]["dropped"]) == (5, 9)
