import json
import signal
import subprocess
import sys
from contextlib import closing

from hypothesis import given
from hypothesis import strategies as st

from edge.delivery.link import Link
from edge.delivery.outbox import Outbox
from edge.delivery.sender import Sender
from edge.state import StateFolder
from host.broker import embedded_broker
from host.fleet.connection import connect
from host.fleet.receipts import gaps, next_request
from host.fleet.recorder import Recorder
from host.records.database import DatabaseError
from host.records.rows import Filter
from host.records.store import Store
from shared_models.messages import Message, encode
from tests.helpers.brokers import PATIENCE_S, wait_until
from tests.helpers.payloads import result
from tests.helpers.plants import recording

TOPIC = "corecast/v1/line-2/result"


def send(broker, numbers):
    with connect(broker) as connection:
        for number in numbers:
            connection.publish(TOPIC, json.dumps(result(number)).encode())


def stored(store):
    return sorted(each.sequence for each in store.each(Filter()))


def test_a_host_that_was_down_gets_what_the_brokers_queue_dropped(idle_mosquitto, store, tmp_path):
    idle_mosquitto.start("allow_anonymous true", "max_queued_messages 30")
    broker, said = idle_mosquitto.broker, []
    with recording(store, broker):
        pass
    link = Link(broker, "line-2", said.append)
    with closing(StateFolder(tmp_path / "state")) as state, closing(link):
        outbox = Outbox(state, 10_000_000)
        sender = Sender(outbox, link, lambda message: message)

        def work():
            for what, payload, _ in link.incoming():
                assert what == "receipt"
                sender.take_receipt(payload)
            sender.send()
            return outbox.status()

        def tell_status():
            link.set_status(encode({"device": "line-2", "state": "online", **outbox.status()}))

        link.open(b"", b"", {})
        outbox.add([Message("result", {"device": "line-2"}, "")] * 130)
        wait_until(lambda: work()["sent_sequence"] == 130)
        tell_status()
        with recording(store, broker, said):
            wait_until(lambda: work() and store.count(Filter()) == 130)
            tell_status()
            wait_until(lambda: work()["confirmed_sequence"] == 130)
    assert stored(store) == list(range(1, 131))
    assert any(line.startswith("Asking line-2 for 1") for line in said)


def test_nothing_is_acknowledged_before_its_commit(mosquitto, tmp_path):
    class Full(Store):
        def add(self, items):
            if items:
                raise DatabaseError("the disk is full")

    said = []
    with Full(tmp_path / "db") as full, recording(full, mosquitto.broker, said):
        send(mosquitto.broker, [1, 2, 3])
        wait_until(lambda: "Not recording: the disk is full. Trying again." in said)
    with Store(tmp_path / "db") as store, recording(store, mosquitto.broker):
        wait_until(lambda: stored(store) == [1, 2, 3])


def test_two_recorders_share_the_work_and_outlast_the_database(mosquitto, postgresql):
    broker, said = mosquitto.broker, []
    with (
        Store(postgresql.new_database()) as store,
        recording(store, broker, said, "a") as one,
        recording(store, broker, said, "b") as other,
    ):
        send(broker, range(1, 41))
        wait_until(lambda: (one.stored, other.stored) == (20, 20))
        postgresql.stop()
        try:
            send(broker, range(31, 81))
            wait_until(lambda: sum("Not recording" in line for line in said) == 2)
        finally:
            postgresql.start()
        wait_until(lambda: stored(store) == list(range(1, 81)))
    assert not any("only-for" in line for line in said)


def test_it_waits_for_a_broker_and_names_a_refusal(idle_mosquitto, tmp_path):
    idle_mosquitto.start("allow_anonymous false")
    said = []
    with Store(tmp_path / "db") as store:
        recorder = Recorder(store, idle_mosquitto.broker, said.append)
        with recorder.in_background():
            wait_until(lambda: said)
            idle_mosquitto.stop()
            idle_mosquitto.start()
            assert recorder.listening.wait(PATIENCE_S)
    assert "Not authorized" in said[0]


def test_it_records_from_the_built_in_broker(tmp_path):
    with embedded_broker() as broker, Store(tmp_path / "db") as store, recording(store, broker):
        send(broker, [1, 2, 2, 3])
        wait_until(lambda: stored(store) == [1, 2, 3])


def test_serve_goes_on_after_rubbish_and_stops_on_a_signal(mosquitto, tmp_path):
    program = "import sys; from host.cli import main; sys.exit(main())"
    flags = ["serve", "--no-page", "--broker", mosquitto.url, "--database", tmp_path / "db"]
    words = [sys.executable, "-c", program, *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, encoding="utf-8") as serve:
        try:
            assert "Recording from" in serve.stdout.readline()
            with connect(mosquitto.broker) as connection:
                connection.publish(TOPIC, b"\0" * 2_000_000)
                alert = json.dumps(result(1, text="Hot\x1b[2J")).encode()
                connection.publish("corecast/v1/line-2/alert", alert)
            lines = serve.stdout.readline() + serve.stdout.readline()
        finally:
            serve.send_signal(signal.SIGTERM)
        assert "after storing 1 records" in serve.stdout.read()
    assert serve.returncode == 0
    assert "over the limit" in lines
    assert "ALERT from line-2: Hot [2J" in lines


@given(st.sets(st.integers(1, 40)), st.integers(0, 40))
def test_gaps_are_what_is_not_held(held, last):
    found = gaps([(number, number) for number in sorted(held)], 1, last)
    missing = [number for start, end in found for number in range(start, end + 1)]
    assert missing == sorted(set(range(1, last + 1)) - held)


def test_a_gap_that_is_never_filled_holds_up_no_other():
    missing = [(5, 5), (9000, 9001), (9100, 9200)]
    assert next_request(missing, 0) == (5, 5)
    assert next_request(missing, 5) == (9000, 9200)
    assert next_request([(5, 5)], 9000) == (5, 5)
