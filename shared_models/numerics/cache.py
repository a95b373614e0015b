"""Keeping work that many records have in common, where there is room for it.

Arguments are first rounded to a grid, so that records meet at the same points. No result depends
on what was kept: MicroPython keeps nothing, and gives the same answers.
"""

import math
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    Value = TypeVar("Value")


class Cache:
    """Holds the `most` values that were used last. They are shared, so they must not be mutable.

    It calls nothing itself, since each nested call costs a Pico's stack.

    >>> cache = Cache(2)
    >>> [cache.get(key) or cache.keep(key, at + 1) for at, key in enumerate("abacab")]
    [1, 2, 1, 4, 1, 6]
    """

    def __init__(self, most: int) -> None:
        self._most = 0 if sys.implementation.name == "micropython" else most
        self._values: dict[object, Any] = {}

    def get(self, key: object) -> "Any":
        value = self._values.pop(key, None)
        return value and self._values.setdefault(key, value)  # It is now the newest.

    def keep(self, key: object, value: "Value") -> "Value":
        if self._most:
            self._values[key] = value
            for old in list(self._values)[: -self._most]:
                self._values.pop(old, None)
        return value


def nearest_power(value: float, ratio: float) -> float:
    """The whole power of `ratio` that is nearest to a positive value.

    >>> nearest_power(900.0, 10.0)
    1000.0
    """
    return math.pow(ratio, round(math.log(value) / math.log(ratio)))
