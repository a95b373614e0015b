"""A device's connection to its broker. Only `close` waits for the network."""

import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping

from paho.mqtt.client import Client, MQTTMessage, MQTTMessageInfo
from paho.mqtt.reasoncodes import ReasonCode

from edge.delivery.broker import Broker, connection_trouble
from edge.delivery.inbox import SUBSCRIPTIONS
from shared_models.messages import FRAME, STATUS, topic

_MAX_INCOMING = 1000
_MAX_INCOMING_BYTES = 16_000_000
_DISCONNECT_S = 1.5


class Link:
    """`wake` is set when the worker has something to do. `say` prints each change of state."""

    def __init__(self, broker: Broker, device: str, say: Callable[[str], None]) -> None:
        self.wake = threading.Event()
        self.down = False  # True once connecting has failed, or the connection has ended.
        self._broker = broker
        self._device = device
        self._say = say
        self._acknowledged: deque[int] = deque()
        self._incoming: deque[tuple[str, bytes, bool]] = deque()
        self._announcements: Mapping[str, bytes] = {}
        self._status = b""
        self._status_lock = threading.Lock()
        self._closing = False
        self._frame: MQTTMessageInfo | None = None
        self._client = broker.client(f"corecast-{device}")
        self._client.on_connect = self._on_connect
        self._client.on_connect_fail = lambda *_: self._lose(connection_trouble())
        self._client.on_disconnect = lambda *_: self._lose("the connection ended")
        self._client.on_publish = lambda _client, _data, packet_id, *_: self._on_publish(packet_id)
        self._client.on_message = lambda _client, _data, message: self._on_message(message)

    def open(self, status: bytes, will: bytes, announcements: Mapping[str, bytes]) -> None:
        """Start connecting. The broker makes `will` the status if the device vanishes."""
        self._status, self._announcements = status, announcements
        self._client.will_set(topic(self._device, STATUS), will, qos=1, retain=True)
        self._client.loop_start()

    def connected(self) -> bool:
        return not self.down and self._client.is_connected()

    def publish(self, what: str, payload: bytes) -> int:
        """Returns the packet id. paho resends the message until the broker has acknowledged it."""
        return self._client.publish(topic(self._device, what), payload, qos=1).mid

    def acknowledged(self) -> Iterator[int]:
        while self._acknowledged:
            yield self._acknowledged.popleft()

    def incoming(self) -> Iterator[tuple[str, bytes, bool]]:
        """What has arrived so far: its `<what>`, its payload, and whether it was retained."""
        for _ in range(len(self._incoming)):
            yield self._incoming.popleft()

    def set_status(self, payload: bytes) -> None:
        with self._status_lock:
            self._status = payload
        self._send_status()

    def wants_frame(self) -> bool:
        """False while the last picture is unsent, so that pictures never delay results."""
        last = self._frame
        return self.connected() and (last is None or bool(last.rc) or last.is_published())

    def send_frame(self, payload: bytes) -> None:
        self._frame = self._client.publish(topic(self._device, FRAME), payload)

    def close(self) -> None:
        self._closing = True
        self._client.disconnect()
        # paho's thread may be stuck looking up a name, so do not wait for it without limit.
        stopping = threading.Thread(target=self._client.loop_stop, daemon=True)
        stopping.start()
        stopping.join(0 if self.down else _DISCONNECT_S)

    def _send_status(self) -> None:
        # QoS 0, because paho would resend an old status after the new one on reconnecting.
        with self._status_lock:
            if self._client.is_connected():
                self._client.publish(topic(self._device, STATUS), self._status, retain=True)

    def _on_connect(
        self, client: Client, _data: object, _flags: object, reason: ReasonCode, _more: object
    ) -> None:
        if reason.is_failure:
            self._lose(f"it answered '{reason}'; check the user and password")
            return
        self.down, self._frame = False, None
        # Subscribe first, so that a host that sees the device online can send to it.
        client.subscribe([(topic(self._device, what), 1) for what in SUBSCRIPTIONS])
        self._send_status()
        for name, payload in self._announcements.items():
            client.publish(name, payload, retain=True)
        self._say(f"Publishing to {topic(self._device, '#')} on {self._broker}.")
        self.wake.set()

    def _on_publish(self, packet_id: int) -> None:
        self._acknowledged.append(packet_id)
        self.wake.set()

    def _on_message(self, message: MQTTMessage) -> None:
        held_bytes = sum(len(payload) for _, payload, _ in self._incoming.copy())
        if len(self._incoming) < _MAX_INCOMING and held_bytes < _MAX_INCOMING_BYTES:
            what = message.topic.removeprefix(topic(self._device, ""))
            self._incoming.append((what, bytes(message.payload), message.retain))
            self.wake.set()

    def _lose(self, why: str) -> None:
        if not self.down and not self._closing:
            self._say(
                f"Not connected to the broker at {self._broker} ({why}). "
                "Measuring goes on; results wait in the outbox until it answers."
            )
        self.down = True
