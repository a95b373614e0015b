"""From the surface and its slope to the core, in a pack that is being frozen evenly.

The core is warmer than the surface by f·α·R. In a slab, f is near 1 while a freezing front
remains, and falls toward 1/2 once the ice has stopped forming. In a cylinder or a sphere it
starts far above 1, since the last of the heat spreads out on its way. What sets f is the lag

    w = 1 - C(surface)/C(core),

where C is the apparent heat capacity. docs/methods/freezer.md says where the constants come from.
"""

import math
from array import array

from shared_models.freezer.pack import Pack
from shared_models.numerics.cache import nearest_power
from shared_models.numerics.vectors import frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# By dimensions, for gentle and for hard freezing (Biot numbers of 0.3 and 6): f = a + b·wⁿ as
# (a, b, n), then the rate at which the surface cools, over its even share, at w = 0 and w = 1.
_FREEZERS = {
    1: ((0.51, 0.38, 1.5, 0.9, 0.1), (0.59, 0.38, 1.1, 0.33, 0.03)),
    2: ((0.50, 0.85, 1.5, 0.9, 0.3), (0.60, 1.25, 0.75, 0.33, 0.12)),
    3: ((0.50, 1.40, 1.5, 0.9, 0.55), (0.65, 2.65, 0.7, 0.33, 0.22)),
}
_STEPS = 20
_SPAN_RATIO = 1.04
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
        span_k = max(pack.food.freezing_c - _CLOSED_K - surface_c, 0.01)
        self._span_k, self._rise_k = span_k, span_k / _STEPS
        cooling_per_slope = diffusivity * pack.dimensions / radius_m
        step_drift, slope_drift = (cooling_per_slope * shift for shift in drift)
        # For each freezer, the slope that each rise of the core shows: if the pack has just left
        # the cold air, and if it goes on cooling. Arrays spare a Pico's heap.
        self._still: list[Sequence[float]] = []
        self._cooling: list[Sequence[float]] = []
        rounded_k = nearest_power(span_k, _SPAN_RATIO)
        for shares, rates in pack.freezing_tables.get(rounded_k) or _freezers(pack, rounded_k):
            still, cooling = array("d"), array("d")
            for step, (share, rate) in enumerate(zip(shares, rates)):
                rise_k, reach_m = step * self._rise_k, share * radius_m
                seen = max(1 + rate * slope_drift, 0.05)
                still.append(rise_k / reach_m)
                cooling.append(rise_k * seen / max(reach_m + rate * step_drift, reach_m / 2))
            self._still.append(still)
            self._cooling.append(cooling)
        last = [slopes[-1] for slopes in self._still + self._cooling]
        self._front_slope = (max(last) + min(last)) / 2

    def slope_per_k(self) -> float:
        """How much slope a kelvin between surface and core makes, on average."""
        return self._front_slope / self._span_k

    def cores_c(self, slope: float, slope_u95: float) -> tuple[float, float]:
        """The coldest and the warmest core that can show this slope; a front's is freezing."""
        # A pack is either still or cooling, so each has its whole interval.
        still_low, still_high = _bounds(self._still, slope_u95)
        cooling_low, cooling_high = _bounds(self._cooling, slope_u95)
        least = list(map(min, still_low, cooling_low))
        most = list(map(max, still_high, cooling_high))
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
        if slope <= self._front_slope:
            return None
        straight = _FRONT_SHARE * (self._span_k + _CLOSED_K) / slope / self._radius_m
        shares = (min(straight, 1.0), 1 - math.exp(-straight), straight / (1 + straight))
        return self._radius_m * shares[self._pack.dimensions - 1]

    def _crossing_c(self, slopes: list[float], slope: float, steps: range) -> float:
        for at in steps:
            if slopes[at] <= slope < slopes[at + 1]:
                share = (slope - slopes[at]) / (slopes[at + 1] - slopes[at])
                return self._surface_c + self._rise_k * (at + share)
        return self._pack.food.freezing_c


def _bounds(freezers: "Sequence[Sequence[float]]", u95: float) -> "list[Sequence[float]]":
    """The ends of the range between two freezers' slopes, widened by an independent error."""
    lows, highs = array("d"), array("d")
    for one, other in zip(*freezers):
        middle, spread = (one + other) / 2, (one - other) / 2
        width = math.sqrt(spread * spread + u95 * u95)
        lows.append(middle - width)
        highs.append(middle + width)
    return [lows, highs]


def _freezers(pack: Pack, span_k: float) -> "Sequence[Sequence[Sequence[float]]]":
    """Each freezer's f and its rate of cooling, at each rise of the core up to `span_k`."""
    food = pack.food
    surface_c = food.freezing_c - _CLOSED_K - span_k
    capacities = []
    for step in range(_STEPS + 1):  # On a Pico's stack, a comprehension is one more call.
        properties = food.properties(surface_c + span_k * step / _STEPS)
        capacities.append(properties.specific_heat_j_per_kg_k)
    lags = [max(1 - capacities[0] / capacity, 0.0) for capacity in capacities]
    tables = [
        (
            frozen([base + growth * math.pow(lag, power) for lag in lags]),
            frozen([lagging + (settled - lagging) * (1 - lag) ** 2 for lag in lags]),
        )
        for base, growth, power, settled, lagging in _FREEZERS[pack.dimensions]
    ]
    return pack.freezing_tables.keep(span_k, tuple(tables))
