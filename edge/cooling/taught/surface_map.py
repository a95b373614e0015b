"""How each point of a piece's surface cools while it rides through the picture."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple

from edge.cooling.averages import fmean, median
from edge.cooling.outlines import Cell
from edge.cooling.pictures import Picture
from edge.cooling.sighting import Sighting
from shared_models.taught.features import Window

LOOKS = 48  # At most, at each place. The bend is a faint signal, and needs this many.
_FEWEST_LOOKS = 5


class Cooling(NamedTuple):
    """T = level - fall·x/2 + bend·(3x² - 1)/2, where x is the window's phase."""

    level_c: float
    fall_k: float
    bend_k: float

    def at(self, phase: float) -> float:
        return self.level_c - self.fall_k * phase / 2 + self.bend_k * (1.5 * phase**2 - 0.5)


class SurfaceMap(NamedTuple):
    """One piece, with the cells around it, which show how much of each edge cell is food."""

    cooling: dict[Cell, Cooling]
    cells: frozenset[Cell]  # The piece's own.
    belt_c: float
    seen: float = 1.0  # The least share of the window that a place of it was seen for.
    misfit_k: float = 0.0  # The most that its inner part strayed from a smooth cooling.


def map_surface(
    sighting: Sighting, inner: Sequence[Cell], window: Window, rows: int, columns: int
) -> SurfaceMap | None:
    """None if some of the piece was hardly seen. The misfit is that of the `inner` cells."""
    pictures, item = sighting.pictures, sighting.outline
    if not pictures:
        return None
    times_s, ages_s = [picture.time_s for picture in pictures], window.ages_s(LOOKS)
    coolest_k = min(picture.least_shift_k for picture in pictures)
    inner_rows = _rows_by_place(inner)
    cooling: dict[Cell, Cooling] = {}
    seen, misfit_k = 1.0, 0.0
    for place, (top, bottom) in _spans(_rows_by_place(sighting.cells), rows).items():
        left_oven_s = sighting.left_oven_s + (item.place - place - 0.5) * sighting.pace_s
        looks = [
            picture
            for picture in _nearest(pictures, times_s, [left_oven_s + age_s for age_s in ages_s])
            if 0 <= place + picture.travel < columns - 1
        ]
        phases = [window.phase(picture.time_s - left_oven_s) for picture in looks]
        if len(looks) < _FEWEST_LOOKS or phases[0] > 0 or phases[-1] < 0:
            return None
        seen = min(seen, (min(phases[-1], 1) - max(phases[0], -1)) / 2)
        lines_c = [_line_c(each, place, top, bottom, columns, coolest_k) for each in looks]
        level, fall, bend = fit_weights(phases)
        for row, curve_c in enumerate(zip(*lines_c, strict=True), top):
            cooling[place, row] = Cooling(
                sum(map(mul, level, curve_c)),
                sum(map(mul, fall, curve_c)),
                sum(map(mul, bend, curve_c)),
            )
        if own := inner_rows.get(place):
            mean = Cooling(*map(fmean, zip(*(cooling[place, row] for row in own), strict=True)))
            for phase, line_c in zip(phases, lines_c, strict=True):
                read_c = sum([line_c[row - top] for row in own]) / len(own)
                misfit_k = max(misfit_k, abs(read_c - mean.at(phase)))
    belt_c = median(picture.belt_c - picture.shift_k for picture in pictures) + coolest_k
    return SurfaceMap(cooling, frozenset(sighting.cells), belt_c, seen, misfit_k)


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


def _nearest(
    pictures: Sequence[Picture], times_s: Sequence[float], wanted_s: Sequence[float]
) -> list[Picture]:
    """The picture nearest to each wanted time, but none twice."""
    chosen = {}
    for time_s in wanted_s:
        at = min(bisect_left(times_s, time_s), len(times_s) - 1)
        at -= at > 0 and time_s - times_s[at - 1] < times_s[at] - time_s
        chosen[at] = pictures[at]
    return list(chosen.values())


def _line_c(
    picture: Picture, place: int, top: int, bottom: int, columns: int, coolest_k: float
) -> list[float]:
    """Rows `top` to `bottom` at a place, without the steps that the camera's shutter made."""
    left, share = divmod(place + picture.travel, 1)
    start, end, shift_k = top * columns + int(left), bottom * columns, coolest_k - picture.shift_k
    sides_c = picture.pixels_c[start:end:columns], picture.pixels_c[start + 1 : end : columns]
    return [a + share * (b - a) + shift_k for a, b in zip(*sides_c, strict=True)]
