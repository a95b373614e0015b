"""The inverse problem: the oven profile whose cooling best matches a measured surface."""

import math

from shared_models.cooling.body import Cooling
from shared_models.cooling.curve import Curve
from shared_models.cooling.line import Line
from shared_models.cooling.response import ROOT_FOURIERS, Stencil, response_of
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import count_below, dot

_MAX_STEPS = 12
# The model is so nearly linear that a step this small leaves an error of about 0.01 K.
_SETTLED_K = 0.05
_RENEW_K = 1.0
# Derivatives are taken over these changes: large enough to survive single precision.
_LEVEL_STEP_K, _RATE_STEP_K = -0.1, 0.4


class UnsettledError(ArithmeticError):
    """The fit did not converge."""


class Fit:
    """A least-squares fit of one item, by Gauss-Newton on the oven profile's two unknowns.

    At each of the curve's bins: `fitted_c`; `slopes`, its change with √age; and `gain`, the
    change in the estimated core for each kelvin of error in that bin.
    """

    def __init__(self, line: Line, size_m: float, curve: Curve) -> None:
        radius_m = size_m / 2
        self.curve = curve
        self.resistance_m2_k_per_w = radius_m / line.properties.conductivity_w_per_m_k
        self.fourier_per_s = line.properties.diffusivity_m2_per_s / (radius_m * radius_m)
        scale = math.sqrt(self.fourier_per_s)
        self._line = line
        self._root_fouriers = [root * scale for root in curve.mean_root_ages]
        self.stencil = Stencil(self._root_fouriers)
        self._means_c = [mean_c - line.surface_offset_k for mean_c in curve.means_c]
        self.level_c, self.rate_k = self._first_guess()
        self._settle()
        self.slopes = [slope * scale for slope in self._slopes()]

    def _first_guess(self) -> tuple[float, float]:
        """A typical profile under a surface that has fallen as a thick body's would."""
        first_c = self._means_c[0]
        loss_k = self._line.loss.flux(first_c)[0] * self.resistance_m2_k_per_w
        surface_c = first_c + 1.7 * loss_k * self._root_fouriers[0]
        oven_c = self._line.oven.oven_c
        rise_k = 10.0 if oven_c is None else min(max(0.6 * (oven_c - surface_c), 1.0), 20.0)
        return surface_c - rise_k, 1.8 * self._line.geometry.dimensions * rise_k

    def _settle(self) -> None:
        line, response = self._line, response_of(self._line.geometry)
        moved_k = _RENEW_K
        for _ in range(_MAX_STEPS):
            profile = line.oven.profile(self.level_c, self.rate_k)
            self.cooling = Cooling(response, line.loss, self.resistance_m2_k_per_w, profile)
            self.cooling.advance(self.stencil.nodes)
            fitted_c = self.stencil.read(self.cooling.surface_c)
            self.residuals_k = [mean - fitted for mean, fitted in zip(self._means_c, fitted_c)]
            if moved_k >= _RENEW_K:
                self._linearise()
            level_k = dot(self._to_level, self.residuals_k) * _LEVEL_STEP_K
            rate_k = dot(self._to_rate, self.residuals_k) * _RATE_STEP_K
            moved_k = abs(level_k) + abs(rate_k) / 4
            if moved_k < _SETTLED_K:
                self.fitted_c = fitted_c
                return
            self.level_c += level_k
            self.rate_k += rate_k
        raise UnsettledError

    def _linearise(self) -> None:
        oven, cooling = self._line.oven, self.cooling
        nearby = (
            oven.profile(self.level_c + _LEVEL_STEP_K, self.rate_k),
            oven.profile(self.level_c, self.rate_k + _RATE_STEP_K),
        )
        columns = [self.stencil.read(cooling.surface_change(profile)) for profile in nearby]
        self._to_level, self._to_rate = gains(columns, self.curve.counts)
        by_level, by_rate = (profile.core_c - cooling.profile.core_c for profile in nearby)
        self.gain = [by_level * a + by_rate * b for a, b in zip(self._to_level, self._to_rate)]

    def _slopes(self) -> list[float]:
        surface_c, last = self.cooling.surface_c, self.stencil.nodes - 1
        slopes = []
        for root in self._root_fouriers:
            node = min(max(count_below(ROOT_FOURIERS, root), 1), last)
            fall_k = surface_c[node] - surface_c[node - 1]
            slopes.append(fall_k / (ROOT_FOURIERS[node] - ROOT_FOURIERS[node - 1]))
        return slopes
