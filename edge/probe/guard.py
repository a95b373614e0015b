"""A heater that does not stay on, whatever becomes of the code that switched it on."""

import threading

from hardware.interfaces import Heater


class GuardedHeater:
    """The heater is on only for a stated time, after which a real-time timer switches it off."""

    def __init__(self, heater: Heater) -> None:
        self.cut_off = False  # Whether the timer had to step in.
        self._heater = heater
        self._timer: threading.Timer | None = None
        heater.set(False)

    def switch_on(self, at_most_s: float) -> None:
        self.cut_off = False
        self._timer = threading.Timer(at_most_s, self._cut)
        self._timer.daemon = True
        self._timer.start()
        self._heater.set(True)

    def switch_off(self) -> None:
        self._heater.set(False)
        if self._timer:  # It is cancelled last, so that it tries again if switching failed.
            self._timer.cancel()

    def read_w(self) -> float:
        return self._heater.read_w()

    def close(self) -> None:
        try:
            self.switch_off()
        finally:
            self._heater.close()

    def _cut(self) -> None:
        self.cut_off = True
        self._heater.set(False)
