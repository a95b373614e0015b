"""A piece cut into finite volumes: the cells of a box grid, trimmed to its surface.

A sliver is merged with a neighbour, so that it does not shorten the time step. Each cell at the
surface gives its outermost part to a skin, whose node lies on the surface itself: without that, a
grid this coarse would miss the first seconds of cooling.
"""

from typing import NamedTuple

import numpy as np

from hardware.simulated.pieces.shapes import POINTS, Floats, Indices, Shape

LAYERS = 8
_SLIVER = 0.45  # A cell with less than this share of a whole one is a sliver.
_SKIN = 0.18
_TOUCHING_M = 0.001
_STEP_SHARE = 0.45  # The time step is this share of the longest that is stable in whole cells.


class Volumes(NamedTuple):
    """Cells with a skin come first, in the skins' order. A link is area over distance."""

    volume_m3: Floats  # Without the skin.
    middle_m: Floats  # (axis, cell)
    pairs: Indices  # (2, link)
    link_m: Floats
    skin_m3: Floats
    skin_link_m: Floats
    area_m2: Floats
    on_belt_m2: Floats
    seen: Indices  # The skin at each point of the height map; -1 off the piece.
    step_m2: float  # The longest stable time step, times the diffusivity.


class _Grid(NamedTuple):
    """Each array ends in (layer, along, across), and so do its axes."""

    sides_m: Floats
    volume_m3: Floats
    moment_m4: Floats
    faces_m2: list[Floats]  # What is open of each face. There is one more face than cells.
    facing_m2: Floats  # The surface's area as seen along each axis.
    outward_m2: Floats  # The same with signs, so that opposite sides cancel.
    on_belt_m2: Floats
    top_cell: Indices


def cut(shape: Shape, layers: int = LAYERS) -> Volumes:
    grid = _grid(shape, layers)
    pairs, open_m2, axes = _openings(grid)
    area_m2 = np.linalg.norm(grid.facing_m2, axis=0).ravel()
    area_m2[area_m2 < 1e-3 * shape.step_m**2] = 0.0
    owner, count, skins = _owners(grid, pairs, open_m2 / grid.sides_m[axes], area_m2)

    def gathered(values: Floats) -> Floats:
        return np.bincount(owner, values.ravel(), count + 1)[:count].astype(float)

    volume_m3, area_m2 = gathered(grid.volume_m3), gathered(area_m2)[:skins]
    middle_m = np.array([gathered(each) for each in grid.moment_m4]) / volume_m3
    facing, outward = (
        np.array([gathered(each)[:skins] for each in areas_m2]) / area_m2
        for areas_m2 in (grid.facing_m2, grid.outward_m2)
    )
    depth_m = np.minimum(volume_m3[:skins] / area_m2, 1.5 * grid.sides_m @ facing)
    skin_m3 = _SKIN * depth_m * area_m2
    middle_m[:, :skins] -= outward * depth_m / 2 * skin_m3 / volume_m3[:skins]
    volume_m3[:skins] -= skin_m3

    pairs = owner[pairs]
    apart = pairs[0] != pairs[1]
    pairs, open_m2, axes = pairs[:, apart], open_m2[apart], axes[apart]
    distance_m = middle_m[axes, pairs[1]] - middle_m[axes, pairs[0]]
    link_m = open_m2 / np.maximum(distance_m, 0.5 * grid.sides_m[axes])
    # The few cells that are still too small for the time step get weaker links.
    step_m2 = _STEP_SHARE / float(2 * (grid.sides_m**-2).sum())
    all_links_m = np.bincount(pairs.ravel(), np.tile(link_m, 2), count)
    link_m /= np.maximum((step_m2 * all_links_m / volume_m3)[pairs].max(axis=0), 1)
    return Volumes(
        volume_m3,
        middle_m,
        np.ascontiguousarray(pairs),
        link_m,
        skin_m3,
        area_m2 / (depth_m * (1 + _SKIN) / 2),
        area_m2,
        np.minimum(gathered(grid.on_belt_m2)[:skins], area_m2),
        np.where(shape.top_m > 0, owner[grid.top_cell], -1),
        step_m2,
    )


