import json
import os
import sys
import threading

import pytest

from host.broker import embedded_broker
from host.fleet.connection import connect
from host.fleet.keys import Keys
from host.instruments.cooling.lessons import live
from tests.helpers.brokers import wait_until
from tests.helpers.lessons import DEVICE, running_belt


@pytest.fixture
def broker():
    with embedded_broker() as running:
        yield running


@pytest.fixture
def keys(tmp_path):
    return Keys(tmp_path / "keys")


@pytest.fixture
def teach(corecast, broker, keys, tmp_path):
    usual = ["--broker", str(broker), "--keys", keys.folder, "--out", tmp_path / "patty.json"]
    return lambda *words: corecast("teach", DEVICE, "--probe-delay", "50s", *usual, *words)


def test_what_cannot_work_is_refused_before_any_piece_is_probed(teach, broker, keys, tmp_path):
    assert "is not online" in teach().refusal()
    with running_belt(broker, keys):
        assert "--food" in teach("--food", "unicorn").refusal()
        assert "leaves no time" in teach("--probe-delay", "10s").refusal()
    assert sorted(each.name for each in tmp_path.iterdir()) == ["keys"]


@pytest.mark.scenario
def test_typed_readings_are_resumed_after_a_restart_and_make_a_set(
    corecast, teach, broker, keys, tmp_path, monkeypatch
):
    keyboard, typing = os.pipe()
    typed_c = []

    def probe(belt, count):
        piece = 0
        for _ in range(count):
            piece, probe_c = belt.next_due(piece)
            typed_c.append(probe_c)
            os.write(typing, f"{piece}={1.8 * probe_c + 32:.2f}F\n".encode())
        wait_until(lambda: len(list(tmp_path.glob("patty-readings/*.csv"))) == count)
        os.write(typing, b"done\n")
        os.close(typing)

    with running_belt(broker, keys) as belt, open(keyboard) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        threading.Thread(target=probe, args=(belt, 3)).start()
        status, out, err = teach()
        assert belt.station.status()["teaching_wanted"] is None
    assert status == 2
    assert "12" in err
    assert "That makes 3 of 40." in out

    with running_belt(broker, keys, thermocouple=True, seed=2):
        assert "--resume" in teach().refusal()
        made = teach("--resume", "--count", 14, "--json")
        assert "That makes 14 of 14; the interval is about ±" in made.err
        readings = made.json()["fit"]["readings"]
        assert len(readings) == 14
        assert [each["probe_c"] for each in readings[:3]] == pytest.approx(typed_c, abs=0.01)
        assert json.loads((tmp_path / "patty.json").read_text()) == made.json()
        where = ["--broker", str(broker), "--keys", keys.folder, "--database", tmp_path / "db"]
        assert (
            "accepted" in corecast("push", tmp_path / "patty.json", "--device", DEVICE, *where).out
        )


@pytest.mark.scenario
def test_a_lesson_that_someone_else_began_is_joined_and_left_running(teach, broker, keys):
    with running_belt(broker, keys, thermocouple=True) as belt, connect(broker) as connection:
        live.begin(connection, keys, DEVICE, 200, 50)
        assert "in a lesson at 50 s" in teach("--probe-delay", "1min").refusal()
        assert "Joined the lesson" in teach("--count", 1).out
        assert belt.station.status()["teaching_wanted"] == 200


@pytest.mark.scenario
def test_a_lesson_that_ends_on_the_station_ends_the_command(teach, broker, keys):
    def end(station):
        wait_until(lambda: station.status()["teaching_wanted"])
        with connect(broker) as connection:
            live.begin(connection, keys, DEVICE, 0, 50)

    with running_belt(broker, keys) as belt:
        threading.Thread(target=end, args=[belt.station]).start()
        status, out, err = teach()
    assert (status, err) == (2, "corecast: the lesson ended without a reading\n")
    assert "has ended on the station" in out
