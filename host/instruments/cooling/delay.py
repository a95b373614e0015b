"""A curve whose delay after the oven nobody stated. Taken as nil, a delay reads as a warm core."""

from host.reading.numbers import Floats
from shared_models.cooling import Estimator, Result
from shared_models.verdict import PASS

_DELAYS_S = (2.0, 4.0, 8.0, 15.0, 30.0, 60.0)
_RULED_OUT = 9.0  # In χ²: three standard deviations.


def estimate_from_exit(estimator: Estimator, ages_s: Floats, surface_c: Floats) -> Result:
    """The result for no delay. It passes only if it would with any delay that fits as well."""
    readings_c = surface_c.tolist()
    result = estimator.estimate(ages_s.tolist(), readings_c)
    if result.verdict != PASS:
        return result
    for delay_s in _DELAYS_S:
        rival = estimator.estimate((ages_s + delay_s).tolist(), readings_c)
        if rival.verdict != PASS and rival.core_c is not None and _fits_as_well(rival, result):
            doubt = (
                f"The curve fits as well if it starts {delay_s:g} s after the oven, and the core "
                f"is then {rival.core_c:.1f} °C; give --lag, even if it is 0."
            )
            return estimator.estimate(ages_s.tolist(), readings_c, doubts=[doubt])
    return result


def _fits_as_well(rival: Result, result: Result) -> bool:
    rival_k, own_k = rival.residual_k or 0.0, result.residual_k or 0.0
    return result.samples * (rival_k**2 - own_k**2) <= _RULED_OUT * own_k**2
