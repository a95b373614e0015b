"""The heat equation in one piece, with its skin, its film of water and the belt under it."""

import math
from typing import NamedTuple

import numpy as np

from hardware.simulated.pieces.shapes import Floats
from hardware.simulated.pieces.volumes import Volumes
from shared_models.units import ZERO_C_K

_STEFAN_BOLTZMANN = 5.670374e-8
_PRESSURE_PA = 101325.0
_LATENT_J_PER_KG = 2.33e6
_VAPOUR_KG_K_PER_J = 0.622 / (1007.0 * 0.85 ** (2 / 3))  # Mv / (Ma cp Le^⅔)
_BOILING_C = 99.0
_TABLE_C = np.arange(-50.0, 150.0, 0.05)
_HALF_WET_KG_PER_M2 = 0.04  # A film this thin wets half of what would else be dry.
_MOST_FILM_KG_PER_M2 = 0.1  # The rest drips off.
_MELTING_C = -1.0
_ICY_CAPACITY = 25.0  # Icy food has this many times the heat capacity of thawed food.


class Air(NamedTuple):
    temperature_c: float
    dew_point_c: float
    h_w_per_m2_k: float
    emissivity: float  # Of the food, toward walls at the air's temperature.


class Belt(NamedTuple):
    """The part under a piece is one lump, which the air reaches from below."""

    cover: float  # The share of the underside that it shields from the air.
    contact_w_per_m2_k: float
    capacity_j_per_m2_k: float


BELTS = {"solid": Belt(1.0, 120.0, 3500.0), "mesh": Belt(0.35, 150.0, 6000.0)}
NO_BELT = Belt(0.0, 0.0, 1.0)


def vapour_pa(temperature_c: Floats | float) -> Floats:
    """Saturated, by Buck's equation."""
    exponent = (18.678 - temperature_c / 234.5) * temperature_c / (257.14 + temperature_c)
    return np.asarray(611.21 * np.exp(exponent))


def dew_point_c(air_c: float, humidity: float) -> float:
    return float(np.interp(humidity * vapour_pa(air_c), vapour_pa(_TABLE_C), _TABLE_C))


def evaporation_kg_per_m2_s(air: Air, surface_c: Floats) -> Floats:
    """m = h Mv / (Ma cp Le^⅔) · ln((P - p_air) / (P - p_surface)), below boiling.

    The Chilton-Colburn analogy, with Stefan's outward flow. It is negative for condensation.
    """
    ratio = (_PRESSURE_PA - vapour_pa(air.dew_point_c)) / (_PRESSURE_PA - vapour_pa(surface_c))
    return air.h_w_per_m2_k * _VAPOUR_KG_K_PER_J * np.log(ratio)


def _losses(air: Air) -> Floats:
    """Tangents to the dry and the wet loss in W/m², at each of `_TABLE_C`: (0 °C's value, slope).

    Past boiling, evaporation follows its last tangent.
    """
    fourth = (_TABLE_C + ZERO_C_K) ** 4 - (air.temperature_c + ZERO_C_K) ** 4
    dry = air.h_w_per_m2_k * (_TABLE_C - air.temperature_c)
    dry += air.emissivity * _STEFAN_BOLTZMANN * fourth
    below = _TABLE_C < _BOILING_C
    wet = _LATENT_J_PER_KG * evaporation_kg_per_m2_s(air, _TABLE_C[below])
    wet = np.append(wet, wet[-1] + (wet[-1] - wet[-2]) * np.arange(1, (~below).sum() + 1))
    rows = []
    for loss in (dry, wet):
        slope = np.gradient(loss, _TABLE_C)
        rows += [loss - slope * _TABLE_C, slope]
    return np.array(rows).T.copy()


