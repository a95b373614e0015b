"""From the map of a piece's surface to its features. Distances are in pixels."""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from edge.cooling.measuring.surface_map import Cooling, SurfaceMap
from edge.cooling.tracking.outlines import Cell, Cells
from edge.cooling.tracking.parting import around

# A cell shows food alone when its coolest neighbour has this share of its warmth, or on a narrow
# piece the best share that any has. Below that it fades out, so no feature jumps with the grid.
_FOOD_ALONE = 0.9
_FADE = 0.3
_NARROWEST = 0.5


class Regions(NamedTuple):
    """Weights for the `cells`, which add up to 1 in each region."""

    cells: list[Cell]
    thick: list[float]  # About the point that is farthest from the edge.
    tips: list[float]  # Farthest from that point.
    rim: list[float]


def regions(surface: SurfaceMap, depth: Cells) -> Regions | None:
    """None if the piece is too narrow for any pixel to show food alone."""
    cooling, belt_c = surface.cooling, surface.belt_c
    ratios = {
        (x, y): (min(cooling[near].level_c for near in around((x, y))) - belt_c)
        / max(cooling[x, y].level_c - belt_c, 1.0)
        for (x, y), inside in depth.items()
        if inside > 1
    }
    best = min(max(ratios.values(), default=0.0), _FOOD_ALONE)
    if best < _NARROWEST:
        return None
    cells = [cell for cell, ratio in ratios.items() if ratio > best - _FADE]
    shares = [min(1 + (ratios[cell] - best) / _FADE, 1.0) for cell in cells]
    deepest = max(depth.values())
    inward = [depth[cell] / deepest for cell in cells]
    pull = _normalised([each**8 for each in inward])
    middle = [sum(map(mul, pull, axis)) for axis in zip(*cells, strict=True)]
    distances = [math.dist(cell, middle) for cell in cells]
    farthest = max(distances) + 0.5
    outward = [each / farthest for each in distances]
    return Regions(
        cells,
        _normalised([share * (1 - r) ** 2 for share, r in zip(shares, outward, strict=True)]),
        _normalised([share * (r + 0.01) ** 4 for share, r in zip(shares, outward, strict=True)]),
        _normalised([share * (1.05 - d) ** 2 for share, d in zip(shares, inward, strict=True)]),
    )


def features_of(surface: SurfaceMap, depth: Cells, pixel_m: float) -> list[float] | None:
    """In the order of `features.NAMES`, or None if the piece is too narrow."""
    if (weights := regions(surface, depth)) is None:
        return None
    series = list(zip(*(surface.cooling[cell] for cell in weights.cells), strict=True))
    thick, tips, rim = (
        Cooling(*(sum(map(mul, region, values)) for values in series)) for region in weights[1:]
    )
    area, slenderness = _area_and_slenderness(_coverage(surface, depth))
    return [
        *thick,
        tips.level_c - thick.level_c,
        tips.fall_k - thick.fall_k,
        rim.level_c - thick.level_c,
        rim.fall_k - thick.fall_k,
        math.log(area * pixel_m**2),
        math.log(slenderness),
    ]


def _coverage(surface: SurfaceMap, depth: Cells) -> Cells:
    """The share of each cell that is food, which gives an outline finer than the pixels."""
    warmth_k = {cell: cooling.level_c - surface.belt_c for cell, cooling in surface.cooling.items()}
    own_k = {cell: warmth_k[cell] for cell in depth}.get
    # The warmest of three in a column, so that the warmest of nine takes only three of these.
    warmest_k = {
        (x, y): max(own_k((x, y - 1), 0.0), own_k((x, y), 0.0), own_k((x, y + 1), 0.0))
        for x, y in warmth_k
    }.get
    shares = {}
    for (x, y), cell_k in warmth_k.items():
        inside = depth.get((x, y), 0.0)
        full_k = max(warmest_k((x - 1, y), 0.0), warmest_k((x, y), 0.0), warmest_k((x + 1, y), 0.0))
        if inside >= 2:
            shares[x, y] = 1.0
        elif full_k > 0 and cell_k > 0:
            # Outside the piece, more than half would be a neighbour's warmth.
            shares[x, y] = cell_k / full_k if inside else min(cell_k / full_k, 0.5)
    return shares


def _area_and_slenderness(coverage: Cells) -> tuple[float, float]:
    """Slenderness is the ratio of the axes of the ellipse with the same second moments."""
    weights = _normalised(list(coverage.values()))
    xs, ys = (_centred(axis, weights) for axis in zip(*coverage, strict=True))
    xx, yy, xy = (sum(map(mul, weights, map(mul, a, b))) for a, b in ((xs, xs), (ys, ys), (xs, ys)))
    mean, spread = (xx + yy) / 2 + 1 / 12, math.hypot((xx - yy) / 2, xy)
    return sum(coverage.values()), math.sqrt((mean + spread) / (mean - spread))


def _centred(values: Sequence[float], weights: Sequence[float]) -> list[float]:
    mean = sum(map(mul, values, weights))
    return [value - mean for value in values]


def _normalised(weights: Sequence[float]) -> list[float]:
    total = sum(weights)
    return [weight / total for weight in weights]
