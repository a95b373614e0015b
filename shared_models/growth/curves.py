"""Growth as a function of the dose D = ∫ μ(T) dt.

In both models, temperature only scales time. So the count depends on the dose alone, and no
equation has to be stepped: there is neither a step's error nor a 1 - 1e-6 to lose in rounding.
"""

import math

LN_10 = 2.302585092994046  # As a plain number, it costs a Pico no page to read.

NO_LAG = "no-lag"
BARANYI = "baranyi"
FUJIKAWA = "fujikawa"
MODELS = (NO_LAG, BARANYI, FUJIKAWA)

_EPSILON = 1e-6  # Fujikawa's 1 - Nmin/N0.


class GrowthCurve:
    """`lag` is h0 = μ·λ, `room_log` is log10(Nmax/N0), and `m` shapes Fujikawa's ceiling.

    Baranyi and Roberts (1994):    dN/dD = N·(1 - N/Nmax)·Q/(1 + Q), with dQ/dD = Q
    Fujikawa and Morozumi (2005):  dN/dD = N·(1 - (N/Nmax)^m)·(1 - (Nmin/N)^n)

    With n = 1 for Baranyi, and q = Q0 or n·ε, both come to

        A = ln((1 + q·e^(nD)) / (1 + q)) / n
        ln(N/N0) = A - ln(1 + (e^(mA) - 1)·(N0/Nmax)^m) / m

    That is exact for Baranyi. For Fujikawa it leaves out the ceiling's pull on the lag, which
    is of the order (N0/Nmax)^m and errs toward growth.

    >>> round(GrowthCurve(NO_LAG, 0.0, 9.0).log_growth(2 * LN_10), 3)
    2.0
    """

    def __init__(self, model: str, lag: float, room_log: float, m: float = 1.0) -> None:
        self._room = room_log * LN_10
        self._lag = 0.0 if model == NO_LAG else lag
        self._n = fujikawa_n(lag) if model == FUJIKAWA and lag else 1.0
        self._m = m if model == FUJIKAWA else 1.0

    def log_growth(self, dose: float) -> float:
        """log10(N/N0)."""
        n, m = self._n, self._m
        free = _log_mix(n * dose, n * self._lag) / n
        return max(free - _log_mix(m * free, m * self._room) / m, 0.0) / LN_10


def fujikawa_lag(n: float) -> float:
    """h0 = ln(1/(n·ε)) / n.

    >>> round(fujikawa_lag(3.0), 2)
    4.24
    """
    return -math.log(n * _EPSILON) / n


def fujikawa_n(lag: float) -> float:
    """The n that gives this h0."""
    n = 1.0
    for _ in range(12):  # Each round gains a digit.
        n *= fujikawa_lag(n) / lag
    return n


def _log_mix(x: float, delay: float) -> float:
    """ln(1 + (e^x - 1)·e^-delay), without overflow."""
    if x <= delay:
        return math.log(1 + (math.exp(x - delay) - math.exp(-delay)))
    return x - delay + math.log(1 + math.exp(delay - x) - math.exp(-x))
