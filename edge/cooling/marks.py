"""The items' heads and tails, remembered by their places on the belt. Distances are in pixels."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from operator import mul, sub
from typing import NamedTuple

from edge.cooling.averages import median
from edge.cooling.pictures import SKIN_C, Picture

_STEEP_K = 2.0  # From one pixel to the next.
_LEAST_EDGE_K = 6.0
_SLOPES = re.compile(b"\1+|\2+")
_AGREEMENT = 0.4
_PROVING_TRAVEL = 1.5
_NEAR = 1.5
_MOST = 0.6


class Edge(NamedTuple):
    kind: tuple[int, bool]  # Its row, and whether it is a tail.
    column: float
    hot: bool


class _Mark:
    """An edge, remembered by its place on the belt."""

    def __init__(self, place: float, first_column: float, seen_s: float) -> None:
        self.place = place
        self.first_column = first_column
        self.seen_s = seen_s
        self.sightings = 1


class Fix(NamedTuple):
    position: float
    proven: bool  # By marks that have ridden along, as a hand's edges do not.


class Marks:
    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._marks: dict[tuple[int, bool], list[_Mark]] = {}

    def __bool__(self) -> bool:
        return bool(self._marks)

    def locate(self, edges: Sequence[Edge], low: float, high: float, expected: float) -> Fix | None:
        """The belt's position, from `low` to `high`, that puts the most marks on edges."""
        proven: list[float] = []
        others: list[float] = []
        for edge in edges:
            for mark in self._marks.get(edge.kind, ()):
                if low <= (vote := edge.column - mark.place) <= high:
                    rode = mark.sightings > 2 and edge.column - mark.first_column > _PROVING_TRAVEL
                    (proven if rode else others).append(vote)
        candidates = proven or others
        if high - low > 2 * _NEAR:
            # One item looks like the next, so after a gap the most votes may be a pitch short.
            near = [vote for vote in candidates if abs(vote - expected) < _NEAR]
            if self._explains(near, expected):
                candidates = near
        if not candidates:
            return None
        position = _consensus(candidates, expected)
        agreeing = [vote for vote in proven + others if abs(vote - position) <= _AGREEMENT]
        if abs(position - expected) > _NEAR and not self._explains(agreeing, position):
            return None
        return Fix(position, bool(proven))

    def _explains(self, votes: Sequence[float], position: float) -> bool:
        """Whether there is a vote for most of the marks that would be in view at `position`."""
        last = self._columns - 2 - position
        in_view = sum(mark.place < last for marks in self._marks.values() for mark in marks)
        return len(votes) >= _MOST * in_view

    def remember(self, edges: Sequence[Edge], position: float, time_s: float) -> int:
        """Refine the marks that were seen again. Returns how many edges are new."""
        new = 0
        for edge in edges:
            place = edge.column - position
            for mark in self._marks.get(edge.kind, ()):
                if abs(mark.place - place) < _AGREEMENT:
                    mark.sightings += 1
                    mark.place += (place - mark.place) / mark.sightings
                    mark.seen_s = time_s
                    break
            else:
                if edge.hot:
                    self._marks.setdefault(edge.kind, []).append(_Mark(place, edge.column, time_s))
                    new += 1
        return new

    def forget(self, position: float, since_s: float) -> None:
        """Drop the marks that have left the picture, or have not been seen since `since_s`."""
        last = self._columns - 2 - position
        kept = {
            kind: [mark for mark in marks if mark.place < last and mark.seen_s >= since_s]
            for kind, marks in self._marks.items()
        }
        self._marks = {kind: marks for kind, marks in kept.items() if marks}


def edges_of(picture: Picture, row: int, columns: int) -> Iterator[Edge]:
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
            yield Edge((row, rise_k > 0), column, min(warm) > max(SKIN_C, picture.belt_c + 10))


def _consensus(votes: list[float], expected: float) -> float:
    """The middle of the largest cluster of votes; of about equal ones, the nearest expected."""
    votes.sort()
    if votes[-1] - votes[0] < _AGREEMENT:
        return median(votes)
    ends = [bisect_right(votes, vote + _AGREEMENT) for vote in votes]
    most = max(end - start for start, end in enumerate(ends))
    clusters = [votes[start:end] for start, end in enumerate(ends) if end - start > 0.7 * most]
    nearest = min(map(median, clusters), key=lambda middle: abs(middle - expected))
    return median([vote for vote in votes if abs(vote - nearest) <= _AGREEMENT])
