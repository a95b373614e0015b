"""The items' heads and tails, remembered by their places on the belt. Distances are in pixels."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from edge.cooling.averages import median
from edge.cooling.correcting.pictures import SKIN_C, Picture

_STEEP_K = 2.0  # From one pixel to the next.
_LEAST_EDGE_K = 6.0
_AGREEMENT = 0.4
_PROVING_TRAVEL = 1.5
_NEAR = 1.5
_MOST = 0.6


class Edge:
    def __init__(self, kind: tuple[int, bool], column: float, hot: bool) -> None:
        self.kind = kind  # Its row, and whether it is a tail.
        self.column = column
        self.hot = hot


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
    hot_c = max(SKIN_C, picture.belt_c + 10)
    start = sign = 0  # Of the slope so far. One that reaches a side of the picture is no edge.
    for end in range(columns - 1):
        slope_k = line_c[end + 1] - line_c[end]
        next_sign = 1 if slope_k > _STEEP_K else -1 if slope_k < -_STEEP_K else 0
        if next_sign == sign:
            continue
        if sign and start > 0 and abs(rise_k := line_c[end] - line_c[start]) > _LEAST_EDGE_K:
            # The centroid is where a sharp step would have the same area under it.
            column = start + ((end - start) * line_c[end] - sum(line_c[start:end])) / rise_k
            # A lone bright or dark pixel is no item: the warm side must go on.
            warm = end if sign > 0 else start - 1
            yield Edge((row, sign > 0), column, line_c[warm] > hot_c and line_c[warm + 1] > hot_c)
        start, sign = end, next_sign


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
