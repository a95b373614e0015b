"""A measured signal, averaged in a few bins whose times many records share."""

import math

from shared_models.freezer.response import EARLIEST_S
from shared_models.numerics.cache import nearest_power
from shared_models.numerics.vectors import count_below, distance, dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Later, the sensor reaches too deep for a straight profile, and the block warms.
LATEST_S = 120.0
_BINS = 18
_LENGTH_RATIO = 2 ** (1 / 9)  # Lengths are rounded to steps of 8 %, which meet 15, 30 and 60 s.
# A bin's time is its middle, give or take whole steps of this share of its width. None reaches
# its edge. Between lone samples the curve is less well known, so their steps are shorter.
_STEP, _LONE_STEP = 0.35, 0.07


class SignalCurve:
    """The samples from 1 to 120 s, averaged in bins that are equally long in ∛time.

    A fit then costs the same however fast the sensor samples. Bin i holds the samples
    `spans[i]`, and `levels_v[i]` is the signal at `times_s[i]`, which is near their mean time.
    Records of about one length have the same `times_s`, whatever their samples' phase and jitter.
    """

    def __init__(self, times_s: "Sequence[float]", signal_v: "Sequence[float]") -> None:
        self.sample_times_s = times_s
        self.samples_v = signal_v
        first, end = used_samples(times_s)
        edges_s = _edges_s(int(4 * times_s[first]) / 4, _length_s(times_s[end - 1]))
        cuts = [first] + [count_below(times_s, edge_s) for edge_s in edges_s[1:-1]] + [end]
        filled = [at for at in range(_BINS) if cuts[at + 1] > cuts[at]]
        self.spans = [(cuts[at], cuts[at + 1]) for at in filled]
        bins = [
            _bin(times_s[a:b], signal_v[a:b], edges_s[at], edges_s[at + 1])
            for at, (a, b) in zip(filled, self.spans)
        ]
        self.counts, self.times_s, means_s, variances_s2, means_v = zip(*bins)
        # Each mean is corrected for the curvature, and moved along the curve to the bin's own time.
        rows = zip(self.times_s, means_s, variances_s2, means_v, *parabolas(means_s, means_v))
        self.levels_v = [
            mean_v - bend * variance_s2 + (time_s - mean_s) * (slope + (time_s - mean_s) * bend)
            for time_s, mean_s, variance_s2, mean_v, slope, bend in rows
        ]
        self.peak_v = max(map(abs, self.levels_v))
        self.noise_v = noise_v(signal_v, self.spans[len(bins) // 3][0], end)

    def rms_v(self, misses_v: "Sequence[float]") -> float:
        """The root mean square of a value for each bin, with the samples weighing alike."""
        return math.sqrt(dot(self.counts, [miss * miss for miss in misses_v]) / sum(self.counts))


def used_samples(times_s: "Sequence[float]") -> tuple[int, int]:
    """The first sample that the model covers, and the one after the last."""
    return count_below(times_s, EARLIEST_S), count_below(times_s, LATEST_S + 0.01)


def noise_v(signal_v: "Sequence[float]", first: int, end: int) -> float:
    """The noise's deviation, from second differences, which ignore a smooth curve."""
    if end - first < 3:
        return 0.0
    total, last_v = 0.0, signal_v[first + 1]
    last_rise_v = last_v - signal_v[first]
    for sample_v in signal_v[first + 2 : end]:
        rise_v = sample_v - last_v
        total += abs(rise_v - last_rise_v)
        last_v, last_rise_v = sample_v, rise_v
    return total / (end - first - 2) * math.sqrt(math.pi / 12)


def parabolas(
    times_s: "Sequence[float]", values: "Sequence[float]"
) -> tuple[list[float], list[float]]:
    """The slope and half the curvature at each point, from it and its two nearest neighbours.

    >>> parabolas([0.0, 1.0, 3.0], [0.0, 1.0, 9.0])
    ([0.0, 2.0, 6.0], [1.0, 1.0, 1.0])
    """
    gaps_s = [after - before for before, after in zip(times_s, times_s[1:])]
    chords = [(after - before) / gap_s for before, after, gap_s in zip(values, values[1:], gaps_s)]
    bends = [(b - a) / (s + t) for a, b, s, t in zip(chords, chords[1:], gaps_s, gaps_s[1:])]
    bends = [bends[0]] + bends + [bends[-1]]
    slopes = [chord + bend * gap_s for chord, bend, gap_s in zip(chords, bends[1:], gaps_s)]
    return [chords[0] - bends[0] * gaps_s[0]] + slopes, bends


def root_shares(times_s: tuple[float, ...]) -> list[float]:
    """Weights for the bins, with which a vector's length is its root mean square over time.

    Unlike the counts, these weights are the same for all records with these `times_s`. Use them
    only to choose a node. With uneven sampling they give a lone sample the weight of a hundred, so
    what is reported, or compared with a fit's residual, must be weighted by `SignalCurve.counts`.
    """
    middles_s = [(before + after) / 2 for before, after in zip(times_s, times_s[1:])]
    ends_s = [2 * times_s[0] - middles_s[0]] + middles_s + [2 * times_s[-1] - middles_s[-1]]
    return [math.sqrt((b - a) / (ends_s[-1] - ends_s[0])) for a, b in zip(ends_s, ends_s[1:])]


def _length_s(last_s: float) -> float:
    return LATEST_S * nearest_power(last_s / LATEST_S, _LENGTH_RATIO)


def _edges_s(from_s: float, to_s: float) -> list[float]:
    """The bins of a record whose ends are rounded. The outer bins take what lies beyond them."""
    start = from_s ** (1 / 3)
    width = (to_s ** (1 / 3) - start) / _BINS
    return [(start + width * at) ** 3 for at in range(_BINS + 1)]


def _bin(
    times_s: "Sequence[float]", signal_v: "Sequence[float]", from_s: float, to_s: float
) -> tuple[int, float, float, float, float]:
    """The count, the bin's own time, the mean and variance of the times, and the mean signal."""
    count = len(times_s)
    mean_s, middle_s = sum(times_s) / count, (from_s + to_s) / 2
    step_s = (_STEP if count > 1 else _LONE_STEP) * (to_s - from_s)
    time_s = middle_s + step_s * round((mean_s - middle_s) / step_s)
    variance_s2 = distance(times_s, [mean_s] * count) ** 2 / count
    return count, time_s, mean_s, variance_s2, sum(signal_v) / count
