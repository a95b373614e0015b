"""From the outbox to the broker: in order, a few at a time, and again when a host asks."""

from collections.abc import Callable, Iterator

from edge.delivery.link import Link
from edge.delivery.outbox import Outbox
from edge.delivery.rate_limit import Pace
from edge.delivery.segments import Record
from shared_models.commands import read_receipt
from shared_models.errors import InputError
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
        self._fresh = outbox.files.read(outbox.sent + 1)
        self._again: Iterator[Record | None] | None = None
        self._again_to = 0
        self._flying: dict[int, int | None] = {}  # By ticket: the sequence, or None for a repeat.
        self._fresh_pace = Pace(_BACKLOG_PER_S, _BACKLOG_PER_S)
        self._again_pace = Pace(_RESENDS_PER_S, _WINDOW)

    def busy(self) -> bool:
        """Whether there is more to send as soon as the pace allows."""
        waiting = self._again is not None or self._offered < self._outbox.files.last
        return waiting and self._link.connected()

    def take_receipt(self, payload: bytes) -> None:
        try:
            receipt = read_receipt(payload)
        except InputError:
            return
        if receipt["stream"] != self._outbox.files.stream:
            return
        self._outbox.confirm(receipt["confirmed"])
        if receipt["resend_from"] and receipt["resend_to"]:
            self._again = self._outbox.files.read(receipt["resend_from"])
            self._again_to = min(receipt["resend_to"], self._offered)

    def hurry(self, records: list[Record]) -> None:
        """Someone is waiting for an `ack`, so a copy goes ahead of any backlog."""
        for record in records:
            behind = record.sequence - self._offered > _WINDOW
            if record.what == ACK and behind and self._has_room(2 * _WINDOW):
                self._publish(record, None)

    def send(self) -> None:
        self._note_acknowledged()
        try:
            self._send_fresh()
            self._send_again()
        except OSError:  # It has ended the reader that it came through.
            self._fresh, self._again = self._outbox.files.read(self._offered + 1), None
            raise

    def _note_acknowledged(self) -> None:
        for ticket in self._link.acknowledged():
            self._flying.pop(ticket, None)
        owed = [sequence - 1 for sequence in self._flying.values() if sequence]
        self._outbox.sent = max(self._outbox.sent, min(owed, default=self._offered))

    def _send_fresh(self) -> None:
        while self._has_room() and self._fresh_pace.allows() and (record := next(self._fresh)):
            self._publish(record, record.sequence)
            self._offered = record.sequence

    def _send_again(self) -> None:
        while self._again and self._has_room() and self._again_pace.allows():
            record = next(self._again)
            if record and record.sequence <= self._again_to:
                self._publish(record, None)
            else:
                self._again = None

    def _has_room(self, window: int = _WINDOW) -> bool:
        return len(self._flying) < window and self._link.connected()

    def _publish(self, record: Record, sequence: int | None) -> None:
        if not record.payload:  # Saying so under its number closes the gap in the host's records.
            text = f"Message {record.sequence} was damaged on the device's disk; replace the card."
            record = self._outbox.record(record.sequence, self._stamp(alert("damaged", text)))
        self._flying[self._link.publish(record.what, record.payload)] = sequence
