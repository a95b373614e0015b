"""How far the belt has run, read from the items' edges: there is no encoder.

Distances are in pixels. A place on the belt is its column in the picture less the travel, so
it stays the same as the belt runs, and later items have lower places.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter, mul, sub
from statistics import median
from typing import NamedTuple

from edge.cooling.pictures import SKIN_C, Picture

_FIX_PERIOD_S = 0.24
_STEEP_K = 2.0  # From one pixel to the next.
_LEAST_EDGE_K = 6.0
_SLOPES = re.compile(b"\1+|\2+")
_AGREEMENT = 0.4
_PROVING_TRAVEL = 1.5
_MEMORY_S = 3.0  # For an edge that others outvote or outlast.
_FASTEST = 3.0  # Times the set speed.
_STANDING = 0.3  # Times the set speed.
_BLIND_S = 1.5
_UNKNOWN_S = 60.0
_LOG_STEP = 0.25


class Reading(NamedTuple):
    time_s: float
    travel: float
    unsure_s: float  # All the time so far in which the belt may or may not have run.


class _Edge(NamedTuple):
    kind: tuple[int, bool]  # Its row, and whether it is a tail.
    column: float
    hot: bool


@dataclass
class _Mark:
    """An edge, remembered by its place on the belt."""

    place: float
    first_column: float
    seen_s: float
    sightings: int = 1


class Odometer:
    """Follows edges from picture to picture. With none in view, it assumes the set speed."""

    def __init__(self, set_speed: float, rows: range, columns: int, memory: float) -> None:
        self._set_speed = set_speed
        self._fastest = _FASTEST * set_speed
        self._rows = rows
        self._columns = columns
        self._memory = memory
        self._marks: dict[tuple[int, bool], list[_Mark]] = {}
        self._fixes: deque[tuple[float, float]] = deque()
        self._tried_s = -math.inf
        self._position = 0.0  # Unlike the travel, it may run backward.
        self._log: list[Reading] = []
        self._now = Reading(0.0, 0.0, 0.0)
        self._unsure_start_s = 0.0
        self.speed = set_speed

    @property
    def travel(self) -> float:
        return self._now.travel

    @property
    def standing(self) -> bool:
        return self.speed < _STANDING * self._set_speed

    @property
    def behind(self) -> bool:
        """Whether the belt is well short of where it has already been."""
        return self._position < self.travel - 1

    def advance(self, picture: Picture) -> None:
        time_s = picture.time_s
        if not self._log:
            self._now = Reading(time_s, 0.0, 0.0)
            self._log.append(self._now)
        elapsed_s = time_s - self._now.time_s
        blind = not self._fixes or time_s - self._fixes[-1][0] > _BLIND_S
        if not self.standing:
            self._position += (self._set_speed if blind else self.speed) * elapsed_s
        unsure_s = elapsed_s if self.behind else 0.0
        if time_s - self._tried_s >= _FIX_PERIOD_S:
            self._tried_s = time_s
            unsure_s += self._fix(picture)
        if self.standing and self.travel < _PROVING_TRAVEL:
            self._unsure_start_s = _UNKNOWN_S  # It stood before the first picture too.
        self._record(
            Reading(time_s, max(self.travel, self._position), self._now.unsure_s + unsure_s)
        )

    def reading_at(self, travel: float) -> Reading:
        """When the odometer showed `travel`. Outside the log, the set speed is assumed."""
        index = bisect_left(self._log, travel, key=attrgetter("travel"))
        after = self._log[index] if index < len(self._log) else self._now
        if index == 0 or travel > after.travel:
            time_s = after.time_s + (travel - after.travel) / self._set_speed
            return Reading(
                time_s, travel, after.unsure_s - (self._unsure_start_s if index == 0 else 0)
            )
        before = self._log[index - 1]
        share = (travel - before.travel) / (after.travel - before.travel)
        return Reading(
            before.time_s + share * (after.time_s - before.time_s), travel, before.unsure_s
        )

    def _record(self, reading: Reading) -> None:
        """Log by distance, so that standing takes no memory, and keep both ends of a stop."""
        if reading.travel - self._log[-1].travel >= _LOG_STEP:
            self._log += [reading] if self._now is self._log[-1] else [self._now, reading]
            oldest = reading.travel - self._memory
            del self._log[: max(bisect_left(self._log, oldest, key=attrgetter("travel")) - 1, 0)]
        self._now = reading

    def _fix(self, picture: Picture) -> float:
        """Correct the position by the edges in view. Returns the time left unaccounted for."""
        time_s = picture.time_s
        edges = [edge for row in self._rows for edge in _edges(picture, row, self._columns)]
        last_s, last = self._fixes[-1] if self._fixes else (time_s, self._position)
        blind_s = time_s - last_s
        proven, others = self._votes(edges, last - 1, last + 1 + self._fastest * blind_s)
        position = _consensus(proven or others, self._position)
        unsure_s = 0.0
        if position is not None:
            if blind_s > _BLIND_S and abs(position - self._position) > 0.5:
                unsure_s = abs(position - self._position) / self._set_speed
            elif self.standing and not proven:  # These edges may be a hand's.
                unsure_s = blind_s
            self._position = position
            self._measure_speed(time_s)
        elif any(edge.hot for edge in edges):  # A fresh start, from where the belt should be.
            if self.standing or (self._marks and blind_s > _BLIND_S):
                unsure_s = blind_s
            self._fixes = deque([(time_s, self._position)])
        else:
            self._forget(since_s=-math.inf)
            return 0.0
        self._remember(edges, time_s)
        self._forget(since_s=time_s - _MEMORY_S)
        return unsure_s

    def _votes(
        self, edges: Sequence[_Edge], low: float, high: float
    ) -> tuple[list[float], list[float]]:
        """Each position that would put a mark on an edge: of marks that have ridden, and others."""
        proven: list[float] = []
        others: list[float] = []
        for edge in edges:
            for mark in self._marks.get(edge.kind, ()):
                if low <= (vote := edge.column - mark.place) <= high:
                    rode = mark.sightings > 2 and edge.column - mark.first_column > _PROVING_TRAVEL
                    (proven if rode else others).append(vote)
        return proven, others

    def _measure_speed(self, time_s: float) -> None:
        window_s = max(0.7, 0.6 / self._set_speed)
        self._fixes.append((time_s, self._position))
        while time_s - self._fixes[1][0] >= window_s:
            self._fixes.popleft()
        start_s, start = self._fixes[0]
        if time_s - start_s >= window_s:
            self.speed = (self._position - start) / (time_s - start_s)

    def _remember(self, edges: Sequence[_Edge], time_s: float) -> None:
        for edge in edges:
            place = edge.column - self._position
            for mark in self._marks.get(edge.kind, ()):
                if abs(mark.place - place) < _AGREEMENT:
                    mark.sightings += 1
                    mark.place += (place - mark.place) / mark.sightings
                    mark.seen_s = time_s
                    break
            else:
                if edge.hot:
                    self._marks.setdefault(edge.kind, []).append(_Mark(place, edge.column, time_s))

    def _forget(self, since_s: float) -> None:
        """Drop the marks that have left the picture, or have not been seen since `since_s`."""
        last = self._columns - 2 - self._position
        kept = {
            kind: [mark for mark in marks if mark.place < last and mark.seen_s >= since_s]
            for kind, marks in self._marks.items()
        }
        self._marks = {kind: marks for kind, marks in kept.items() if marks}


def _edges(picture: Picture, row: int, columns: int) -> Iterator[_Edge]:
    """A row's heads and tails, each at the centroid of its slope: a small part of a pixel."""
    line_c = picture.pixels_c[row * columns : (row + 1) * columns].tolist()
    if max(line_c) < picture.belt_c + _LEAST_EDGE_K:
        return
    slopes_k = list(map(sub, line_c[1:], line_c))
    signs = bytes([1 if k > _STEEP_K else 2 if k < -_STEEP_K else 0 for k in slopes_k])
    for run in _SLOPES.finditer(signs):
        start, end = run.span()
        rise_k = line_c[end] - line_c[start]
        if start > 0 and end < columns - 1 and abs(rise_k) > _LEAST_EDGE_K:
            column = sum(map(mul, slopes_k[start:end], range(start + 1, end + 1))) / rise_k
            # A lone bright or dark pixel is no item: the warm side must go on.
            warm = line_c[end : end + 2] if rise_k > 0 else line_c[start - 1 : start + 1]
            yield _Edge((row, rise_k > 0), column, min(warm) > max(SKIN_C, picture.belt_c + 10))


def _consensus(votes: list[float], expected: float) -> float | None:
    """The middle of the largest cluster of votes; of about equal ones, the nearest expected."""
    if not votes:
        return None
    votes.sort()
    if votes[-1] - votes[0] < _AGREEMENT:
        return median(votes)
    ends = [bisect_right(votes, vote + _AGREEMENT) for vote in votes]
    most = max(end - start for start, end in enumerate(ends))
    clusters = [votes[start:end] for start, end in enumerate(ends) if end - start > 0.7 * most]
    nearest = min(map(median, clusters), key=lambda middle: abs(middle - expected))
    return median([vote for vote in votes if abs(vote - nearest) <= _AGREEMENT])
