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
# Ice forms over a few kelvins, so the profile flattens and the front lies this much deeper.
_FRONT_SHARE = 1.1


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
        # For each rise of the core, the middle and the half-width of the slopes that it can show.
        self._middles, self._spreads = [], []
        for rise_k, lag in zip(self._rises_k, lags):
            slopes = [
                self._fitted_slope(freezer, cools, rise_k, lag)
                for freezer in _FREEZERS[pack.dimensions]
                for cools in (1.0, 0.0)  # The pack may have left the cold air just before.
            ]
            self._middles.append((max(slopes) + min(slopes)) / 2)
            self._spreads.append((max(slopes) - min(slopes)) / 2)

    def slope_per_k(self) -> float:
        """How much slope a kelvin between surface and core makes, on average."""
        return self._middles[-1] / self._rises_k[-1]

    def cores_c(self, slope: float, slope_u95: float) -> tuple[float, float]:
        """The coldest and the warmest core that can show this slope; a front's is freezing."""
        widths = [math.sqrt(spread**2 + slope_u95**2) for spread in self._spreads]
        most = [middle + width for middle, width in zip(self._middles, widths)]
        least = [middle - width for middle, width in zip(self._middles, widths)]
        low_c = self._surface_c + (slope - slope_u95) * self._radius_m
        if slope >= most[0]:
            low_c = self._crossing_c(most, slope, range(_STEPS))
        if slope >= least[-1]:
            return low_c, self._pack.food.freezing_c
        if slope < min(least):
            return low_c, self._surface_c
        return low_c, self._crossing_c(least, slope, range(_STEPS - 1, -1, -1))

    def front_depth_m(self, slope: float) -> float | None:
        """Where steady conduction reaches the freezing point, if a front is likely to remain."""
        if slope <= self._middles[-1]:
            return None
        straight = _FRONT_SHARE * (self._rises_k[-1] + _CLOSED_K) / slope / self._radius_m
        shares = (min(straight, 1.0), 1 - math.exp(-straight), straight / (1 + straight))
        return self._radius_m * shares[self._pack.dimensions - 1]

    def _fitted_slope(
        self, freezer: tuple[float, ...], cools: float, rise_k: float, lag: float
    ) -> float:
        """The slope that the fit reports when the core is `rise_k` above the fitted surface."""
        base, growth, power, settled, lagging = freezer
        cooling = cools * self._cooling_per_slope * (lagging + (settled - lagging) * (1 - lag) ** 2)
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
