"""The sensor at rest: its offset and noise, whether it has settled, and when contact begins."""

import math
from array import array

from shared_models.numerics.vectors import count_below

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
_LONGEST_UNSEEN_S = 1.0  # The start of a weak rise can hide in the noise for this long.


class Samples:
    """Signal and block temperature at `times_s` after `start_s`.

    They are kept in arrays, because lists of floats would fill a Pico's memory.
    """

    def __init__(self, start_s: float) -> None:
        self.start_s = start_s
        self.times_s, self.signal_v, self.block_c = array("f"), array("f"), array("f")

    def add(self, time_s: float, signal_v: float, block_c: float) -> None:
        self.times_s.append(time_s - self.start_s)
        self.signal_v.append(signal_v)
        self.block_c.append(block_c)

    def after(self, start_s: float, offset_v: float = 0.0) -> "Samples":
        """Those from `start_s` on, counted from then, with `offset_v` taken off the signal."""
        later = Samples(start_s)
        for at, time_s in enumerate(self.times_s):
            if self.start_s + time_s >= start_s:
                later.add(self.start_s + time_s, self.signal_v[at] - offset_v, self.block_c[at])
        return later


class Zero:
    """`trouble` is empty once the sensor has rested for `WINDOW_S`."""

    def __init__(self) -> None:
        self.trouble = ZEROING
        self.offset_v = self.noise_v = 0.0
        self.block_c = float("nan")
        self._samples = Samples(0.0)

    def add(self, time_s: float, signal_v: float, block_c: float) -> None:
        if not len(self._samples.times_s):
            self._samples = Samples(time_s)
        self._samples.add(time_s, signal_v, block_c)
        if self._samples.times_s[-1] >= WINDOW_S + _RECENT_S:
            self._review()
            self._samples = self._samples.after(time_s - WINDOW_S - _RECENT_S + _REVIEW_S)

    def contact(self) -> "Samples | None":
        """Once the signal has left zero for good: the samples since contact, less the zero."""
        times_s, signal_v = self._samples.times_s, self._samples.signal_v
        sign = math.copysign(1.0, signal_v[-1] - self.offset_v)
        rises_v: list[float] = []
        for at in range(len(signal_v) - 1, -1, -1):
            rise_v = sign * (signal_v[at] - self.offset_v)
            if rise_v <= 2 * self.noise_v:
                break
            rises_v.insert(0, rise_v)
        least_v = max(_LEAST_CONTACT_V, _CONTACT_NOISES * self.noise_v)
        if len(rises_v) < _CONTACT_SAMPLES or min(rises_v[-_CONTACT_SAMPLES:]) < least_v:
            return None
        onset_s = _onset_s(times_s[-len(rises_v) :], rises_v)
        return self._samples.after(self._samples.start_s + onset_s, self.offset_v)

    def _review(self) -> None:
        samples = self._samples
        count = count_below(samples.times_s, WINDOW_S)
        times_s = samples.times_s[:count]
        self.offset_v, creep_v_per_s, self.noise_v = trend(times_s, samples.signal_v[:count])
        self.block_c, drift_k_per_s, _ = trend(times_s, samples.block_c[:count])
        slack = 1.0 if self.trouble else _SLACK
        # Noise alone gives a line's slope a standard error of σ·√(12/n)/T.
        unsure_v_per_s = self.noise_v * math.sqrt(12 / count) / WINDOW_S
        creeping = abs(creep_v_per_s) > slack * max(_MOST_CREEP_V_PER_S, 2 * unsure_v_per_s)
        if abs(drift_k_per_s) > slack * _MOST_DRIFT_K_PER_S:
            self.trouble = DRIFTING
        elif creeping or abs(self.offset_v) > slack * _MOST_OFFSET_V:
            self.trouble = SETTLING
        else:
            self.trouble = NOISY if self.noise_v > slack * _MOST_NOISE_V else ""


def trend(times_s: "Sequence[float]", values: "Sequence[float]") -> tuple[float, float, float]:
    """The mean of `values`, the slope of their straight line, and their scatter about it.

    It builds no list, so it runs every second in little memory.

    >>> trend([0.0, 1.0, 2.0], [1.0, 3.0, 5.0])
    (3.0, 2.0, 0.0)
    """
    middle_s, mean = sum(times_s) / len(times_s), sum(values) / len(values)
    spread = together = scatter = 0.0
    for at, value in enumerate(values):
        spread += (times_s[at] - middle_s) ** 2
        together += (times_s[at] - middle_s) * (value - mean)
        scatter += (value - mean) ** 2
    slope = together / spread
    return mean, slope, math.sqrt(max(scatter - slope * together, 0.0) / len(values))


def _onset_s(times_s: "Sequence[float]", rises_v: "Sequence[float]") -> float:
    """When a rise began. At first it goes as t², so its square root points back to its start.

    >>> round(_onset_s([0.5, 0.6, 0.7], [0.09, 0.16, 0.25]), 6)
    0.2
    """
    mean, slope, _ = trend(times_s, [math.sqrt(rise_v) for rise_v in rises_v])
    onset_s = sum(times_s) / len(times_s) - mean / slope if slope > 0 else times_s[0]
    return min(max(onset_s, times_s[0] - _LONGEST_UNSEEN_S), times_s[0])
