"""Items on a running belt. Each is found once, on a map of the belt, as it leaves the picture."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import takewhile
from statistics import median
from typing import NamedTuple, Self

from edge.cooling.correcting.pictures import Picture
from edge.cooling.tracking.belt_map import BeltMap
from edge.cooling.tracking.cold import COLD, ColdItems
from edge.cooling.tracking.encoder import EncoderTravel
from edge.cooling.tracking.odometer import Odometer
from edge.cooling.tracking.outlines import (
    Cell,
    Cells,
    ExpectedItem,
    Outline,
    Piece,
    Slopes,
    blobs,
    is_crumb,
    outline,
    pieces,
)
from edge.cooling.tracking.parting import AnyOutline, around
from edge.cooling.tracking.sighting import TOUCHING, WATCH_S, Sighting
from edge.cooling.view import View

_SCAN_LINE = 0.7  # The share of the picture that a place crosses before it is mapped.
_EARLY_SCAN_LINE = 0.5  # For any outline. It gives whoever probes a piece time to find it.
_LONGEST = 2.0  # In picture lengths.
_SPARE = 2.0  # Pixels. An item's patch reaches no further ahead of its first cell.
_LONG_STOP_S = 20.0
_CREEP = 0.3  # Pixels. A restart shows in the travel before it shows in the speed.
_SPEED_TOLERANCE = 0.1
_SPEED_U95 = 0.01
_PLACE_U95 = 0.15
_MOST_UNSURE_S = 3.0
_MOST_SLIP_S = 2.0

CUT_OFF = "Only part of the item was seen, so its middle is unknown."
ENDLESS = "No end of this item was in sight; if items touch end to end, set the item length."
NO_END = "something warm has no end; keep only the belt in view, and leave gaps between items"
WRONG_SPEED = "The belt ran at {:.0%} of its set speed; check the belt speed and the pixel's width."
MISLED = "The encoder failed with this item on the belt, so its age is unknown."
UNKNOWN_AGE = (
    "The belt stopped with the item in the oven's exit, or while it could not be seen, "
    "so the time since the oven is unknown."
)


class _Taken(NamedTuple):
    """An item that is off the map, and yet to be judged."""

    item: Outline
    foremost: int  # The place of its head.
    doubts: list[str]
    has_tail: bool  # An item with no tail in sight is judged at once.
    cells: Cells
    seam: frozenset[Cell] = frozenset()


class BeltTracker:
    """Maps the belt as it runs, and takes each item off the map once its tail is mapped."""

    def __init__(
        self,
        expected: ExpectedItem | AnyOutline,
        speed: float,
        oven_distance: float,
        rows: int,
        columns: int,
    ) -> None:
        self.expected = expected
        self._speed = speed
        self._oven_distance = oven_distance
        self._columns = columns
        self._kept = (1 + _LONGEST / 2) * columns
        step = max(2, min(rows // 12, int(expected.row_step)))
        memory = oven_distance + self._kept + columns
        self.odometer = Odometer(speed, range(step // 2, rows, step), columns, memory)
        self._belt_map = BeltMap(rows, columns)
        self._cold = ColdItems(self._belt_map, expected.crumb)
        self._warmth: Cells = {}  # In order of mapping, so the foremost place comes first.
        self._slopes: Cells = {}
        self._stood: deque[int] = deque(maxlen=3 * columns)
        self._touching: set[Cell] = set()
        self._bared: set[Cell] = set()  # Cells that touched an item which is now off the map.
        self._taken: list[_Taken] = []
        self._unmapped = columns - 2  # The next place to map.
        self._surveyed = 0.0
        self._moved_s = 0.0
        self._stood_at = self._endless_at = -math.inf

    @classmethod
    def in_view(
        cls, expected: ExpectedItem | AnyOutline, view: View, rows: int, columns: int
    ) -> Self:
        speed = view.belt_speed_m_per_s / view.pixel_m
        return cls(expected, speed, view.oven_distance_m / view.pixel_m, rows, columns)

    @property
    def travel(self) -> float:
        return self.odometer.travel

    @property
    def is_backward(self) -> bool:
        return self.odometer.behind

    def unjudged_place(self, first_row: float, last_row: float) -> float:
        """The foremost place in these rows of which no sighting has been given yet."""
        at_exit = self._columns - self.travel
        beyond = takewhile(lambda cell: cell[0] > at_exit, self._warmth)
        places = [place + 1 for place, row in beyond if first_row <= row + 0.5 <= last_row]
        places += [t.foremost + 1 for t in self._taken if first_row <= t.item.row <= last_row]
        return max([at_exit, *places])

    def trouble(self) -> str:
        share = self.odometer.speed / self._speed
        if self.odometer.encoder and not self.odometer.encoder.trusted:
            return "the belt's encoder disagrees with the picture; check its wheel, wires and pulse"
        if self.odometer.standing:
            return "the belt has stopped"
        if self.travel - self._endless_at < (_LONGEST + 1) * self._columns:
            return NO_END
        return "the belt is off its set speed" if abs(share - 1) > 3 * _SPEED_TOLERANCE else ""

    def join_late(self) -> None:
        self.odometer.join_late()

    def count(self, time_s: float, position: float) -> None:
        self.odometer.encoder = self.odometer.encoder or EncoderTravel(self._speed)
        self.odometer.encoder.count(time_s, position)

    def follow(self, picture: Picture) -> list[Sighting]:
        before = self.travel
        self.odometer.advance(picture)
        travel, standing = self.travel, self.odometer.standing
        if not standing or travel - self._stood_at > _CREEP:
            self._moved_s, self._stood_at = picture.time_s, travel
        stood_s = picture.time_s - self._moved_s
        if stood_s < WATCH_S and not self.odometer.behind:
            self._belt_map.add(picture._replace(travel=travel, standing=standing))
        if stood_s > _LONG_STOP_S:  # Map what is in view before it cools out of sight.
            self._map_to(0.0)
        stride = self._columns / 32
        if travel - self._surveyed < stride:
            return []
        self._surveyed = travel
        is_early = isinstance(self.expected, AnyOutline)
        self._map_to((_EARLY_SCAN_LINE if is_early else _SCAN_LINE) * self._columns)
        found = self._survey(self._columns - stride - 2 * (travel - before))
        self._belt_map.drop_before(max(travel - self._kept, self._first_needed()))
        return found

    def finish(self) -> list[Sighting]:
        self._map_to(0.0)
        return self._survey(-math.inf)

    def whole_blobs(self) -> list[Cells]:
        """What is mapped from head to tail, and is yet to leave the picture."""
        found = blobs(self._warmth, self._warmth)
        return [blob for blob in found if min(blob)[0] > self._unmapped + 1]

    def left_oven_s(self, place: float) -> float:
        return self.odometer.reading_at(-place - self._oven_distance).time_s

    def _first_needed(self) -> float:
        """The travel at which the foremost place that is yet to be judged came into view."""
        foremost, _ = next(iter(self._warmth), (self._unmapped, 0))
        return -max([foremost, *(each.foremost for each in self._taken)]) - _SPARE

    def _map_to(self, column: float) -> None:
        if self._belt_map.pictures:  # After a long gap, skip the belt that no picture shows.
            self._unmapped = min(
                self._unmapped, int(self._columns - self._belt_map.pictures[0].travel)
            )
        while self._unmapped + self.travel >= column:
            if isinstance(self.expected, AnyOutline):
                warmth = self._belt_map.scan_sharply(self._unmapped)
                slopes = dict.fromkeys(warmth, 0.0)
            else:
                warmth, slopes = self._belt_map.scan(self._unmapped)
            self._cold.scan(self._unmapped)
            self._warmth.update(warmth)
            self._slopes.update(slopes)
            if self._stood_in_exit_s(self._unmapped + 1, 3.0, 0.8 * self._speed):
                self._stood.append(self._unmapped)
            self._unmapped -= 1

    def _survey(self, due_column: float) -> list[Sighting]:
        """Return each item whose tail is past `due_column`, or whose patch has left."""
        due_place = due_column - self.travel
        seeds = takewhile(lambda cell: cell[0] > due_place, self._warmth)
        for blob in list(blobs(self._warmth, seeds)):
            self._take_off(blob, due_column)
        due = [
            each for each in self._taken if not each.has_tail or self._is_due(each.item, due_column)
        ]
        self._taken = [each for each in self._taken if each not in due]
        found = [self._sighting(each) for each in due]
        for item in self._cold.take(is_last=due_column == -math.inf):
            found.append(Sighting(item, (), self.left_oven_s(item.place), 0.0, 0.0, [COLD]))
        return sorted(found, key=lambda sighting: sighting.left_oven_s)

    def _take_off(self, blob: Cells, due_column: float) -> None:
        """Take the due pieces off the map. A lone item with a tail cannot change, so goes early."""
        for cells, touching in self._pieces(blob):
            if touching:
                self._touching.update(cells)
            lone = len(cells) == len(blob)
            if taken := self._if_ready(cells, lone, due_column):
                seam = self._erase(cells, lone)
                if not self._is_crumb(cells):
                    self._taken.append(taken._replace(seam=seam))

    def _pieces(self, blob: Cells) -> Iterable[Piece]:
        if isinstance(self.expected, AnyOutline):
            return [Piece(cells, touching=False) for cells in self.expected.parts(blob)]
        return pieces(blob, Slopes(self._slopes, self._stood), self.expected)

    def _is_crumb(self, cells: Cells) -> bool:
        expected = self.expected
        return (
            expected.is_crumb(cells)
            if isinstance(expected, AnyOutline)
            else is_crumb(cells, expected)
        )

    def _if_ready(self, cells: Cells, lone: bool, due_column: float) -> _Taken | None:
        hindmost, foremost = min(cells)[0], max(cells)[0]
        has_tail, ended = hindmost > self._unmapped + 1, due_column == -math.inf
        longest = _LONGEST * self._columns
        if not (has_tail or ended or foremost + 1 - hindmost > longest):
            return None
        item = outline(cells, self.expected.shape)
        doubts = [TOUCHING] if 2 * len(self._touching & cells.keys()) > len(cells) else []
        if has_tail:
            doubts += [] if foremost < self._columns - 2 else [CUT_OFF]
            ready = lone or self._is_due(item, due_column)
            return _Taken(item, foremost, doubts, has_tail, cells) if ready else None
        doubts = [*doubts, CUT_OFF] if ended else [ENDLESS]
        ready = ended or item.length > longest
        self._endless_at = self.travel if ready and not ended else self._endless_at
        return _Taken(item, foremost, doubts, has_tail, cells) if ready else None

    def _is_due(self, item: Outline, due_column: float) -> bool:
        middle = item.place + self.travel
        return middle - item.length / 2 > due_column or middle - self._reach(item) > self._columns

    def _reach(self, item: Outline) -> float:
        """How far ahead of its middle, and behind it, the item is read."""
        return item.length / 2 + 1 if isinstance(self.expected, AnyOutline) else item.reach

    def _erase(self, cells: Cells, lone: bool) -> frozenset[Cell]:
        """Take the cells off the map. Returns those that touch another item, or did."""
        for cell in cells:
            del self._warmth[cell], self._slopes[cell]
        self._touching.difference_update(cells)
        seam = self._bared & cells.keys()
        self._bared -= seam
        for cell in () if lone else cells:
            if others := self._warmth.keys() & around(cell):
                seam.add(cell)
                self._bared |= others
        return frozenset(seam)

    def _sighting(self, taken: _Taken) -> Sighting:
        item, doubts = taken.item, list(taken.doubts)
        half = self._reach(item)
        pictures = self._belt_map.between(-item.place - half, self._columns - item.place + half)
        speed = _running_speed(pictures, self._speed)
        if abs(speed / self._speed - 1) > _SPEED_TOLERANCE:
            doubts.append(WRONG_SPEED.format(speed / self._speed))
        at_exit = -item.place - self._oven_distance
        middle = self.odometer.reading_at(at_exit)
        first_seen = max(-item.place, pictures[0].travel if pictures else 0.0)
        in_view = self.odometer.reading_at(first_seen + 2)
        stood_s = self._stood_in_exit_s(item.place, half, min(speed, self._speed))
        unsure_s = stood_s + in_view.unsure_s - middle.unsure_s
        if unsure_s > _MOST_UNSURE_S:
            doubts.append(UNKNOWN_AGE)
        if self.odometer.encoder and at_exit <= self.odometer.encoder.misled_at:
            doubts.append(MISLED)
        # A slip later on, with the item in view, blurs its place on the map but no more.
        slipped_s = self.odometer.reading_at(self.travel).unsure_s - in_view.unsure_s
        unsure_s += min(max(2 * slipped_s, 0.0), _MOST_SLIP_S)
        speed_u95 = math.hypot(speed / self._speed - 1, _SPEED_U95)
        lag_u95_s = unsure_s + math.hypot(speed_u95 * self._oven_distance, _PLACE_U95) / self._speed
        unwatched_s = self.odometer.unwatched_s(at_exit, first_seen + 2)
        timing = middle.time_s, lag_u95_s, 1 / speed
        return Sighting(item, pictures, *timing, doubts, unwatched_s, taken.cells, taken.seam)

    def _stood_in_exit_s(self, place: float, half: float, speed: float) -> float:
        """How long the belt stood with the oven's exit within `half` of `place`."""
        at_exit = -place - self._oven_distance
        early, late = (self.odometer.reading_at(at_exit + x) for x in (-half, half))
        return max(late.time_s - early.time_s - (2 * half + 0.5) / speed, 0.0)


def _running_speed(pictures: Sequence[Picture], set_speed: float) -> float:
    """The belt's usual speed over stretches of four pixels, which leaves stops out."""
    speeds = []
    start = pictures[0] if pictures else None
    for picture in pictures:
        if start and picture.travel - start.travel >= 4:
            speeds.append((picture.travel - start.travel) / (picture.time_s - start.time_s))
            start = picture
    return median(speeds) if len(speeds) > 2 else set_speed
