"""Linear least squares for a handful of unknowns."""

from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# A column is redundant when less than this share of its square lies outside the others.
_REDUNDANT = 1e-10


class SingularError(ArithmeticError):
    """The data cannot tell the unknowns apart."""


def gains(columns: "Sequence[Sequence[float]]", weights: "Sequence[float]") -> list[list[float]]:
    """Rows G of (XᵀWX)⁻¹XᵀW: the best coefficient of column i for data y is `dot(G[i], y)`.

    Each row also says how an error in each datum moves its coefficient. Gram-Schmidt is used
    because the normal equations would square the rounding error.

    >>> [round(dot(row, [1.0, 3.0, 5.0]), 9) for row in gains([[1, 1, 1], [0, 1, 2]], [1, 1, 1])]
    [1.0, 2.0]
    """
    rows: list[list[float]] = []
    remainders: list[Sequence[float]] = []
    for column in columns:
        remainder = column
        for earlier, projector in zip(remainders, rows):
            share = dot(projector, remainder)
            remainder = [value - share * other for value, other in zip(remainder, earlier)]
        weighted = [weight * value for weight, value in zip(weights, remainder)]
        square = dot(weighted, remainder)
        if not square > _REDUNDANT * dot(weights, [value * value for value in column]):
            raise SingularError
        remainders.append(remainder)
        rows.append([value / square for value in weighted])
    for later in range(len(rows) - 1, 0, -1):
        for index in range(later):
            share = dot(rows[index], columns[later])
            rows[index] = [a - share * b for a, b in zip(rows[index], rows[later])]
    return rows
