"""A whole device against Mosquitto, with an instrument that reports what the test hands it."""

import errno
import os
import queue
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from edge.config import read_config, set_up
from edge.cooling.config import TEMPLATE
from edge.runner import Runner
from hardware.clock import SystemClock
from shared_models.coefficients import CoefficientSet
from shared_models.commands import receipt
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message, set_topic, topic
from shared_models.signing import request_id
from shared_models.trust import Identity
from tests.helpers.brokers import wait_until
from tests.helpers.sets import FAR_FUTURE_S, KEY, sausage_set

NAME = "station-1"
HOST = Identity(NAME, "station", KEY)
HAM = '[products.ham]\nfood = "sausage"\nshape = "slab"\nsize = "2cm"\nambient = 20\nlimit = 70\n'


class ScriptedInstrument:
    def __init__(self):
        self.batches = queue.SimpleQueue()
        self.measuring = False

    def report(self, count=1, text=""):
        self.batches.put([Message(RESULT, {"text": text}, "reported")] * count)

    def step(self):
        with suppress(queue.Empty):
            return self.batches.get(timeout=0.01)
        return []

    def status(self):
        return {"health": "ok", "sensor": "scripted"}

    def busy(self):
        return self.measuring

    def use(self, _job):
        return []

    def measure(self):
        raise InputError("no pack is in place")

    def finish(self):
        return []

    def close(self):
        pass


class Site:
    def __init__(self, folder, server):
        self.folder, self.server, self.said = folder, server, []
        (folder / f"{NAME}.key").write_text(KEY.hex())
        text = TEMPLATE.read_text("utf-8").replace("# home_assistant", "home_assistant")
        (folder / "station.toml").write_text(f"outbox_mb = 1\n{text}\n{HAM}", "utf-8")

    def listen(self):
        self.results, self.alerts, self.acks, self.statuses = (
            self.server.listen(topic(NAME, what)) for what in ("result", "alert", "ack", "status")
        )

    @contextmanager
    def device(self, online=True):
        config = read_config(self.folder / "station.toml", self.server.broker)
        scripted, stop = ScriptedInstrument(), threading.Event()
        self.said.clear()
        with set_up(config, SystemClock()) as setup:
            self.runner = Runner(config, setup, scripted, self.said.append)
            thread = threading.Thread(target=self.runner.run, args=[stop.is_set])
            thread.start()
            try:
                if online:
                    self.status = self.statuses.next(state="online")
                yield scripted
            finally:
                stop.set()
                thread.join()
        if online:
            self.statuses.next(state="offline")

    def send(self, name, payload, retain=False):
        self.acks.client.publish(name, payload, qos=1, retain=retain).wait_for_publish()

    def push(self, payload):
        self.send(set_topic(NAME, "sausage"), payload, retain=True)

    def tell(self, serial, command, **arguments):
        payload = HOST.sign_command(command, arguments, serial, FAR_FUTURE_S)
        self.send(topic(NAME, "command"), payload)
        ack = self.acks.next()
        assert ack["request"] == request_id(payload)
        return ack


@pytest.fixture
def site(tmp_path, mosquitto):
    site = Site(tmp_path, mosquitto)
    site.listen()
    return site


def revision(number):
    return HOST.sign_set("sausage", sausage_set(), number, FAR_FUTURE_S)


def test_a_set_waits_for_the_device_outlives_it_and_cannot_be_replayed(site):
    site.push(revision(2))
    with site.device():
        assert site.acks.next(accepted=1, revision=2)["request"] == request_id(revision(2))
    with site.device() as scripted:
        assert (site.status["revision"], site.status["revisions"]) == (2, "sausage=2 ham=0")
        site.push(revision(1))
        ack = site.acks.next()  # The retained copy of revision 2 got no answer.
        assert (ack["accepted"], ack["revision"], "replayed" in ack["reason"]) == (0, 2, True)
        scripted.report()
        assert site.results.next()["revision"] == 2


def test_a_set_stored_just_before_a_power_cut_is_answered_afterward(site):
    with set_up(read_config(site.folder / "station.toml"), SystemClock()) as setup:
        setup.products.install("sausage", sausage_set(), request_id(revision(1)))
    site.push(revision(1))
    with site.device():
        assert site.acks.next()["accepted"] == 1


def test_a_set_that_breaks_the_model_is_refused_and_stops_nothing(site, monkeypatch):
    with site.device() as scripted:
        monkeypatch.setattr("shared_models.cooling.Estimator", lambda _line: 1 / 0)
        site.push(revision(1))
        assert "ZeroDivision" in site.acks.next(accepted=0, revision=0)["reason"]
        scripted.report()
        assert site.results.next()["revision"] == 0
    assert not list(site.folder.glob("*.state/set-*"))


def test_a_stored_set_that_no_longer_fits_raises_an_alert(site):
    path = site.folder / "station.toml"
    with set_up(read_config(path), SystemClock()) as setup:
        setup.products.install("sausage", sausage_set(), "request")
    (stored,) = site.folder.glob("*.state/set-*")
    stored.write_text(stored.read_text().replace('"wet": 0.0', '"wet": 7.0'))
    with site.device():
        assert "wet" in site.alerts.next(alert="set_unusable")["text"]
        assert (site.status["revision"], site.status["revisions"]) == (0, "sausage=1 ham=0")


