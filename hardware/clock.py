"""The computer's own clock."""

import time


class SystemClock:
    """Counts from its creation, and is not moved when the date is set."""

    def __init__(self) -> None:
        self._start_s = time.monotonic()

    def monotonic_s(self) -> float:
        return time.monotonic() - self._start_s

    def sleep(self, duration_s: float) -> None:
        time.sleep(max(duration_s, 0.0))
