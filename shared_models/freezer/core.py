"""From the surface and its slope to the core, in a pack that is being frozen evenly.

The core is warmer than the surface by f·α·R. In a slab, f is near 1 while a freezing front
remains, and falls toward 1/2 once the ice has stopped forming. In a cylinder or a sphere it
starts far above 1, since the last of the heat spreads out on its way. What sets f is the lag

    w = 1 - C(surface)/C(core),

where C is the apparent heat capacity. docs/methods/freezer.md says where the constants come from.
"""

import math

from shared_models.freezer.pack import Pack

# By dimensions, for gentle and for hard freezing (Biot numbers of 0.3 and 6): f = a + b·wⁿ as
# (a, b, n), then the rate at which the surface cools, over its even share, at w = 0 and w = 1.
_FREEZERS = {
    1: ((0.51, 0.38, 1.5, 0.9, 0.1), (0.59, 0.38, 1.1, 0.33, 0.03)),
    2: ((0.50, 0.85, 1.5, 0.9, 0.3), (0.60, 1.25, 0.75, 0.33, 0.12)),
    3: ((0.50, 1.40, 1.5, 0.9, 0.55), (0.65, 2.65, 0.7, 0.33, 0.22)),
}
_STEPS = 20
# The front counts as closed when the core is this far below the freezing point.
_CLOSED_K = 0.5
# Conductivity falls toward the front, which shortens the straight profile by about this.
_FRONT_SHARE = 0.93


class Interior:
    """The cores that a pack can have under a surface at `surface_c`, colder than freezing.

    The food goes on cooling during a record, which the fit takes for a warmer or colder start.
    `drift` is what it makes of 1 K/s: a shift in its step, and one in its slope.
    """

    def __init__(
        self,
        pack: Pack,
        radius_m: float,
        surface_c: float,
        diffusivity: float,
        drift: tuple[float, float],
    ) -> None:
        self._pack = pack
        self._radius_m = radius_m
        self._surface_c = surface_c
        self._drift = drift
        self._cooling_per_slope = diffusivity * pack.dimensions / radius_m
        span_k = max(pack.food.freezing_c - _CLOSED_K - surface_c, 0.01)
        self._rises_k = [span_k * step / _STEPS for step in range(_STEPS + 1)]
        capacities = [
            pack.food.properties(surface_c + rise_k).specific_heat_j_per_kg_k
            for rise_k in self._rises_k
        ]
        lags = [max(1 - capacities[0] / capacity, 0.0) for capacity in capacities]
        self._slopes = [
            [self._fitted_slope(freezer, *point) for point in zip(self._rises_k, lags)]
            for freezer in _FREEZERS[pack.dimensions]
        ]

    def slope_per_k(self) -> float:
        """How much slope a kelvin between surface and core makes, on average."""
        return min([slopes[-1] for slopes in self._slopes]) / self._rises_k[-1]

    def coldest_c(self, slope: float) -> float:
        """The coldest core that shows as much as `slope`."""
        if slope <= 0:
            return self._surface_c + slope * self._radius_m
        steps = range(_STEPS)
        return min([self._crossing_c(slopes, slope, steps) for slopes in self._slopes])

    def warmest_c(self, slope: float) -> float:
        """The warmest core that shows as little as `slope`; the freezing point for a front."""
        if slope <= 0:
            return self._surface_c
        if slope >= min([slopes[-1] for slopes in self._slopes]):
            return self._pack.food.freezing_c
        steps = range(_STEPS - 1, -1, -1)
        return max([self._crossing_c(slopes, slope, steps) for slopes in self._slopes])

    def front_depth_m(self, slope: float) -> float | None:
        """Where steady conduction reaches the freezing point, if a front is likely to remain."""
        if slope <= sum([slopes[-1] for slopes in self._slopes]) / len(self._slopes):
            return None
        straight = _FRONT_SHARE * (self._rises_k[-1] + _CLOSED_K) / slope / self._radius_m
        shares = (min(straight, 1.0), 1 - math.exp(-straight), straight / (1 + straight))
        return self._radius_m * shares[self._pack.dimensions - 1]

    def _fitted_slope(self, freezer: tuple[float, ...], rise_k: float, lag: float) -> float:
        """The slope that the fit reports when the core is `rise_k` above the fitted surface."""
        base, growth, power, settled, lagging = freezer
        cooling = self._cooling_per_slope * (lagging + (settled - lagging) * (1 - lag) ** 2)
        reach_m = (base + growth * math.pow(lag, power)) * self._radius_m
        step_shift, slope_shift = self._drift
        seen = max(1 + cooling * slope_shift, 0.05)
        return rise_k * seen / max(reach_m + cooling * step_shift, reach_m / 2)

    def _crossing_c(self, slopes: list[float], slope: float, steps: range) -> float:
        for at in steps:
            if slopes[at] <= slope < slopes[at + 1]:
                share = (slope - slopes[at]) / (slopes[at + 1] - slopes[at])
                return self._surface_c + self._rises_k[1] * (at + share)
        return self._pack.food.freezing_c
