"""Whether the packaging is too thick to see through.

Behind thick packaging the heat flow is steady and says nothing of the pack's temperature. Such a
record can also fit a bare surface near the block's temperature with a slope beneath it, above all
when the moment of contact is a little off. So the best fit's contact is not enough to go by.
"""

import math

from shared_models.freezer.fit import Fit
from shared_models.numerics.minimum import find_minimum
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import dot

THICKEST_M2K_PER_W = 1e-2
_CARTONS_M2K_PER_W = (THICKEST_M2K_PER_W, 0.04, 1.0)  # The thinnest, a middling one, the thickest.
_LATEST_S = 1.5  # How far the moment of contact may be off.
# As shares of the peak: any carton is within the first of a middling one, and the model may miss
# a real one by the second.
_FAR, _NEAR = 0.03, 0.003
_ADVICE = "Press on a bare or film-wrapped spot, with no air beneath."


def too_thick(contact: float, contact_u95: float) -> str | None:
    if contact + contact_u95 <= THICKEST_M2K_PER_W:
        return None
    return (
        f"The packaging is too thick to tell, or there is no contact: {contact:.2g} ± "
        f"{contact_u95:.1g} m²K/W, where {THICKEST_M2K_PER_W} is the most. {_ADVICE}"
    )


def may_be_too_thick(fit: Fit) -> str | None:
    """Whether some carton explains the record about as well as the fit does."""
    curve = fit.curve
    thinnest, middling, thickest = map(math.log, _CARTONS_M2K_PER_W)
    if _carton_miss_v(fit, middling) > _FAR * curve.peak_v + curve.noise_v:
        return None
    best = find_minimum(lambda place: _carton_miss_v(fit, place), thinnest, thickest, 0.05, 4)
    if _carton_miss_v(fit, best) > max(1.5 * curve.rms_v(fit.residuals_v), _NEAR * curve.peak_v):
        return None
    return (
        "The packaging is too thick to tell, or there is no contact: the heat flow is too steady. "
        f"{_ADVICE} If you did, change the block's temperature by 3 K."
    )


def _carton_miss_v(fit: Fit, log_contact: float) -> float:
    """What a uniform pack behind that contact leaves, at its best temperature and start."""
    curve, per_step = fit.curve, fit.response.columns(math.exp(log_contact))[0]
    rates, bends = zip(*[curve.parabola(per_step, at) for at in range(len(per_step))])
    step_k, moved = (dot(row, curve.levels_v) for row in gains((per_step, rates), curve.counts))
    early_s = min(max(moved / step_k, -_LATEST_S), _LATEST_S)
    shifted = [a + early_s * (b + early_s * c) for a, b, c in zip(per_step, rates, bends)]
    step_k = dot(gains((shifted,), curve.counts)[0], curve.levels_v)
    return curve.rms_v([level - step_k * a for level, a in zip(curve.levels_v, shifted)])
