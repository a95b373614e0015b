"""Work that many records have in common is done once, where there is room to keep it.

A `remembered(most)` function is pure, and its arguments lie on a grid, so that records meet at the
same points. No result depends on what was kept: MicroPython keeps nothing, and answers the same.
"""

import math

__all__ = ["nearest_power", "remembered"]

try:
    from functools import lru_cache as remembered
except ImportError:  # MicroPython

    def remembered(most: int) -> object:  # type: ignore[no-redef]
        return lambda function: function


def nearest_power(value: float, ratio: float) -> float:
    """The whole power of `ratio` that is nearest to a positive value.

    >>> nearest_power(900.0, 10.0)
    1000.0
    """
    return math.pow(ratio, round(math.log(value) / math.log(ratio)))
