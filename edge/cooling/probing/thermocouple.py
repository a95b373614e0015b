"""Taking a reading from a thermocouple that somebody pushes into the piece."""

from collections import deque
from statistics import fmean

_SPAN_S = 2.0
_STEADY_K = 0.25  # From one half of the span to the other.
_MOVED_K = 3.0
_IN_FOOD_C = 40.0


class Plateau:
    """The steady reading after the tip has been moved, so never the last piece's again."""

    def __init__(self) -> None:
        self._readings: deque[tuple[float, float]] = deque()
        self._first_c: float | None = None
        self._moved = False

    def add(self, time_s: float, reading_c: float) -> None:
        if self._first_c is None:
            self._first_c = reading_c
        self._moved = self._moved or abs(reading_c - self._first_c) > _MOVED_K
        self._readings.append((time_s, reading_c))
        while len(self._readings) > 2 and self._readings[1][0] <= time_s - _SPAN_S:
            self._readings.popleft()

    def steady_c(self) -> float | None:
        if not self._moved or self._readings[-1][0] - self._readings[0][0] < _SPAN_S:
            return None
        values_c = [reading_c for _, reading_c in self._readings]
        early_c, late_c = (
            fmean(values_c[: len(values_c) // 2]),
            fmean(values_c[len(values_c) // 2 :]),
        )
        return late_c if late_c > _IN_FOOD_C and abs(late_c - early_c) < _STEADY_K else None
