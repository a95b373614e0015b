"""Operations on plain sequences of floats."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

__all__ = ["are_finite", "count_below", "distance", "dot", "floats", "frozen"]

try:
    from bisect import bisect_left as count_below
    from math import dist as distance
    from operator import mul as _multiply

    floats = list
    frozen = tuple  # type: ignore[type-arg]
except ImportError:  # MicroPython has none of these compiled helpers.
    from array import array

    def floats(values: "Iterable[float]" = ()) -> "array[float]":  # type: ignore[no-redef]
        """For floats that are kept. Lists are quicker, but take five times the heap."""
        return array("d", values)

    def frozen(values: "Iterable[float]") -> "array[float]":  # type: ignore[no-redef]
        """For floats that a cache hands out. Elsewhere they are a tuple, which cannot change."""
        return array("d", values)

    def count_below(rising: "Sequence[float]", value: float) -> int:  # type: ignore[no-redef]
        """How many of the rising numbers are less than `value`."""
        low, high = 0, len(rising)
        while low < high:
            middle = (low + high) >> 1
            if rising[middle] < value:
                low = middle + 1
            else:
                high = middle
        return low

    def distance(a: "Iterable[float]", b: "Iterable[float]") -> float:  # type: ignore[misc]
        """√Σ (aᵢ - bᵢ)²."""
        return math.sqrt(sum((x - y) ** 2 for x, y in zip(a, b)))

    def _multiply(a: float, b: float) -> float:  # type: ignore[misc]
        return a * b


def dot(a: "Iterable[float]", b: "Iterable[float]") -> float:
    """Σ aᵢ·bᵢ over the shorter of the two."""
    total: float = sum(map(_multiply, a, b))
    return total


def are_finite(*series: "Iterable[float]") -> bool:
    """Whether every value is a finite number. A missing one, such as None, is not.

    >>> are_finite([1.0], [2.0]), are_finite([1.0, None]), are_finite([float("inf")])
    (True, False, False)
    """
    try:
        return math.isfinite(sum(map(sum, series)))
    except (TypeError, OverflowError):
        return False
