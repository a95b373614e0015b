"""From a map of warm cells to the outlines of single items. Distances are in pixels."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import accumulate
from statistics import fmean, linear_regression, median
from typing import NamedTuple

Cell = tuple[int, int]  # A place along the belt, and a row.
Cells = dict[Cell, float]  # Kelvin above the belt.
_Profile = tuple[int, list[float]]

ALONG, ACROSS = 0, 1
WARM_K = 5.0
CRUMB_M = 0.018
_GAP = 0.65  # A dip to this share of both sides' warmth is bare belt.
_CREASE = 0.9
_SEAM_K = 2.0
_END = 1.8  # Pixels. No surface is read this near the head or the tail.
_BELT_K = 297.0  # A usual belt's temperature is near enough for weighing a blurred edge.
_SEVERAL = 1.6  # Times the size of one.


class ExpectedItem(NamedTuple):
    """What one item should look like."""

    shape: str
    size: float
    length: float | None
    crumb: float  # The width of the largest thing that is no item, whatever the product.

    @property
    def row_step(self) -> float:
        """Rows this far apart cross every item."""
        return self.size / 2

    def scaled(self, share: float) -> "ExpectedItem":
        length = self.length and self.length * share
        return ExpectedItem(self.shape, self.size * share, length, self.crumb * share)


class Outline(NamedTuple):
    place: float  # Of its middle.
    row: float
    length: float
    width: float
    diameter: float  # Its narrowest extent, however it lies.

    @property
    def reach(self) -> float:
        """How far ahead of its middle, and behind it, a described item's surface is read."""
        return max(0.5, min(self.length / 4, self.length / 2 - _END, self.diameter * 0.6))


class Slopes(NamedTuple):
    """How much warmer the next place is than each cell, within single pictures."""

    rises_k: Cells
    stood: Container[int] = ()  # Places that stood in the oven's exit have a step of their own.


class Piece(NamedTuple):
    cells: Cells
    touching: bool


def blobs(warmth: Cells, seeds: Iterable[Cell]) -> Iterator[Cells]:
    """The connected patches of `warmth` that hold any of `seeds`."""
    left = dict(warmth)
    for seed in seeds:
        if seed not in left:
            continue
        blob = {seed: left.pop(seed)}
        frontier = [seed]
        for place, row in frontier:
            for cell in ((place - 1, row), (place + 1, row), (place, row - 1), (place, row + 1)):
                if cell in left:
                    blob[cell] = left.pop(cell)
                    frontier.append(cell)
        yield blob


def pieces(
    cells: Cells, slopes: Slopes, expected: ExpectedItem, touching: bool = False
) -> Iterator[Piece]:
    """Part a blob into items: at gaps, creases and seams, and last by their known size."""
    if _is_sliver(cells, expected):
        yield Piece(cells, touching)
        return
    profiles = _profile(cells, ALONG), _profile(cells, ACROSS)
    along, across = _dip(profiles[ALONG], ALONG), _dip(profiles[ACROSS], ACROSS)
    gap = along[0] < _GAP and _is_valley(cells, slopes.rises_k, along[2])
    depth, axis, at = min(along, across) if gap else across
    cut = (axis, at) if depth < _CREASE else _oversize(cells, profiles, slopes, expected)
    if cut is not None:
        axis, at = cut
        low = {cell: k for cell, k in cells.items() if cell[axis] + 0.5 < at}
        high = {cell: k for cell, k in cells.items() if cell not in low}
        if not (_is_sliver(low, expected) or _is_sliver(high, expected)):
            for side in (high, low):
                for blob in blobs(side, side):
                    yield from pieces(blob, slopes, expected, touching or depth >= _GAP)
            return
    yield Piece(cells, touching)


def pieces_in_picture(blob: Cells, expected: ExpectedItem) -> list[Piece]:
    """The items in a blob of one picture, which gives its own slopes. Crumbs are left out."""
    slopes = Slopes({(x, y): blob.get((x + 1, y), k) - k for (x, y), k in blob.items()})
    return [each for each in pieces(blob, slopes, expected) if not is_crumb(each.cells, expected)]


def is_crumb(cells: Cells, expected: ExpectedItem) -> bool:
    """Whether it is too small to report. An item of a smaller product must still be reported."""
    return _is_sliver(cells, expected) and len(cells) < max(3.0, expected.crumb**2)


def _is_sliver(cells: Cells, expected: ExpectedItem) -> bool:
    return len(cells) < max(3.0, (expected.size / 2) ** 2)


def outline(cells: Cells, shape: str) -> Outline:
    tail, head = _ends(*_profile(cells, ALONG))
    top, bottom = _ends(*_profile(cells, ACROSS))
    length, width = head - tail, bottom - top
    diameter = min(length, width)
    if shape in ("cylinder", "slab"):
        axis, middle = (ALONG, tail + length / 2) if length >= width else (ACROSS, top + width / 2)
        diameter = _diameter(cells, axis, middle, max(length, width) / 4)
    return Outline(tail + length / 2, top + width / 2, length, width, diameter)


def _profile(cells: Cells, axis: int) -> _Profile:
    """The first line along `axis`, and the warmest cell of each line from there."""
    peaks: dict[int, float] = {}
    for cell, warmth_k in cells.items():
        if warmth_k > peaks.get(cell[axis], 0.0):
            peaks[cell[axis]] = warmth_k
    return _in_order(peaks)