def test_a_result_names_a_pushed_set_that_holds_no_calibration(site):
    food = CoefficientSet("foods", 1, {"name": "broth", "food": {"water": 0.9, "protein": 0.1}})
    with site.device() as scripted:
        site.push(HOST.sign_set("sausage", food, 3, FAR_FUTURE_S))
        site.statuses.next(revision=3)
        scripted.batches.put([Message(RESULT, {"revision": 0}, "uncalibrated")])
        assert site.results.next()["revision"] == 3


def test_a_measurement_ends_on_the_set_that_it_began_with(site):
    with site.device() as scripted:
        scripted.measuring = True
        site.push(revision(1))
        site.acks.next(accepted=1)
        scripted.report()
        assert site.results.next()["revision"] == 0
        scripted.measuring = False
        site.statuses.next(revision=1)


def test_product_lot_and_serial_outlive_a_restart(site):
    with site.device():
        assert site.tell(1, "set_lot", lot="=1+1", operator="Åsa")["accepted"]
        assert site.tell(2, "choose_product", product="ham")["accepted"]
        assert "no product 'pie'" in site.tell(3, "choose_product", product="pie")["reason"]
        assert site.tell(4, "measure")["reason"] == "no pack is in place"
    with site.device() as scripted:
        assert "replayed" in site.tell(1, "set_lot", lot="old")["reason"]
        scripted.report()
        assert site.results.next(product="ham", lot="=1+1", operator="Åsa")


def test_a_backlog_arrives_in_order_and_a_range_is_sent_again_alike(tmp_path, idle_mosquitto):
    site = Site(tmp_path, idle_mosquitto)
    with site.device(online=False) as scripted:
        scripted.report(100)
        wait_until(lambda: site.runner.outbox.files.last == 100)
    idle_mosquitto.start()
    site.listen()
    with site.device():
        first = [site.results.next() for _ in range(100)]
        assert [each["sequence"] for each in first] == list(range(1, 101))
        for payload in (
            b"\xff",
            receipt("other", 0, (1, 5)),
            receipt(first[0]["stream"], 9, (10, 60)),
        ):
            site.send(topic(NAME, "receipt"), payload)
        assert [site.results.next() for _ in range(51)] == first[9:60]
    assert site.results.inbox.empty()
    assert site.runner.outbox.status()["confirmed_sequence"] == 9


@pytest.mark.parametrize("hosted", [False, True])
def test_it_is_full_only_when_something_is_lost(site, hosted):
    with site.device() as scripted:
        if hosted:
            site.send(topic(NAME, "receipt"), receipt(site.status["stream"], 0))
        for _ in range(4):
            scripted.report(10, "x" * 50_000)
            for _ in range(10):
                site.results.next()
    outbox = site.runner.outbox
    assert outbox.files.first > 10
    assert outbox.dropped == hosted * (outbox.files.first - 1)
    assert sum("outbox is full" in line for line in site.said) == hosted


def test_a_failing_disk_shows_holds_results_back_and_loses_none(site, monkeypatch):
    def refuse(_descriptor):
        raise OSError(errno.EIO, "Input/output error")

    with site.device() as scripted:
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", refuse)
            scripted.report(3)
            wait_until(lambda: "disk is failing" in site.statuses.next()["health"])
            assert site.results.inbox.empty()
        assert [site.results.next()["sequence"] for _ in range(3)] == [1, 2, 3]


def test_sampling_goes_on_while_the_disk_hangs(site, monkeypatch):
    freed, hanging = threading.Event(), threading.Event()
    with site.device() as scripted:
        monkeypatch.setattr(os, "fsync", lambda _descriptor: (hanging.set(), freed.wait(20)))
        scripted.report()
        assert hanging.wait(20)
        scripted.report(5)
        wait_until(lambda: site.runner.posted[RESULT] == 6)
        assert site.runner.outbox.files.last == 0
        freed.set()


def test_an_unset_clock_is_flagged_and_changes_no_order(site, monkeypatch):
    with site.device() as scripted:
        scripted.report()
        assert site.results.next(sequence=1)["clock_set"] == 1
        monkeypatch.setattr(time, "time", lambda: 5.0)
        scripted.report()
        assert site.results.next(sequence=2, clock_set=0)["time"] == "1970-01-01T00:00:05.000Z"


def test_a_record_that_the_disk_damaged_is_owned_up_to(site):
    with site.device() as scripted:
        scripted.report(1, "good")
        site.results.next()
        (path,) = site.folder.glob("*.state/outbox/*")
        path.write_bytes(path.read_bytes().replace(b"good", b"gold"))
        site.send(topic(NAME, "receipt"), receipt(site.status["stream"], 0, (1, 1)))
        assert site.alerts.next(sequence=1)["alert"] == "damaged"


def test_home_assistant_finds_it_later(site):
    with site.device():
        found = site.server.listen(f"homeassistant/+/{NAME}/+/config")
        core = found.next(name="Core temperature")
        later = site.server.listen(f"homeassistant/+/{NAME}/corecast_reached/config")
        assert "value_json.reached_c" in later.next()["value_template"]
    assert (core["state_topic"], core["unit_of_measurement"]) == (topic(NAME, RESULT), "°C")
