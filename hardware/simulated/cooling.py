"""The true temperatures of an item that is cooked in an oven and then cools in a room."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from hardware.simulated.conduction import Body, step_times_s
from shared_models.errors import InputError
from shared_models.units import ZERO_C_K

_STEFAN_BOLTZMANN = 5.670374e-8
_VAPOUR_CONSTANT_J_PER_KG_K = 461.5
_AIR_CONSTANT_J_PER_KG_K = 287.05
_AIR_SPECIFIC_HEAT_J_PER_KG_K = 1007.0
_AIR_PRESSURE_PA = 101325.0
_LEWIS = 0.85
_LONGEST_COOK_S = 1e6
_MOST_VAPOUR = 0.95


class Product(NamedTuple):
    """A food, its oven and its room. With `emissivity` 0, `h_w_per_m2_k` includes radiation."""

    shape: str
    size_m: float
    conductivity_w_per_m_k: float
    density_kg_per_m3: float
    specific_heat_j_per_kg_k: float
    ambient_c: float
    h_w_per_m2_k: float
    emissivity: float = 0.0
    wet: float = 0.0  # The share of the surface that evaporates freely.
    humidity: float = 0.5
    oven_c: float = 90.0
    oven_h_w_per_m2_k: float = 40.0
    initial_c: float = 10.0
    oven_dew_c: float | None = None  # If given, vapour condenses and evaporates in the oven too.
    drying_s: float = math.inf  # The wet share falls by a factor of e in this time in the room.
    vapour_flows: bool = False  # Whether the vapour's outward flow speeds evaporation.


class History:
    """Temperatures against the time since the oven's exit; held level outside the solved span."""

    def __init__(
        self, ages_s: Sequence[float], surfaces_c: list[float], cores_c: list[float]
    ) -> None:
        self._ages_s = array("d", ages_s)
        self._surfaces_c = array("d", surfaces_c)
        self._cores_c = array("d", cores_c)
        self.peak_core_c = max(cores_c)

    def surface_c(self, age_s: float) -> float:
        return self._at(self._surfaces_c, age_s)

    def core_c(self, age_s: float) -> float:
        return self._at(self._cores_c, age_s)

    def _at(self, values: "array[float]", age_s: float) -> float:
        after = bisect_right(self._ages_s, age_s)
        if after == 0:
            return values[0]
        if after == len(values):
            return values[-1]
        start_s, end_s = self._ages_s[after - 1 : after + 1]
        share = (age_s - start_s) / (end_s - start_s)
        return values[after - 1] + share * (values[after] - values[after - 1])


def surface_loss_w_per_m2(product: Product, surface_c: float, age_s: float = 0.0) -> float:
    """q = h (Ts - Ta) + εσ (Ts⁴ - Ta⁴) + wet · evaporation, at that age after the oven."""
    surface_k, ambient_k = surface_c + ZERO_C_K, product.ambient_c + ZERO_C_K
    convection = product.h_w_per_m2_k * (surface_k - ambient_k)
    radiation = product.emissivity * _STEFAN_BOLTZMANN * (surface_k**4 - ambient_k**4)
    room_kg_per_m3 = product.humidity * _vapour_kg_per_m3(product.ambient_c)
    evaporation = product.h_w_per_m2_k * _evaporation_k(
        surface_c, product.ambient_c, room_kg_per_m3, product.vapour_flows
    )
    return convection + radiation + product.wet * math.exp(-age_s / product.drying_s) * evaporation


def cook_and_cool(product: Product, core_c: float, duration_s: float) -> History:
    """Heat in the oven until the core reaches `core_c`, then cool for `duration_s`."""
    body, ages_s = _cook(product, core_c), step_times_s(duration_s)
    surfaces_c, cores_c = [body.surface_c], [body.core_c]

    def loss(at_c: float) -> float:
        step = len(cores_c)
        return surface_loss_w_per_m2(product, at_c, (ages_s[step - 1] + ages_s[step]) / 2)

    for _ in body.expose(loss, duration_s):
        surfaces_c.append(body.surface_c)
        cores_c.append(body.core_c)
    return History(ages_s, surfaces_c, cores_c)


def _evaporation_k(surface_c: float, air_c: float, air_kg_per_m3: float, flows: bool) -> float:
    """Lv hm (ρsat(Ts) - ρ) / h for open water, where ρ is the density of the air's vapour.

    hm = h / (ρ cp Le^⅔) is the Chilton-Colburn analogy, with air at the film temperature. Alone it
    understates evaporation above about 70 °C. The vapour's outward flow multiplies it by
    ln((1 - xa) / (1 - xs)) / (xs - xa), with x the vapour's shares of the pressure (Stefan).
    """
    film_k = (surface_c + air_c) / 2 + ZERO_C_K
    air_j_per_m3_k = (
        _AIR_PRESSURE_PA / (_AIR_CONSTANT_J_PER_KG_K * film_k) * _AIR_SPECIFIC_HEAT_J_PER_KG_K
    )
    saturated = _vapour_kg_per_m3(surface_c)
    latent_j_per_m3 = (2.501e6 - 2370 * surface_c) * (saturated - air_kg_per_m3)
    if flows:
        per_density = _VAPOUR_CONSTANT_J_PER_KG_K * (surface_c + ZERO_C_K) / _AIR_PRESSURE_PA
        xs, xa = (min(each * per_density, _MOST_VAPOUR) for each in (saturated, air_kg_per_m3))
        latent_j_per_m3 *= math.log((1 - xa) / (1 - xs)) / (xs - xa) if xs != xa else 1.0
    return latent_j_per_m3 / (air_j_per_m3_k * math.pow(_LEWIS, 2 / 3))


def _oven_loss_w_per_m2(product: Product, surface_c: float) -> float:
    """Below the dew point, vapour condenses on the whole surface."""
    excess_k = surface_c - product.oven_c
    if product.oven_dew_c is not None:
        steam_kg_per_m3 = _vapour_kg_per_m3(product.oven_dew_c)
        wet = 1.0 if surface_c < product.oven_dew_c else product.wet
        excess_k += wet * _evaporation_k(
            surface_c, product.oven_c, steam_kg_per_m3, product.vapour_flows
        )
    return product.oven_h_w_per_m2_k * excess_k


def _cook(product: Product, core_c: float) -> Body:
    body = Body(
        product.shape,
        product.size_m,
        product.conductivity_w_per_m_k,
        product.density_kg_per_m3 * product.specific_heat_j_per_kg_k,
        product.initial_c,
    )
    if core_c == product.initial_c:
        return body
    if product.initial_c < core_c < product.oven_c:
        before = body.profile_c
        for _ in body.expose(lambda at_c: _oven_loss_w_per_m2(product, at_c), _LONGEST_COOK_S):
            if body.core_c >= core_c:
                share = (core_c - before[0]) / (body.core_c - before[0])
                pairs = zip(before, body.profile_c, strict=True)
                body.profile_c = [old + share * (new - old) for old, new in pairs]
                return body
            before = body.profile_c
    raise InputError(
        f"an oven at {product.oven_c:g} °C cannot take a core from {product.initial_c:g} °C "
        f"to {core_c:g} °C; choose a core between the two"
    )


def _vapour_kg_per_m3(temperature_c: float) -> float:
    """Saturated water vapour, from Buck's equation and the ideal gas law."""
    exponent = (18.678 - temperature_c / 234.5) * temperature_c / (257.14 + temperature_c)
    return 611.21 * math.exp(exponent) / (_VAPOUR_CONSTANT_J_PER_KG_K * (temperature_c + ZERO_C_K))
