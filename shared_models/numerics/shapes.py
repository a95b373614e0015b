"""Slab, long cylinder and sphere: the modes of heat conduction in each.

Lengths are in radii (half the thickness of a slab), so r runs from 0 at the core to 1 at the
surface. A mode φ(λr) decays as exp(-λ²·Fo). Source: Carslaw and Jaeger, chapters 3, 7 and 9.
"""

import math
from array import array

from shared_models.numerics.bessel import j0_j1
from shared_models.numerics.roots import find_root

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    Table = TypeVar("Table")


class Shape:
    """`mode(z)` gives φ(z) and -φ'(z), with φ(0) = 1. Heat spreads in `dimensions` directions."""

    def __init__(
        self, name: str, dimensions: int, mode: "Callable[[float], tuple[float, float]]"
    ) -> None:
        self.name = name
        self.dimensions = dimensions
        self.mode = mode
        self._tables: dict[object, Any] = {}

    def table(self, make: "Callable[[Shape], Table]") -> "Table":
        """`make(shape)`, worked out once. Only one is kept for each class or named function."""
        if make not in self._tables:
            self._tables[make] = make(self)
        table: Table = self._tables[make]
        return table

    def eigenvalues(self, biot: float, count: int) -> "array[float]":
        """The first roots of -λ·φ'(λ) = Bi·φ(λ), for Bi ≥ 0. An insulated body's first is 0.

        >>> [round(root, 4) for root in SHAPES["slab"].eigenvalues(1.0, 2)]  # Carslaw, App. IV
        [0.8603, 3.4256]
        """

        def imbalance(root: float) -> float:
            value, slope = self.mode(root)
            return root * slope - biot * value

        # Whatever the Biot number, no root comes near these points, and one lies between each two.
        def fence(n: int) -> float:
            return (n + (self.dimensions - 2) / 4) * math.pi if n else 0.0

        return array("d", (find_root(imbalance, fence(n), fence(n + 1)) for n in range(count)))

    def amplitudes(self, root: float) -> tuple[float, float]:
        """How much of the mode with eigenvalue `root` > 0 is in the profiles 1 and r².

        For a cylinder these are a₁ and a₂ of Macias Avila and Aguilar Diaz, Eqs. 14 and 15.
        """
        value, slope = self.mode(root)
        norm = (value * value + slope * slope - (self.dimensions - 2) * value * slope / root) / 2
        uniform = slope / root
        parabolic = uniform + 2 * (value - self.dimensions * uniform) / (root * root)
        return uniform / norm, parabolic / norm


def _slab_mode(z: float) -> tuple[float, float]:
    return math.cos(z), math.sin(z)


def _sphere_mode(z: float) -> tuple[float, float]:
    if z < 0.05:  # The closed form cancels here.
        square = z * z
        return 1 - square / 6 * (1 - square / 20), z / 3 * (1 - square / 10 * (1 - square / 28))
    value = math.sin(z) / z
    return value, (value - math.cos(z)) / z


SHAPE_NAMES = ("cylinder", "slab", "sphere")
SHAPES = {
    "slab": Shape("slab", 1, _slab_mode),
    "cylinder": Shape("cylinder", 2, j0_j1),
    "sphere": Shape("sphere", 3, _sphere_mode),
}
