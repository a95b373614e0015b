"""Reasons to distrust a curve. Each is a sentence for the user, and rules out a pass."""

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.fit import ProfileFit
from shared_models.cooling.line import Line
from shared_models.cooling.reference import Figures
from shared_models.cooling.residuals import Residuals
from shared_models.numerics.vectors import are_finite

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

MIN_SAMPLES = 8
MIN_DURATION_S = 10.0
_COLDEST_C, _HOTTEST_C = -20.0, 250.0
# Water boils, so a moist food's core stays near 100 °C; the paper measured up to 105 °C.
HOTTEST_CORE_C = 106.0
MAX_NOISE_K = 1.5
_STUCK_SAMPLES, _STUCK_S = 5, 2.0
CHECK_UNIT = "check that the readings are in °C, not kelvin or °F."


def unusable(ages_s: "Sequence[float]", surface_c: "Sequence[float]") -> str | None:
    """Why these samples cannot be fitted at all, if so."""
    if len(ages_s) != len(surface_c):
        return f"The record has {len(ages_s)} times but {len(surface_c)} readings."
    if not are_finite(ages_s, surface_c):
        return "The record holds a value that is not a number."
    if len(ages_s) and (ages_s[0] < 0 or sorted(ages_s) != list(ages_s)):
        return "The record's times run backward, or start before the item left the oven."
    duration_s = ages_s[-1] - ages_s[0] if len(ages_s) else 0.0
    if len(ages_s) < MIN_SAMPLES or duration_s < MIN_DURATION_S:
        return (
            f"The record is too short: {len(ages_s)} readings over {duration_s:.1f} s, "
            f"where at least {MIN_SAMPLES} over {MIN_DURATION_S:.0f} s are needed."
        )
    return None


def too_late(last_s: float) -> str:
    return (
        f"Too few readings lie within {last_s:.0f} s of the oven, after which the "
        "surface tells no more of the core; check the size, delay and unit of time."
    )


def misreading(surface_c: "Sequence[float]") -> str | None:
    """Why these cannot be the temperatures of cooked food, if so."""
    low_c, high_c = min(surface_c), max(surface_c)
    if high_c > _HOTTEST_C:
        return f"The surface reads {high_c:.4g} °C, too hot for food; {CHECK_UNIT}"
    if low_c < _COLDEST_C:
        return f"The surface reads {low_c:.4g} °C, too cold for cooked food; check the sensor."
    if low_c == high_c:
        return f"The reading is stuck at {low_c:.1f} °C; check the sensor."
    return None


def is_ordinary(line: Line, fit: ProfileFit, residuals: Residuals, figures: Figures) -> bool:
    """Whether the curve fits to within its noise, and gives a profile that the oven can leave."""
    core_c, surface_c = figures.core_c, figures.surface_c
    return (
        residuals.are_noise
        and residuals.noise_k <= MAX_NOISE_K
        and fit.curve.means_c[-1] < fit.curve.means_c[0]
        and 0 < core_c <= min(surface_c, HOTTEST_CORE_C)
        and surface_c <= (line.oven_c or surface_c)
    )


def still_bins(curve: SurfaceCurve) -> list[int]:
    """The first sample of each long bin that holds one reading throughout."""
    ages_s, surface_c = curve.ages_s, curve.surface_c
    return [
        a
        for a, b in curve.spans
        if surface_c[a] == surface_c[b - 1]
        and b - a >= _STUCK_SAMPLES
        and ages_s[b - 1] - ages_s[a] >= _STUCK_S
        and min(surface_c[a:b]) == max(surface_c[a:b])
    ]
