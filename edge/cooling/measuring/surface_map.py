"""How each point of a piece's surface cools while it rides through the picture."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import mul, sub
from statistics import fmean, median
from typing import NamedTuple

from edge.cooling.correcting.pictures import Picture
from edge.cooling.tracking.outlines import Cell
from edge.cooling.tracking.sighting import Sighting
from shared_models.taught.features import Window

_LOOKS = 64  # At most, at each place. The bend is a faint signal, and needs many.
_FEWEST_LOOKS = 5


class Cooling(NamedTuple):
    """T = level - fall·x/2 + bend·(3x² - 1)/2, where x is the window's phase."""

    level_c: float
    fall_k: float
    bend_k: float

    def at(self, phases: Iterable[float]) -> list[float]:
        middle_c, slope_k, curve_k = (
            self.level_c - self.bend_k / 2,
            self.fall_k / 2,
            1.5 * self.bend_k,
        )
        return [middle_c + (curve_k * x - slope_k) * x for x in phases]


class SurfaceMap(NamedTuple):
    """One piece, with the cells around it, which show how much of each edge cell is food."""

    cooling: dict[Cell, Cooling]
    cells: frozenset[Cell]  # The piece's own.
    belt_c: float
    seen: float = 1.0  # The window's share that is left after the longest gap at any place.
    misfit_k: float = 0.0  # The most that its inner part strayed from a smooth cooling.


def map_surface(
    sighting: Sighting, inner: Sequence[Cell], window: Window, rows: int, columns: int
) -> SurfaceMap | None:
    """None if some of the piece was hardly seen. The misfit is that of the `inner` cells."""
    spans, inner_rows = _spans(_rows_by_place(sighting.cells), rows), _rows_by_place(inner)
    if not sighting.pictures:
        return None
    step = math.ceil(_pictures_within(window, sighting) / _LOOKS) or 1
    looks = _Looks(sighting.pictures[::step], spans, columns)
    cooling: dict[Cell, Cooling] = {}
    seen, misfit_k = 1.0, 0.0
    for place, (top, bottom) in spans.items():
        ahead = place + 0.5 - sighting.outline.place
        left_oven_s = sighting.left_oven_s - ahead * sighting.pace_s
        span = looks.showing(place, left_oven_s + window.first_s, left_oven_s + window.last_s)
        phases = window.phases(looks.times_s[span], left_oven_s)
        if len(phases) < _FEWEST_LOOKS or phases[0] > 0 or phases[-1] < 0:
            return None
        seen = min(seen, 1 - _longest_gap(phases) / 2)
        level, fall, bend = fit_weights(phases)
        curves_c = {row: looks.curve_c(place, row, span) for row in range(top, bottom)}
        for row, curve_c in curves_c.items():
            cooling[place, row] = Cooling(
                sum(map(mul, level, curve_c)),
                sum(map(mul, fall, curve_c)),
                sum(map(mul, bend, curve_c)),
            )
        if own := inner_rows.get(place):
            mean = Cooling(*map(fmean, zip(*(cooling[place, row] for row in own), strict=True)))
            sums_c = map(sum, zip(*(curves_c[row] for row in own), strict=True))
            count = len(own)
            strays_k = [c / count - at_c for c, at_c in zip(sums_c, mean.at(phases), strict=True)]
            misfit_k = max(misfit_k, max(strays_k), -min(strays_k))
    return SurfaceMap(cooling, frozenset(sighting.cells), looks.belt_c, seen, misfit_k)


