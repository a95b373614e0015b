"""A stored food's surface so far, and its inside now, in constant memory."""

from shared_models.storage.estimator import Estimator, Reading
from shared_models.trace import SURFACE_C, Trace

_MOST_POINTS = 32


class TraceRecorder:
    """Follows an estimator of the default method, and thins out its samples as time goes on.

    That model is driven by the sensors, so it has no misfit. What stands for a fit is the top
    that it expected one sample ahead, had air and tray stayed as they were.
    """

    def __init__(self, estimator: Estimator) -> None:
        self.estimator = estimator
        self._points: list[tuple[float, float, float]] = []  # Time, top, and its residual.
        self._count, self._stride = 0, 1
        self._before: Estimator | None = None
        self._latest: tuple[float, float, Estimator] | None = None
        self._reading = Reading({})

    def add(self, time_s: float, top_c: float | None, reading: Reading) -> None:
        """After each of the estimator's steps. `top_c` is None without a sensor on top."""
        self._reading, self._latest = reading, None
        if not reading.known:
            return
        if self._before and top_c is not None and reading.span_s:
            self._latest = time_s, top_c, self._before
            if self._count % self._stride == 0:
                self._points += self._take_latest()
                self._latest = None
            self._count += 1
        if len(self._points) > _MOST_POINTS:
            self._points, self._stride = self._points[::2], 2 * self._stride
        self._before = self.estimator.copy()

    def trace(self) -> Trace | None:
        """The profile runs from the top down to the core. None while the inside is unknown."""
        if not self._reading.known:
            return None
        points = self._points + self._take_latest()
        times_s, top_c, residuals_k = ([point[at] for point in points] for at in range(3))
        depth_m = self.estimator.item.geometry.height_m / 2
        return Trace(SURFACE_C, times_s, top_c, residuals_k, depth_m, _downward_c(self._reading))

    def _take_latest(self) -> list[tuple[float, float, float]]:
        if self._latest is None:
            return []
        time_s, top_c, before = self._latest
        expected = before.copy().coast(self._reading.span_s)
        return [(time_s, top_c, top_c - _downward_c(expected)[0])] if expected.known else []


def _downward_c(reading: Reading) -> list[float]:
    centre_c = list(reading.centre_c)
    # A sphere has no levels: its points run from the core outward.
    outward_c = centre_c[len(centre_c) // 2 :] if len(centre_c) > 1 else list(reading.points_c)
    return outward_c[::-1]
