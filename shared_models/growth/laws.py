"""How the growth rate depends on temperature. Each law holds between t_min and t_max only."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Law = Callable[[float], float]


def square_root(b: float, t_min: float) -> "Law":
    """√μ = b·(T - Tmin), below the optimum (Ratkowsky et al. 1982)."""
    return lambda t: (b * (t - t_min)) ** 2


def ratkowsky(b: float, c: float, t_min: float, t_max: float) -> "Law":
    """μ = b²·(T - Tmin)²·(1 - e^(c·(T - Tmax))), in the form of Zwietering et al. (1991)."""
    return lambda t: (b * (t - t_min)) ** 2 * (1 - math.exp(c * (t - t_max)))


def cardinal(rate_opt: float, t_min: float, t_opt: float, t_max: float) -> "Law":
    """The cardinal model with inflection (Rosso et al. 1993), for Topt > (Tmin + Tmax)/2.

    >>> round(cardinal(2.3, 4.9, 41.3, 47.5)(41.3), 6)
    2.3
    """
    rise, fall = t_opt - t_min, t_opt - t_max

    def law(t: float) -> float:
        below = rise * (rise * (t - t_opt) - fall * (t_opt + t_min - 2 * t))
        return rate_opt * (t - t_max) * (t - t_min) ** 2 / below

    return law
