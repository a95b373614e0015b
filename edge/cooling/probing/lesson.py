"""Teaching on a running belt: point to a piece, measure it, and record it with its reading."""

import math
from collections import Counter
from collections.abc import Sequence

from edge.cooling.correcting.pictures import Picture
from edge.cooling.item import AT_THE_SIDE
from edge.cooling.live_picture import Pointer, encoded
from edge.cooling.measuring.pieces import Measured, age_at_s, any_outline, measure
from edge.cooling.probing.choosing import Candidate, Chooser
from edge.cooling.probing.example import Setting, as_recording
from edge.cooling.probing.probed_runs import CoreProbe
from edge.cooling.probing.thermocouple import Plateau
from edge.cooling.tracking.belt_tracker import BeltTracker
from edge.cooling.tracking.outlines import Cell
from edge.cooling.tracking.sighting import Sighting
from edge.cooling.view import View
from hardware.interfaces import SensorError
from shared_models.commands import PROBE_READINGS_C
from shared_models.errors import InputError
from shared_models.messages import Message, alert

_FETCHING_S = 5.0  # To take a piece off the belt, once it is out of the picture.
_LATE_S = 12.0  # After this, a reading is no longer one at the probe's delay.
_LOOK_EVERY_S = 0.5
_KEPT_PIECES = 20
_PICTURE_SIDE = 32
_MOST_UNUSABLE = 4  # Pieces in a row, before the user is told why.


class _Pointed:
    """A piece that was pointed to. `told` is what the page is told of it."""

    def __init__(
        self, number: int, candidate: Candidate, due_s: float, told: dict[str, object]
    ) -> None:
        self.number = number
        self.candidate = candidate
        self.due_s = due_s
        self.told = told
        self.measured: Measured | None = None
        self.probe_c: float | None = None


