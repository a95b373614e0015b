"""The live picture for people: what the camera sees, with each item's outline and label.

It decides nothing. The sampling thread only leaves its latest picture here.
"""

import base64
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from edge.cooling.correcting.pictures import SKIN_C, Picture
from edge.cooling.tracking.outlines import (
    WARM_K,
    Cells,
    ExpectedItem,
    Outline,
    blobs,
    outline,
    pieces_in_picture,
)
from edge.cooling.tracking.parting import AnyOutline
from shared_models import cooling
from shared_models.taught import result as taught

MAX_SIDE = 64  # A finer picture is thinned, which bounds the work and the payload.
MAX_ITEMS = 200
_SHOWN_BEYOND = 1.0  # In picture lengths. A verdict comes only as its item leaves the picture.
_LEAST_SPAN_K = 20.0
_UNSEEN_S = 3.0
_PIECE_WARMTH = 0.45  # Of the warmest pixel's. Less is a blurred edge, or the belt's own pattern.


class _Judged(NamedTuple):
    outline: Outline
    tail: float
    label: dict[str, object]


class Pointer(NamedTuple):
    """A lesson's state for the page, and the piece to probe, by its column in the picture."""

    teaching: dict[str, object]
    outline: Outline | None


class _Scene(NamedTuple):
    picture: Picture
    travel: float
    expected: ExpectedItem | AnyOutline
    judged: Sequence[_Judged]
    pointer: Pointer | None


class LivePicture:
    """The sampling thread notes each picture, and one other thread may call `frame`."""

    def __init__(self, rows: int, columns: int, moving: bool) -> None:
        self._rows = rows
        self._columns = columns
        self._moving = moving
        self._stride = math.ceil(max(rows, columns) / MAX_SIDE)
        self._judged: list[_Judged] = []
        self._scene: _Scene | None = None
        self._sent: _Scene | None = None

    def mark(self, item: Outline, result: cooling.Result | taught.Result) -> None:
        label: dict[str, object] = {
            "verdict": result.verdict,
            "core_c": result.core_c and round(result.core_c, 2),
        }
        if isinstance(result, taught.Result):
            label["reached_c"] = result.reached_c and round(result.reached_c, 2)
        judged = _Judged(item, item.place - item.length / 2, label)
        self._judged = [*self._judged[-MAX_ITEMS:], judged]

    def forget(self) -> None:
        self._judged = []

    def note(
        self,
        picture: Picture,
        travel: float,
        expected: ExpectedItem | AnyOutline,
        pointer: Pointer | None = None,
    ) -> None:
        if self._moving:
            last = (1 + _SHOWN_BEYOND) * self._columns - travel
            self._judged = [each for each in self._judged if each.tail < last]
        else:
            self._judged = [each for each in self._judged if self._stays(each.outline, picture)]
        self._scene = _Scene(picture, travel, expected, self._judged, pointer)

    def frame(self) -> dict[str, object] | None:
        """The payload's own keys, or None if there has been no picture since the last."""
        scene, stride = self._scene, self._stride
        if scene is None or scene is self._sent:
            return None
        self._sent = scene
        starts = range(0, self._rows * self._columns, stride * self._columns)
        lines_c = [scene.picture.pixels_c[at : at + self._columns : stride] for at in starts]
        low_c = 5 * math.floor(scene.picture.belt_c / 5 - 0.25)
        high_c = 10 * math.ceil(max(*map(max, lines_c), low_c + _LEAST_SPAN_K) / 10)
        items = list(self._items(scene, lines_c))[:MAX_ITEMS]
        told: dict[str, object] = {"low_c": low_c, "high_c": high_c, "moving": self._moving}
        if pointer := scene.pointer:
            told["teaching"] = json.dumps(pointer.teaching)
            if pointer.outline:
                _point_out(Outline(*[each / stride for each in pointer.outline]), items)
        return {**encoded(lines_c, low_c, high_c), **told, "items": json.dumps(items)}

    def _stays(self, item: Outline, picture: Picture) -> bool:
        """On a tray, a verdict must never pass to the next item that is laid in its place."""
        if self._scene and picture.time_s - self._scene.picture.time_s > _UNSEEN_S:
            return False
        return picture.pixels_c[int(item.row) * self._columns + int(item.place)] > SKIN_C

    def _items(self, scene: _Scene, lines_c: Sequence[Sequence[float]]) -> Iterator[dict[str, Any]]:
        judged = []
        for item, _, label in scene.judged:
            moved = item._replace(place=item.place + scene.travel)
            judged.append(Outline(*[each / self._stride for each in moved]))
            yield _box(judged[-1]) | label
        for item, surface_c in self._warm_patches(scene, lines_c):
            if not any(_holds(each, item) for each in judged):
                yield _box(item) | {"surface_c": round(surface_c, 1)}

    def _warm_patches(
        self, scene: _Scene, lines_c: Sequence[Sequence[float]]
    ) -> Iterator[tuple[Outline, float]]:
        belt_c, expected = scene.picture.belt_c, scene.expected.scaled(1 / self._stride)
        least_k = WARM_K
        if isinstance(expected, AnyOutline):
            least_k = max(_PIECE_WARMTH * (max(map(max, lines_c)) - belt_c), 3 * WARM_K)
        warmth = {
            (column, row): at_c - belt_c
            for row, line in enumerate(lines_c)
            for column, at_c in enumerate(line)
            if at_c > belt_c + least_k
        }
        for blob in blobs(warmth, warmth):
            for cells in _parts(blob, expected):
                yield outline(cells, expected.shape), belt_c + max(cells.values())


def encoded(lines_c: Sequence[Sequence[float]], low_c: float, high_c: float) -> dict[str, object]:
    """A picture for a payload: one byte a pixel, from `low_c` to `high_c`."""
    scale = 255 / (high_c - low_c)
    levels = bytes(round(max(at_c - low_c, 0) * scale) for line in lines_c for at_c in line)
    pixels = base64.b64encode(levels).decode()
    return {"rows": len(lines_c), "columns": len(lines_c[0]), "pixels": pixels}


def _parts(blob: Cells, expected: ExpectedItem | AnyOutline) -> list[Cells]:
    if isinstance(expected, AnyOutline):
        return [cells for cells in expected.parts(blob) if not expected.is_crumb(cells)]
    return [cells for cells, _ in pieces_in_picture(blob, expected)]


def _point_out(piece: Outline, items: list[dict[str, Any]]) -> None:
    def distance(item: dict[str, Any]) -> float:
        return math.hypot(item["column"] - piece.place, item["row"] - piece.row)

    nearest = min(items, key=distance, default=None)
    if nearest is None or distance(nearest) > piece.diameter / 2:
        items.append(nearest := _box(piece))
    nearest["pointed"] = True


def _box(item: Outline) -> dict[str, object]:
    names = ("column", "row", "length", "width")
    return {name: round(value, 2) for name, value in zip(names, item, strict=False)}


def _holds(whole: Outline, part: Outline) -> bool:
    along, across = abs(whole.place - part.place), abs(whole.row - part.row)
    return along < whole.length / 2 and across < whole.width / 2
