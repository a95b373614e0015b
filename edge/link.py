"""A device's connection to its broker. Only `flush` and `close` wait for the network."""

import queue
import threading
import time
from collections.abc import Callable

from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from edge.broker import Broker, connection_trouble
from shared_models.messages import STATUS, topic

MAX_WAITING = 10_000
_FLUSH_S = 3.0
_DISCONNECT_S = 1.5
_POLL_S = 0.01


class Link:
    """Keeps messages in memory until the broker acknowledges them, and counts those it cannot.

    Call it from one thread. `say` is told once of each change in the connection, from another.
    """

    def __init__(
        self,
        broker: Broker,
        device: str,
        say: Callable[[str], None],
        max_waiting: int = MAX_WAITING,
    ) -> None:
        self.dropped = 0
        self._broker = broker
        self._device = device
        self._say = say
        self._max_waiting = max_waiting
        self._waiting: set[int] = set()
        self._acknowledged: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._status = b""
        self._status_lock = threading.Lock()
        self._down = False
        self._closing = False
        self._client = broker.client(f"corecast-{device}")
        self._client.on_connect = self._on_connect
        self._client.on_connect_fail = lambda *_: self._lose(connection_trouble())
        self._client.on_disconnect = lambda *_: self._lose("the connection ended")
        self._client.on_publish = lambda _client, _data, mid, *_: self._acknowledged.put(mid)

    def open(self, status: bytes, will: bytes) -> None:
        """Start connecting. The broker makes `will` the status if the device vanishes."""
        self._status = status
        self._client.will_set(topic(self._device, STATUS), will, qos=1, retain=True)
        self._client.loop_start()

    def waiting(self) -> int:
        """How many messages the broker has yet to acknowledge."""
        while not self._acknowledged.empty():
            self._waiting.discard(self._acknowledged.get())
        return len(self._waiting)

    def send(self, what: str, payload: bytes) -> None:
        if self.waiting() < self._max_waiting:
            # Offline, paho reports an error but keeps the message, and sends it later.
            sent = self._client.publish(topic(self._device, what), payload, qos=1)
            if sent.rc != MQTTErrorCode.MQTT_ERR_QUEUE_SIZE:
                self._waiting.add(sent.mid)
                return
        self.dropped += 1

    def set_status(self, payload: bytes) -> None:
        with self._status_lock:
            self._status = payload
        self._send_status()

    def flush(self) -> None:
        """Give a broker that answers a moment to take what is waiting."""
        deadline_s = time.monotonic() + _FLUSH_S
        while not self._down and time.monotonic() < deadline_s:
            if self._client.is_connected() and not self.waiting():
                return
            time.sleep(_POLL_S)

    def close(self) -> None:
        self._closing = True
        self._client.disconnect()
        # paho's thread may be stuck looking up a name, so do not wait for it without limit.
        stopping = threading.Thread(target=self._client.loop_stop, daemon=True)
        stopping.start()
        stopping.join(0 if self._down else _DISCONNECT_S)

    def _send_status(self) -> None:
        # QoS 0, because paho would resend an old status after the new one on reconnecting.
        with self._status_lock:
            if self._client.is_connected():
                self._client.publish(topic(self._device, STATUS), self._status, retain=True)

    def _on_connect(
        self, _client: Client, _data: object, _flags: object, reason: ReasonCode, _more: object
    ) -> None:
        if reason.is_failure:
            self._lose(f"it answered '{reason}'; check the user and password")
            return
        self._down = False
        self._send_status()
        self._say(f"Publishing to {topic(self._device, '#')} on {self._broker}.")

    def _lose(self, why: str) -> None:
        if not self._down and not self._closing:
            self._say(
                f"Not connected to the broker at {self._broker} ({why}). "
                "Measuring goes on; results wait in memory until it answers."
            )
        self._down = True
