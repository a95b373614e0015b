"""A limit on how often something may happen."""

import time


class RateLimit:
    """A token bucket. It is timed by the real clock, even when samples run on a simulated one."""

    def __init__(self, per_s: float, burst: int) -> None:
        self._per_s = per_s
        self._burst = burst
        self._tokens = float(burst)
        self._filled_s = time.monotonic()

    def allows(self) -> bool:
        now_s = time.monotonic()
        self._tokens = min(self._tokens + (now_s - self._filled_s) * self._per_s, self._burst)
        self._filled_s = now_s
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True
