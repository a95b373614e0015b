"""Readings that jump or stick, told apart from those of a sensor that is only coarse or slow."""

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.screening import still_bins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_MOSTLY_CHANGING, _COARSEST_K = 0.7, 1.0
_STUCK_STEPS = 2.5


def disturbance(curve: SurfaceCurve, jump: tuple[float, float, float] | None) -> str | None:
    """Why the readings are not all those of one item's surface, if so. See `Residuals.jump`."""
    if jump and jump[2] > _resolution_k(curve.surface_c):
        return (
            f"The reading jumps by {jump[0]:.1f} K at {jump[1]:.0f} s after the oven: something "
            "passed in front of the item, or the camera's shutter moved."
        )
    for at in still_bins(curve):
        if _stays_too_long(curve, at):
            stuck_c = curve.surface_c[at]
            return f"The reading is stuck at {stuck_c:.1f} °C for a while; check the sensor."
    return None


def _resolution_k(surface_c: "Sequence[float]") -> float:
    """The usual step of a sensor that often repeats itself, being coarse or slow; else 0."""
    steps_k = sorted([abs(b - a) for a, b in zip(surface_c, surface_c[1:]) if a != b])
    if not steps_k or len(steps_k) > _MOSTLY_CHANGING * len(surface_c):
        return 0.0
    return min(steps_k[len(steps_k) // 2], _COARSEST_K)


def _stays_too_long(curve: SurfaceCurve, at: int) -> bool:
    """Whether that reading lasts while the surface falls by several of the sensor's steps."""
    surface_c, roots = curve.surface_c, curve.root_ages
    first = last = at
    while first and surface_c[first - 1] == surface_c[at]:
        first -= 1
    while last + 1 < len(surface_c) and surface_c[last + 1] == surface_c[at]:
        last += 1
    others_c = list(surface_c[: first + 1]) + list(surface_c[last + 1 :])
    still = roots[last] - roots[first]
    fall_k = abs(curve.means_c[0] - curve.means_c[-1])
    step_k = _resolution_k(others_c)
    return not step_k or fall_k * still > _STUCK_STEPS * step_k * (roots[-1] - roots[0])