class _Looks:
    """A piece's part of each picture, laid end to end, so that a cell's curve is one slice."""

    def __init__(
        self, pictures: Sequence[Picture], spans: dict[int, tuple[int, int]], columns: int
    ) -> None:
        self.times_s = [picture.time_s for picture in pictures]
        self._travels = [picture.travel for picture in pictures]
        self._shares = [travel % 1 for travel in self._travels]
        # A step of the camera's shutter is taken out, toward the cooler side of it.
        coolest_k = min(picture.least_shift_k for picture in pictures)
        self._shifts_k = [coolest_k - picture.shift_k for picture in pictures]
        self.belt_c = median(picture.belt_c - picture.shift_k for picture in pictures) + coolest_k
        self._columns = columns
        tops, bottoms = zip(*spans.values(), strict=True)
        self._corner = min(tops) * columns + min(spans)
        self._size = (max(bottoms) - 1) * columns + max(spans) + 2 - self._corner
        self._pixels_c = array("f", bytes(4 * self._size * len(pictures)))
        for at, picture in enumerate(pictures):
            start = self._corner + math.floor(picture.travel)
            part_c = picture.pixels_c[max(start, 0) : max(start + self._size, 0)]
            first = at * self._size + max(-start, 0)
            self._pixels_c[first : first + len(part_c)] = part_c

    def showing(self, place: int, first_s: float, last_s: float) -> slice:
        """The looks between these times in which the place is inside the picture."""
        inside = (bisect_left(self._travels, column - place) for column in (0, self._columns - 1))
        timely = (bisect_left(self.times_s, time_s) for time_s in (first_s, last_s))
        starts, ends = zip(inside, timely, strict=True)
        return slice(max(starts), max(*starts, min(ends)))

    def curve_c(self, place: int, row: int, span: slice) -> list[float]:
        size = self._size
        start, end = (
            span.start * size + row * self._columns + place - self._corner,
            span.stop * size,
        )
        sides_c = self._pixels_c[start:end:size], self._pixels_c[start + 1 : end : size]
        looks = zip(*sides_c, self._shares[span], self._shifts_k[span], strict=True)
        return [a + share * (b - a) + shift_k for a, b, share, shift_k in looks]


def _pictures_within(window: Window, sighting: Sighting) -> int:
    first_s, last_s = (sighting.left_oven_s + age_s for age_s in (window.first_s, window.last_s))
    return sum(first_s <= picture.time_s <= last_s for picture in sighting.pictures)


def _longest_gap(phases: Sequence[float]) -> float:
    """At the window's two ends together, or between looks, where it does half the harm."""
    return max(phases[0] + 1 + 1 - phases[-1], max(map(sub, phases[1:], phases)) / 2)


def fit_weights(phases: Sequence[float]) -> tuple[list[float], list[float], list[float]]:
    """What to multiply readings at these phases by, for the least-squares `Cooling`.

    >>> [round(sum(map(mul, each, [83, 80, 78])), 3) for each in fit_weights([-1, 0, 1])]
    [80.167, 5.0, 0.333]
    """
    bends = [1.5 * phase * phase - 0.5 for phase in phases]
    mean_x, mean_b = fmean(phases), fmean(bends)
    xs, bs = [x - mean_x for x in phases], [b - mean_b for b in bends]
    xx, xb, bb = sum(map(mul, xs, xs)), sum(map(mul, xs, bs)), sum(map(mul, bs, bs))
    determinant = xx * bb - xb * xb
    slope = [(bb * x - xb * b) / determinant for x, b in zip(xs, bs, strict=True)]
    bend = [(xx * b - xb * x) / determinant for x, b in zip(xs, bs, strict=True)]
    level = [1 / len(xs) - mean_x * s - mean_b * b for s, b in zip(slope, bend, strict=True)]
    return level, [-2 * each for each in slope], bend


def _rows_by_place(cells: Iterable[Cell]) -> dict[int, list[int]]:
    rows: dict[int, list[int]] = {}
    for place, row in cells:
        rows.setdefault(place, []).append(row)
    return rows


def _spans(own: dict[int, list[int]], rows: int) -> dict[int, tuple[int, int]]:
    """For each place, the first row to read and the one past the last: a cell beyond the piece."""
    spans = {}
    for place in range(min(own) - 1, max(own) + 2):
        if near := [row for at in (place - 1, place, place + 1) for row in own.get(at, ())]:
            spans[place] = max(min(near) - 1, 0), min(max(near) + 2, rows)
    return spans
