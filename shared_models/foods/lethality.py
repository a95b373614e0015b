"""How many tenfold reductions of a pathogen a temperature history gives."""

import math

from shared_models.errors import InputError, quoted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Reference temperature in °C, D at it in s, z in K.
_RESISTANCE = {
    # No faster than the USDA FSIS tables for meat, chicken and turkey; fat poultry sets it.
    "salmonella": (60.0, 360.0, 6.0),
    # The benchmark of 6 log in 2 min at 70 °C.
    "listeria": (70.0, 20.0, 7.5),
}
ORGANISMS = ("salmonella", "listeria")

_LETHAL_FROM_C = 54.4  # The FSIS tables start here; nothing colder earns credit.
_CEILING_C = 150.0  # Keeps the exponential finite, in single precision too.
_LN_10 = math.log(10)


def log_reduction(
    organism: str, times_s: "Sequence[float]", temperatures_c: "Sequence[float]"
) -> float:
    """∫ 10^((T - Tref)/z) dt / D, exact for a temperature that is linear between the points.

    For moist food only: in dry or very fatty food, pathogens survive far longer.

    >>> round(log_reduction("listeria", [0.0, 120.0], [70.0, 70.0]), 6)
    6.0
    """
    if organism not in _RESISTANCE:
        raise InputError(f"{quoted(organism)} is not one of {', '.join(ORGANISMS)}")
    reference_c, d_s, z_k = _RESISTANCE[organism]
    per_k = _LN_10 / z_k
    equivalent_s = 0.0
    for i in range(1, len(times_s)):
        cool_c, hot_c = temperatures_c[i - 1], temperatures_c[i]
        if cool_c > hot_c:
            cool_c, hot_c = hot_c, cool_c
        if not (hot_c >= _LETHAL_FROM_C and hot_c >= cool_c):  # A NaN earns nothing either.
            continue
        duration_s = times_s[i] - times_s[i - 1]
        if cool_c < _LETHAL_FROM_C:
            duration_s *= (hot_c - _LETHAL_FROM_C) / (hot_c - cool_c)
            cool_c = _LETHAL_FROM_C
        if hot_c > _CEILING_C:
            cool_c, hot_c = min(cool_c, _CEILING_C), _CEILING_C
        span = per_k * (hot_c - cool_c)
        mean_of_peak = -math.expm1(-span) / span if span else 1.0
        equivalent_s += duration_s * math.exp(per_k * (hot_c - reference_c)) * mean_of_peak
    return equivalent_s / d_s
