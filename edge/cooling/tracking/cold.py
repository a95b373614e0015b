"""Items that are colder than the belt, such as one that missed the oven. None can be judged."""

from edge.cooling.tracking.belt_map import Film
from edge.cooling.tracking.outlines import Cells, Outline, blobs

COLD = "The item is colder than the belt, so it may be raw or frozen."


class ColdItems:
    """A map of its own, beside that of the warm items. Distances are in pixels."""

    def __init__(self, film: Film, crumb: float) -> None:
        self._film = film
        self._least_cells = max(3.0, crumb**2)
        self._cells: Cells = {}
        self._last_place = 0

    def scan(self, place: int) -> None:
        self._cells.update(self._film.scan_cold(place))
        self._last_place = place

    def take(self, is_last: bool) -> list[Outline]:
        """Those that are mapped to their tails, or for the picture's whole length."""
        found = []
        for blob in list(blobs(self._cells, self._cells)):
            tail, head = min(blob)[0], max(blob)[0] + 1
            if is_last or tail > self._last_place or head - tail >= self._film.columns:
                self._cells = {cell: k for cell, k in self._cells.items() if cell not in blob}
                found += [_box(blob)] if len(blob) >= self._least_cells else []
        return found


def _box(blob: Cells) -> Outline:
    places, rows = zip(*blob, strict=True)
    length, width = max(places) + 1 - min(places), max(rows) + 1 - min(rows)
    middle = min(places) + length / 2, min(rows) + width / 2
    return Outline(*middle, length, width, min(length, width))
