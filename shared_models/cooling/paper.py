"""The method as Macias Avila and Aguilar Diaz published it (2020), for comparison.

The profile is a parabola, the first sample is the surface at the oven's exit, and h is
constant. It reads too warm after a real oven, and far too warm after a delay.
"""

from shared_models.cooling.line import Line
from shared_models.cooling.series import Series

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The paper needs one constant h; a loss that varies is taken at this surface temperature.
_USUAL_SURFACE_C = 75.0
_MAX_TERMS = 150
_PEAK_STEP, _PEAK_STEPS = 0.005, 100


class Paper:
    """T = Ta + Σ (a₁·(Tc - Ta) + a₂·(Ts - Tc))·φ(λr)·exp(-λ²·Fo) (Eqs. 14 to 18), for one line.

    Its clock starts at the first sample.
    """

    def __init__(self, line: Line) -> None:
        shape, surface_c = line.geometry, max(_USUAL_SURFACE_C, line.ambient_c + 20.0)
        whole_h = line.loss.flux(surface_c)[0] / (surface_c - line.ambient_c)
        biot = whole_h * line.size_m / 2 / line.properties.conductivity_w_per_m_k
        self._ambient_c = line.ambient_c
        self._fourier_per_s = line.fourier_per_s(line.size_m)
        self._series = Series(shape, biot, _MAX_TERMS)

    def estimate(
        self, ages_s: "Sequence[float]", surface_c: "Sequence[float]"
    ) -> tuple[float, float, float]:
        """The core and the surface at the first sample, and the core's peak.

        The core is the slope of y on x (Eqs. 20 to 23).
        """
        points = self.points(ages_s, surface_c)
        core_c = sum([x * y for x, y in points]) / sum([x * x for x, _ in points])
        return core_c, surface_c[0], self._peak_c(core_c, surface_c[0])

    def points(
        self, ages_s: "Sequence[float]", surface_c: "Sequence[float]"
    ) -> list[tuple[float, float]]:
        """x and y of Eqs. 22 and 21, for each sample after the first."""
        start_c, ambient_c = surface_c[0], self._ambient_c
        points = []
        for age_s, reading_c in zip(ages_s, surface_c):
            fourier = (age_s - ages_s[0]) * self._fourier_per_s
            if fourier > 0:  # At the start x and y are both zero.
                uniform, parabolic = self._series.sums(fourier, at_surface=True)
                y = reading_c - ambient_c - parabolic * start_c + uniform * ambient_c
                points.append((uniform - parabolic, y))
        return points

    def _peak_c(self, core_c: float, surface_c: float) -> float:
        """The warmest that the core gets (Eq. 18)."""
        peak_c, ambient_c = core_c, self._ambient_c
        for step in range(1, _PEAK_STEPS + 1):
            uniform, parabolic = self._series.sums(step * _PEAK_STEP, at_surface=False)
            later_c = ambient_c + uniform * (core_c - ambient_c) + parabolic * (surface_c - core_c)
            peak_c = max(peak_c, later_c)
        return peak_c
