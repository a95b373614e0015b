"""Publishes an instrument's live picture from a thread of its own. Lost ones are not resent."""

import threading
import time
from collections.abc import Callable, Mapping
from typing import Protocol, runtime_checkable

from edge.delivery.link import Link
from shared_models.messages import encode

_PERIOD_S = 0.25
_MOST_SHARE = 0.05  # It takes at most this share of a core, so a slow computer sends fewer.


@runtime_checkable
class HasCamera(Protocol):
    def frame(self) -> Mapping[str, object] | None:
        """The latest picture, if it is new. It is not called on the sampling thread."""


class LivePicture:
    """It is timed by the real clock, even when the samples run on a simulated one."""

    def __init__(
        self, instrument: object, link: Link, stamp: Callable[[], Mapping[str, object]]
    ) -> None:
        self._instrument = instrument
        self._link = link
        self._stamp = stamp
        self._stop = threading.Event()

    def start(self) -> None:
        if isinstance(self._instrument, HasCamera):
            threading.Thread(target=self._send, args=(self._instrument,), daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _send(self, instrument: HasCamera) -> None:
        spent_s = 0.0
        while not self._stop.wait(max(_PERIOD_S, spent_s / _MOST_SHARE)):
            start_s = time.thread_time()
            if self._link.wants_frame() and (fields := instrument.frame()):
                self._link.send_frame(encode({**fields, **self._stamp()}))
            spent_s = time.thread_time() - start_s
