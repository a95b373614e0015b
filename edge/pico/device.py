"""A Pico's one loop: a step of the instrument, then a turn for the link."""

import binascii
import json
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from edge.changes import record_announced, record_changes
from edge.delivery.inbox import Desk
from edge.delivery.outbox import Outbox
from edge.delivery.segments import Record
from edge.instruments import Instrument, Setup
from edge.pico.flash import BLOCK_BYTES, read_text
from edge.pico.link import Link
from edge.pico.mqtt import MAX_PAYLOAD_BYTES
from edge.pico.pager import be_frugal
from hardware.pico.clock import TickClock
from shared_models import __version__
from shared_models.fields import Settings
from shared_models.messages import COEFFICIENTS, Message, alert, encode
from shared_models.trust import Identity

OUTBOX_MESSAGES = 100
_QUIET_MS = 60_000


class _Identity(Identity):
    def _open(self, payload: bytes, purpose: str, now_s: int | None) -> Settings:
        """Lets go of the paper's tables, which are most of a storage set and of no use here."""
        given = super()._open(payload, purpose, now_s)
        held = given["set"] if purpose == COEFFICIENTS else None
        while isinstance(held, dict):  # A food's set has the calibration within it.
            held.pop("paper", None)
            held = held.get("values") or held.get("calibration")
        return given


class _Desk(Desk):
    def refuse_large(self, what: str, request: str, retained: bool) -> Message | None:
        """As `receive`, for a payload that was too large to keep."""
        if (retained and request in self._refused) or not self._refusals.allows():
            return None
        self._refused.append(request)
        purpose, _, product = what.partition("/")
        reason = f"it is too large: a Pico takes {MAX_PAYLOAD_BYTES} bytes"
        return self._ack(purpose, request, reason, product)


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
        self._instrument = open_instrument(setup)
        self._job = setup.products.job
        device, key = self._config["device"], self._config["key"]
        identity = _Identity(device, self._config["instrument"], key and binascii.unhexlify(key))
        self._desk = _Desk(identity, setup.products, setup.state)
        self._outbox = Outbox(setup.state, OUTBOX_MESSAGES * BLOCK_BYTES)
        self._link = Link(self._config, self._outbox, self._status, self._record)
        self._news: object = None
        self._trouble = ""
        self._full = False
        self._busy_ms = 0

    def run(self) -> None:
        """The deepest calls are made from here, with nothing between, to spare the stack."""
        try:
            self._announce_changes()
            self._post(self._setup.products.alerts)
            while True:
                be_frugal(False)
                self._post(self._instrument.step())
                now_ms, busy = self._clock.uptime_ms(), self._instrument.busy()
                incoming: Any = self._link.tend(now_ms, not busy)
                if incoming:
                    be_frugal(True)
                    is_whole = isinstance(incoming[1], bytes)  # Else that is its request id.
                    take = self._desk.receive if is_whole else self._desk.refuse_large
                    if answer := take(*incoming):
                        self._post([answer])
                    self._link.status_due_ms = 0
                    del incoming, take, answer  # The next step needs their room.
                if busy:
                    self._busy_ms = now_ms
                else:
                    self._between_measurements(now_ms)
                self._notice_news()
        finally:
            self._instrument.close()

    def _announce_changes(self) -> None:
        """The build has listed the settings, so they take room only for this moment."""
        state, now = self._setup.state, json.loads(read_text("in-force.json"))
        if alerts := record_changes(state, now):
            dropped = self._outbox.dropped
            self._post(alerts)
            if self._outbox.dropped == dropped:
                record_announced(state, now)

    def _notice_news(self) -> None:
        news = self._health(), self._job, self._desk.serial
        if news != self._news:
            self._news, self._link.status_due_ms = news, 0

    def _between_measurements(self, now_ms: int) -> None:
        if (wanted := self._setup.products.job) is not self._job:
            self._post(self._instrument.use(wanted))
            self._job = wanted
        self._post(self._desk.obey(self._instrument))
        if self._clock.monotonic_s() > self._renew_after_s and now_ms - self._busy_ms > _QUIET_MS:
            self._instrument.close()
            self._clock.rewind()
            self._instrument = self._open(self._setup)

    def _post(self, messages: Iterable[Message]) -> None:
        outbox = self._outbox
        for message in messages:
            try:
                outbox.add([self._stamped(message)])
            except OSError as error:
                outbox.dropped += 1
                outbox.trim(disk_is_full=True)
                self._trouble = f"the outbox's flash is failing ({error})"
                print("NOT STORED:", message.summary)
                continue
            print(message.summary)  # Only now: what is reported must survive a power cut.
            self._trouble = ""
            self._desk.note_reported(message)
            was_full, self._full = self._full, outbox.trim() > 0
            if self._full:
                outbox.save_marks()
            if self._full and not was_full:
                text = "The outbox is full, and its oldest are being dropped; restore the link."
                self._post([alert("outbox_full", text)])

    def _record(self, sequence: int) -> Record:
        """Saying under its number that one is damaged closes the gap in the host's records."""
        files: Any = self._outbox.files
        record: Record | None = files.get(sequence)
        if record:
            return record
        text = f"Message {sequence} was damaged in the device's flash."
        return self._outbox.record(sequence, self._stamped(alert("damaged", text)))

    def _stamped(self, message: Message) -> Message:
        return Message(message.what, self._stamp(self._job.labelled(message)), "")

    def _stamp(self, own: Mapping[str, object]) -> dict[str, object]:
        fields = self._job.labels()
        fields.update(own)
        fields.update(
            device=self._config["device"],
            instrument=self._config["instrument"],
            sensor=self._config["sensor"],
            time="{}-{:02}-{:02}T{:02}:{:02}:{:02}.000Z".format(*time.gmtime()),
            clock_set=False,
            uptime_s=self._clock.uptime_ms() // 1000,
        )
        return fields

    def _health(self) -> str:
        own = self._instrument.status()["health"]
        troubles = "" if own == "ok" else str(own), self._trouble, self._setup.state.trouble
        return "; ".join([each for each in troubles if each]) or "ok"

    def _status(self, online: bool) -> bytes:
        """If not `online`, it is the last will."""
        status = self._stamp(self._instrument.status())
        status.update(self._outbox.status())
        status.update(
            enrolled=bool(self._config["key"]),
            settings=json.dumps(self._config["products"][self._job.product]),
            revisions=[f"{name}={at}" for name, at in self._setup.products.revisions.items()],
            command_serial=self._desk.serial,
        )
        for key in status:
            if not online and key not in ("device", "instrument"):
                status[key] = None
        health = self._health() if online else "the connection was lost"
        status.update(state="online" if online else "offline", version=__version__, health=health)
        return encode(status)
