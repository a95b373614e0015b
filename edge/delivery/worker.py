"""The thread that writes the outbox, sends from it, and checks incoming sets and commands."""

import threading
import time
from collections import deque
from collections.abc import Callable
from datetime import datetime

from edge.changes import SettingChanges
from edge.delivery.inbox import Inbox
from edge.delivery.link import Link
from edge.delivery.losses import LossCounter
from edge.delivery.outbox import Outbox
from edge.delivery.sender import Sender
from shared_models.messages import RECEIPT, Message, alert

MAX_UNWRITTEN = 5000

_WRITE_PERIOD_S = 0.25  # Messages share a write, to spare the card.
_BATCH = 200
_PROGRESS_PERIOD_S = 30.0
_POLL_S = 0.02
_FLUSH_S = 3.0
_FULL = (
    "The outbox is full, and its oldest messages are being dropped; "
    "restore the link to the host, or raise outbox_mb."
)


class Worker:
    """`post` never waits. A message is printed and published only once it is on disk."""

    def __init__(
        self,
        outbox: Outbox,
        link: Link,
        inbox: Inbox,
        changes: SettingChanges,
        losses: LossCounter,
        stamp: Callable[[Message], Message],
        say: Callable[[str], None],
    ) -> None:
        self.trouble = ""
        self.failure: Exception | None = None  # What ended the thread, if anything did.
        self._outbox = outbox
        self._link = link
        self._inbox = inbox
        self._changes = changes
        self._losses = losses
        self._stamp = stamp
        self._say = say
        self._sender = Sender(outbox, link, stamp)
        self._unwritten: deque[Message] = deque()
        self._overflowed = self._counted = 0
        self._full = False
        self._write_due_s = self._progress_due_s = 0.0
        self._stopping = self._orderly = False
        self._thread = threading.Thread(target=self._work, daemon=True)

    def start(self) -> None:
        self._link.wake.set()
        self._thread.start()

    def post(self, message: Message) -> None:
        if len(self._unwritten) < MAX_UNWRITTEN:
            self._unwritten.append(self._stamp(message))
        else:
            self._overflowed += 1
        self._link.wake.set()

    def stop(self, orderly: bool) -> None:
        """Write what is left, and give a broker that answers a moment to take it.

        Unless it is `orderly`, the next start says that this run was cut off.
        """
        self._orderly = orderly
        self._stopping = True
        self._link.wake.set()
        self._thread.join()

    def _work(self) -> None:
        try:
            while not self._stopping:
                has_work = self._sender.busy() or (self._unwritten and not self.trouble)
                self._link.wake.wait(_POLL_S if has_work else 1.0)
                self._link.wake.clear()
                self._read_incoming()
                self._write_and_send()
            self._flush()
        except Exception as error:  # The sampling thread raises it, and so stops the device.
            self.failure = error

    def _flush(self) -> None:
        self._write_and_send()
        deadline_s = time.monotonic() + _FLUSH_S
        while self._outbox.sent < self._outbox.files.last and not self._link.down:
            if time.monotonic() > deadline_s:
                break
            self._link.wake.wait(_POLL_S)
            self._link.wake.clear()
            self._write_and_send()
        self._losses.note(len(self._unwritten), stopped=self._orderly)
        self._outbox.save_progress()
        self._outbox.dropped += len(self._unwritten)  # For the last status.

    def _read_incoming(self) -> None:
        for what, payload, retained in self._link.incoming():
            if what == RECEIPT:
                self._sender.take_receipt(payload)
            elif answer := self._inbox.receive(what, payload, retained):
                self.post(answer)

    def _write_and_send(self) -> None:
        now_s = time.monotonic()
        try:
            self._sender.send()
            self._make_room()
            if now_s >= self._write_due_s or self._stopping:
                self._write(now_s)
                self._sender.send()
                self.trouble = ""
        except OSError as error:
            self.trouble = f"the outbox's disk is failing: {error.strerror}"
        self._losses.note(len(self._unwritten) if self.trouble else 0)
        if now_s >= self._progress_due_s:
            self._progress_due_s = now_s + _PROGRESS_PERIOD_S
            self._outbox.save_progress()

    def _write(self, now_s: float) -> None:
        """No result is stored ahead of the alert that its settings have changed."""
        try:
            if pending := self._changes.alerts():
                self._store(deque(map(self._stamp, pending)), now_s)
                self._changes.note_announced()
            if pending := self._losses.alerts(still_losing=self._full):
                self._store(deque(map(self._stamp, pending)), now_s)
                self._losses.note_announced()
            self._store(self._unwritten, now_s)
        except OSError:
            self._write_due_s = now_s + _WRITE_PERIOD_S
            self._outbox.trim(disk_is_full=True)
            raise

    def _store(self, waiting: deque[Message], now_s: float) -> None:
        while waiting:
            self._write_due_s = now_s + _WRITE_PERIOD_S
            batch = [waiting[at] for at in range(min(len(waiting), _BATCH))]
            self._sender.send_acks_first(self._outbox.add(batch))
            for message in batch:
                waiting.popleft()
                self._inbox.note_reported(message)
                self._changes.note_reported(message)
                self._say(f"{datetime.now():%H:%M:%S}  {message.summary}")
            self._make_room()

    def _make_room(self) -> None:
        overflowed = self._overflowed - self._counted
        self._counted += overflowed
        self._outbox.dropped += overflowed
        if self._outbox.trim() or overflowed:
            self._progress_due_s = 0.0
            if not self._full:
                self._unwritten.append(self._stamp(alert("outbox_full", _FULL)))
            self._full = True
        elif not self.trouble and self._outbox.delivered >= self._outbox.files.first:
            self._full = False
