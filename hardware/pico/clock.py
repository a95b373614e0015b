"""Time on a board whose tick counter wraps every 12 days, and whose floats have 24 bits."""

import time


class TickClock:
    """Ask it at least every six days, or a wrap is missed."""

    def __init__(self) -> None:
        self._ticks = time.ticks_ms()
        self._uptime_ms = self._zero_ms = 0

    def uptime_ms(self) -> int:
        """A whole number, and so exact however long it runs."""
        before, self._ticks = self._ticks, time.ticks_ms()
        self._uptime_ms += time.ticks_diff(self._ticks, before)
        return self._uptime_ms

    def monotonic_s(self) -> float:
        """Since `rewind`. It moves in steps of 2 ms after 9 hours, and of 2 s after a year."""
        return (self.uptime_ms() - self._zero_ms) / 1000

    def rewind(self) -> None:
        """Restart `monotonic_s` to regain its precision. Whatever has read it must be reopened."""
        self._zero_ms = self.uptime_ms()

    def sleep(self, duration_s: float) -> None:
        if duration_s > 0:
            time.sleep_ms(int(duration_s * 1000) + 1)
