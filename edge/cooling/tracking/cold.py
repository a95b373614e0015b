"""Items that are colder than the belt, such as one that missed the oven. None can be judged."""

from edge.cooling.tracking.belt_map import BeltMap
from edge.cooling.tracking.outlines import Cells, Outline, blobs

COLD = "The item is colder than the belt, so it may be raw or frozen."


class ColdItems:
    """Maps the cold cells apart from the warm ones, so that they disturb no warm outline."""

    def __init__(self, belt_map: BeltMap, crumb: float) -> None:
        self._belt_map = belt_map
        self._least_cells = max(3.0, crumb**2)
        self._cells: Cells = {}
        self._last_place = 0

    def scan(self, place: int) -> None:
        self._cells.update(self._belt_map.scan_cold(place))
        self._last_place = place

    def take(self, is_last: bool) -> list[Outline]:
        """Remove and return the items whose tail is mapped, or that are as long as the picture."""
        found = []
        for blob in list(blobs(self._cells, self._cells)):
            tail, head = min(blob)[0], max(blob)[0] + 1
            if is_last or tail > self._last_place or head - tail >= self._belt_map.columns:
                self._cells = {cell: k for cell, k in self._cells.items() if cell not in blob}
                found += [_box(blob)] if len(blob) >= self._least_cells else []
        return found


def _box(blob: Cells) -> Outline:
    places, rows = zip(*blob, strict=True)
    length, width = max(places) + 1 - min(places), max(rows) + 1 - min(rows)
    middle = min(places) + length / 2, min(rows) + width / 2
    return Outline(*middle, length, width, min(length, width))