def _grid(shape: Shape, layers: int) -> _Grid:
    bottom_m, top_m, step_m = shape
    layer_m = float(top_m.max()) / layers * (1 + 1e-5)
    levels_m = (np.arange(layers + 1, dtype=np.float32) * layer_m)[:, None, None]
    cuts_m = np.minimum(np.maximum(levels_m, bottom_m), top_m)
    fill_m = np.diff(cuts_m, axis=0)
    along, across = (
        np.repeat(np.eye(side // POINTS, dtype=np.float32), POINTS, axis=0) for side in top_m.shape
    )

    def summed(values: Floats) -> Floats:
        return along.T @ values @ across * step_m**2

    x_m, y_m = ((np.arange(side, dtype=np.float32) + 0.5) * step_m for side in top_m.shape)
    places_m = ((cuts_m[1:] + cuts_m[:-1]) / 2, x_m[:, None], y_m)
    below_top_m2 = summed((levels_m < top_m).astype(np.float32))
    below_bottom_m2 = summed(((levels_m <= bottom_m) & (top_m > 0)).astype(np.float32))
    last = slice(POINTS - 1, -1, POINTS)
    first = slice(POINTS, None, POINTS)
    faces_m2: list[Floats] = [
        (below_top_m2 - below_bottom_m2)[1:-1],
        _between(fill_m[:, last], fill_m[:, first]) @ across * step_m,
        along.T @ _between(fill_m[:, :, last], fill_m[:, :, first]) * step_m,
    ]
    faces_m2 = [
        np.pad(each, [(int(other == axis),) * 2 for other in range(3)])
        for axis, each in enumerate(faces_m2)
    ]
    outward_m2 = np.array([-np.diff(each, axis=axis) for axis, each in enumerate(faces_m2)])
    facing_m2 = np.abs(outward_m2)
    facing_m2[0] = -np.diff(below_top_m2 + below_bottom_m2, axis=0)
    volume_m3 = summed(fill_m)
    on_belt_m2 = np.zeros_like(volume_m3)
    on_belt_m2[0] = summed(((bottom_m < min(_TOUCHING_M, layer_m)) & (top_m > 0)).astype("f4"))
    rows, columns = (np.arange(side) // POINTS for side in top_m.shape)
    top_layer = (levels_m[1:] < top_m).sum(axis=0)
    return _Grid(
        np.array([layer_m, POINTS * step_m, POINTS * step_m]),
        volume_m3,
        np.array([summed(fill_m * place_m) for place_m in places_m]),
        faces_m2,
        facing_m2,
        outward_m2,
        on_belt_m2,
        (top_layer * along.shape[1] + rows[:, None]) * across.shape[1] + columns,
    )


def _between(one_m: Floats, other_m: Floats) -> Floats:
    """The open height of the face between two points."""
    return np.where(np.minimum(one_m, other_m) > 0, (one_m + other_m) / 2, 0)


def _openings(grid: _Grid) -> tuple[Indices, Floats, Indices]:
    """For each open face: the cells on its two sides, its area and its axis."""
    cells = np.arange(grid.volume_m3.size).reshape(grid.volume_m3.shape)
    pairs, areas_m2, axes = [], [], []
    for axis, faces_m2 in enumerate(grid.faces_m2):
        inner_m2, ordered = faces_m2.swapaxes(0, axis)[1:-1], cells.swapaxes(0, axis)
        is_open = inner_m2 > 1e-6 * grid.sides_m[1] ** 2
        pairs.append([ordered[:-1][is_open], ordered[1:][is_open]])
        areas_m2.append(inner_m2[is_open])
        axes.append(np.full(len(areas_m2[-1]), axis))
    return np.concatenate(pairs, axis=1), np.concatenate(areas_m2), np.concatenate(axes)


def _owners(
    grid: _Grid, pairs: Indices, link_m: Floats, area_m2: Floats
) -> tuple[Indices, int, int]:
    """The finite volume of each cell, how many there are, and how many have a skin.

    A sliver joins the larger neighbour to which it is best linked. Empty cells come last.
    """
    volume_m3 = grid.volume_m3.ravel()
    small, large = np.where(volume_m3[pairs[0]] < volume_m3[pairs[1]], pairs, pairs[::-1])
    joins = np.flatnonzero(
        (volume_m3[small] < _SLIVER * grid.sides_m.prod())
        & (volume_m3[small] < 0.8 * volume_m3[large])
    )
    joins = joins[np.argsort(-link_m[joins], kind="stable")]
    slivers, best = np.unique(small[joins], return_index=True)
    root = np.arange(volume_m3.size)
    root[slivers] = large[joins[best]]
    while (root[root] != root).any():
        root = root[root]
    is_root = (root == np.arange(root.size)) & (volume_m3 > 0)
    has_skin = np.bincount(root, area_m2, root.size) > 0
    outer, inner = np.flatnonzero(is_root & has_skin), np.flatnonzero(is_root & ~has_skin)
    count = len(outer) + len(inner)
    number = np.full(root.size, count)
    number[np.concatenate([outer, inner])] = np.arange(count)
    return number[root], count, len(outer)
