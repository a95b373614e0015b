"""Whether the packaging is too thick to see through, or the record cannot tell how thick it is."""

from shared_models.freezer.alternative_fits import AlternativeFits
from shared_models.freezer.settings import THICKEST_M2K_PER_W
from shared_models.freezer.warmest_point import WarmestPoint

_ADVICE = "Press on a bare or film-wrapped spot, with no air beneath."
_OR_ELSE = "If you did, change the block's temperature by 3 K."
_TOO_STEADY = (
    "The packaging is too thick to tell, or there is no contact: the heat flow is too steady. "
    f"{_ADVICE} {_OR_ELSE}"
)


def too_thick(contact: float, contact_u95: float) -> str | None:
    if contact + contact_u95 <= THICKEST_M2K_PER_W:
        return None
    return (
        f"The packaging is too thick to tell, or there is no contact: {contact:.2g} ± "
        f"{contact_u95:.1g} m²K/W, where {THICKEST_M2K_PER_W} is the most. {_ADVICE}"
    )


def may_be_too_thick(alternatives: AlternativeFits, misfit: str | None) -> str | None:
    """Why the fit gives no figures: a carton or the `misfit`, whichever is the likelier."""
    if misfit:
        return _TOO_STEADY if alternatives.behind_carton and alternatives.carton_fits else misfit
    return _TOO_STEADY if alternatives.carton_ties else None


def doubt(alternatives: AlternativeFits, inside: WarmestPoint, limit_c: float) -> str | None:
    """Why the figures give no verdict: it may be a carton, or another fit would not pass."""
    if alternatives.behind_carton:
        return _TOO_STEADY
    if inside.warmest_c[1] > limit_c:
        return None
    if all(inside.warmest_of(*each) <= limit_c for each in alternatives.within_range):
        return None
    return f"A warmer pack in other packaging would give this record too. {_ADVICE} {_OR_ELSE}"
