"""The sensor at rest: its offset and noise, whether it has settled, and when contact begins."""

import math

from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

ZEROING = "Zeroing. Keep the sensor in its holder."
SETTLING = "The sensor is still settling. Keep it in its holder."
DRIFTING = "The copper block is drifting. Let it settle; do not hold it."
NOISY = "The signal is noisy. Check the leads."

WINDOW_S = 10.0
# The newest samples may hold the start of a contact, so they are kept out of the zero.
_RECENT_S = 3.0
_REVIEW_S = 1.0
_MOST_OFFSET_V = 5e-4
# The published sensor settles in 18 s, so at this rate 0.03 mV is left, as the intervals allow.
_MOST_CREEP_V_PER_S = 1.5e-6
_MOST_NOISE_V = 5e-4
_MOST_DRIFT_K_PER_S = 0.2 / 60
_SLACK = 2.5  # Once settled, the limits widen, so that READY does not flicker.
_LEAST_CONTACT_V = 2e-4
_CONTACT_NOISES = 5.0
_CONTACT_SAMPLES = 4


class Zero:
    """`trouble` is empty once the sensor has rested for `WINDOW_S`.

    `samples` are the latest (time in s, signal in V, block in °C).
    """

    def __init__(self) -> None:
        self.trouble = ZEROING
        self.offset_v = self.noise_v = 0.0
        self.block_c = float("nan")
        self.samples: list[tuple[float, float, float]] = []
        self._review_s = 0.0

    def add(self, time_s: float, signal_v: float, block_c: float) -> None:
        self.samples.append((time_s, signal_v, block_c))
        if time_s - self.samples[0][0] < WINDOW_S + _RECENT_S:
            return
        if time_s >= self._review_s:
            self._review_s = time_s + _REVIEW_S
            self._review([each for each in self.samples if each[0] <= time_s - _RECENT_S])
        self.samples.pop(0)

    def contact(self) -> "list[tuple[float, float, float]] | None":
        """Once the signal has left zero for good: the samples from the last one still at zero."""
        least_v = max(_LEAST_CONTACT_V, _CONTACT_NOISES * self.noise_v)
        sign = math.copysign(1.0, self.samples[-1][1] - self.offset_v)
        rises_v = [sign * (each[1] - self.offset_v) for each in self.samples]
        if min(rises_v[-_CONTACT_SAMPLES:]) < least_v:
            return None
        start = len(rises_v) - 1
        while start and rises_v[start] > 2 * self.noise_v:
            start -= 1
        return self.samples[start:]

    def _review(self, samples: "Sequence[tuple[float, float, float]]") -> None:
        times_s = [each[0] for each in samples]
        self.offset_v, creep_v_per_s, self.noise_v = trend(times_s, [each[1] for each in samples])
        self.block_c, drift_k_per_s, _ = trend(times_s, [each[2] for each in samples])
        slack = 1.0 if self.trouble else _SLACK
        # What noise alone could put into the slope of a line: its standard error is σ√(12/n)/T.
        unsure_v_per_s = self.noise_v * math.sqrt(12 / len(samples)) / WINDOW_S
        if abs(drift_k_per_s) > slack * _MOST_DRIFT_K_PER_S:
            self.trouble = DRIFTING
        elif abs(self.offset_v) > slack * _MOST_OFFSET_V or abs(creep_v_per_s) > slack * max(
            _MOST_CREEP_V_PER_S, 2 * unsure_v_per_s
        ):
            self.trouble = SETTLING
        else:
            self.trouble = NOISY if self.noise_v > slack * _MOST_NOISE_V else ""


def trend(times_s: "Sequence[float]", values: "Sequence[float]") -> tuple[float, float, float]:
    """The mean of `values`, the slope of their straight line, and their scatter about it.

    >>> [round(each, 9) for each in trend([0.0, 1.0, 2.0], [1.0, 3.0, 5.0])]
    [3.0, 2.0, 0.0]
    """
    middle_s, ones = sum(times_s) / len(times_s), [1.0] * len(times_s)
    offsets_s = [time_s - middle_s for time_s in times_s]
    mean, slope = (dot(row, values) for row in gains([ones, offsets_s], ones))
    errors = [value - mean - slope * offsets_s[i] for i, value in enumerate(values)]
    return mean, slope, math.sqrt(dot(errors, errors) / len(errors))
