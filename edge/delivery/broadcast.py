"""Publishing an instrument's live picture, from a thread of its own. A lost one is not missed."""

import threading
import time
from collections.abc import Callable, Mapping
from typing import Protocol, runtime_checkable

from edge.delivery.link import Link
from shared_models.messages import encode

_PERIOD_S = 0.25
_MOST_SHARE = 0.05  # Of one core, so a small computer sends fewer pictures.


@runtime_checkable
class Sighted(Protocol):
    def frame(self) -> Mapping[str, object] | None:
        """What it sees, if that is new. Called from another thread than its other methods."""


class Broadcast:
    """It keeps real time, as the network does, whatever clock samples run on."""

    def __init__(
        self, instrument: object, link: Link, stamp: Callable[[], Mapping[str, object]]
    ) -> None:
        self._instrument = instrument
        self._link = link
        self._stamp = stamp
        self._stop = threading.Event()

    def start(self) -> None:
        if isinstance(self._instrument, Sighted):
            threading.Thread(target=self._send, args=(self._instrument,), daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _send(self, instrument: Sighted) -> None:
        spent_s = 0.0
        while not self._stop.wait(max(_PERIOD_S, spent_s / _MOST_SHARE)):
            start_s = time.thread_time()
            if self._link.wants_frame() and (fields := instrument.frame()):
                self._link.send_frame(encode({**fields, **self._stamp()}))
            spent_s = time.thread_time() - start_s
