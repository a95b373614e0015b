"""The latest reading of a slow sensor, kept fresh by a thread so that sampling never waits."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from hardware.errors import SensorError
from hardware.interfaces import Clock

_Reading = TypeVar("_Reading")

_RETRY_S = 0.1
_CLOSING_S = 1.0


class LatestReading(Generic[_Reading]):
    """`fetch` may wait. It gives a new reading, or None if there is none yet, or `SensorError`."""

    def __init__(self, fetch: Callable[[], _Reading | None], clock: Clock, name: str) -> None:
        self._fetch = fetch
        self._clock = clock
        self._name = name
        self._newest: tuple[float, _Reading] | None = None
        self._trouble = ""
        self._arrived = threading.Event()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_fetching, daemon=True)
        self._thread.start()

    def wait(self, longest_s: float) -> None:
        """Wait for the first reading, so that an instrument does not start on a fault."""
        self._arrived.wait(longest_s)

    def get(self, max_age_s: float) -> _Reading:
        """A failed fetch is passed over while the reading before it is young enough."""
        newest = self._newest
        if newest is None or self._clock.monotonic_s() - newest[0] > max_age_s:
            raise SensorError(
                self._trouble or f"{self._name} has given no reading for {max_age_s:g} s"
            )
        return newest[1]

    def close(self) -> None:
        self._closing.set()
        self._thread.join(_CLOSING_S)

    def _keep_fetching(self) -> None:
        while not self._closing.is_set():
            try:
                reading = self._fetch()
            except SensorError as error:
                self._trouble = str(error)
                self._closing.wait(_RETRY_S)
                continue
            if reading is not None:
                self._newest, self._trouble = (self._clock.monotonic_s(), reading), ""
                self._arrived.set()
