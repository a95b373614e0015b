"""One modelled item: its surface as a window sees it, and what its core does after the oven."""

import math

from shared_models.cooling.curve import Window
from shared_models.cooling.forward_model import Cooling
from shared_models.cooling.line import Line
from shared_models.cooling.response import FOURIERS, FluxResponse, Stencil
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import count_below, floats

# Derivatives are taken over these changes: large enough to survive single precision.
_LEVEL_CHANGE_K, _RATE_CHANGE_K = -0.1, 0.4
# The earlier nodes lie so close to the exit that the core moves in a straight line.
_FIRST_NODE = 6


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


class CarryOver:
    """The core's history until it has peaked and `until_s` has passed, or the model ends."""

    def __init__(self, model: ItemModel, until_s: float) -> None:
        self.ages_s = [0.0]
        self.core_c = [model.profile.core_c]
        for node in range(_FIRST_NODE, len(FOURIERS)):
            self.ages_s.append(FOURIERS[node] / model.fourier_per_s)
            self.core_c.append(model.cooling.core_c(node))
            if self.core_c[-1] < self.core_c[-2] and self.ages_s[-1] >= until_s:
                break

    def rise(self) -> tuple[list[float], list[float]]:
        """Ages and temperatures up to the peak, found on a parabola through the warmest points."""
        warmest_c = max(self.core_c)
        top = self.core_c.index(warmest_c)
        if not 0 < top < len(self.core_c) - 1:
            return self.ages_s[: top + 1], self.core_c[: top + 1]
        before_s, after_s = (self.ages_s[top + side] - self.ages_s[top] for side in (-1, 1))
        rising = (self.core_c[top - 1] - warmest_c) / before_s
        falling = (self.core_c[top + 1] - warmest_c) / after_s
        bend = (falling - rising) / (after_s - before_s)
        slope = rising - bend * before_s
        shift_s = -slope / (2 * bend)
        return (
            self.ages_s[:top] + [self.ages_s[top] + shift_s],
            self.core_c[:top] + [warmest_c + slope * shift_s / 2],
        )

    def through(self, until_s: float) -> tuple[list[float], list[float]]:
        """Ages and temperatures up to the peak, or up to `until_s` if that is later."""
        ages_s, core_c = self.rise()
        until_s = min(until_s, self.ages_s[-1])
        if until_s <= ages_s[-1]:
            return ages_s, core_c
        later_s = [age_s for age_s in self.ages_s if ages_s[-1] < age_s < until_s] + [until_s]
        return ages_s + later_s, core_c + [self.at(age_s) for age_s in later_s]

    def at(self, age_s: float) -> float:
        """The core at that age, or at the history's end if that is sooner."""
        after = max(count_below(self.ages_s, age_s), 1)
        if after == len(self.ages_s):
            return self.core_c[-1]
        start_s, start_c = self.ages_s[after - 1], self.core_c[after - 1]
        share = (age_s - start_s) / (self.ages_s[after] - start_s)
        return start_c + share * (self.core_c[after] - start_c)
