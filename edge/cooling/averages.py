"""What the station needs of `statistics`, whose imports would take a megabyte of its memory."""

from collections.abc import Iterable, Sequence
from math import fsum


def fmean(values: Iterable[float]) -> float:
    listed = list(values)
    return fsum(listed) / len(listed)


def median_low(values: Iterable[float]) -> float:
    """
    >>> median_low([4, 1, 2, 9])
    2
    """
    rising = sorted(values)
    return rising[(len(rising) - 1) // 2]


def median(values: Iterable[float]) -> float:
    """
    >>> median([4, 1, 2, 9]), median([4, 1, 2])
    (3.0, 2.0)
    """
    rising = sorted(values)
    return (rising[(len(rising) - 1) // 2] + rising[len(rising) // 2]) / 2


def linear_regression(x: Sequence[float], y: Sequence[float]) -> tuple[float, float]:
    """Slope and intercept, by least squares. Not all of `x` may be equal.

    >>> linear_regression([0, 1, 2], [1, 3, 5])
    (2.0, 1.0)
    """
    mean_x, mean_y = fmean(x), fmean(y)
    moment = fsum((a - mean_x) * (b - mean_y) for a, b in zip(x, y, strict=True))
    slope = moment / fsum((a - mean_x) ** 2 for a in x)
    return slope, mean_y - slope * mean_x
