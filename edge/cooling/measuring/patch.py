"""The pixels about an item's middle, and what they would read with no belt in their view."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from statistics import fmean
from typing import NamedTuple

from edge.cooling.correcting.pictures import Picture
from edge.cooling.measuring.blur import Band, Profile, fit_band, glow, stray_share
from edge.cooling.tracking.outlines import WARM_K, Outline
from shared_models.numerics.vectors import dot
from shared_models.units import ZERO_C_K

_STRETCHES = 3
_LOOKS = 8  # For each column, toward a profile.
_MOST_COLUMNS = 40  # Of a fine picture, toward its profiles.
_BESIDE = 3.0  # Pixels. A profile runs this far past one width from the middle.
_WEIGHT_POWER = 16  # A row's weight is its share of food to this power.
_LEAST_SHARE = 0.5  # Of food in a view, for anything to be read from it.
_FAINTEST = 0.002  # A smaller leak is lost in the noise, and proves nothing.
_INSIDE = 1.5  # Pixels. About where the outermost rows that count lie.
_CHANCE_CHANGE = 0.001  # Of the leak between stretches, from the pixels' own errors.
_MOST_LEAK = 0.06
_MOST_DRIFT = 0.004  # In pixels, times the leak half a pixel from the middle.
_ALL_GOOD: frozenset[int] = frozenset()

TOO_BLURRED = "The item is too blurred for its width; focus the camera, or move it closer."
DRIFTS = "The item drifts sideways in the picture; turn the camera square to the belt."


class _Stretch(NamedTuple):
    """The item as it looks over a part of its way."""

    column: float
    band: Band
    stray_share: float


class _Column(NamedTuple):
    weights: list[tuple[int, float]]  # Each after its pixel.
    share: float  # Of food, in their weighted mean.


class ColumnReadings(NamedTuple):
    """The food's own readings in one column, over a `span` of the pictures."""

    column: int
    span: slice
    readings_c: list[float]


