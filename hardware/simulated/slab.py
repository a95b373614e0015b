"""A slab of food that freezes or thaws from both faces, by finite volumes in enthalpy."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from hardware.simulated.network import Network

_CELLS = 40
_FIRST_STEP_S = 0.5
_STEP_GROWTH = 0.02
_LONGEST_STEP_S = 120.0
_SETTLED_K = 1e-4
_MOST_ITERATIONS = 20


class Material(NamedTuple):
    """A food whose water turns to ice gradually below `freezing_c`, which is under 0 °C.

    The frozen share is 1 - Tf/T (Raoult's law; ASHRAE Refrigeration, ch. 19). The nearer
    `freezing_c` is to zero, the sharper the front. Capacities leave latent heat out.
    """

    frozen_w_per_m_k: float
    thawed_w_per_m_k: float
    frozen_j_per_m3_k: float
    thawed_j_per_m3_k: float
    latent_j_per_m3: float
    freezing_c: float

    def conductivity_w_per_m_k(self, at_c: float) -> float:
        gain = self.frozen_w_per_m_k - self.thawed_w_per_m_k
        return self.thawed_w_per_m_k + gain * self._frozen_share(at_c)

    def capacity_j_per_m3_k(self, at_c: float) -> float:
        """The slope of the enthalpy, so with the latent heat of the ice that forms."""
        if at_c >= self.freezing_c:
            return self.thawed_j_per_m3_k
        return self.frozen_j_per_m3_k - self.latent_j_per_m3 * self.freezing_c / at_c**2

    def effusivity(self, at_c: float) -> float:
        return math.sqrt(self.conductivity_w_per_m_k(at_c) * self.capacity_j_per_m3_k(at_c))

    def enthalpy_j_per_m3(self, at_c: float) -> float:
        """Counted from the unfrozen food at its freezing point."""
        capacity = self.thawed_j_per_m3_k if at_c >= self.freezing_c else self.frozen_j_per_m3_k
        return capacity * (at_c - self.freezing_c) - self.latent_j_per_m3 * self._frozen_share(at_c)

    def temperature_c(self, enthalpy_j_per_m3: float) -> float:
        if enthalpy_j_per_m3 >= 0:
            return self.freezing_c + enthalpy_j_per_m3 / self.thawed_j_per_m3_k
        # Below freezing, the enthalpy's equation is a quadratic in T with one negative root.
        capacity, latent = self.frozen_j_per_m3_k, self.latent_j_per_m3
        half = (enthalpy_j_per_m3 + latent + capacity * self.freezing_c) / (2 * capacity)
        return half - math.sqrt(half * half - latent * self.freezing_c / capacity)

    def _frozen_share(self, at_c: float) -> float:
        return 1 - self.freezing_c / at_c if at_c < self.freezing_c else 0.0


def solid(conductivity_w_per_m_k: float, effusivity: float) -> Material:
    """A material with the same properties at every temperature."""
    capacity = effusivity**2 / conductivity_w_per_m_k
    return Material(conductivity_w_per_m_k, conductivity_w_per_m_k, capacity, capacity, 0.0, -1.0)


# Round figures for a lean meat with 65 % of freezable water.
LEAN_MEAT = Material(1.6, 0.48, 1.9e6, 3.7e6, 2.25e8, -1.0)
# The reference ceramic of Jannot, Batsale and Chauvi (2004).
CORDIERITE = solid(1.49, 1100.0)


class Slab:
    """Solves ∂H/∂t = ∂/∂x (k ∂T/∂x), with -k ∂T/∂x = h (air - T) on both faces.

    The first node is the surface and the last is the middle. With `slope_k_per_m`, the slab
    starts `initial_c` at the surface and warmer inside, along a straight line.
    """

    def __init__(
        self, material: Material, thickness_m: float, initial_c: float, slope_k_per_m: float = 0.0
    ) -> None:
        self.material = material
        self.thickness_m = thickness_m
        self._depths_m = [thickness_m / 2 * i / _CELLS for i in range(_CELLS + 1)]
        self._gap_m = self._depths_m[1]
        self._widths_m = [self._gap_m / 2, *[self._gap_m] * (_CELLS - 1), self._gap_m / 2]
        self.profile_c = [initial_c + slope_k_per_m * depth_m for depth_m in self._depths_m]
        self.slope_k_per_m = slope_k_per_m  # At the surface; positive is warmer inside.

    @property
    def surface_c(self) -> float:
        return self.profile_c[0]

    @property
    def core_c(self) -> float:
        return self.profile_c[-1]

    @property
    def warmest_c(self) -> float:
        return max(self.profile_c)

    @property
    def front_m(self) -> float | None:
        """The depth of the frozen crust, while it surrounds food that has no ice yet."""
        freezing_c = self.material.freezing_c
        for i, (outer_c, inner_c) in enumerate(pairwise(self.profile_c)):
            if outer_c < freezing_c <= inner_c:
                return (i + (freezing_c - outer_c) / (inner_c - outer_c)) * self._gap_m
        return None

    def temperature_c(self, depth_m: float) -> float:
        depth_m = min(depth_m, self.thickness_m - depth_m)
        i = min(bisect_right(self._depths_m, depth_m), _CELLS)
        share = (self._depths_m[i] - depth_m) / self._gap_m
        return self.profile_c[i] + share * (self.profile_c[i - 1] - self.profile_c[i])

    def expose(self, air_c: float, h_w_per_m2_k: float, duration_s: float) -> "Slab":
        """Leave the slab in that air for `duration_s`, and return it."""
        elapsed_s = 0.0
        while elapsed_s < duration_s:
            step_s = min(max(_FIRST_STEP_S, _STEP_GROWTH * elapsed_s), _LONGEST_STEP_S)
            self._step(air_c, h_w_per_m2_k, min(step_s, duration_s - elapsed_s))
            elapsed_s += step_s
        loss_w_per_m2 = h_w_per_m2_k * (self.surface_c - air_c)
        self.slope_k_per_m = loss_w_per_m2 / self.material.conductivity_w_per_m_k(self.surface_c)
        return self

    def _step(self, air_c: float, h_w_per_m2_k: float, step_s: float) -> None:
        """Backward Euler, by Newton's method in enthalpy: no latent heat is stepped over."""
        food, now_c = self.material, self.profile_c
        old = heats = [food.enthalpy_j_per_m3(at_c) for at_c in now_c]
        rates = [width_m / step_s for width_m in self._widths_m]
        for _ in range(_MOST_ITERATIONS):
            ks = [food.conductivity_w_per_m_k(at_c) for at_c in now_c]
            links = [(i, i + 1, (ks[i] + ks[i + 1]) / 2 / self._gap_m) for i in range(_CELLS)]
            slopes = [food.capacity_j_per_m3_k(at_c) for at_c in now_c]
            groundings = [rate * slope for rate, slope in zip(rates, slopes, strict=True)]
            sources = [
                rate * (slopes[i] * now_c[i] + old[i] - heats[i]) for i, rate in enumerate(rates)
            ]
            groundings[0] += h_w_per_m2_k
            sources[0] += h_w_per_m2_k * air_c
            solved_c = Network(groundings, links).solve(sources)
            heats = [heat + slopes[i] * (solved_c[i] - now_c[i]) for i, heat in enumerate(heats)]
            now_c = [food.temperature_c(heat) for heat in heats]
            if max(abs(a - b) for a, b in zip(now_c, solved_c, strict=True)) < _SETTLED_K:
                break
        self.profile_c = now_c
