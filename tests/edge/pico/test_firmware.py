"""The built bundles, under MicroPython in 192 kB, against Mosquitto and the host's own commands."""

import json
import math
import socket

import pytest

from edge.config import read_config
from edge.delivery.broker import Broker
from edge.freezer.check import Check
from host.firmware.bundle import build
from host.fleet.connection import connect
from host.records.rows import Filter
from host.records.store import Store
from shared_models import freezer, holding, storage
from shared_models.commands import receipt
from shared_models.messages import ACK, RECEIPT, RESULT, STATUS, set_topic, topic
from shared_models.signing import request_id
from tests.helpers.brokers import wait_until
from tests.helpers.picos import ROOT, pressed_v
from tests.helpers.plants import recording
from tests.helpers.sets import handheld_set

BEEF = {"food": "beef", "size": "60mm", "air": "-30C"}
SAUSAGE = {"food": "sausage", "shape": "cylinder", "size": "50mm", "height": "40mm"}


def test_a_handheld_takes_a_set_and_checks_a_pack(pico, mosquitto, corecast, tmp_path, monkeypatch):
    coefficients = handheld_set()
    (tmp_path / "set.json").write_text(json.dumps(coefficients.as_dict()))
    results, statuses = (mosquitto.listen(topic("handheld-1", what)) for what in (RESULT, STATUS))
    handheld = pico("handheld")
    handheld.feel(-28.0)
    handheld.start(speed=20)
    statuses.next(state="online")
    pushed = corecast("push", tmp_path / "set.json", "--device", "handheld-1")
    assert pushed.out == "handheld-1 accepted revision 1 for beef-block.\n"
    handheld.cut_power()
    assert statuses.next(state="offline")["health"] == "the connection was lost"

    handheld.feel(-28.0, pressed_v(rest_s=15))  # The ticks wrap in mid-press.
    handheld.start(speed=100)
    told = results.next()
    monkeypatch.setattr("edge.freezer.reading.FIRST_LOOK_S", 60.0)
    check = Check(freezer.read_pack(BEEF, None, freezer.Calibration(coefficients)), 60.0, -24.0)
    readings = [check.feed(at / 10, volts, -28.0) for at, volts in enumerate(pressed_v(15))]
    (here,) = [reading.result for reading in readings if reading]
    assert (told["verdict"], told["revision"], told["sequence"]) == ("pass", 1, 2)
    assert told["surface_c"] == pytest.approx(-25.0, abs=0.5)
    assert told["warmest_c"] == pytest.approx(here.warmest_c, abs=0.05)
    handheld.wait_for("pin 11")  # Green.
    assert "pin 13" not in handheld.console()


@pytest.mark.parametrize(
    ("instrument", "old", "new", "told"),
    [
        ("handheld", '"quick-frozen"', '"-10C"', "limit was quick-frozen, and is now -10C"),
        ("monitor", '"four-hour"', '"cold-holding"', "rule was four-hour, and is now cold-holding"),
    ],
)
def test_a_changed_setting_is_announced_once(pico, tmp_path, instrument, old, new, told):
    def run():
        board.start(speed=100)
        board.wait_for("READY" if instrument == "handheld" else "core")
        board.cut_power()
        return board.console()

    board, config = pico(instrument), tmp_path / f"{instrument}.toml"
    board.feel(-28.0 if instrument == "handheld" else 3.0)
    assert "Settings have changed" not in run()
    config.write_text(config.read_text("utf-8").replace(old, new, 1), "utf-8")
    build(read_config(config), ("plant", "another secret"), board.flash)
    assert f"{told}.\n" in run()
    assert "Settings have changed" not in run()


def test_a_handheld_has_room_for_a_signal_that_wanders(pico):
    signal_v = pressed_v(rest_s=15)
    for at in range(150, len(signal_v)):
        signal_v[at] += 2e-4 * math.sin(at / 15)
    handheld = pico("handheld")
    handheld.feel(-28.0, signal_v)
    handheld.start(speed=1000)
    handheld.wait_for("PASS   after 60 s")