class Patch:
    """`leak` is the share of belt in its view, were the lens's spot Gaussian.

    A leak that changes along the way would pass for slower or faster cooling, so the item's place
    and sharpness are followed across the picture.
    """

    def __init__(self, item: Outline, pictures: Sequence[Picture], columns: int) -> None:
        self._item, self._reach, self._columns = item, item.reach, columns
        self._rows = len(pictures[0].pixels_c) // columns
        self._known: dict[tuple[int, frozenset[int]], _Column] = {}
        sharp = _Stretch(0.0, Band(item.row, max(item.width, 1.0), 0.0), 0.0)
        measured: list[_Stretch | None] = []
        for looks in self._looks(pictures):
            measured.append(self._measure(looks, measured[-1] if measured else None))
        self._stretches = _steadied([each for each in measured if each] or [sharp])
        bands = [each.band for each in self._stretches]
        across = fmean(band.leak() for band in bands)
        lengthwise = Band(0.0, item.length, fmean(band.blur for band in bands))
        along = fmean(lengthwise.leak(self._reach * eighths / 8) for eighths in (1, 3, 5, 7))
        self.leak = 1 - (1 - across) * (1 - along)
        # A lens out of focus blurs the sides as much and leaks far less, and giving back too much
        # reads warm. So no more is given back than is seen stray_share on the belt.
        proven = fmean(each.stray_share for each in self._stretches) / max(across, _FAINTEST)
        self._level = (1 - min(proven, 1.0) * self.leak) / (1 - across)
        self.doubts = [TOO_BLURRED] if self.leak > _MOST_LEAK or None in measured else []
        drift = abs(bands[-1].middle - bands[0].middle)
        if drift * fmean(band.leak(0.5) for band in bands) > _MOST_DRIFT:
            self.doubts.append(DRIFTS)

    def column_readings(
        self, pictures: Sequence[Picture], stuck: frozenset[int] = _ALL_GOOD
    ) -> Iterator[ColumnReadings]:
        """All that can be read of the patch in these pictures, column by column."""
        pixels_c = [picture.pixels_c for picture in pictures]
        belts = [(picture.belt_c + ZERO_C_K) ** 4 for picture in pictures]
        for column, span, dead in self._with_same_dead(pictures, stuck):
            if (column, dead) not in self._known:
                self._known[column, dead] = self._weigh(column, dead)
            weights, share = self._known[column, dead]
            if share > _LEAST_SHARE:
                views = zip(pixels_c[span], belts[span], strict=True)
                yield ColumnReadings(column, span, _readings_c(views, weights, share))

    def _spans(self, pictures: Sequence[Picture]) -> Iterator[tuple[int, slice]]:
        """Each column that shows the patch, and in which of the pictures. Travel never falls."""
        middles = [self._item.place + picture.travel for picture in pictures]
        half_way = (middles[-1] - middles[0]) / 2
        for column in _within(half_way + self._reach, middles[0] + half_way, self._columns):
            start = bisect_left(middles, column + 0.5 - self._reach)
            stop = bisect_right(middles, column + 0.5 + self._reach)
            if start < stop:
                yield column, slice(start, stop)

    def _with_same_dead(
        self, pictures: Sequence[Picture], stuck: frozenset[int]
    ) -> Iterator[tuple[int, slice, frozenset[int]]]:
        """The spans, cut wherever a pixel of their column dies or recovers."""
        deads = [picture.dead for picture in pictures]
        ever_dead = stuck.union(*set(deads))
        for column, span in self._spans(pictures):
            suspects = frozenset(index for index in ever_dead if index % self._columns == column)
            if not suspects:
                yield column, span, _ALL_GOOD
                continue
            start = span.start
            for dead, alike in groupby(deads[span], suspects.intersection):
                stop = start + len(list(alike))
                yield column, slice(start, stop), dead | suspects & stuck
                start = stop

    def _pixels(self, rows: range, column: int) -> slice:
        return slice(rows.start * self._columns + column, rows.stop * self._columns, self._columns)

    def _looks(self, pictures: Sequence[Picture]) -> list[list[tuple[int, Picture]]]:
        """For each stretch of the way, its columns, each with a few pictures of the patch there."""
        spans = list(self._spans(pictures))
        count = _STRETCHES if len(spans) > 2 * self._reach + self._columns / 3 else 1
        stride = len(spans) // _MOST_COLUMNS + 1
        stretches: dict[int, list[tuple[int, Picture]]] = defaultdict(list)
        for index, (column, span) in list(enumerate(spans))[::stride]:
            shown = pictures[span]
            few = shown[:: len(shown) // _LOOKS + 1]
            stretches[count * index // len(spans)] += [(column, picture) for picture in few]
        return list(stretches.values())

    def _measure(
        self, looks: Sequence[tuple[int, Picture]], last: _Stretch | None
    ) -> _Stretch | None:
        """None unless an item shows there, about where its outline is."""
        item = self._item
        rows = _within(item.width + _BESIDE, item.row, self._rows)
        lines_c = [picture.pixels_c[self._pixels(rows, column)] for column, picture in looks]
        means_c = dict(zip(rows, map(fmean, zip(*lines_c, strict=True)), strict=True))
        belt_c = fmean([picture.belt_c for _, picture in looks])
        if means_c.get(int(item.row), belt_c) < belt_c + WARM_K / 2:
            return None
        profile: Profile = {row: glow(mean_c, belt_c) for row, mean_c in means_c.items()}
        band = fit_band(profile, item.row, item.width, last.band if last else None)
        if 1 - band.leak(0.5) < _LEAST_SHARE or profile.get(int(band.middle), 0.0) <= 0:
            return None
        return _Stretch(fmean([column for column, _ in looks]), band, stray_share(profile, band))

    def _weigh(self, column: int, dead: frozenset[int]) -> _Column:
        band = self._band_at(column)
        rows = _within(max(self._item.diameter / 4 + 0.5, 2.0), band.middle, self._rows)
        pixels = [row * self._columns + column for row in rows]
        shares = band.shares(rows.start, len(rows))
        for index, pixel in enumerate(pixels if dead else ()):
            shares[index] *= pixel not in dead
        preferences = [share**_WEIGHT_POWER for share in shares]
        total = sum(preferences) or 1.0
        weights = [preference / total for preference in preferences]
        return _Column(list(zip(pixels, weights, strict=True)), self._level * dot(weights, shares))

    def _band_at(self, column: int) -> Band:
        """On the parabola through the stretches, since a lens is much the same on either side."""
        middle = width = blur = 0.0
        for at, band, _ in self._stretches:
            part = 1.0
            for other, _, _ in self._stretches:
                part *= (column - other) / (at - other) if other != at else 1.0
            middle += part * band.middle
            width += part * band.width
            blur += part * band.blur
        return Band(middle, width, blur)


def _readings_c(
    views: Iterable[tuple[Sequence[float], float]],
    weights: Sequence[tuple[int, float]],
    share: float,
) -> list[float]:
    """From each picture's pixels and its belt's T⁴: seen = share · own + (1 - share) · belt."""
    readings_c = []
    for pixels_c, belt in views:
        seen_k = ZERO_C_K
        for pixel, weight in weights:
            seen_k += weight * pixels_c[pixel]
        own = belt + (seen_k**4.0 - belt) / share
        readings_c.append((own**0.25 if own > 0.0 else 0.0) - ZERO_C_K)
    return readings_c


def _steadied(stretches: Sequence[_Stretch]) -> list[_Stretch]:
    """Keep a change in width and blur only as far as it stands out, or noise would bend curves."""
    _, width, blur = map(fmean, zip(*[each.band for each in stretches], strict=True))
    leaks = [each.band.leak(max(width / 2 - _INSIDE, 0.5)) for each in stretches]
    kept = 1 - (_CHANCE_CHANGE / max(max(leaks) - min(leaks), _CHANCE_CHANGE)) ** 2

    def steady(band: Band) -> Band:
        return Band(
            band.middle, width + kept * (band.width - width), blur + kept * (band.blur - blur)
        )

    return [each._replace(band=steady(each.band)) for each in stretches]


def _within(distance: float, middle: float, count: int) -> range:
    """Of `count` rows or columns, those whose centres are this near `middle`."""
    first, after = math.ceil(middle - distance - 0.5), math.floor(middle + distance + 0.5)
    return range(max(first, 0), max(min(after, count), 0))