class Lesson:
    """It follows the pieces by itself, so that judging goes on as before, whatever the product."""

    def __init__(
        self,
        view: View,
        shape: tuple[int, int],
        wanted: int,
        probe_delay_s: float,
        probe: CoreProbe | None,
        number: int = 0,
    ) -> None:
        """`shape` is the camera's rows and columns, and `number` the last lesson's last piece."""
        self._rows, self._columns = rows, columns = shape
        self._items = BeltTracker.in_view(any_outline(view, None), view, rows, columns)
        self._items.join_late()
        self._view = view
        if probe_delay_s < (least_s := self._earliest_s(0)):
            raise InputError(
                f"a probe delay of {probe_delay_s:g} s leaves no time to take a piece off the belt "
                f"once it has left the picture; give at least {math.ceil(least_s) + 5} s"
            )
        self._setting = Setting.of(view, rows, columns, probe_delay_s)
        self.wanted = wanted
        self.probe_delay_s = probe_delay_s
        self.number = number
        self.taken = 0
        self.is_running = True
        self._probe = probe
        self._plateau = Plateau()
        self._chooser = Chooser()
        self._known: set[Cell] = set()
        self._now_s = self._looked_s = -math.inf
        self._pointed: _Pointed | None = None
        self._recent: dict[int, _Pointed] = {}
        self._messages: list[Message] = []
        self._unusable: Counter[str] = Counter()  # Why, for each piece since the last good one.

    @property
    def trouble(self) -> str:
        """Why no piece can be probed, for as long as none can."""
        if not self.is_running or self._unusable.total() < _MOST_UNUSABLE:
            return ""
        return f"the lesson can use no piece. {self._unusable.most_common(1)[0][0]}"

    def stop(self) -> None:
        """Readings of the pieces so far can still be typed or corrected."""
        self.is_running = False
        self._release()

    def count(self, time_s: float, position: float) -> None:
        if self.is_running:
            self._items.count(time_s, position)

    def see(self, picture: Picture) -> None:
        if not self.is_running:
            return
        self._now_s = picture.time_s
        for sighting in self._items.follow(picture):
            self._measure(sighting)
        if picture.time_s - self._looked_s >= _LOOK_EVERY_S:
            self._looked_s = picture.time_s
            self._look(picture)

    def step(self, now_s: float) -> list[Message]:
        if pointed := self._pointed:
            self._read_thermocouple(pointed, now_s)
            if now_s > pointed.due_s + _LATE_S:
                self._release()
        messages, self._messages = self._messages, []
        return messages

    def take_reading(self, number: int, probe_c: float) -> None:
        pointed = self._recent.get(number)
        if pointed is None:
            raise InputError(
                f"piece {number} is not among the last {_KEPT_PIECES} that were pointed to and "
                "seen clearly; probe the next one"
            )
        if pointed.measured is None:
            raise InputError(f"piece {number} is still in the picture; wait for the countdown")
        self.taken += pointed.probe_c is None
        pointed.probe_c = probe_c
        self._messages.append(as_recording(number, pointed.measured, probe_c, self._setting))
        if self.taken >= self.wanted:
            self.stop()
        elif pointed is self._pointed:
            self._release()

    def pointer(self) -> Pointer | None:
        if not self.is_running:
            return None
        piece = where = None
        if pointed := self._pointed:
            piece = pointed.told | {"probe_in_s": round(pointed.due_s - self._now_s, 1)}
            outline = pointed.candidate.outline
            where = outline._replace(place=outline.place + self._items.travel)
        teaching: dict[str, object] = {
            "wanted": self.wanted,
            "taken": self.taken,
            "probe_delay_s": self.probe_delay_s,
            "thermocouple": self._probe is not None,
            "piece": piece,
        }
        return Pointer(teaching, where)

    def _earliest_s(self, length: float) -> float:
        return age_at_s(self._view, self._columns + length / 2) + _FETCHING_S

    def _look(self, picture: Picture) -> None:
        whole = {max(blob): blob for blob in self._items.whole_blobs()}
        fresh = [blob for head, blob in whole.items() if head not in self._known]
        self._known = set(whole)
        for blob in fresh:
            rows = {row for _, row in blob}
            if len(blob) < 4 or rows & {0, self._rows - 1}:
                continue
            candidate = Candidate.of(blob)
            self._chooser.note(candidate)
            if self._pointed is None and (kind := self._chooser.choose(candidate)):
                self._point(candidate, kind)

    def _point(self, candidate: Candidate, kind: str) -> None:
        outline = candidate.outline
        across_m, left_oven_s = (
            outline.row * self._view.pixel_m,
            self._items.left_oven_s(outline[0]),
        )
        lane, lanes = self._chooser.lane(candidate)
        self.number += 1
        told = {"number": self.number, "kind": kind, "lane": lane, "lanes": lanes}
        told |= {"across_m": round(across_m, 3), "picture": _picture_of(candidate)}
        due_s = left_oven_s + self.probe_delay_s
        self._pointed = self._recent[self.number] = _Pointed(self.number, candidate, due_s, told)
        self._recent.pop(self.number - _KEPT_PIECES, None)
        self._plateau = Plateau()

    def _measure(self, sighting: Sighting) -> None:
        if self._pointed is None:
            at_side = any(row in (0, self._rows - 1) for _, row in sighting.cells)
            self._note_unusable(sighting.doubts or [AT_THE_SIDE] * at_side)
        for pointed in list(self._recent.values()):
            if pointed.measured is None and max(pointed.candidate.cells) in sighting.cells:
                setting = self._setting
                piece = measure(
                    sighting, setting.window, setting.pixel_m, self._rows, self._columns
                )
                if piece.features and not piece.doubts:
                    pointed.measured = piece
                    self._unusable.clear()
                    self._call_for_probe(pointed, piece)
                    continue
                self._note_unusable(piece.doubts)
                del self._recent[pointed.number]
                if pointed is self._pointed:
                    self._release()

    def _call_for_probe(self, pointed: _Pointed, piece: Measured) -> None:
        if pointed is self._pointed:
            self._read_thermocouple(pointed, self._now_s)
            if self._probe:
                self._probe.point((piece.across_m, piece.left_oven_s))

    def _note_unusable(self, doubts: Sequence[str]) -> None:
        self._unusable.update(doubts[:1])
        if doubts and self._unusable.total() == _MOST_UNUSABLE:
            self._messages.append(alert("lesson_stalled", f"For now, {self.trouble}"))

    def _read_thermocouple(self, pointed: _Pointed, now_s: float) -> None:
        """Only once the piece can be off the belt: before that, the tip may be in a steriliser."""
        if self._probe is None or pointed.measured is None:
            return
        try:
            self._plateau.add(now_s, self._probe.read_c())
        except SensorError as error:
            self._probe = None
            text = f"The core thermocouple failed ({error}); type the readings instead."
            self._messages.append(alert("thermocouple_failed", text))
            return
        if now_s >= pointed.due_s:
            steady_c = self._plateau.steady_c()
            if steady_c is not None and steady_c <= PROBE_READINGS_C[1]:
                self.take_reading(pointed.number, round(steady_c, 2))

    def _release(self) -> None:
        self._pointed = None
        if self._probe:
            self._probe.point(None)


def _picture_of(piece: Candidate) -> dict[str, object]:
    """The piece alone, as it lies, shaded by its warmth."""
    places, rows = zip(*piece.cells, strict=True)
    stride = math.ceil((max(piece.outline.length, piece.outline.width) + 3) / _PICTURE_SIDE)
    lines_k = [
        [piece.cells.get((x, y), 0.0) for x in range(min(places) - 1, max(places) + 2, stride)]
        for y in range(min(rows) - 1, max(rows) + 2, stride)
    ]
    warmest_k = max(piece.cells.values())
    return encoded(lines_k, warmest_k / 3, warmest_k)