def test_neither_a_deaf_broker_nor_a_long_day_spoils_a_check(pico):
    with socket.create_server(("127.0.0.1", 0)) as deaf:
        handheld = pico("handheld", Broker("127.0.0.1", deaf.getsockname()[1]))
        handheld.feel(-28.0, pressed_v(rest_s=25))
        handheld.start(speed=1000, leap_h=9)
        handheld.wait_for("PASS   after 60 s")
    before = handheld.console().partition("HOLD")[0]
    assert "it has fallen silent" in before
    assert before.count("Zeroing") == 2  # It was opened anew on a rewound clock.


def test_a_monitor_keeps_its_results_until_a_host_has_them(
    pico, idle_mosquitto, corecast, tmp_path
):
    monitor = pico("monitor")
    monitor.feel(22.0)
    monitor.start(speed=1000)
    wait_until(lambda: monitor.console().count("core 22.0") >= 4)
    monitor.cut_power()
    idle_mosquitto.start()
    results = idle_mosquitto.listen(topic("monitor-1", RESULT))
    with Store(tmp_path / "records.sqlite") as store, recording(store, idle_mosquitto.broker):
        monitor.start(speed=30)
        backlog = [results.next() for _ in range(4)]
        wait_until(lambda: len(store.records(Filter(kind=RESULT), 100)) >= 4)
    watch = holding.Watch(
        storage.read_item(SAUSAGE),
        holding.read_plan({"organism": "s-aureus,salmonella", "rule": "four-hour"}),
    )
    for elapsed_s in [0.0] + [30.0] * round(backlog[-1]["watched_s"] / 30):
        watch.step(elapsed_s, 22.0, 22.0)
    assert backlog[-1]["log_growth"] == pytest.approx(watch.as_dict()["log_growth"], 0.01)
    assert "cannot vouch" in results.next(uptime_s=0, verdict="uncertain")["reasons"]
    assert corecast("tell", "--device", "monitor-1", "--lot", "Lé 7").status == 0
    assert results.next(lot="Lé 7")["watched_s"] >= backlog[-1]["watched_s"]
    assert "monitor-1" in corecast("devices").out
    wait_until(lambda: "Lé 7" in str(corecast("devices", "--json").json()))
    for lot, ends in (("lé 7 ", False), ("M", True)):
        told = corecast("tell", "--device", "monitor-1", "--lot", lot)
        assert (told.status, "ends here" in told.out) == (0, ends)
        assert (results.next(lot=lot.strip())["watched_s"] == 0) == ends


def test_a_monitor_takes_a_fitted_set_and_refuses_what_it_cannot(
    pico, mosquitto, corecast, tmp_path
):
    runs = [ROOT / "docs" / "examples" / f"mapped-{air}.csv" for air in (15, 30)]
    flags = [f"--{key}={value}" for key, value in SAUSAGE.items()]
    assert corecast("calibrate", "storage", *runs, *flags, "--out", tmp_path / "s.json").status == 0
    results, acks = (mosquitto.listen(topic("monitor-1", what)) for what in (RESULT, ACK))
    pico("monitor").start(speed=30)
    first = results.next()
    pushed = corecast("push", tmp_path / "s.json", "--device", "monitor-1")
    assert pushed.out == "monitor-1 accepted revision 1 for sausage.\n"
    assert results.next(revision=1)["core_c"] == pytest.approx(3.0, abs=0.05)
    with connect(mosquitto.broker) as connection:
        for payload, reason in ((b"{}", "not signed"), (b"x" * 65_000, "too large")):
            connection.publish(set_topic("monitor-1", "sausage"), payload)
            assert reason in acks.next(request=request_id(payload), accepted=0)["reason"]
        connection.publish(topic("monitor-1", RECEIPT), receipt(first["stream"], 0, (1, 1)))
    assert results.next(sequence=1) == first