class Body:
    """Conduction between cells is explicit. Each skin is implicit, with its cell and its losses.

    `wet` is each skin's share that evaporates once its film has gone, and `exposure` multiplies
    its losses. An `initial_c` below freezing stands for ice: it is the heat content over the
    thawed capacity, so -30 °C means that 29 K of warming goes into thawing.
    """

    def __init__(
        self,
        volumes: Volumes,
        conductivity_w_per_m_k: float,
        capacity_j_per_m3_k: float,
        initial_c: float,
        belt: Belt = NO_BELT,
        wet: Floats | float = 0.0,
        exposure: Floats | float = 1.0,
    ) -> None:
        self.longest_step_s = volumes.step_m2 * capacity_j_per_m3_k / conductivity_w_per_m_k
        self._pairs = volumes.pairs
        self._link_w_per_k = conductivity_w_per_m_k * volumes.link_m
        self._skin_w_per_k = conductivity_w_per_m_k * volumes.skin_link_m
        self._cell_j_per_k = capacity_j_per_m3_k * volumes.volume_m3
        self._skin_j_per_k = capacity_j_per_m3_k * volumes.skin_m3
        covered_m2 = belt.cover * volumes.on_belt_m2
        self._exposure = exposure
        self._open_m2 = (volumes.area_m2 - covered_m2) * exposure
        self._contact_w_per_k = belt.contact_w_per_m2_k * covered_m2
        self._belt_m2 = float(volumes.on_belt_m2.sum())
        self._belt_j_per_k = belt.capacity_j_per_m2_k * self._belt_m2
        self._wet = wet
        self._air: Air | None = None  # `_losses` is the table for this air.
        self._content_c: Floats = np.full(len(volumes.volume_m3), float(initial_c))
        self._icy = initial_c < _MELTING_C
        self.skin_c: Floats = self.cells_c[: len(covered_m2)].copy()
        self.film_kg_per_m2: Floats = np.zeros(len(covered_m2))
        self.belt_c = 30.0
        self.lost_j = 0.0  # To the air, from the piece and its belt.

    @property
    def cells_c(self) -> Floats:
        if not self._icy:
            return self._content_c
        thawing_c: Floats = _MELTING_C + (self._content_c - _MELTING_C) / _ICY_CAPACITY
        return np.maximum(self._content_c, thawing_c)

    @property
    def heat_j(self) -> float:
        """Of the piece and its belt, from 0 °C."""
        own_j = self._cell_j_per_k @ self._content_c + self._skin_j_per_k @ self.skin_c
        return float(own_j) + self._belt_j_per_k * self.belt_c

    def expose(self, air: Air, duration_s: float, gain: float = 1.0) -> None:
        """Advance in equal steps. `gain` multiplies this piece's losses."""
        count = math.ceil(duration_s / self.longest_step_s)
        if not count:
            return
        if air != self._air:
            self._air, self._losses = air, _losses(air)
        step_s, skins, losses = duration_s / count, len(self.skin_c), self._losses
        first, second = self._pairs
        cells = len(self._content_c)
        warming_k_per_w = step_s / self._cell_j_per_k
        inward = 1 / (1 / self._skin_w_per_k + warming_k_per_w[:skins])
        holding = self._skin_j_per_k / step_s
        contact, open_m2 = self._contact_w_per_k, gain * self._open_m2
        steady = holding + inward + contact
        drying = step_s * gain * self._exposure / _LATENT_J_PER_KG
        for _ in range(count):
            cells_c = self.cells_c
            flow_w = self._link_w_per_k * (cells_c.take(first) - cells_c.take(second))
            change_k = np.bincount(second, flow_w, cells) - np.bincount(first, flow_w, cells)
            change_k = change_k * warming_k_per_w
            under_c = cells_c[:skins] + change_k[:skins]

            place = ((self.skin_c - _TABLE_C[0]) * 20).astype(np.intp)
            dry_w, dry_slope, wet_w, wet_slope = losses.take(place, axis=0, mode="clip").T
            film = self.film_kg_per_m2
            wet = 1 - (1 - self._wet) * _HALF_WET_KG_PER_M2 / (film + _HALF_WET_KG_PER_M2)
            wet[self.skin_c < air.dew_point_c] = 1.0
            loss_w, slope = open_m2 * (dry_w + wet * wet_w), open_m2 * (dry_slope + wet * wet_slope)
            known_w = holding * self.skin_c + inward * under_c - loss_w
            total = steady + slope
            self.skin_c = (known_w + contact * self._warm_belt(air, step_s, known_w, total)) / total

            change_k[:skins] += inward * (self.skin_c - under_c) * warming_k_per_w[:skins]
            self._content_c += change_k
            self.lost_j += step_s * float(loss_w.sum() + slope @ self.skin_c)
            film = film - drying * wet * (wet_w + wet_slope * self.skin_c)
            self.film_kg_per_m2 = np.minimum(np.maximum(film, 0), _MOST_FILM_KG_PER_M2)

    def _warm_belt(self, air: Air, step_s: float, known_w: Floats, total: Floats) -> float:
        """The belt's next temperature, solved together with the skins that lie on it."""
        contact = self._contact_w_per_k
        share = contact / total
        holding, below = self._belt_j_per_k / step_s, air.h_w_per_m2_k * self._belt_m2
        if holding:
            gained_w = holding * self.belt_c + below * air.temperature_c + float(share @ known_w)
            self.belt_c = gained_w / (holding + below + float(contact @ (1 - share)))
            self.lost_j += step_s * below * (self.belt_c - air.temperature_c)
        return self.belt_c
