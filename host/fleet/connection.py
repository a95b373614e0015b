"""A short connection to the broker, to subscribe, publish and wait in the caller's thread."""

import queue
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from paho.mqtt.client import MQTTMessage, topic_matches_sub
from paho.mqtt.reasoncodes import ReasonCode

from edge.delivery.broker import Broker, connection_trouble
from shared_models.errors import InputError

_PATIENCE_S = 10.0


class Delivery(NamedTuple):
    topic: str
    payload: bytes


class Connection:
    """`connect` makes one. If the broker refuses or goes away, it raises `InputError`."""

    def __init__(self, broker: Broker) -> None:
        self.broker = broker
        self._inbox: queue.SimpleQueue[Delivery | None] = queue.SimpleQueue()  # None ends it.
        self._replies: queue.SimpleQueue[str] = queue.SimpleQueue()  # Empty text means success.
        self._topics: tuple[str, ...] = ()
        self._takes_retained = True
        self._client = client = broker.client()
        client.on_connect = lambda _client, _data, _flags, reason, _more: self._reply([reason])
        client.on_connect_fail = lambda *_: self._replies.put(connection_trouble())
        client.on_subscribe = lambda _client, _data, _mid, reasons, _more: self._reply(reasons)
        client.on_unsubscribe = client.on_publish = lambda *_: self._reply([])
        client.on_message = self._on_message
        client.on_disconnect = self._on_disconnect

    def open(self) -> None:
        self._client.loop_start()
        self._await_reply()

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    @contextmanager
    def listening(self, *topics: str, retained: bool = True) -> Iterator[None]:
        """From here on, `deliveries` has what is sent to these topics, and what they retain."""
        self._inbox, self._topics, self._takes_retained = queue.SimpleQueue(), topics, retained
        # This uses QoS 0, since at any other the broker sends only 20 messages ahead of their acks.
        self._client.subscribe([(name, 0) for name in topics])
        self._await_reply()
        try:
            yield
        finally:
            if self._client.is_connected():
                self._client.unsubscribe(list(topics))
                self._await_reply()

    def read_retained(self, *topics: str) -> list[Delivery]:
        with self.listening(*topics):
            pass  # Nothing marks the last retained message, but the broker's next reply follows it.
        return list(self.deliveries(0.0))

    def require_retained(self, topic: str, payload: bytes) -> None:
        if Delivery(topic, payload) not in self.read_retained(topic):
            raise self.dropped(topic)

    def dropped(self, topic: str) -> InputError:
        return InputError(
            f"the broker at {self.broker} dropped what was sent to {topic}; "
            "check that its ACL lets this user write and read there"
        )

    def publish(self, topic: str, payload: bytes, retain: bool = False) -> None:
        """Returns once the broker acknowledges it, which MQTT 3.1.1 does even if it is denied."""
        self._client.publish(topic, payload, qos=1, retain=retain)
        self._await_reply()

    def deliveries(self, wait_s: float) -> Iterator[Delivery]:
        """What has arrived, and what arrives within `wait_s`."""
        deadline_s = time.monotonic() + wait_s
        while True:
            try:
                delivery = self._inbox.get(timeout=max(deadline_s - time.monotonic(), 0.0))
            except queue.Empty:
                return
            if delivery is None:
                raise InputError(f"the connection to {self.broker} was lost; try again")
            yield delivery

    def _await_reply(self) -> None:
        try:
            trouble = self._replies.get(timeout=_PATIENCE_S)
        except queue.Empty:
            trouble = "no answer"
            if arrived := self._inbox.qsize():  # A full queue drops the reply with the rest.
                raise InputError(
                    f"the broker at {self.broker} fell silent after {arrived} messages; for a "
                    "large fleet, raise max_queued_messages in its configuration"
                ) from None
        if trouble:
            raise InputError(
                f"cannot use the broker at {self.broker} ({trouble}); "
                "check its address, certificate, user and password"
            )

    def _reply(self, reasons: list[ReasonCode]) -> None:
        self._replies.put(next((str(reason) for reason in reasons if reason.is_failure), ""))

    def _on_message(self, _client: object, _data: object, message: MQTTMessage) -> None:
        is_wanted = self._takes_retained or not message.retain
        if is_wanted and any(topic_matches_sub(name, message.topic) for name in self._topics):
            self._inbox.put(Delivery(message.topic, bytes(message.payload)))

    def _on_disconnect(self, *_: object) -> None:
        self._replies.put("it closed the connection")
        self._inbox.put(None)


@contextmanager
def connect(broker: Broker) -> Iterator[Connection]:
    connection = Connection(broker)
    try:
        connection.open()
        yield connection
    finally:
        connection.close()
