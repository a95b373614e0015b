"""The intervals of a pack's core and warmest point, and whether the leads may be reversed."""

import math

from shared_models.freezer.core import Interior
from shared_models.freezer.fit import SLOPE, STEP, SignalFit
from shared_models.freezer.pack import Pack
from shared_models.freezer.uncertainty import Budget

# The signal tells nothing of what lies behind a front, and the last water freezes a little colder.
_FRONT_U95_K = 1.0
_COLDEST_AIR_C = -60.0
_AIR_U95_K = 1.0
SWAP = "check that the leads are not reversed"


class WarmestPoint:
    """Intervals (low, high) of the `core_c` and the `warmest_c` point.

    Without a size there is no core, and the warmest point has an upper end only if the pack is
    clearly thawing. A `sign` of -1 gives the pack that the record would show on reversed leads.
    """

    def __init__(
        self, pack: Pack, fit: SignalFit, budget: Budget, reference_c: float, sign: int = 1
    ) -> None:
        surface_c = reference_c - sign * (fit.step_k - budget.bias[STEP])
        slope = sign * (fit.slope - budget.bias[SLOPE])
        self.core_c: tuple[float, float] | None = None
        self.front_depth_m: float | None = None
        self._pack, self._fit, self._budget, self._reference_c = pack, fit, budget, reference_c
        self._core_parts: dict[str, float] = {}
        self._drift = fit.shift(fit.per_drift)[:2]
        surface_u95_k = budget.half_widths[STEP]
        low_c, high_c = surface_c - surface_u95_k, surface_c + surface_u95_k
        self.thawing = slope + budget.half_widths[SLOPE] < 0
        if pack.size_m and surface_c < pack.food.freezing_c - _FRONT_U95_K:
            interior = Interior(pack, pack.size_m / 2, surface_c, fit.diffusivity, self._drift)
            self.core_c = self._core(interior, slope)
            if self.thawing:
                self.core_c = (min(self.core_c[0], low_c), high_c)
            else:
                self.core_c = (self.core_c[0], max(self.core_c[1], high_c))
                low_c, high_c = max(low_c, self.core_c[0]), self.core_c[1]
        elif not self.thawing:
            high_c = float("inf")
        self.warmest_c = (low_c, high_c)

    def widest(self) -> str:
        """The largest cause of the interval."""
        parts = self._core_parts or self._budget.parts(1.0, 0.0)
        return max([(square, cause) for cause, square in parts.items()])[1]

    def warmest_of(self, step_k: float, slope: float) -> float:
        """The warmest that this pack could be, had the fit given exactly that step and slope."""
        pack, bias = self._pack, self._budget.bias
        surface_c, slope = self._reference_c - (step_k - bias[STEP]), slope - bias[SLOPE]
        if slope <= 0:
            return surface_c
        if pack.size_m and surface_c < pack.food.freezing_c - _FRONT_U95_K:
            radius_m = pack.size_m / 2
            interior = Interior(pack, radius_m, surface_c, self._fit.diffusivity, self._drift)
            return interior.cores_c(slope, 0.0)[1]
        return float("inf")

    def _core(self, interior: Interior, slope: float) -> tuple[float, float]:
        pack, fit, budget = self._pack, self._fit, self._budget
        # An error in the surface moves the core as an error in the slope does: count it as one.
        self._core_parts = parts = budget.parts(-interior.slope_per_k(), 1.0)
        parts["the pack's size"] = (slope * pack.size_u95) ** 2
        slope_u95 = math.sqrt(sum(parts.values()))
        self.front_depth_m = interior.front_depth_m(fit.slope)
        low_c, high_c = interior.cores_c(slope, slope_u95)
        if high_c >= pack.food.freezing_c:
            return min(low_c, high_c - _FRONT_U95_K), high_c + _FRONT_U95_K
        return low_c, high_c


def reversal(
    pack: Pack, fit: SignalFit, budget: Budget, reference_c: float, inside: WarmestPoint
) -> str | None:
    """Why the leads may be reversed, if so. That mirrors a pack about the block's temperature.

    No record can show it: a pack at -5 °C on reversed leads is one at -25 °C, if the block is at
    -15 °C. So a pack that reads colder than the block passes only if its mirror image would too.
    """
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