def _in_order(peaks: dict[int, float]) -> _Profile:
    first = min(peaks)
    return first, [peaks.get(line, 0.0) for line in range(first, max(peaks) + 1)]


def _ends(first: int, profile: Sequence[float]) -> tuple[float, float]:
    return first + _inset(profile), first + len(profile) - _inset(profile[::-1])


def _inset(profile: Sequence[float]) -> float:
    """Where a sharp edge would glow as much as the blurred one that starts `profile`.

    A lens mixes radiance, not temperature, which would make hot items look wider.
    """
    top = 0
    while top + 1 < len(profile) and profile[top + 1] > 1.04 * profile[top]:
        top += 1
    *rim, full = [(1 + warmth_k / _BELT_K) ** 4 - 1 for warmth_k in profile[: top + 1]]
    return top - sum(rim) / full if full else 0.0


def _sections(cells: Cells, axis: int) -> dict[int, tuple[float, float]]:
    """The two ends of each line that crosses `axis`."""
    lines: dict[int, dict[int, float]] = defaultdict(dict)
    for cell, warmth_k in cells.items():
        lines[cell[axis]][cell[1 - axis]] = warmth_k
    return {at: _ends(*_in_order(line)) for at, line in lines.items()}


def _diameter(cells: Cells, axis: int, middle: float, reach: float) -> float:
    """An item's width about its middle, square to its own axis."""
    near = {cell: k for cell, k in cells.items() if abs(cell[axis] + 0.5 - middle) <= reach + 0.5}
    sections = _sections(near or cells, axis)
    width = median(high - low for low, high in sections.values())
    if len(sections) < 3:
        return width
    tilt, _ = linear_regression(list(sections), [fmean(ends) for ends in sections.values()])
    return width / math.hypot(1, tilt)


def _dip(peaks: _Profile, axis: int) -> tuple[float, int, float]:
    """The deepest dip along `axis`: its share of the cooler side, the axis, and where."""
    first, profile = peaks
    rising = accumulate(profile, max)
    falling = reversed(list(accumulate(reversed(profile), max)))
    shares = [
        warmth_k / rim_k if rim_k - warmth_k > _SEAM_K else 1.0
        for warmth_k, rim_k in zip(profile, map(min, rising, falling), strict=True)
    ]
    line = shares.index(min(shares))
    if shares[line] == 1.0:
        return 1.0, axis, 0.0
    # The dip's own line goes to the side that warms it more.
    return shares[line], axis, first + line + (profile[line - 1] > profile[line + 1])


def _is_valley(cells: Cells, slopes: Cells, at: float) -> bool:
    """Whether a dip shows within single pictures. Steam or a stop can fake one on the map."""
    falls_k = [slopes[cell] for cell in cells if at - 5 < cell[ALONG] < at]
    rises_k = [slopes[cell] for cell in cells if at - 2 < cell[ALONG] < at + 4]
    return min(falls_k, default=0.0) < -_SEAM_K and max(rises_k, default=0.0) > _SEAM_K


def _oversize(
    cells: Cells, profiles: Sequence[_Profile], slopes: Slopes, expected: ExpectedItem
) -> tuple[int, float] | None:
    """Where to cut a blob that shows no dip, if it is more than one item."""
    tail, head = _ends(*profiles[ALONG])
    top, bottom = _ends(*profiles[ACROSS])
    several = _SEVERAL * expected.size
    if expected.shape != "slab" and min(head - tail, bottom - top) > several:
        wide, long = (
            max(high - low for low, high in _sections(cells, axis).values())
            for axis in (ALONG, ACROSS)
        )
        if min(wide, long) > several and wide > 1.25 * long:  # Lying across the belt.
            return ALONG, head - (head - tail) / round((head - tail) / expected.size)
        if min(wide, long) > several:
            return ACROSS, top + (bottom - top) / round((bottom - top) / expected.size)
    if expected.shape == "sphere" and bottom - top > several:
        return ACROSS, top + expected.size
    length = expected.size if expected.shape == "sphere" else expected.length
    if expected.shape != "sphere":
        margin = max(0.75 * expected.size, 3.5)
        seam = _seam(slopes, tail + margin, head - margin, (top + bottom) / 2, (bottom - top) / 4)
        if seam is not None:
            return ALONG, seam
    if length and head - tail > _SEVERAL * length:
        return ALONG, head - length
    return None


def _seam(slopes: Slopes, low: float, high: float, middle: float, reach: float) -> float | None:
    """The place between `low` and `high` where the surface steps, as from one item to the next."""
    rows = range(int(middle - reach + 0.5), int(middle + reach - 0.5) + 1) or [int(middle)]
    places = range(math.ceil(low - 1.5), math.floor(high - 0.5) + 1)
    rises_k = [fmean([slopes.rises_k.get((place, row), 0.0) for row in rows]) for place in places]
    best_k, seam = _SEAM_K, None
    for i in range(1, len(rises_k) - 1):
        usual_k = median(rises_k[max(i - 5, 0) : i + 6])  # The head is older than the tail.
        before_k, step_k, after_k = (rise_k - usual_k for rise_k in rises_k[i - 1 : i + 2])
        # Blur spreads a step over its neighbours, but a crease has a step back beside it.
        whole_k = abs(step_k) + sum(abs(k) for k in (before_k, after_k) if k * step_k > 0)
        steepest = abs(step_k) >= max(abs(before_k), abs(after_k))
        if whole_k > best_k and steepest and places[i] not in slopes.stood:
            best_k, seam = whole_k, places[i] + 1
    return seam
