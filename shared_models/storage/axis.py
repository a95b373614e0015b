"""Conduction along one direction of a food, on evenly spaced nodes, split into its modes."""

import math
from array import array

from shared_models.numerics.eigen import eigenpairs
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Axis:
    """The finite-volume form of ∂²T/∂x² + (d - 1)/x · ∂T/∂x, with a node on each end.

    `dimensions` is d: 1 across a flat face, 2 along a cylinder's radius, 3 along a sphere's.
    `biots_per_m` is h/k at x = 0 and at x = `length_m`; a centre has 0. For each mode,
    `rates_per_m2` is its decay rate over the diffusivity, `uniform` its share in a field of 1 K,
    and `inflow` what 1 K beyond the end at x = 0 adds to it. The error falls as 1/cells².
    """

    def __init__(
        self, dimensions: int, length_m: float, cells: int, biots_per_m: tuple[float, float]
    ) -> None:
        self._length_m, self._cells = length_m, cells
        cell_m = length_m / cells
        edges = [0.0] + [i + 0.5 for i in range(cells)] + [float(cells)]
        areas = [edge ** (dimensions - 1) for edge in edges]
        volumes = [(b * edges[i + 1] - areas[i] * edges[i]) for i, b in enumerate(areas[1:])]
        roots = [math.sqrt(volume / dimensions) for volume in volumes]
        links = [biots_per_m[0] * cell_m] + areas[1:-1] + [areas[-1] * biots_per_m[1] * cell_m]
        self._volumes = array("d", [root * root for root in roots])
        pairs = eigenpairs(_symmetric_operator(links, roots))
        self.rates_per_m2 = array("d", [value / cell_m**2 for value, _ in pairs])
        self.uniform = array("d", [dot(vector, roots) for _, vector in pairs])
        self._nodes = [
            array("d", [vector[i] / root for _, vector in pairs]) for i, root in enumerate(roots)
        ]
        self.inflow = array("d", [value * links[0] / cell_m**2 for value in self._nodes[0]])

    def at(self, position_m: float) -> "array[float]":
        """Each mode's value there, from the parabola through the nearest three nodes."""
        place = position_m / self._length_m * self._cells
        middle = min(max(round(place), 1), self._cells - 1)
        x = place - middle
        weights = (x * (x - 1) / 2, 1 - x * x, x * (x + 1) / 2)
        near = self._nodes[middle - 1 : middle + 2]
        return array("d", [dot(weights, values) for values in zip(*near)])

    def to_nodes(self, amplitudes: "Sequence[float]") -> list[float]:
        return [dot(node, amplitudes) for node in self._nodes]

    def to_modes(self, nodes_c: "Sequence[float]") -> list[float]:
        """The inverse of `to_nodes`: weighted by volume, the modes are orthonormal."""
        heats = [t_c * volume for t_c, volume in zip(nodes_c, self._volumes)]
        return [dot(mode, heats) for mode in zip(*self._nodes)]


def _symmetric_operator(links: list[float], roots: list[float]) -> "list[array[float]]":
    """V^-½·K·V^-½, for conductances `links` and the square `roots` of the nodes' volumes."""
    matrix = [array("d", [0.0] * len(roots)) for _ in roots]
    for i, root in enumerate(roots):
        matrix[i][i] = (links[i] + links[i + 1]) / (root * root)
        if i:
            matrix[i][i - 1] = matrix[i - 1][i] = -links[i] / (root * roots[i - 1])
    return matrix
