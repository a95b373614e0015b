"""Moves messages from the broker to the store, and acknowledges them only after the commit."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime

from paho.mqtt.client import MQTTMessage

from edge.delivery.broker import Broker
from host.fleet.name_clashes import NameClashes
from host.fleet.receipts import Receipts
from host.fleet.recorder_session import RecorderSession
from host.fleet.set_sync import SetSync, send_lost_sets
from host.records.database import DatabaseError
from host.records.intake import Added, Item
from host.records.parsing import parse_message
from host.records.rows import Status
from host.records.store import Store
from shared_models.errors import InputError
from shared_models.messages import ACK, ALERT, COEFFICIENTS, RECEIPT, STATUS, topic

_ROOT = topic("", "").removesuffix("/")
_FIRST_RETRY_S = 0.2
_LONGEST_RETRY_S = 5.0
_REPEAT_AFTER_S = 60.0
_LINE_LENGTH = 400


class Recorder:
    """`share` names this recorder among several that split the messages between them.

    `listening` is set while it is subscribed. `say` gets one line for each thing worth knowing.
    """

    def __init__(
        self, store: Store, broker: Broker, say: Callable[[str], None], share: str | None = None
    ) -> None:
        self.stored = 0
        self.listening = threading.Event()
        self.name_clashes = NameClashes()
        self._listening_since_s = 0.0
        self._store = store
        self._broker = broker
        self._say = say
        self._share = share
        self._receipts = Receipts(store)
        self._set_sync = SetSync(store)
        self._said_s: dict[str, float] = {}
        self._retry_s = _FIRST_RETRY_S

    def run(self, stop: threading.Event) -> None:
        """Record until `stop` is set. It outlasts the broker and the database going away."""
        while not stop.is_set():
            try:
                self._record(stop)
            except DatabaseError as error:
                self._say_seldom("database", f"Not recording: {error}. Trying again.")
            except OSError as error:
                why = error.strerror or error
                self._say_seldom("broker", f"No broker at {self._broker} ({why}). Trying again.")
            self.listening.clear()
            stop.wait(self._retry_s)
            self._retry_s = min(2 * self._retry_s, _LONGEST_RETRY_S)

    def listened_s(self) -> float:
        """How long the recorder has been subscribed without a break."""
        return time.monotonic() - self._listening_since_s if self.listening.is_set() else 0.0

    @contextmanager
    def in_background(self) -> Iterator["Recorder"]:
        stop = threading.Event()
        thread = threading.Thread(target=self.run, args=(stop,), name="recorder")
        thread.start()
        try:
            yield self
        finally:
            stop.set()
            thread.join()

    def _record(self, stop: threading.Event) -> None:
        # While the database is away, messages wait at the broker and the devices, not in memory.
        self._store.add([])
        with closing(RecorderSession(self._broker, self._share)) as session:
            session.open()
            self._listening_since_s = time.monotonic()
            self.listening.set()
            self._say(f"Recording from {self._broker} to {self._store.database.name}.")
            self._send_lost_sets()
            while not stop.is_set():
                if batch := session.receive():
                    self._keep(batch)
                    session.acknowledge(batch)
                    self._retry_s = _FIRST_RETRY_S
                # Making all the receipts before sending any is quicker than alternating.
                for device, receipt, owed in list(self._receipts.due(time.monotonic())):
                    session.publish(topic(device, RECEIPT), receipt)
                    if owed:
                        self._say_seldom("resend", f"Asking {device} for {owed} missing messages.")

    def _send_lost_sets(self) -> None:
        """A broker loses sets only when it restarts, so one check a connection is enough."""
        try:
            for lost in send_lost_sets(self._store, self._broker):
                what = f"revision {lost.revision} for {lost.product}"
                self._say(f"The broker had lost {lost.device}'s {what}; sent it again.")
        except InputError as error:  # Recording matters more.
            self._say_seldom("sets", f"Could not check the sets that wait: {error}.")

    def _keep(self, batch: list[MQTTMessage]) -> None:
        now = datetime.now(UTC)
        items: list[Item] = []
        answering = set()  # With --share, a status is the only sign of another recorder's ack.
        for message in batch:
            where, payload = message.topic, bytes(message.payload)
            device, _, what = where.removeprefix(_ROOT).partition("/")
            if is_set := what.startswith(COEFFICIENTS):
                items += self._set_sync.hold(where, payload, now)
            else:
                items += parse_message(where, payload, now, message.retain)
            if is_set or what in (ACK, STATUS):
                answering.add(device)
        statuses = [item for item in items if isinstance(item, Status)]
        items += self.name_clashes.note(statuses, time.monotonic())
        self._report(self._store.add(items))
        self._set_sync.store_accepted(answering)
        for status in statuses:
            self._receipts.note(status, time.monotonic())

    def _report(self, added: Added) -> None:
        self.stored += len(added.records)
        for record in added.records:
            if record.kind == ALERT:
                text = str(record.fields.get("text"))[:_LINE_LENGTH]
                self._say(f"ALERT from {record.device}: {text}")
        for each in added.malformed:
            self._say_seldom("malformed", f"Kept aside a message on {each.topic}: {each.reason}.")

    def _say_seldom(self, subject: str, line: str) -> None:
        now_s = time.monotonic()
        if subject not in self._said_s or now_s - self._said_s[subject] > _REPEAT_AFTER_S:
            self._said_s[subject] = now_s
            self._say(line)
