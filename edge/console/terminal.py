"""Printing that cannot hold up sampling, even when the terminal is paused or gone."""

import os
import queue
import threading
from contextlib import suppress
from typing import TextIO

_MAX_LINES = 1000
_CLOSE_S = 1.0


class Terminal:
    """Prints from a thread of its own. Lines that find its queue full are left out."""

    def __init__(self, stream: TextIO) -> None:
        # The stream's buffer is bypassed: a thread stuck in its lock would block the exit.
        self._descriptor = stream.fileno()
        self._encoding = stream.encoding
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._print, daemon=True)
        self._thread.start()

    def say(self, line: str) -> None:
        if self._lines.qsize() < _MAX_LINES:
            self._lines.put(line)

    def close(self) -> None:
        self._lines.put(None)
        self._thread.join(_CLOSE_S)

    def _print(self) -> None:
        for line in iter(self._lines.get, None):
            data = f"{line}\n".encode(self._encoding, "replace")
            with suppress(OSError):
                while data:
                    data = data[os.write(self._descriptor, data) :]
