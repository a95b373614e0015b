"""Counts the messages that a device could not keep, and reports them, also after a restart.

The counts are kept in the name of an empty file, because a full disk still lets a file be renamed.
"""

import re
from contextlib import suppress
from pathlib import Path

from edge.delivery.outbox import Outbox
from edge.files import sync_folder
from shared_models.messages import Message, alert

_NAME = re.compile(r"(running|stopped)-made-(\d{1,15})-dropped-(\d{1,15})-announced-(\d{1,15})")
_INTERRUPTED = (
    "The last run was cut off, by a power cut, a crash or a failing disk. Its last messages, a "
    "measurement under way or a change of product may be lost. Check the product and the lot, and "
    "the food that was there at the time."
)


class LossCounter:
    """Adds what the last run lost to the outbox's `dropped`. Only the delivery worker uses it."""

    def __init__(self, folder: Path, outbox: Outbox) -> None:
        self._folder = folder
        self._outbox = outbox
        self._file: Path | None = None
        self._interrupted = False
        self._announced = outbox.dropped
        for file in folder.iterdir():
            if found := _NAME.fullmatch(file.name):
                made, dropped, self._announced = map(int, found.groups()[1:])
                self._file, self._interrupted = file, found[1] == "running"
                outbox.dropped = max(outbox.dropped, dropped + max(made - outbox.files.last, 0))
        self._inherited = self._in_alert = outbox.dropped
        self.note()

    def alerts(self, still_losing: bool) -> list[Message]:
        """The alerts to send, until `note_announced`. Losses that are still going on wait."""
        pending = [alert("interrupted", _INTERRUPTED)] if self._interrupted else []
        self._in_alert = dropped = self._inherited if still_losing else self._outbox.dropped
        if (count := dropped - self._announced) > 0:
            text = (
                f"{'At least ' if self._interrupted else ''}{count} of its messages could not be "
                "kept, because the disk or the outbox was full or failing. Results and alerts "
                "are missing from the records; check the food of that time."
            )
            pending.append(alert("messages_lost", text, {"count": count, "dropped": dropped}))
        return pending

    def note_announced(self) -> None:
        self._interrupted, self._announced = False, max(self._announced, self._in_alert)
        self.note()

    def note(self, unwritten: int = 0, stopped: bool = False) -> None:
        """`unwritten` messages count as lost at the next start, unless the outbox has them then."""
        state = "stopped" if stopped and not self._interrupted else "running"
        made = self._outbox.files.last + unwritten if unwritten else 0
        counts = f"made-{made}-dropped-{self._outbox.dropped}-announced-{self._announced}"
        file = self._folder / f"{state}-{counts}"
        if file == self._file:
            return
        with suppress(OSError):  # Then the name stays `running`, which is announced too.
            if self._file and self._file.exists():
                self._file.rename(file)
            else:
                file.touch()
            self._file = file
            sync_folder(self._folder)
