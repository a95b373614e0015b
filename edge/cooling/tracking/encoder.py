"""A belt's encoder, believed for as long as the picture bears it out. Distances are in pixels."""

import math
from collections import deque
from itertools import pairwise

_LATEST_PICTURE_S = 2.0  # How long after its taking a picture may arrive.
_SPEED_PIXELS = 2.0
CHECK_PIXELS = 8.0  # The encoder is held against the picture over this much travel.
_TOLERANCE_PIXELS = 1.0


class EncoderTravel:
    """A dead encoder looks just like a standing belt, until an item rides through the picture."""

    def __init__(self, set_speed: float) -> None:
        self.trusted = True
        self.misled_at = -math.inf  # The belt's position when the picture last contradicted it.
        self.speed = set_speed
        self._window_s = max(0.7, _SPEED_PIXELS / set_speed)
        self._counts: deque[tuple[float, float]] = deque()
        self.position: float | None = None  # When the last picture was taken.
        self._anchor: tuple[float, float] | None = None

    def count(self, time_s: float, position: float) -> None:
        """Only forward travel counts, so an encoder that is wired backward seems to stand still."""
        counts = self._counts
        counts.append((time_s, max(position, counts[-1][1]) if counts else position))
        while len(counts) > 2 and counts[1][0] < time_s - self._window_s - _LATEST_PICTURE_S:
            counts.popleft()

    def advance(self, time_s: float) -> float:
        """How far the belt has run from the last picture to the one taken at `time_s`."""
        before, self.position = self.position, self._at(time_s)
        if (start_s := time_s - self._window_s) >= self._counts[0][0]:
            self.speed = (self.position - self._at(start_s)) / self._window_s
        return 0.0 if before is None else self.position - before

    def compare(self, seen: float | None) -> None:
        """`seen` is the belt's position by the items in the picture, if they show it."""
        if seen is None or self.position is None:
            self._anchor = None
            return
        self._anchor = self._anchor or (seen, self.position)
        by_eye, counted = seen - self._anchor[0], self.position - self._anchor[1]
        if max(by_eye, counted) >= CHECK_PIXELS:
            agrees = abs(by_eye - counted) <= _TOLERANCE_PIXELS
            if self.trusted and not agrees:
                self.misled_at = seen
            self.trusted, self._anchor = agrees, None

    def _at(self, time_s: float) -> float:
        for (start_s, start), (end_s, end) in pairwise(self._counts):
            if time_s < end_s:
                return start + (end - start) * max(time_s - start_s, 0) / (end_s - start_s or 1)
        return self._counts[-1][1]
