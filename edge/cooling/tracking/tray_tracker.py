"""Items on a still tray. Each is watched from when it is put down, and reported once."""

import math

from edge.cooling.correcting.pictures import SKIN_C, Picture
from edge.cooling.measuring.curves import WATCH_S
from edge.cooling.tracking.belt_map import Film
from edge.cooling.tracking.outlines import (
    WARM_K,
    Build,
    Cells,
    Outline,
    Relief,
    blobs,
    is_crumb,
    outline,
    pieces,
)
from edge.cooling.tracking.sighting import TOUCHING, Sighting

_SURVEY_PERIOD_S = 0.5
_SETTLING_S = 2.0  # What stays for less was only passing.
_RETURN_S = 10.0
_MOST_UNSEEN_S = 3.0
_FRESH_K = 2.0  # An item only cools, so one this much warmer after a gap is another.

RETURNED = "The item may have lain here before, hidden or lifted, so its age is unknown."
UNSEEN = "The item arrived while there were no pictures, so its age is unknown."


class _Spot:
    """Where an item lies."""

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


class StillItems:
    """Distances are in pixels."""

    travel = 0.0

    def __init__(self, build: Build, delay_s: float, rows: int, columns: int) -> None:
        self.build = build
        self._delay_s = delay_s
        self._columns = columns
        self._film = Film(rows, columns)
        self._spots: list[_Spot] = []
        self._gone: list[_Spot] = []
        self._surveyed_s: float | None = None
        self._joined_late = False

    def trouble(self) -> str:
        return ""

    def join_late(self) -> None:
        self._joined_late = True

    def follow(self, picture: Picture) -> list[Sighting]:
        now_s = picture.time_s
        self._film.add(picture._replace(standing=True))
        unseen_s = 0.0 if self._surveyed_s is None else now_s - self._surveyed_s
        if 0 < unseen_s < _SURVEY_PERIOD_S:
            return []
        self._surveyed_s = now_s
        found = self._check_spots(picture, unseen_s)
        self._find_spots(picture, unseen_s)
        self._joined_late = False
        while self._film.pictures[0].time_s < now_s - WATCH_S - _SETTLING_S:
            del self._film.pictures[0]
        return found

    def finish(self) -> list[Sighting]:
        return [self._report(spot) for spot in self._spots if _is_owed(spot)]

    def _check_spots(self, picture: Picture, unseen_s: float) -> list[Sighting]:
        """A spot is taken until bare tray shows there, so a hand over it changes nothing."""
        found = []
        self._gone = [spot for spot in self._gone if picture.time_s - spot.seen_s < _RETURN_S]
        for spot in list(self._spots):
            reading_c = self._reading_c(picture, spot.outline)
            swapped = unseen_s > _MOST_UNSEEN_S and reading_c > spot.reading_c + _FRESH_K
            gone = swapped or reading_c < picture.belt_c + WARM_K / 2
            if not gone:
                spot.seen_s = picture.time_s
                spot.reading_c = reading_c if reading_c > SKIN_C else spot.reading_c
            if _is_owed(spot) and (gone or picture.time_s - spot.arrived_s >= WATCH_S):
                found.append(self._report(spot))
            if gone:
                self._spots.remove(spot)
                self._gone += [spot] if spot.reported else []
        return found

    def _find_spots(self, picture: Picture, unseen_s: float) -> None:
        warmth = warm_cells(picture, self._columns)
        taken = {cell for spot in self._spots for cell in spot.cells}
        seeds = [cell for cell in warmth.keys() - taken if warmth[cell] + picture.belt_c > SKIN_C]
        if is_crumb(dict.fromkeys(seeds, 0.0), self.build):
            return
        hot = {cell: k for cell, k in warmth.items() if k + picture.belt_c > SKIN_C}
        for blob in blobs(hot, sorted(seeds)):
            slopes = {(x, y): blob.get((x + 1, y), k) - k for (x, y), k in blob.items()}
            for cells, touching in pieces(blob, Relief(slopes), self.build):
                if not is_crumb(cells, self.build) and 2 * len(taken & cells.keys()) < len(cells):
                    self._add_spot(picture, with_rim(cells, warmth), unseen_s, touching)

    def _add_spot(self, picture: Picture, cells: Cells, unseen_s: float, touching: bool) -> None:
        item = outline(cells, self.build.shape)
        reading_c = self._reading_c(picture, item)
        spot = _Spot(item, cells, picture.time_s, unseen_s, reading_c)
        if touching:
            spot.doubts.append(TOUCHING)
        if unseen_s > _MOST_UNSEEN_S or self._joined_late:
            spot.doubts.append(UNSEEN)
        for old in self._gone:
            near = math.dist(old.outline[:2], item[:2]) < item.diameter
            if near and -3.0 < reading_c - old.reading_c < 1.0 and RETURNED not in spot.doubts:
                spot.doubts.append(RETURNED)
        self._spots.append(spot)

    def _reading_c(self, picture: Picture, item: Outline) -> float:
        return picture.pixels_c[int(item.row) * self._columns + int(item.place)]

    def _report(self, spot: _Spot) -> Sighting:
        spot.reported = True
        pictures = [p for p in self._film.pictures if spot.arrived_s <= p.time_s <= spot.seen_s]
        left_oven_s = spot.arrived_s - spot.unseen_s / 2 - self._delay_s
        lag_u95_s = math.hypot(spot.unseen_s / 2, 0.1 * self._delay_s)
        return Sighting(spot.outline, pictures, left_oven_s, lag_u95_s, 0.0, spot.doubts)


def _is_owed(spot: _Spot) -> bool:
    return not spot.reported and spot.seen_s - spot.arrived_s >= _SETTLING_S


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
