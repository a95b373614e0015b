"""A Pico's link to its broker: kept up, and fed from the outbox one message at a time."""

from collections.abc import Callable, Mapping
from typing import Any

from edge.delivery.inbox import SUBSCRIPTIONS
from edge.delivery.outbox import Outbox
from edge.delivery.segments import Record
from edge.pico.mqtt import Connection
from hardware.pico.board import Wifi
from shared_models.messages import RECEIPT, STATUS, topic

_RETRY_MS = 5000
_SILENCE_MS = 30_000
_HEARTBEAT_MS = 10_000


class Link:
    """No method waits. `status(online)` gives a payload, and `record(sequence)` a message."""

    def __init__(
        self,
        config: Mapping[str, Any],
        outbox: Outbox,
        status: Callable[[bool], bytes],
        record: Callable[[int], Record],
    ) -> None:
        self.status_due_ms = 0
        self._device, self._broker = config["device"], config["broker"]
        self._wifi = Wifi(*config["wifi"])
        self._outbox = outbox
        self._status = status
        self._record = record
        self._connection: Connection | None = None
        self._subscribed = False
        self._retry_ms = self._heard_ms = self._in_flight = 0
        self._resend, self._resend_to = 1, 0

    def poll(self, now_ms: int, listening: bool) -> tuple[str, bytes | str, bool] | None:
        """Returns a set or command that has come. Unless `listening`, those are left to wait."""
        try:
            if self._connection:
                return self._exchange(self._connection, now_ms, listening)
            if listening and now_ms >= self._retry_ms and self._wifi.is_up(now_ms):
                will = topic(self._device, STATUS), self._status(False)
                self._connection = Connection(self._broker, f"corecast-{self._device}", will)
                self._connection.open()
                self._heard_ms, self._in_flight, self._subscribed = now_ms, 0, False
        except OSError as error:
            print("Not connected to the broker:", error)
            if self._connection:
                self._connection.close()
            self._connection, self._retry_ms = None, now_ms + _RETRY_MS
        return None

    def _exchange(
        self, connection: Connection, now_ms: int, listening: bool
    ) -> tuple[str, bytes | str, bool] | None:
        if listening:
            connection.read()
        if connection.heard or not listening:
            connection.heard, self._heard_ms = False, now_ms
        elif now_ms - self._heard_ms > _SILENCE_MS:
            raise OSError("it has fallen silent")
        if connection.accepted and not connection.unsent:
            self._send_next(connection, now_ms, listening)
        connection.write()
        if not connection.incoming:
            return None
        (name, payload, retained), connection.incoming = connection.incoming, None
        what = name[len(topic(self._device, "")) :]
        if what != RECEIPT:
            return what, payload, retained
        if isinstance(payload, bytes) and (wanted := self._outbox.take_receipt(payload)):
            self._resend, self._resend_to = wanted[0], min(wanted[1], self._outbox.sent)
        return None

    def _send_next(self, connection: Connection, now_ms: int, listening: bool) -> None:
        outbox = self._outbox
        if self._in_flight and not connection.awaited:
            outbox.sent = max(outbox.sent, self._in_flight)
            self._resend += self._resend == self._in_flight
            self._in_flight = 0
            outbox.save_progress()
        self._resend = max(self._resend, outbox.files.first)
        if not self._subscribed:  # First, so that a host that sees it online can send to it.
            for what in SUBSCRIPTIONS:
                connection.subscribe(topic(self._device, what))
            self._subscribed, self.status_due_ms = True, 0
        elif now_ms >= self.status_due_ms:
            self.status_due_ms = now_ms + _HEARTBEAT_MS
            connection.retain(topic(self._device, STATUS), self._status(True))
        elif listening and not self._in_flight:
            sequence = self._resend if self._resend <= self._resend_to else outbox.sent + 1
            if sequence <= outbox.files.last:
                record, self._in_flight = self._record(sequence), sequence
                connection.publish(topic(self._device, record.what), record.payload)
