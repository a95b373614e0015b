"""Items on a still tray. Each is watched from when it is put down, and reported once."""

import math

from edge.cooling.correcting.pictures import SKIN_C, Picture
from edge.cooling.tracking.belt_map import BeltMap
from edge.cooling.tracking.outlines import (
    WARM_K,
    Cells,
    ExpectedItem,
    Outline,
    blobs,
    is_crumb,
    outline,
    pieces_in_picture,
)
from edge.cooling.tracking.sighting import TOUCHING, WATCH_S, Sighting

_SURVEY_PERIOD_S = 0.5
_SETTLING_S = 2.0  # What stays for less was only passing.
_RETURN_S = 10.0
_MOST_UNSEEN_S = 3.0
_FRESH_K = 2.0  # An item only cools, so one this much warmer after a gap is another.

RETURNED = "The item may have lain here before, hidden or lifted, so its age is unknown."
UNSEEN = "The item arrived while there were no pictures, so its age is unknown."


class _LyingItem:
    """An item on the tray, and when it was seen there."""

    def __init__(
        self, item: Outline, cells: Cells, arrived_s: float, unseen_s: float, reading_c: float
    ) -> None:
        self.outline = item
        self.cells = cells
        self.arrived_s = self.seen_s = arrived_s
        self.unseen_s = unseen_s  # Before it arrived.
        self.reading_c = reading_c
        self.doubts: list[str] = []
        self.reported = False


class TrayTracker:
    """Finds each item when it is put down, and gives it up once it has been watched."""

    travel = 0.0

    def __init__(self, expected: ExpectedItem, delay_s: float, rows: int, columns: int) -> None:
        self.expected = expected
        self._delay_s = delay_s
        self._columns = columns
        self._belt_map = BeltMap(rows, columns)
        self._lying: list[_LyingItem] = []
        self._gone: list[_LyingItem] = []
        self._surveyed_s: float | None = None
        self._joined_late = False

    def trouble(self) -> str:
        return ""

    def join_late(self) -> None:
        self._joined_late = True

    def follow(self, picture: Picture) -> list[Sighting]:
        now_s = picture.time_s
        self._belt_map.add(picture._replace(standing=True))
        unseen_s = 0.0 if self._surveyed_s is None else now_s - self._surveyed_s
        if 0 < unseen_s < _SURVEY_PERIOD_S:
            return []
        self._surveyed_s = now_s
        found = self._check_lying(picture, unseen_s)
        self._find_new(picture, unseen_s)
        self._joined_late = False
        while self._belt_map.pictures[0].time_s < now_s - WATCH_S - _SETTLING_S:
            del self._belt_map.pictures[0]
        return found

    def finish(self) -> list[Sighting]:
        return [self._report(lying) for lying in self._lying if _is_unreported(lying)]

    def _check_lying(self, picture: Picture, unseen_s: float) -> list[Sighting]:
        """An item lies there until bare tray shows in its place, so a hand changes nothing."""
        found = []
        self._gone = [lying for lying in self._gone if picture.time_s - lying.seen_s < _RETURN_S]
        for lying in list(self._lying):
            reading_c = self._reading_c(picture, lying.outline)
            swapped = unseen_s > _MOST_UNSEEN_S and reading_c > lying.reading_c + _FRESH_K
            gone = swapped or reading_c < picture.belt_c + WARM_K / 2
            if not gone:
                lying.seen_s = picture.time_s
                lying.reading_c = reading_c if reading_c > SKIN_C else lying.reading_c
            if _is_unreported(lying) and (gone or picture.time_s - lying.arrived_s >= WATCH_S):
                found.append(self._report(lying))
            if gone:
                self._lying.remove(lying)
                self._gone += [lying] if lying.reported else []
        return found

    def _find_new(self, picture: Picture, unseen_s: float) -> None:
        warmth = warm_cells(picture, self._columns)
        taken = {cell for lying in self._lying for cell in lying.cells}
        seeds = [cell for cell in warmth.keys() - taken if warmth[cell] + picture.belt_c > SKIN_C]
        if is_crumb(dict.fromkeys(seeds, 0.0), self.expected):
            return
        hot = {cell: k for cell, k in warmth.items() if k + picture.belt_c > SKIN_C}
        for blob in blobs(hot, sorted(seeds)):
            for cells, touching in pieces_in_picture(blob, self.expected):
                if 2 * len(taken & cells.keys()) < len(cells):
                    self._add(picture, with_rim(cells, warmth), unseen_s, touching)

    def _add(self, picture: Picture, cells: Cells, unseen_s: float, touching: bool) -> None:
        item = outline(cells, self.expected.shape)
        reading_c = self._reading_c(picture, item)
        lying = _LyingItem(item, cells, picture.time_s, unseen_s, reading_c)
        if touching:
            lying.doubts.append(TOUCHING)
        if unseen_s > _MOST_UNSEEN_S or self._joined_late:
            lying.doubts.append(UNSEEN)
        for old in self._gone:
            near = math.dist(old.outline[:2], item[:2]) < item.diameter
            if near and -3.0 < reading_c - old.reading_c < 1.0 and RETURNED not in lying.doubts:
                lying.doubts.append(RETURNED)
        self._lying.append(lying)

    def _reading_c(self, picture: Picture, item: Outline) -> float:
        return picture.pixels_c[int(item.row) * self._columns + int(item.place)]

    def _report(self, lying: _LyingItem) -> Sighting:
        lying.reported = True
        pictures = [
            p for p in self._belt_map.pictures if lying.arrived_s <= p.time_s <= lying.seen_s
        ]
        left_oven_s = lying.arrived_s - lying.unseen_s / 2 - self._delay_s
        lag_u95_s = math.hypot(lying.unseen_s / 2, 0.1 * self._delay_s)
        return Sighting(lying.outline, pictures, left_oven_s, lag_u95_s, 0.0, lying.doubts)


def _is_unreported(lying: _LyingItem) -> bool:
    return not lying.reported and lying.seen_s - lying.arrived_s >= _SETTLING_S


def warm_cells(picture: Picture, columns: int) -> Cells:
    warm_c = picture.belt_c + WARM_K
    return {
        (index % columns, index // columns): value_c - picture.belt_c
        for index, value_c in enumerate(picture.pixels_c)
        if value_c > warm_c
    }


def with_rim(cells: Cells, warmth: Cells) -> Cells:
    """Add the blurred rim, which is too cool to tell from a hand but counts toward the size."""
    rim = {(x + dx, y + dy) for x, y in cells for dx in (-1, 0, 1) for dy in (-1, 0, 1)}
    return {cell: warmth[cell] for cell in rim if cell in warmth}
