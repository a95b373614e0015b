"""Finding where a function of a whole number is least."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


def find_minimum(function: "Callable[[int], float]", low: int, high: int, stride: int) -> int:
    """The lowest point from `low` to `high`.

    A scan at every `stride` picks the lowest of the minima, and ever shorter steps refine it.

    >>> find_minimum(lambda n: (n * n - 2000) ** 2, 0, 100, 16)
    45
    """
    least, best = min([(function(place), place) for place in range(low, high + 1, stride)])
    while stride > 1:
        stride = (stride + 1) // 2
        for place in (best - stride, best + stride):
            if low <= place <= high and (value := function(place)) < least:
                least, best = value, place
                break
    return best
