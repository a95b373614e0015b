"""The method as Macias Avila and Aguilar Diaz published it (2020), for comparison.

The profile is a parabola, the first sample is the surface at the oven's exit, and h is
constant. It reads too warm after a real oven, and far too warm after a delay.
"""

import math
from array import array

from shared_models.numerics.shapes import Shape

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_MAX_TERMS = 150
# The series is cut where a term has decayed by exp(-this), so early times take more terms.
_DECAYED = 16.0
_PEAK_STEP, _PEAK_STEPS = 0.005, 100


class PaperSeries:
    """T = Ta + Σ (a₁·(Tc - Ta) + a₂·(Ts - Tc))·φ(λr)·exp(-λ²·Fo) (Eqs. 14 to 18)."""

    def __init__(self, shape: Shape, biot: float, ambient_c: float) -> None:
        self._ambient_c = ambient_c
        roots = shape.eigenvalues(biot, _MAX_TERMS)
        self._terms = (
            array("d", (root * root for root in roots)),
            array("d", (shape.amplitudes(root)[0] for root in roots)),
            array("d", (shape.amplitudes(root)[1] for root in roots)),
            array("d", (shape.mode(root)[0] for root in roots)),
        )

    def core_c(self, fouriers: "Sequence[float]", surface_c: "Sequence[float]") -> float:
        """The core at the first sample: the slope of y on x (Eqs. 20 to 23)."""
        start_c, ambient_c = surface_c[0], self._ambient_c
        xy = xx = 0.0
        for fourier, reading_c in zip(fouriers, surface_c):
            if fourier > 0:  # At the start x and y are both zero.
                uniform, parabolic = self._sums(fourier, at_surface=True)
                x = uniform - parabolic
                y = reading_c - ambient_c - parabolic * start_c + uniform * ambient_c
                xy, xx = xy + x * y, xx + x * x
        return xy / xx

    def peak_c(self, core_c: float, surface_c: float) -> float:
        """The warmest that the core gets (Eq. 18)."""
        peak_c, ambient_c = core_c, self._ambient_c
        for step in range(1, _PEAK_STEPS + 1):
            uniform, parabolic = self._sums(step * _PEAK_STEP, at_surface=False)
            later_c = ambient_c + uniform * (core_c - ambient_c) + parabolic * (surface_c - core_c)
            peak_c = max(peak_c, later_c)
        return peak_c

    def _sums(self, fourier: float, *, at_surface: bool) -> tuple[float, float]:
        first = second = 0.0
        for rate, uniform, parabolic, surface in zip(*self._terms):
            if rate * fourier > _DECAYED:
                break
            weight = math.exp(-rate * fourier) * (surface if at_surface else 1.0)
            first += uniform * weight
            second += parabolic * weight
        return first, second
