"""An item's cooling curve, from the interior pixels of the pictures that show it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, groupby, pairwise
from operator import add
from statistics import fmean, linear_regression, median
from typing import NamedTuple

from edge.cooling.correcting.pictures import Picture
from edge.cooling.measuring.patch import Patch
from edge.cooling.tracking.outlines import Outline

_NARROWEST = 2.8
_COLUMN_GROUPS = 40
_STILL_SAMPLE_S = 1.0
_MOST_SHIFT_K = 1.5
_DISTURBANCE_K = (0.8, 2.0)

TOO_NARROW = (
    "The item is under three pixels wide, so none shows food alone; move the camera closer."
)
STEPPED = "The whole picture jumped by {:.1f} K, as after the camera's shutter or under a cover."
HIDDEN = "Something came between the camera and the item, such as a hand or steam."


class Sample(NamedTuple):
    time_s: float
    ahead: float  # Of the item's middle, in pixels. The head left the oven before the tail.
    reading_c: float


class SurfaceSamples(NamedTuple):
    samples: list[Sample]
    doubts: list[str]
    leak_k: float = 0.0  # What blur may take off a reading. Not all of it is given back.


class _Mean:
    """A running mean, since an item has thousands of samples."""

    def __init__(self) -> None:
        self._count = 0
        self._time_s = self._ahead = self._reading_c = 0.0

    def add(self, count: int, time_s: float, ahead: float, reading_c: float) -> None:
        """Take in the sums of `count` samples."""
        self._count += count
        self._time_s += time_s
        self._ahead += ahead
        self._reading_c += reading_c

    def sample(self, shift_k: float = 0.0) -> Sample:
        count = self._count
        return Sample(self._time_s / count, self._ahead / count, self._reading_c / count + shift_k)


def curve(
    item: Outline, pictures: Sequence[Picture], columns: int, stuck: frozenset[int]
) -> SurfaceSamples:
    """Average a patch about the item's middle into samples whose errors are independent.

    Each pixel has a fixed error of its own. So on a running belt, one sample is all that one
    column of the picture saw of the patch; on a standing one, it is a second of the whole patch.
    """
    if not pictures:
        return SurfaceSamples([], [])
    patch = Patch(item, pictures, columns)
    shown: list[Picture] = []
    wholes_c: dict[float, float] = {}  # The whole patch's reading, by time.
    groups: dict[tuple[int, int], _Mean] = defaultdict(_Mean)
    width = math.ceil(columns / _COLUMN_GROUPS)
    for number, run in enumerate(_runs_and_stops(pictures)):
        times_s = [picture.time_s for picture in run]
        middles = [item.place + picture.travel for picture in run]
        shifts_k = [picture.shift_k for picture in run]
        totals_c, counts = [0.0] * len(run), [0] * len(run)
        for column, span, readings_c in patch.column_readings(run, stuck):
            count = len(readings_c)
            ahead = count * (column + 0.5) - sum(middles[span])
            group = groups[number, 0 if run[0].standing else column // width]
            group.add(count, sum(times_s[span]), ahead, sum(readings_c) - sum(shifts_k[span]))
            totals_c[span] = map(add, totals_c[span], readings_c)
            counts[span] = [each + 1 for each in counts[span]]
        shown += compress(run, counts)
        for at, count in enumerate(counts):
            if count and 0 <= middles[at] < columns:
                wholes_c[times_s[at]] = totals_c[at] / count - shifts_k[at]
    if not shown:
        return SurfaceSamples([], patch.doubts)
    coolest_k = min(picture.least_shift_k for picture in shown)
    samples = sorted(group.sample(coolest_k) for group in groups.values())
    leak_k = abs(patch.leak * (samples[0].reading_c - shown[0].belt_c))
    return SurfaceSamples(samples, _doubts(item, shown, wholes_c) or patch.doubts, leak_k)


def _runs_and_stops(pictures: Sequence[Picture]) -> Iterator[list[Picture]]:
    """Each run of the belt, and each second of a stop."""
    start_s = pictures[0].time_s

    def second(picture: Picture) -> int | None:
        return int((picture.time_s - start_s) / _STILL_SAMPLE_S) if picture.standing else None

    return (list(run) for _, run in groupby(pictures, second))


def _doubts(item: Outline, pictures: Sequence[Picture], wholes_c: dict[float, float]) -> list[str]:
    doubts = [TOO_NARROW] if item.diameter < _NARROWEST else []
    return doubts + view_doubts(pictures, _disturbed(list(wholes_c), list(wholes_c.values())))


def view_doubts(pictures: Sequence[Picture], disturbed: bool) -> list[str]:
    """What spoiled the view of an item. `disturbed` says that its own curve is not smooth."""
    doubts = []
    shifts_k = [picture.shift_k for picture in pictures]
    if (jump_k := max(shifts_k) - min(shifts_k)) > _MOST_SHIFT_K:
        doubts.append(STEPPED.format(jump_k))
    if disturbed or _steamy(pictures):
        doubts.append(HIDDEN)
    return doubts


def _steamy(pictures: Sequence[Picture]) -> bool:
    """Whether the bare belt flickered far more than usual, in several pictures."""
    flickers_k = sorted(picture.flicker_k for picture in pictures if picture.flicker_k)
    return len(flickers_k) > 8 and flickers_k[-3] > 3 * flickers_k[len(flickers_k) // 10] + 0.3


def _disturbed(times_s: Sequence[float], readings_c: Sequence[float]) -> bool:
    """Whether the patch strays from a smooth curve, a + b t + c √t, by more than its noise."""
    if len(times_s) < 8:
        return False
    since_s = [time_s - times_s[0] for time_s in times_s]
    bend = _residuals(since_s, [math.sqrt(each_s + 3) for each_s in since_s])
    strays_k = _residuals(bend, _residuals(since_s, readings_c))
    sizes_k = [abs(a + b) / 2 for a, b in pairwise(strays_k)]
    least_k, most_k = _DISTURBANCE_K
    return max(sizes_k) > min(max(8.5 * median(sizes_k), least_k), most_k)


def _residuals(x: Sequence[float], y: Sequence[float]) -> list[float]:
    if x.count(x[0]) == len(x):
        return [value - fmean(y) for value in y]
    slope, intercept = linear_regression(x, y)
    return [b - intercept - slope * a for a, b in zip(x, y, strict=True)]
