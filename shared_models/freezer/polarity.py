"""Reversed leads, which mirror a pack about the block's temperature.

No record can show them: a pack at -5 °C on reversed leads is one at -25 °C, if the block is at
-15 °C. So a pack that reads colder than the block passes only if its mirror image would too.
"""

from shared_models.freezer.fit import STEP, SignalFit
from shared_models.freezer.pack import Pack
from shared_models.freezer.uncertainty import Budget
from shared_models.freezer.warmest_point import WarmestPoint

_COLDEST_AIR_C = -60.0
_AIR_U95_K = 1.0
SWAP = "check that the leads are not reversed"


def reversal(
    pack: Pack, fit: SignalFit, budget: Budget, reference_c: float, inside: WarmestPoint
) -> str | None:
    """Why the leads are in doubt, if they are."""
    surface_c, mirror_c = reference_c - fit.step_k, reference_c + fit.step_k
    u95_k, limit_c = budget.u95[STEP], pack.limit.temperature_c
    reads = f"The surface comes out at {surface_c:.0f} °C"
    if surface_c + u95_k < (_COLDEST_AIR_C if pack.air_c is None else pack.air_c) - _AIR_U95_K:
        return f"{reads}, colder than the freezer; {SWAP}."
    if pack.leads_checked:
        return None
    if surface_c > 0 and mirror_c < pack.food.freezing_c:
        return f"{reads}; if the pack is frozen, {SWAP}."
    if inside.warmest_c[0] > limit_c:  # It fails as it is.
        return None
    if pack.air_c is None and reference_c <= limit_c and fit.step_k > u95_k:
        return f"{reads}, colder than the block; {SWAP}, then give the freezer's air temperature."
    # A slope mirrors too, so a pack that reads as warmer outside may have a warm core.
    if fit.step_k < 0 and not inside.thawing and (fit.slope >= 0 or pack.size_m is None):
        return None
    low_c, high_c = WarmestPoint(pack, fit, budget, reference_c, -1).warmest_c
    if high_c + (high_c - low_c) / 2 < limit_c:  # With room to spare: a handheld looks many times.
        return None
    return (
        f"{reads}, but on reversed leads it would be {mirror_c:.0f} °C and might not pass. Keep "
        "the block in the freezer, or check the leads and set them as checked."
    )
