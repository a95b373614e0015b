"""A recorder's persistent MQTT session, driven from the recorder's own thread."""

import time
from collections.abc import Iterable

from paho.mqtt.client import MQTTMessage
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from edge.delivery.broker import Broker
from shared_models.messages import SEQUENCED, STATUS, set_topic, topic

_GROUP = "$share/corecast/"
_PATIENCE_S = 10.0
_POLL_S = 0.05
_BATCH = 500
_BATCH_BYTES = 8_000_000


class RecorderSession:
    """One connection. After any trouble, which is an `OSError`, close it and make another.

    The broker keeps whatever was not acknowledged for the next connection.
    """

    def __init__(self, broker: Broker, share: str | None) -> None:
        self._prefix = _GROUP if share else ""
        self._inbox: list[MQTTMessage] = []
        self._inbox_bytes = 0
        self._answers: list[ReasonCode] = []
        # No device's name has a dot, so no device has this id.
        name = f"corecast.recorder.{share}" if share else "corecast.recorder"
        self._client = client = broker.client(name, lasting=True)
        client.on_connect = lambda _client, _data, _flags, why, _more: self._answers.append(why)
        client.on_subscribe = lambda _client, _data, _mid, whys, _more: self._answers.extend(whys)
        client.on_message = self._on_message

    def open(self) -> None:
        self._client.reconnect()
        self._await_answer()
        records = [(self._prefix + topic("+", what), 1) for what in SEQUENCED]
        # These are never shared out: each recorder needs the retained ones, and their order.
        self._client.subscribe([*records, (topic("+", STATUS), 0), (set_topic("+", "+"), 1)])
        self._await_answer()
        for message in self._inbox:  # What the broker queued may be as old as what it retains.
            message.retain = True

    def close(self) -> None:
        self._client.disconnect()
        if channel := self._client.socket():
            channel.close()

    def receive(self) -> list[MQTTMessage]:
        """The messages that have come, up to one batch. If there are none, it waits briefly."""
        self._step(0.0 if self._inbox else _POLL_S)
        count = 0
        while count < len(self._inbox) < _BATCH and self._inbox_bytes < _BATCH_BYTES:
            count = len(self._inbox)
            self._check(self._client.loop_read())  # It does not wait.
        batch, self._inbox, self._inbox_bytes = self._inbox, [], 0
        return batch

    def acknowledge(self, batch: Iterable[MQTTMessage]) -> None:
        for message in batch:
            self._client.ack(message.mid, message.qos)

    def publish(self, where: str, payload: bytes) -> None:
        self._client.publish(where, payload)

    def _step(self, wait_s: float) -> None:
        self._check(self._client.loop(wait_s))

    def _check(self, outcome: MQTTErrorCode) -> None:
        if refusal := next((why for why in self._answers if why.is_failure), None):
            raise ConnectionError(f"it answered '{refusal}'; check the user, password and ACL")
        if outcome != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise ConnectionError("the connection ended; a second recorder needs its own --share")

    def _await_answer(self) -> None:
        deadline_s = time.monotonic() + _PATIENCE_S
        while not self._answers:
            if time.monotonic() > deadline_s:
                raise TimeoutError("no answer")
            self._step(_POLL_S)
        self._answers.clear()

    def _on_message(self, _client: object, _data: object, message: MQTTMessage) -> None:
        self._inbox.append(message)
        self._inbox_bytes += len(message.payload)
