"""A Pico's one loop: a step of the instrument, then a turn for the link."""

import binascii
import json
import time
from collections.abc import Callable, Iterable
from typing import Any

from edge.changes import record_announced, record_changes
from edge.delivery.inbox import Inbox
from edge.delivery.outbox import Outbox
from edge.delivery.segments import Record
from edge.instruments import Instrument, Setup
from edge.pico.flash import BLOCK_BYTES, read_text
from edge.pico.link import Link
from edge.pico.mqtt import MAX_PAYLOAD_BYTES
from edge.pico.pager import reserve_more
from edge.reporter import Reporter, last_will
from hardware.pico.clock import TickClock
from shared_models.fields import Settings
from shared_models.messages import COEFFICIENTS, Message, alert, encode
from shared_models.trust import Identity

OUTBOX_MESSAGES = 100
_QUIET_MS = 60_000


class _Identity(Identity):
    def _open(self, payload: bytes, purpose: str, now_s: int | None) -> Settings:
        """Drop the paper's tables, which are most of a storage set and of no use on a Pico."""
        given = super()._open(payload, purpose, now_s)
        held = given["set"] if purpose == COEFFICIENTS else None
        while isinstance(held, dict):  # A food's set has the calibration within it.
            held.pop("paper", None)
            held = held.get("values") or held.get("calibration")
        return given


class Device:
    """The instrument is opened anew, in a quiet minute, once the clock reads `renew_after_s`."""

    def __init__(
        self, setup: Setup, open_instrument: Callable[[Setup], Instrument], renew_after_s: float
    ) -> None:
        self._setup = setup
        config: Any = setup.settings  # Plain values here, which the host has checked.
        self._config = config
        self._clock: TickClock = setup.clock  # type: ignore[assignment]
        self._open, self._renew_after_s = open_instrument, renew_after_s
        instrument, key = open_instrument(setup), config["key"]
        identity = _Identity(
            config["device"], config["instrument"], key and binascii.unhexlify(key)
        )
        self._inbox = Inbox(identity, setup.products, setup.state)
        self._outbox = Outbox(setup.state, OUTBOX_MESSAGES * BLOCK_BYTES)
        self._reporter = Reporter(
            identity, setup, instrument, self._inbox, self._outbox, self._read_time
        )
        self._link = Link(config, self._outbox, self._status, self._record)
        self._urgent: object = None
        self._trouble = ""
        self._full = False
        self._busy_ms = 0

    def run(self) -> None:
        """The deepest calls are made from here, with nothing between, to spare the stack."""
        try:
            self._announce_changes()
            self._post(self._setup.products.alerts)
            while True:
                reserve_more(False)
                self._post(self._reporter.instrument.step())
                now_ms, busy = self._clock.uptime_ms(), self._reporter.instrument.busy()
                incoming: Any = self._link.poll(now_ms, not busy)
                if incoming:
                    reserve_more(True)
                    is_whole = isinstance(incoming[1], bytes)  # Otherwise it is the request id.
                    take = self._inbox.receive if is_whole else self._refuse_large
                    if answer := take(*incoming):
                        self._post([answer])
                    self._link.status_due_ms = 0
                    del incoming, take, answer  # The next step needs their room.
                if busy:
                    self._busy_ms = now_ms
                else:
                    self._between_measurements(now_ms)
                self._notice_changes()
        finally:
            self._reporter.instrument.close()

    def _refuse_large(self, what: str, request: str, retained: bool) -> Message | None:
        if self._inbox.was_refused(request, retained):
            return None
        reason = f"it is too large: a Pico takes {MAX_PAYLOAD_BYTES} bytes"
        return self._inbox.refuse(what, request, reason)

    def _announce_changes(self) -> None:
        """The settings are read from a file of the build, so they take memory only briefly."""
        state, now = self._setup.state, json.loads(read_text("in-force.json"))
        if alerts := record_changes(state, now):
            dropped = self._outbox.dropped
            self._post(alerts)
            if self._outbox.dropped == dropped:
                record_announced(state, now)

    def _notice_changes(self) -> None:
        urgent = self._reporter.health(self._trouble), self._reporter.job, self._inbox.serial
        if urgent != self._urgent:
            self._urgent, self._link.status_due_ms = urgent, 0

    def _between_measurements(self, now_ms: int) -> None:
        if (wanted := self._setup.products.job) is not self._reporter.job:
            self._post(self._reporter.instrument.use(wanted))
            self._reporter.job = wanted
        self._post(self._inbox.run_commands(self._reporter.instrument))
        if self._clock.monotonic_s() > self._renew_after_s and now_ms - self._busy_ms > _QUIET_MS:
            self._reporter.instrument.close()
            self._clock.rewind()
            self._reporter.instrument = self._open(self._setup)

    def _post(self, messages: Iterable[Message]) -> None:
        outbox = self._outbox
        for message in messages:
            try:
                outbox.add([self._reporter.stamped(message)])
            except OSError as error:
                outbox.dropped += 1
                outbox.trim(disk_is_full=True)
                self._trouble = f"the outbox's flash is failing ({error})"
                print("NOT STORED:", message.summary)
                continue
            print(message.summary)  # It is printed only once it would survive a power cut.
            self._trouble = ""
            self._inbox.note_reported(message)
            was_full, self._full = self._full, outbox.trim() > 0
            if self._full:
                outbox.save_progress()
            if self._full and not was_full:
                text = "The outbox is full, and its oldest are being dropped; restore the link."
                self._post([alert("outbox_full", text)])

    def _record(self, sequence: int) -> Record:
        """A damaged record becomes an alert with its number, which closes the host's gap."""
        files: Any = self._outbox.files
        record: Record | None = files.get(sequence)
        if record:
            return record
        text = f"Message {sequence} was damaged in the device's flash."
        return self._outbox.record(sequence, self._reporter.stamped(alert("damaged", text)))

    def _read_time(self) -> dict[str, object]:
        date = "{}-{:02}-{:02}T{:02}:{:02}:{:02}.000Z".format(*time.gmtime())
        return {"time": date, "clock_set": False, "uptime_s": self._clock.uptime_ms() // 1000}

    def _status(self, online: bool) -> bytes:
        """If not `online`, it is the last will."""
        config, reporter = self._config, self._reporter
        settings = json.dumps(config["products"][reporter.job.product])
        more = {"enrolled": bool(config["key"]), "settings": settings}
        status = reporter.status("online", reporter.health(self._trouble), more)
        return encode(status) if online else last_will(status)
