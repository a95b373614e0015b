"""The outbox: numbers messages, keeps them on disk within a limit, and tracks their delivery."""

from collections.abc import Sequence

from edge.delivery.segments import Record, Segments
from edge.state import StateFolder
from shared_models.commands import read_receipt
from shared_models.errors import InputError
from shared_models.fields import Integer, Settings, Switch, Text
from shared_models.messages import MAX_SEQUENCE, Message, encode

_SEGMENT_BYTES = 1_000_000
_FEWEST_SEGMENTS = 10
_PROGRESS = (
    Text("stream", "the stream that these numbers belong to"),
    Integer("sent", "what the broker has acknowledged", (0, MAX_SEQUENCE), 0),
    Integer("confirmed", "what a host has stored", (0, MAX_SEQUENCE), 0),
    Integer("dropped", "how many were lost", (0, MAX_SEQUENCE), 0),
    Switch("hosted", "whether a host has ever sent a receipt", False),
)


class Outbox:
    """Change it from one thread, which may wait for the disk. `status` is for any thread."""

    def __init__(self, state: StateFolder, limit_bytes: int) -> None:
        self._state = state
        self._limit_bytes = limit_bytes
        try:
            size = min(_SEGMENT_BYTES, limit_bytes // _FEWEST_SEGMENTS)
            self.files = Segments(state.path / "outbox", size)
            self._saved = progress = self._load_progress()
            used = max(progress["sent"], progress["confirmed"])
            if used > self.files.last:  # The disk lost what it had claimed to hold.
                self.files.start_after(used)
        except OSError as error:
            raise InputError(f"state: cannot use {error.filename}: {error.strerror}") from None
        self.sent: int = max(progress["sent"], self.files.first - 1)
        self.confirmed: int = progress["confirmed"]
        self.dropped: int = progress["dropped"]
        self._hosted: bool = progress["hosted"]

    @property
    def delivered(self) -> int:
        """The last message that a host has stored or, with no host, that the broker has taken."""
        return self.confirmed if self._hosted else self.sent

    def add(self, messages: Sequence[Message]) -> list[Record]:
        """Number and store the messages, or raise `OSError`."""
        records = [
            self.record(sequence, message)
            for sequence, message in enumerate(messages, self.files.last + 1)
        ]
        self.files.append(records)
        return records

    def record(self, sequence: int, message: Message) -> Record:
        stream = self.files.stream
        numbers = {"stream": stream, "sequence": sequence, "id": f"{stream}-{sequence}"}
        return Record(sequence, message.what, encode({**message.fields, **numbers}))

    def take_receipt(self, payload: bytes) -> tuple[int, int] | None:
        """Note what a host has stored. Returns the first and last that it wants again, if any."""
        try:
            receipt = read_receipt(payload)
        except InputError:
            return None
        if receipt["stream"] != self.files.stream:
            return None
        self.confirm(receipt["confirmed"])
        first, last = receipt["resend_from"], receipt["resend_to"]
        return (first, last) if first and last else None

    def confirm(self, sequence: int) -> None:
        self._hosted = True
        self.confirmed = max(self.confirmed, min(sequence, self.files.last))

    def trim(self, disk_is_full: bool = False) -> int:
        """Remove what is confirmed, then the oldest past the limit. Returns how many were lost."""
        lost = 0
        while (end := self.files.oldest_end()) is not None:
            spare = end <= min(self.confirmed, self.sent) or (
                disk_is_full and end <= self.delivered
            )
            if not spare and self.files.bytes <= self._limit_bytes:
                break
            count = max(end - max(self.delivered, self.files.first - 1), 0)
            self.files.remove_oldest()
            self.sent, self.dropped, lost = max(self.sent, end), self.dropped + count, lost + count
            disk_is_full = False
        return lost

    def save_progress(self) -> None:
        """This need not be prompt: stale progress only makes the device send something twice."""
        progress = {"stream": self.files.stream, "sent": self.sent, "confirmed": self.confirmed}
        progress |= {"dropped": self.dropped, "hosted": self._hosted}
        if any(self._saved[name] != value for name, value in progress.items()):
            self._state.save_later("outbox", progress)
            self._saved = Settings(progress, _PROGRESS)

    def status(self) -> dict[str, object]:
        sent = self.sent
        return {
            "stream": self.files.stream,
            "first_sequence": self.files.first,
            "last_sequence": self.files.last,
            "sent_sequence": sent,
            "confirmed_sequence": self.confirmed,
            "outbox_depth": self.files.last - sent,
            "dropped": self.dropped,
        }

    def _load_progress(self) -> Settings:
        try:
            progress = self._state.read("outbox", _PROGRESS)
        except InputError:
            return Settings({}, _PROGRESS)
        return progress if progress["stream"] == self.files.stream else Settings({}, _PROGRESS)
