"""Covariance matrices: checking one that was stored, and carrying it through to a result."""

import math

from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Field
from shared_models.numerics.vectors import dot
from shared_models.units import NUMBER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Covariance(Field):
    """A symmetric, positive definite matrix, given as a list of its rows."""

    def __init__(self, name: str, about: str, size: int) -> None:
        super().__init__(name, about, REQUIRED)
        self.size = size

    def read(self, value: object) -> list[list[float]]:
        rows = value if isinstance(value, list) else []
        lengths = [len(row) if isinstance(row, list) else 0 for row in rows]
        if lengths != [self.size] * self.size:
            raise InputError(f"it is not {self.size} rows of {self.size} numbers")
        matrix = [[NUMBER.parse(number) for number in row] for row in rows]
        if not _is_covariance(matrix):
            raise InputError("it is not symmetric and positive definite")
        return matrix


def diagonal(deviations: "Sequence[float]") -> list[list[float]]:
    """The covariance of independent errors with these standard deviations."""
    places = range(len(deviations))
    return [[deviations[i] ** 2 if i == j else 0.0 for j in places] for i in places]


def deviation(covariance: "Sequence[Sequence[float]]", slopes: "Sequence[float]") -> float:
    """√(sᵀ·C·s): the standard deviation of a result that moves by `slopes` with each quantity.

    >>> deviation(diagonal([3.0, 2.0]), [1.0, 2.0])
    5.0
    """
    return math.sqrt(max(dot(slopes, [dot(row, slopes) for row in covariance]), 0.0))


def _is_covariance(matrix: list[list[float]]) -> bool:
    """Whether Cholesky's factorisation exists."""
    factor: list[list[float]] = []
    for i, row in enumerate(matrix):
        lower: list[float] = []
        for j in range(i):
            if row[j] != matrix[j][i]:
                return False
            lower.append((row[j] - dot(lower, factor[j])) / factor[j][j])
        rest = row[i] - dot(lower, lower)
        if not rest > 0:
            return False
        factor.append(lower + [math.sqrt(rest)])
    return True
