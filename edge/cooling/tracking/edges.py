"""The items' heads and tails, remembered by their places on the belt. Distances are in pixels."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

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


class _KnownEdge:
    """An edge, remembered by its place on the belt."""

    def __init__(self, place: float, first_column: float, seen_s: float) -> None:
        self.place = place
        self.first_column = first_column
        self.seen_s = seen_s
        self.sightings = 1


class Fix(NamedTuple):
    position: float
    proven: bool  # It rests on edges that have moved with the belt, which a hand's do not.


class EdgeTracker:
    def __init__(self, columns: int) -> None:
        self._columns = columns
        self._known: dict[tuple[int, bool], list[_KnownEdge]] = {}

    def __bool__(self) -> bool:
        return bool(self._known)

    def locate(self, edges: Sequence[Edge], low: float, high: float, expected: float) -> Fix | None:
        """The belt's position, from `low` to `high`, that explains the most of these edges."""
        proven: list[float] = []
        others: list[float] = []
        for edge in edges:
            for known in self._known.get(edge.kind, ()):
                if low <= (vote := edge.column - known.place) <= high:
                    rode = (
                        known.sightings > 2 and edge.column - known.first_column > _PROVING_TRAVEL
                    )
                    (proven if rode else others).append(vote)
        candidates = proven or others
        if high - low > 2 * _NEAR:
            # One item looks like the next, so after a gap the best match may be one item off.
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
        """Whether there is a vote for most known edges that would be in view at `position`."""
        last = self._columns - 2 - position
        in_view = sum(
            known.place < last for known_edges in self._known.values() for known in known_edges
        )
        return len(votes) >= _MOST * in_view

    def remember(self, edges: Sequence[Edge], position: float, time_s: float) -> int:
        """Refine the known edges that were seen again. Returns how many edges are new."""
        new = 0
        for edge in edges:
            place = edge.column - position
            for known in self._known.get(edge.kind, ()):
                if abs(known.place - place) < _AGREEMENT:
                    known.sightings += 1
                    known.place += (place - known.place) / known.sightings
                    known.seen_s = time_s
                    break
            else:
                if edge.hot:
                    self._known.setdefault(edge.kind, []).append(
                        _KnownEdge(place, edge.column, time_s)
                    )
                    new += 1
        return new

    def forget(self, position: float, since_s: float) -> None:
        """Drop the edges that have left the picture, or have not been seen since `since_s`."""
        last = self._columns - 2 - position
        kept = {
            kind: [known for known in known_edges if known.place < last and known.seen_s >= since_s]
            for kind, known_edges in self._known.items()
        }
        self._known = {kind: known_edges for kind, known_edges in kept.items() if known_edges}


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
