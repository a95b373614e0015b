"""Which piece to probe next. Readings teach most where the pieces differ most."""

from collections import deque
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from edge.cooling.tracking.outlines import Cells, Outline, outline
from edge.cooling.tracking.parting import depths

USUAL, THICK, THIN, COLD = "usual", "thick", "thin", "cold"

_TURNS = (USUAL, COLD, THICK, THIN)
_REMEMBERED = 60
_FEWEST = 4  # Pieces seen, before any can be told from a usual one.
_EXTREME = 0.25
_MOST_PASSED_OVER = 8
_SEVERAL = 1.6  # Times the usual area.


class Candidate(NamedTuple):
    """A first look at a piece. Distances are in pixels."""

    cells: Cells
    outline: Outline
    middle_k: float  # Above the belt.

    @classmethod
    def of(cls, cells: Cells) -> "Candidate":
        depth = depths(cells)
        deep = 0.7 * max(depth.values())
        middle_k = fmean(cells[cell] for cell, inside in depth.items() if inside >= deep)
        return cls(cells, outline(cells, "any"), middle_k)


class Chooser:
    """A camera sees no thickness, so the largest pieces stand for the thick ones."""

    def __init__(self) -> None:
        self._seen: deque[Candidate] = deque(maxlen=_REMEMBERED)
        self._turn = self._passed_over = 0

    def note(self, piece: Candidate) -> None:
        self._seen.append(piece)

    def choose(self, piece: Candidate) -> str | None:
        """What kind of piece it is, if it is the one to probe."""
        areas = [len(each.cells) for each in self._seen]
        if len(areas) < _FEWEST or not 1 / _SEVERAL < len(piece.cells) / median(areas) < _SEVERAL:
            return None
        beyond = {
            USUAL: 0.0,
            THICK: fmean(area > len(piece.cells) for area in areas),
            THIN: fmean(area < len(piece.cells) for area in areas),
            COLD: fmean(each.middle_k < piece.middle_k for each in self._seen),
        }
        kind = _TURNS[self._turn % len(_TURNS)]
        if beyond[kind] >= _EXTREME:
            self._passed_over += 1
            if self._passed_over <= _MOST_PASSED_OVER:
                return None
            kind = USUAL
        self._turn, self._passed_over = self._turn + 1, 0
        return kind

    def lane(self, piece: Candidate) -> tuple[int, int]:
        """Its lane, counted from row 0, and how many there are. Scattered pieces make one."""
        rows = sorted(each.outline.row for each in (*self._seen, piece))
        gap = median(each.outline.diameter for each in self._seen) / 2
        borders = [(low + high) / 2 for low, high in pairwise(rows) if high - low > gap]
        return 1 + sum(border < piece.outline.row for border in borders), 1 + len(borders)
