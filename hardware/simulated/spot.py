"""The food under and around the sensor, cut into rings and layers."""

import math
from itertools import pairwise

from hardware.simulated.network import Link
from hardware.simulated.slab import Slab

# Edges of the rings, in radii of the sensor. They crowd at its rim, where the flux peaks.
_RINGS = (0.0, 0.35, 0.62, 0.8, 0.91, 0.97, 1.0, 1.03, 1.1, 1.24, 1.5, 1.95, 2.7, 4.0, 7.0)
_FIRST_LAYER_M = 1.2e-4
_LAYER_GROWTH = 1.45
_DEEPEST_M = 0.06


class Spot:
    """Axisymmetric finite volumes for the change that a round sensor makes to a slab's profile.

    The profile is taken to hold for the minute that a check lasts, and each layer keeps the
    properties, latent heat included, of its temperature at contact. So the sensor melts nothing.
    Around the sensor, the surface goes on losing heat as before. Cells run ring by ring.
    """

    def __init__(self, slab: Slab, area_m2: float) -> None:
        radii_m = [share * math.sqrt(area_m2 / math.pi) for share in _RINGS]
        areas_m2 = [math.pi * (outer**2 - inner**2) for inner, outer in pairwise(radii_m)]
        middles_m = [(inner + outer) / 2 for inner, outer in pairwise(radii_m)]
        food, rings = slab.material, len(areas_m2)
        self.capacities_j_per_k: list[float] = []
        self.links: list[Link] = []
        halves: list[float] = []  # Each layer's resistance from its middle to its face, in m²K/W.
        for top_m, bottom_m in pairwise(_layer_edges_m(slab.thickness_m)):
            at_c, height_m = slab.temperature_c((top_m + bottom_m) / 2), bottom_m - top_m
            conductivity = food.conductivity_w_per_m_k(at_c)
            halves.append(height_m / 2 / conductivity)
            for ring, ring_m2 in enumerate(areas_m2):
                cell = len(self.capacities_j_per_k)
                self.capacities_j_per_k.append(food.capacity_j_per_m3_k(at_c) * ring_m2 * height_m)
                if ring:
                    wall_m2 = 2 * math.pi * radii_m[ring] * height_m
                    gap_m = middles_m[ring] - middles_m[ring - 1]
                    self.links.append((cell - 1, cell, conductivity * wall_m2 / gap_m))
                if top_m:
                    self.links.append((cell - rings, cell, ring_m2 / (halves[-2] + halves[-1])))
        self.covered_m2 = areas_m2[: _RINGS.index(1.0)]
        self.skin_m2k_per_w = halves[0]
        self.loss_w_per_m2 = slab.slope_k_per_m * food.conductivity_w_per_m_k(slab.surface_c)
        # The cells all start at the top layer's temperature, and carry the change from there.
        self.start_c = slab.surface_c + self.loss_w_per_m2 * self.skin_m2k_per_w


def _layer_edges_m(thickness_m: float) -> list[float]:
    edges_m, height_m = [0.0], _FIRST_LAYER_M
    while edges_m[-1] < min(thickness_m, _DEEPEST_M):
        edges_m.append(min(edges_m[-1] + height_m, thickness_m))
        height_m *= _LAYER_GROWTH
    return edges_m
