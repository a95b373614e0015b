"""A clock for running faster than real time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter


@dataclass
class _Timer:
    due_s: float
    period_s: float
    action: Callable[[], None]

    def stop(self) -> None:
        self.due_s = math.inf


class SimulatedClock:
    """Time passes only in `sleep`, and at once."""

    def __init__(self, start_s: float = 0.0) -> None:
        self._now_s = start_s
        self._timers: list[_Timer] = []

    def monotonic_s(self) -> float:
        return self._now_s

    def sleep(self, duration_s: float) -> None:
        end_s = self._now_s + max(duration_s, 0.0)
        while self._timers and (timer := min(self._timers, key=attrgetter("due_s"))).due_s < end_s:
            self._now_s = max(self._now_s, timer.due_s)
            timer.due_s = self._now_s + timer.period_s
            timer.action()
        self._now_s = end_s

    def repeat(self, period_s: float, action: Callable[[], None]) -> Callable[[], None]:
        timer = _Timer(self._now_s + period_s, period_s, action)
        self._timers = [each for each in self._timers if each.due_s < math.inf] + [timer]
        return timer.stop
