"""The heat that a hot surface loses to the room."""

import math

from shared_models.units import ZERO_C_K

_STEFAN_BOLTZMANN = 5.670374e-8
_VAPOUR_GAS_CONSTANT_J_PER_KG_K = 461.5
# ρ·cp·Le^(2/3) of air at sea level, times its temperature in kelvin.
_AIR_J_PER_M3 = 101325 / 287.05 * 1007 * 0.85 ** (2 / 3)
# The vapour formulas hold between these; outside, evaporation is held at the nearer one.
_COLDEST_C, _HOTTEST_C = -40.0, 130.0


class SurfaceLoss:
    """q = h·(T - Ta) + ε·σ·(T⁴ - Ta⁴) + wet·L·hm·(ρsat(T) - humidity·ρsat(Ta)), in W/m².

    hm = h/(ρ·cp·Le^(2/3)) is the Chilton-Colburn analogy, with air midway between surface and
    room. It leaves out the outward flow of vapour, so it understates evaporation above about
    70 °C; a fitted `wet` makes up for that. The constants for air and vapour are unverified.
    """

    def __init__(
        self, h_w_per_m2_k: float, emissivity: float, wet: float, ambient_c: float, humidity: float
    ) -> None:
        self.h_w_per_m2_k = h_w_per_m2_k
        self.emissivity = emissivity
        self.wet = wet
        self.ambient_c = ambient_c
        self.humidity = humidity
        self._ambient_k = ambient_c + ZERO_C_K
        self._air_vapour_kg_per_m3 = humidity * _saturated_vapour(ambient_c)[0]

    def flux(self, surface_c: float) -> tuple[float, float]:
        """The loss in W/m², and its rise for each kelvin in W/m²K."""
        excess_k = surface_c - self.ambient_c
        loss, slope = self.h_w_per_m2_k * excess_k, self.h_w_per_m2_k
        if self.emissivity:
            hot, cold = surface_c + ZERO_C_K, self._ambient_k
            grey = self.emissivity * _STEFAN_BOLTZMANN
            loss += grey * (hot * hot + cold * cold) * (hot + cold) * excess_k
            slope += 4 * grey * hot * hot * hot
        if self.wet:
            vapour_loss, vapour_slope = self.evaporation(surface_c)
            loss += self.wet * vapour_loss
            slope += self.wet * vapour_slope
        return loss, slope

    def evaporation(self, surface_c: float) -> tuple[float, float]:
        """What a fully wet surface would lose by evaporation alone, as `flux` gives it."""
        if not _COLDEST_C <= surface_c <= _HOTTEST_C:
            return self.evaporation(_HOTTEST_C if surface_c > 0 else _COLDEST_C)[0], 0.0
        vapour, vapour_slope = _saturated_vapour(surface_c)
        latent_j_per_kg = 2.501e6 - 2370 * surface_c
        film_k = self._ambient_k + (surface_c - self.ambient_c) / 2
        transfer_m_per_s = self.h_w_per_m2_k * film_k / _AIR_J_PER_M3
        excess = vapour - self._air_vapour_kg_per_m3
        per_vapour = transfer_m_per_s * latent_j_per_kg
        growth_per_k = 0.5 / film_k - 2370 / latent_j_per_kg
        return per_vapour * excess, per_vapour * (vapour_slope + excess * growth_per_k)


def _saturated_vapour(temperature_c: float) -> tuple[float, float]:
    """Density of saturated vapour in kg/m³, and its slope, from Buck's equation (1996).

    >>> round(_saturated_vapour(50.0)[0], 3)  # Steam tables: 1/12.03 m³/kg
    0.083
    """
    kelvin = temperature_c + ZERO_C_K
    first, below = 18.678 - temperature_c / 234.5, 257.14 + temperature_c
    second = temperature_c / below
    density = 611.21 * math.exp(first * second) / (_VAPOUR_GAS_CONSTANT_J_PER_KG_K * kelvin)
    return density, density * (first * 257.14 / (below * below) - second / 234.5 - 1 / kelvin)
