"""Eigenvalues and eigenvectors of a small symmetric matrix."""

import math
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_MAX_SWEEPS = 20
_NEGLIGIBLE = 1e-12


def eigenpairs(matrix: "Sequence[Sequence[float]]") -> "list[tuple[float, array[float]]]":
    """Each eigenvalue with its unit eigenvector, smallest first.

    Jacobi's rotations keep the vectors orthogonal in single precision too.

    >>> [round(value, 9) for value, _ in eigenpairs([[2.0, 1.0], [1.0, 2.0]])]
    [1.0, 3.0]
    """
    places = range(len(matrix))
    rows = [array("d", row) for row in matrix]
    vectors = [array("d", [float(i == j) for j in places]) for i in places]
    for _ in range(_MAX_SWEEPS):
        turned = False
        for q in places:
            for p in range(q):
                if abs(rows[p][q]) > _NEGLIGIBLE * (abs(rows[p][p]) + abs(rows[q][q])):
                    _rotate(rows, vectors, p, q)
                    turned = True
        if not turned:
            break
    return sorted([(rows[i][i], vectors[i]) for i in places], key=lambda pair: pair[0])


def _rotate(rows: "list[array[float]]", vectors: "list[array[float]]", p: int, q: int) -> None:
    """Turn the plane of axes p and q so that their entry vanishes."""
    angle = math.atan2(2 * rows[p][q], rows[q][q] - rows[p][p]) / 2
    if abs(angle) > math.pi / 4:  # The smaller of the two angles that do it converges faster.
        angle -= math.copysign(math.pi / 2, angle)
    cos, sin = math.cos(angle), math.sin(angle)
    for row in rows:
        row[p], row[q] = cos * row[p] - sin * row[q], sin * row[p] + cos * row[q]
    for one, other in ((rows[p], rows[q]), (vectors[p], vectors[q])):
        for i in range(len(rows)):
            one[i], other[i] = cos * one[i] - sin * other[i], sin * one[i] + cos * other[i]
    rows[p][q] = rows[q][p] = 0.0
