"""How far the belt has run, read from the items' edges and from an encoder, if there is one."""

import math
from bisect import bisect_left
from collections import deque
from operator import attrgetter
from typing import NamedTuple

from edge.cooling.correcting.pictures import Picture
from edge.cooling.tracking.edges import EdgeTracker, edges_of
from edge.cooling.tracking.encoder import EncoderTravel

_FIX_PERIOD_S = 0.24
_NEW_EDGES_S = 0.8
_FIRST_TRAVEL = 1.5
_MEMORY_S = 3.0  # An edge that has not been seen for this long is forgotten.
_FASTEST = 3.0  # This and the next two are times the set speed.
_SLOW = 0.8
_STANDING = 0.3
_BLIND_S = 1.5
_UNKNOWN_S = 60.0
_LEAST_UNWATCHED_S = 3.0
_ENTRY = 3
_ENTERING_K = 15.0
_LOG_STEP = 0.25


class Reading(NamedTuple):
    time_s: float
    travel: float
    unsure_s: float  # All the time so far in which the belt may or may not have run.


class _UnwatchedTime(NamedTuple):
    """A time in which nothing in view would have shown a stop."""

    end_travel: float
    duration_s: float


class Odometer:
    """Follows edges from picture to picture. With none, it goes by the encoder or the set speed."""

    def __init__(self, set_speed: float, rows: range, columns: int, memory: float) -> None:
        self._set_speed = set_speed
        self._fastest = _FASTEST * set_speed
        self._rows = rows
        self._columns = columns
        self._memory = memory
        self._edges = EdgeTracker(columns)
        self._new_edges_s = -math.inf
        self._fixes: deque[tuple[float, float]] = deque()
        self._tried_s = -math.inf
        self._position = 0.0  # Unlike the travel, it may run backward.
        self._log: list[Reading] = []
        self._now = Reading(0.0, 0.0, 0.0)
        self._unsure_start_s = 0.0
        self._entering_s: float | None = None
        self._watched_s = 0.0
        self._unwatched: deque[_UnwatchedTime] = deque()
        self._fixed_s: float | None = None
        self._tried_at = 0.0
        self._is_lost = False
        self.assumed = 0.0  # The part of the travel that neither edges nor an encoder showed.
        self.losses = 0  # How often the belt may have run on while it was taken to stand.
        self.speed = set_speed
        self.encoder: EncoderTravel | None = None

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

    @property
    def time_s(self) -> float | None:
        """When the last picture was taken."""
        return self._now.time_s if self._log else None

    @property
    def counted(self) -> float | None:
        """The encoder's reading at the last picture, if it is believed."""
        return self._counting.position if self._counting else None

    @property
    def _counting(self) -> EncoderTravel | None:
        return self.encoder if self.encoder and self.encoder.trusted else None

    def join_late(self) -> None:
        """The belt may have stood for any time before the first picture."""
        self._unwatched.append(_UnwatchedTime(0.0, math.inf))

    def unwatched_s(self, low_travel: float, high_travel: float) -> float:
        """The longest that the belt could have stood unnoticed between these two readings."""
        return sum(each_s for end, each_s in self._unwatched if low_travel <= end <= high_travel)

    def advance(self, picture: Picture) -> None:
        time_s = picture.time_s
        if not self._log:
            self._now = Reading(time_s, 0.0, 0.0)
            self._log.append(self._now)
            self._watched_s = time_s
        elapsed_s = time_s - self._now.time_s
        blind = not self._fixes or time_s - self._fixes[-1][0] > _BLIND_S
        counted = self.encoder.advance(time_s) if self.encoder else 0.0
        if self._counting:
            self._position += counted
            self.speed = self._counting.speed if blind else self.speed
            self._watched_s += elapsed_s if elapsed_s <= _BLIND_S else 0.0
        elif not self.standing:
            self._position += (self._set_speed if blind else self.speed) * elapsed_s
        unsure_s = elapsed_s if self.behind else 0.0
        if time_s - self._tried_s >= _FIX_PERIOD_S:
            self._tried_s = time_s
            unsure_s += self._fix(picture)
            self._note_unwatched(time_s)
        if self.standing and self.travel < _FIRST_TRAVEL:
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

    def _note_unwatched(self, time_s: float) -> None:
        """Log how long the picture was empty, once an edge or an item's head shows again."""
        if self._entering_s is None and not (self._fixes and self._fixes[-1][0] == time_s):
            return
        if time_s - self._watched_s > _LEAST_UNWATCHED_S:
            self._unwatched.append(_UnwatchedTime(self.travel, time_s - self._watched_s))
        self._watched_s = time_s
        while self._unwatched and self._unwatched[0].end_travel < self.travel - self._memory:
            self._unwatched.popleft()

    def _record(self, reading: Reading) -> None:
        """Log by distance, so that standing takes no memory, and keep both ends of a stop."""
        if reading.travel - self._log[-1].travel >= _LOG_STEP:
            self._log += [reading] if self._now is self._log[-1] else [self._now, reading]
            oldest = reading.travel - self._memory
            del self._log[: max(bisect_left(self._log, oldest, key=attrgetter("travel")) - 1, 0)]
        self._now = reading

    def _fix(self, picture: Picture) -> float:
        """Correct the position by the edges in view. Returns the time left unaccounted for."""
        time_s, expected = picture.time_s, self._position
        edges = [edge for row in self._rows for edge in edges_of(picture, row, self._columns)]
        last_s, last = self._fixes[-1] if self._fixes else (time_s, expected)
        blind_s = time_s - last_s
        fix = self._edges.locate(edges, last - 1, last + 1 + self._fastest * blind_s, expected)
        if self.encoder:
            was_trusted = self.encoder.trusted
            self.encoder.compare(fix.position if fix and fix.proven else None)
            self.losses += was_trusted and not self.encoder.trusted
        self._note_unseen_travel(time_s, is_fixed=fix is not None)
        if fix:
            self._position = fix.position
            self._measure_speed(time_s)
        elif any(edge.hot for edge in edges):  # A fresh start, from where the belt should be.
            self._fixes = deque([(time_s, expected)])
        else:
            self._edges.forget(expected, since_s=-math.inf)
            return 0.0 if self._counting else self._watch_entry(picture)
        self._entering_s = None
        lost = not fix and blind_s > _BLIND_S and bool(self._edges)
        if self._edges.remember(edges, self._position, time_s) > len(edges) / 10:
            self._new_edges_s = time_s
        self._edges.forget(self._position, since_s=time_s - _MEMORY_S)
        is_slow = self.speed < _SLOW * self._set_speed
        # Where items slide under a hand, its edges stand still. In a true stop, all edges do.
        disputed = time_s - self._new_edges_s < _NEW_EDGES_S and is_slow
        proven = (fix and fix.proven) or (self._counting and self._counting.speed == 0)
        if lost or disputed or (self.standing and not proven):
            return blind_s
        return abs(self._position - expected) / self._set_speed if blind_s > _BLIND_S else 0.0

    def _note_unseen_travel(self, time_s: float, is_fixed: bool) -> None:
        """Add up the assumed travel. After a long gap, a fix may mistake one item for the next."""
        since_s = 0.0 if self._fixed_s is None else time_s - self._fixed_s
        is_long = since_s > min(_BLIND_S, self._columns / 2 / self._set_speed)
        is_unseen = not (self._counting or is_fixed)
        if is_unseen or (is_long and not self._counting):
            self.assumed += max(self._position - self._tried_at, 0.0)
        self._tried_at = self._position
        is_lost = is_unseen and is_long and self.standing and self._entering_s is None
        self.losses += is_lost and not self._is_lost
        self._is_lost = is_lost
        self._fixed_s = time_s if is_fixed else self._fixed_s

    def _watch_entry(self, picture: Picture) -> float:
        """With no edge in view, a head that lingers at the picture's entry still shows a stop."""
        warm_c = picture.belt_c + _ENTERING_K
        starts = [row * self._columns for row in self._rows]
        if not any(picture.pixels_c[i] > warm_c > picture.pixels_c[i + _ENTRY] for i in starts):
            self._entering_s = None
        elif self._entering_s is None:
            self._entering_s = picture.time_s
        elif (picture.time_s - self._entering_s) * self._set_speed > _ENTRY + 2:
            unsure_s = 0.0 if self.standing else _UNKNOWN_S
            self.speed = 0.0
            return unsure_s
        return 0.0

    def _measure_speed(self, time_s: float) -> None:
        window_s = max(0.7, 0.6 / self._set_speed)
        self._fixes.append((time_s, self._position))
        while time_s - self._fixes[1][0] >= window_s:
            self._fixes.popleft()
        start_s, start = self._fixes[0]
        if time_s - start_s >= window_s:
            self.speed = (self._position - start) / (time_s - start_s)
