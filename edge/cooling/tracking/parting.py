"""From a map of warm cells to single pieces of any outline. Distances are in pixels."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from typing import NamedTuple

from edge.cooling.tracking.outlines import Cell, Cells

_SEVERAL = 1.4  # Times the usual area. Anything smaller is one piece, whatever its outline.
_SMALLEST_PART = 0.55  # Of the usual area, or of the largest part if that is unknown.
_CREASE = 0.88  # A dip to this share of the warmth on both sides of it.
_NECK = 0.8  # A narrowing to this share of the depth on both sides of it.
_DIAGONAL = math.sqrt(2)


class AnyOutline(NamedTuple):
    """What is known of a taught product's pieces before they are measured."""

    area: float | None  # Of a usual one. Without it, pieces are parted at creases only.
    crumb: float  # The width of the largest thing that is no piece.
    slenderness: float = 1.0  # Length over width.

    @property
    def shape(self) -> str:
        return "any"

    @property
    def row_step(self) -> float:
        """Rows this far apart cross every piece."""
        return 0.7 * math.sqrt(self.area / self.slenderness) if self.area else self.crumb

    def scaled(self, share: float) -> "AnyOutline":
        return self._replace(area=self.area and self.area * share**2, crumb=self.crumb * share)

    def is_crumb(self, cells: Cells) -> bool:
        return len(cells) < max(3.0, min(self.crumb**2, (self.area or math.inf) / 3))

    def parts(self, blob: Cells) -> list[Cells]:
        """The blob, cut along creases and across necks wherever that leaves whole pieces."""
        if self.is_crumb(blob) or (self.area and len(blob) < _SEVERAL * self.area):
            return [blob]
        solid = {cell for cell in blob if not _is_crease(blob, cell)}
        labels = _watershed(dict.fromkeys(blob, 0.0) | depths(solid), _NECK if self.area else 0.0)
        parts: dict[Cell, Cells] = defaultdict(dict)
        for cell, warmth_k in blob.items():
            parts[labels[cell]][cell] = warmth_k
        least = _SMALLEST_PART * (self.area or max(map(len, parts.values())))
        while len(parts) > 1:
            label = min(parts, key=lambda each: len(parts[each]))
            if len(parts[label]) >= least:
                break
            small = parts.pop(label)
            beside = Counter(
                labels[near] for cell in small for near in around(cell) if near in blob
            )
            del beside[label]
            ((neighbour, _),) = beside.most_common(1)
            parts[neighbour] |= small
            labels.update(dict.fromkeys(small, neighbour))
        return list(parts.values())


def around(cell: Cell) -> Iterator[Cell]:
    """The four cells that share a side with this one."""
    x, y = cell
    return iter(((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)))


def depths(cells: Collection[Cell]) -> Cells:
    """Each cell's distance from the nearest that is not among them, by a two-pass chamfer.

    >>> depths({(x, y) for x in range(3) for y in range(3)})[1, 1]
    2.0
    """
    found: Cells = {}
    get, ordered = found.get, sorted(cells)
    for x, y in ordered:
        straight = min(get((x - 1, y), 0.0), get((x, y - 1), 0.0))
        slanted = min(get((x - 1, y - 1), 0.0), get((x - 1, y + 1), 0.0))
        found[x, y] = min(straight + 1, slanted + _DIAGONAL)
    for x, y in reversed(ordered):
        straight = min(get((x + 1, y), 0.0), get((x, y + 1), 0.0))
        slanted = min(get((x + 1, y + 1), 0.0), get((x + 1, y - 1), 0.0))
        found[x, y] = min(found[x, y], straight + 1, slanted + _DIAGONAL)
    return found


def _is_crease(blob: Cells, cell: Cell) -> bool:
    """A gap of less than a pixel shows only as a cooler line between two warm sides."""
    (x, y), get = cell, blob.get
    sides_k = blob[cell] / _CREASE
    return any(
        max(get((x - dx, y - dy), 0.0), get((x - 2 * dx, y - 2 * dy), 0.0)) > sides_k
        and max(get((x + dx, y + dy), 0.0), get((x + 2 * dx, y + 2 * dy), 0.0)) > sides_k
        for dx, dy in ((1, 0), (0, 1))
    )


def _watershed(depth: Cells, neck: float) -> dict[Cell, Cell]:
    """For each cell, the deepest cell of its part. Parts grow outward, and stay apart at a neck."""
    parents: dict[Cell, Cell] = {}

    def root(cell: Cell) -> Cell:
        while parents[cell] != cell:
            parents[cell] = parents[parents[cell]]
            cell = parents[cell]
        return cell

    for cell in sorted(depth, key=depth.__getitem__, reverse=True):
        taken = [near for near in around(cell) if near in parents]
        parents[cell] = root(max(taken, key=depth.__getitem__)) if taken else cell
        for near in taken:
            lesser, greater = sorted((root(cell), root(near)), key=depth.__getitem__)
            if depth[cell] > neck * depth[lesser] or not depth[lesser]:
                parents[lesser] = greater
    return {cell: root(cell) for cell in depth}
