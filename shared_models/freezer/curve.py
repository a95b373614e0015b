"""A measured signal, boiled down to a few averages."""

import math

from shared_models.freezer.response import EARLIEST_S
from shared_models.numerics.vectors import count_below, dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Later, the sensor reaches too deep for a straight profile, and the block warms.
LATEST_S = 120.0
_BINS = 18


class Curve:
    """The samples from 1 to 120 s, averaged in bins that are equally long in ∛time.

    A fit then costs the same however fast the sensor samples. Bin i holds the samples
    `spans[i]`, and `levels_v[i]` is the signal at their mean time, `times_s[i]`.
    """

    def __init__(self, times_s: "Sequence[float]", signal_v: "Sequence[float]") -> None:
        self.sample_times_s = times_s
        self.samples_v = signal_v
        first, end = used_samples(times_s)
        start = times_s[first] ** (1 / 3)
        width = (times_s[end - 1] ** (1 / 3) - start) / _BINS
        inner = [count_below(times_s, (start + width * at) ** 3) for at in range(1, _BINS)]
        self.spans = [(a, b) for a, b in zip([first] + inner, inner + [end]) if b > a]
        self.counts = [b - a for a, b in self.spans]
        self.times_s = [sum(times_s[a:b]) / (b - a) for a, b in self.spans]
        means_v = [sum(signal_v[a:b]) / (b - a) for a, b in self.spans]
        self.levels_v = [mean - self._sag_v(means_v, at) for at, mean in enumerate(means_v)]
        self.peak_v = max([abs(level) for level in self.levels_v])
        self.noise_v = noise_v(signal_v, self.spans[len(self.spans) // 3][0], end)

    def rms_v(self, misses_v: "Sequence[float]") -> float:
        """The root mean square of a value for each bin, with the samples weighing alike."""
        return math.sqrt(dot(self.counts, [miss * miss for miss in misses_v]) / sum(self.counts))

    def parabola(self, values: "Sequence[float]", at: int) -> tuple[float, float]:
        """Slope and half the curvature of `values` at bin `at`, from it and its neighbours."""
        middle = min(max(at, 1), len(values) - 2)
        t0, t1, t2 = self.times_s[middle - 1 : middle + 2]
        v0, v1, v2 = values[middle - 1 : middle + 2]
        before = (v1 - v0) / (t1 - t0)
        bend = ((v2 - v1) / (t2 - t1) - before) / (t2 - t0)
        return before + bend * (2 * self.times_s[at] - t0 - t1), bend

    def _sag_v(self, means_v: list[float], at: int) -> float:
        """How far the curve's bend takes a bin's mean from the value at its middle."""
        (a, b), middle_s = self.spans[at], self.times_s[at]
        spread = sum([(time_s - middle_s) ** 2 for time_s in self.sample_times_s[a:b]]) / (b - a)
        return self.parabola(means_v, at)[1] * spread


def used_samples(times_s: "Sequence[float]") -> tuple[int, int]:
    """The first sample that the model covers, and the one after the last."""
    return count_below(times_s, EARLIEST_S), count_below(times_s, LATEST_S + 0.01)


def noise_v(signal_v: "Sequence[float]", first: int, end: int) -> float:
    """The noise's deviation, from second differences, which ignore a smooth curve."""
    total = 0.0
    for at in range(first + 2, end):
        total += abs(signal_v[at] - 2 * signal_v[at - 1] + signal_v[at - 2])
    return total / max(end - first - 2, 1) * math.sqrt(math.pi / 12)
