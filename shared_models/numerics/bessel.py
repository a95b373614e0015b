"""Bessel functions of the first kind, orders 0 and 1."""

import math

_NODES = 14
_SINES = [math.sin((node + 0.5) * math.pi / (2 * _NODES)) for node in range(_NODES)]
_LARGE = 24.0


def j0_j1(x: float) -> tuple[float, float]:
    """J₀(x) and J₁(x) for x ≥ 0, to about 1e-13.

    Below 24, the midpoint rule on Bessel's integrals (Abramowitz and Stegun 9.1.21). Unlike
    the power series it cancels nothing, so it holds in single precision too.

    >>> [round(value, 10) for value in j0_j1(1.0)]  # Abramowitz and Stegun, Table 9.1
    [0.7651976866, 0.4400505857]
    """
    if x >= _LARGE:
        return _hankel(0, x), _hankel(1, x)
    j0 = j1 = 0.0
    for sine in _SINES:
        j0 += math.cos(x * sine)
        j1 += sine * math.sin(x * sine)
    return j0 / _NODES, j1 / _NODES


def _hankel(order: int, x: float) -> float:
    """The expansion for large arguments (Abramowitz and Stegun 9.2.5)."""
    phase = x - (2 * order + 1) * math.pi / 4
    cosine, sine = math.cos(phase), math.sin(phase)
    total, term, k = 0.0, 1.0, 0
    while abs(term) > 1e-15:
        total += term * cosine
        k += 1
        term *= (4 * order * order - (2 * k - 1) ** 2) / (8 * k * x)
        cosine, sine = -sine, cosine
    return math.sqrt(2 / (math.pi * x)) * total
