"""The type K thermocouple's reference function (NIST Monograph 175, ITS-90)."""

import math

RANGE_C = (-200.0, 1372.0)

# fmt: off
_BELOW_ZERO = (
    0.0, 3.9450128025e-2, 2.3622373598e-5, -3.2858906784e-7, -4.9904828777e-9, -6.7509059173e-11,
    -5.7410327428e-13, -3.1088872894e-15, -1.0451609365e-17, -1.9889266878e-20, -1.6322697486e-23,
)
_ABOVE_ZERO = (
    -1.7600413686e-2, 3.8921204975e-2, 1.8558770032e-5, -9.9457592874e-8, 3.1840945719e-10,
    -5.6072844889e-13, 5.6075059059e-16, -3.2020720003e-19, 9.7151147152e-23, -1.2104721275e-26,
)
# fmt: on
_BUMP_MV, _BUMP_PER_K2, _BUMP_C = 0.1185976, -1.183432e-4, 126.9686
_ROUGH_MV_PER_K = 0.04
_NEWTON_STEPS = 5


def emf_mv(junction_c: float) -> float:
    """E = Σ cᵢ tⁱ, plus a₀ exp(a₁ (t − a₂)²) above 0 °C; against 0 °C, for −270 to 1372 °C.

    >>> round(emf_mv(100.0), 3)
    4.096
    """
    total_mv = 0.0
    for coefficient in reversed(_BELOW_ZERO if junction_c < 0 else _ABOVE_ZERO):
        total_mv = total_mv * junction_c + coefficient
    if junction_c < 0:
        return total_mv
    return total_mv + _BUMP_MV * math.exp(_BUMP_PER_K2 * (junction_c - _BUMP_C) ** 2)


def temperature_c(voltage_mv: float) -> float:
    """The inverse of `emf_mv`, or NaN outside `RANGE_C`.

    Newton's method is used because NIST's inverse polynomials are up to 0.06 K off.
    """
    if not emf_mv(RANGE_C[0]) <= voltage_mv <= emf_mv(RANGE_C[1]):
        return float("nan")
    junction_c = voltage_mv / _ROUGH_MV_PER_K
    for _ in range(_NEWTON_STEPS):
        slope_mv_per_k = emf_mv(junction_c + 0.5) - emf_mv(junction_c - 0.5)
        junction_c += (voltage_mv - emf_mv(junction_c)) / slope_mv_per_k
    return junction_c
