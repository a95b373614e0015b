"""One modelled item, as a window sees it."""

import math

from shared_models.cooling.curve import Window
from shared_models.cooling.forward_model import Cooling
from shared_models.cooling.line import Line
from shared_models.cooling.response import FluxResponse, Stencil
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import floats

# Derivatives are taken over these changes: large enough to survive single precision.
_LEVEL_CHANGE_K, _RATE_CHANGE_K = -0.1, 0.4


class ItemModel:
    """An item of `size_m` that left the oven with `Oven.profile(level_c, rate_k)`.

    `surface_c` is its surface at each of the window's ages.
    """

    def __init__(
        self, line: Line, window: Window, size_m: float, level_c: float, rate_k: float
    ) -> None:
        self.line = line
        self.window = window
        self.level_c, self.rate_k = level_c, rate_k
        self.resistance_m2_k_per_w = size_m / 2 / line.properties.conductivity_w_per_m_k
        self.fourier_per_s = line.fourier_per_s(size_m)
        self._scale = math.sqrt(self.fourier_per_s)
        self.stencil = Stencil(floats(root * self._scale for root in window.root_ages))
        self.profile = line.oven.profile(level_c, rate_k)
        self.cooling = Cooling(
            line.geometry.table(FluxResponse),
            line.loss,
            self.resistance_m2_k_per_w,
            self.profile,
            1 / self.fourier_per_s,
        )
        self.cooling.advance(self.stencil.nodes)
        self.surface_c = floats(self.stencil.read(self.cooling.surface_c))

    def slopes(self) -> list[float]:
        """How `surface_c` changes with √age."""
        return [slope * self._scale for slope in self.stencil.slopes(self.cooling.surface_c)]

    def gain(self) -> list[float]:
        """How the estimated core moves for each kelvin of error at each of the window's ages."""
        oven = self.line.oven
        nearby = (
            oven.profile(self.level_c + _LEVEL_CHANGE_K, self.rate_k),
            oven.profile(self.level_c, self.rate_k + _RATE_CHANGE_K),
        )
        columns = [self.stencil.read(self.cooling.surface_change(profile)) for profile in nearby]
        by_level, by_rate = (profile.core_c - self.profile.core_c for profile in nearby)
        return [by_level * a + by_rate * b for a, b in zip(*gains(columns, self.window.weights))]
