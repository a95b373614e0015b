"""From the outbox to the broker: in order, a few at a time, and again when a host asks."""

from collections.abc import Callable, Iterator

from edge.delivery.link import Link
from edge.delivery.outbox import Outbox
from edge.delivery.rate_limit import RateLimit
from edge.delivery.segments import Record
from shared_models.messages import ACK, Message, alert

_WINDOW = 20  # Messages that the broker has yet to acknowledge; only these are in memory.
_BACKLOG_PER_S = 500
_RESENDS_PER_S = 200


class Sender:
    def __init__(self, outbox: Outbox, link: Link, stamp: Callable[[Message], Message]) -> None:
        self._outbox = outbox
        self._link = link
        self._stamp = stamp
        self._offered = outbox.sent
        self._new = outbox.files.read(outbox.sent + 1)
        self._resend: Iterator[Record | None] | None = None
        self._resend_to = 0
        # Each packet id's sequence number, or None for a message that is being repeated.
        self._in_flight: dict[int, int | None] = {}
        self._new_limit = RateLimit(_BACKLOG_PER_S, _BACKLOG_PER_S)
        self._resend_limit = RateLimit(_RESENDS_PER_S, _WINDOW)

    def busy(self) -> bool:
        """Whether there is more to send as soon as the rate limit allows."""
        waiting = self._resend is not None or self._offered < self._outbox.files.last
        return waiting and self._link.connected()

    def take_receipt(self, payload: bytes) -> None:
        if wanted := self._outbox.take_receipt(payload):
            self._resend = self._outbox.files.read(wanted[0])
            self._resend_to = min(wanted[1], self._offered)

    def send_acks_first(self, records: list[Record]) -> None:
        """Someone is waiting for an `ack`, so a copy goes ahead of any backlog."""
        for record in records:
            behind = record.sequence - self._offered > _WINDOW
            if record.what == ACK and behind and self._has_room(2 * _WINDOW):
                self._publish(record, None)

    def send(self) -> None:
        self._note_acknowledged()
        try:
            self._send_new()
            self._send_repeats()
        except OSError:  # The error has ended the generator that raised it.
            self._new, self._resend = self._outbox.files.read(self._offered + 1), None
            raise

    def _note_acknowledged(self) -> None:
        for packet_id in self._link.acknowledged():
            self._in_flight.pop(packet_id, None)
        unacknowledged = [sequence - 1 for sequence in self._in_flight.values() if sequence]
        self._outbox.sent = max(self._outbox.sent, min(unacknowledged, default=self._offered))

    def _send_new(self) -> None:
        while self._has_room() and self._new_limit.allows() and (record := next(self._new)):
            self._publish(record, record.sequence)
            self._offered = record.sequence

    def _send_repeats(self) -> None:
        while self._resend and self._has_room() and self._resend_limit.allows():
            record = next(self._resend)
            if record and record.sequence <= self._resend_to:
                self._publish(record, None)
            else:
                self._resend = None

    def _has_room(self, window: int = _WINDOW) -> bool:
        return len(self._in_flight) < window and self._link.connected()

    def _publish(self, record: Record, sequence: int | None) -> None:
        if not record.payload:  # An alert with its number closes the gap in the host's records.
            text = f"Message {record.sequence} was damaged on the device's disk; replace the card."
            record = self._outbox.record(record.sequence, self._stamp(alert("damaged", text)))
        self._in_flight[self._link.publish(record.what, record.payload)] = sequence
