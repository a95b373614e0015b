"""The computer's own clock."""

import threading
import time
from collections.abc import Callable


class SystemClock:
    """Counts from its creation, and is not moved when the date is set."""

    def __init__(self) -> None:
        self._start_s = time.monotonic()

    def monotonic_s(self) -> float:
        return time.monotonic() - self._start_s

    def sleep(self, duration_s: float) -> None:
        time.sleep(max(duration_s, 0.0))

    def repeat(self, period_s: float, action: Callable[[], None]) -> Callable[[], None]:
        stopped = threading.Event()

        def run() -> None:
            while not stopped.wait(period_s):
                action()

        thread = threading.Thread(target=run, name="repeat", daemon=True)
        thread.start()

        def stop() -> None:
            stopped.set()
            thread.join()

        return stop
