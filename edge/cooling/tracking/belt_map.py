"""The recent pictures, and the map of the belt that they add up to."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter, sub

from edge.cooling.correcting.pictures import Picture
from edge.cooling.tracking.outlines import WARM_K, Cells

_MOST_PIXELS = 10_000_000  # 40 MB.
_PICTURES = (64, 1500)
_LOOKS = 5
_COLD_K = 8.0
_EDGE = 0.5  # A cell with less than this share of its warmest neighbour's warmth is mostly belt.
_MESH_PATCH = 4  # Pixels. A patch of this side holds both a mesh's wire and its gap.
_MESH_QUANTILE = 0.15  # Pieces may cover the other patches.
_MOST_MESH_K = 15.0


class BeltMap:
    """Keeps pictures in order of time. When it is full, the closest ones are thinned out."""

    def __init__(self, rows: int, columns: int) -> None:
        self.rows = rows
        self.columns = columns
        self._lines_k: dict[int, list[float]] = {}
        self.pictures: list[Picture] = []
        self._capacity = min(max(_MOST_PIXELS // (rows * columns), _PICTURES[0]), _PICTURES[1])

    def add(self, picture: Picture) -> None:
        self.pictures.append(picture)
        if len(self.pictures) > self._capacity:
            times_s = [each.time_s for each in self.pictures]
            gaps_s = {i: times_s[i + 1] - times_s[i - 1] for i in range(1, len(times_s) - 1, 2)}
            spare = set(sorted(gaps_s, key=gaps_s.__getitem__)[: len(gaps_s) // 2])
            self.pictures = [each for i, each in enumerate(self.pictures) if i not in spare]

    def between(self, low_travel: float, high_travel: float) -> list[Picture]:
        return self.pictures[self._index(low_travel) : self._index(high_travel)]

    def drop_before(self, travel: float) -> None:
        del self.pictures[: self._index(travel)]

    def scan(self, place: int) -> tuple[Cells, Cells]:
        """One line across the belt: its warm cells, and how much warmer the next place is.

        Both must show in most of several looks, from different parts of the picture. That leaves
        out what does not ride on the belt: a hand, steam, a bad pixel.
        """
        looks = self._looks(place)
        if not looks:
            return {}, {}
        here = [self._line_k(picture, place) for picture in looks]
        lower_middle, second_warmest = (len(looks) - 1) // 2, max(len(looks) - 2, 0)
        warmth = {
            (place, row): rising_k[second_warmest]
            for row, rising_k in enumerate(map(sorted, zip(*here, strict=True)))
            if rising_k[lower_middle] > WARM_K
        }
        if not warmth:
            return {}, {}
        ahead = [self._line_k(picture, place + 1) for picture in looks]
        rises_k = [map(sub, *lines_k) for lines_k in zip(ahead, here, strict=True)]
        slopes_k = list(zip(*rises_k, strict=True))
        return warmth, {cell: _agreed(slopes_k[cell[1]]) for cell in warmth}

    def scan_sharply(self, place: int) -> Cells:
        """As `scan`, less the blur around each piece, and less the pattern of a mesh belt."""
        looks = self._looks(place)
        if not looks:
            return {}
        near = (place + 1, place, place - 1)
        self._lines_k = {at: self._lines_k.get(at) or self._usual_line_k(looks, at) for at in near}
        here_k = self._lines_k[place]
        if max(here_k) <= WARM_K:
            return {}
        floor_k = WARM_K + self._mesh_k(looks[len(looks) // 2], place)
        warmest_k = list(map(max, *self._lines_k.values()))
        return {
            (place, row): warmth_k
            for row, warmth_k in enumerate(here_k)
            if warmth_k > floor_k and warmth_k > _EDGE * max(warmest_k[max(row - 1, 0) : row + 2])
        }

    def scan_cold(self, place: int) -> Cells:
        """The cells of one line that are well below the belt, unless their whole row is."""
        looks = self._looks(place)
        if not looks:
            return {}
        picture, width = looks[len(looks) // 2], self.columns
        cold_c = picture.belt_c - _COLD_K
        column = min(max(round(place + picture.travel), 0), width - 1)
        if min(picture.pixels_c[column::width]) >= cold_c:
            return {}
        return {
            (place, row): warmth_k
            for row, warmth_k in enumerate(self._usual_line_k(looks, place))
            if warmth_k < -_COLD_K and max(picture.pixels_c[row * width :][:width]) > cold_c
        }

    def _usual_line_k(self, looks: Sequence[Picture], place: int) -> list[float]:
        lines_k = zip(*(self._line_k(picture, place) for picture in looks), strict=True)
        return [sorted(looks_k)[(len(looks) - 1) // 2] for looks_k in lines_k]

    def _mesh_k(self, picture: Picture, place: int) -> float:
        """How far the bare belt about this place rises above the picture's coolest parts."""
        side, width = _MESH_PATCH, self.columns
        first = min(max(int(place + picture.travel) - 2 * side, 0), width - side)
        corners = [
            row * width + column
            for row in range(0, self.rows - side + 1, max(side, self.rows // 12))
            for column in range(first, min(first + 4 * side, width - side + 1), side)
        ]
        peaks_c = sorted(
            max(max(picture.pixels_c[at + i * width : at + i * width + side]) for i in range(side))
            for at in corners
        )
        return min(peaks_c[int(_MESH_QUANTILE * len(peaks_c))] - picture.belt_c, _MOST_MESH_K)

    def _index(self, travel: float) -> int:
        return bisect_left(self.pictures, travel, key=attrgetter("travel"))

    def _looks(self, place: int) -> Sequence[Picture]:
        """A few pictures of the place, spread over the travel, or over time if the belt stands."""
        pictures = self.between(-place - 0.25, self.columns - 1.75 - place)
        if len(pictures) <= _LOOKS:
            return pictures
        shares = [(look + 0.5) / _LOOKS for look in range(_LOOKS)]
        first, span = pictures[0].travel, pictures[-1].travel - pictures[0].travel
        if span < self.columns / 4:
            return [pictures[int(share * len(pictures))] for share in shares]
        return [self.pictures[self._index(first + share * span)] for share in shares]

    def _line_k(self, picture: Picture, place: int) -> list[float]:
        column = min(max(place + picture.travel, 0.0), self.columns - 1.001)
        left = int(column)
        share, belt_c = column - left, picture.belt_c
        sides_c = (picture.pixels_c[side :: self.columns] for side in (left, left + 1))
        return [a + share * (b - a) - belt_c for a, b in zip(*sides_c, strict=True)]


def _agreed(slopes_k: Sequence[float]) -> float:
    """The gentlest of the middle slopes, or 0 if they differ in sign."""
    rising_k = sorted(slopes_k)
    middle_k = rising_k[1:-1] or rising_k
    low_k, high_k = middle_k[0], middle_k[-1]
    return low_k if low_k > 0 else high_k if high_k < 0 else 0.0
