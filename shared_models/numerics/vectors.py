"""Operations on plain sequences of floats."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

try:
    from operator import mul as _multiply
except ImportError:  # MicroPython

    def _multiply(a: float, b: float) -> float:  # type: ignore[misc]
        return a * b


def dot(a: "Iterable[float]", b: "Iterable[float]") -> float:
    """Σ aᵢ·bᵢ over the shorter of the two."""
    total: float = sum(map(_multiply, a, b))
    return total


def count_below(rising: "Sequence[float]", value: float) -> int:
    """How many of the rising numbers are less than `value`.

    >>> count_below([1.0, 2.0, 3.0], 2.0)
    1
    """
    low, high = 0, len(rising)
    while low < high:
        middle = (low + high) >> 1
        if rising[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low
