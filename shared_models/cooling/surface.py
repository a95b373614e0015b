"""The heat that a hot surface loses to the room."""

import math

from shared_models.units import ZERO_C_K

_STEFAN_BOLTZMANN = 5.670374e-8
_VAPOUR_GAS_CONSTANT_J_PER_KG_K = 461.5
_AIR_PA = 101325.0
# The outward flow grows without end as water nears boiling, so it is held from about 97 °C.
_MOST_VAPOUR = 0.9
# ρ·cp·Le^(2/3) of air at sea level, times its temperature in kelvin.
_AIR_J_PER_M3 = _AIR_PA / 287.05 * 1007 * 0.85 ** (2 / 3)
# The vapour formulas hold between these; outside, evaporation is held at the nearer one.
_COLDEST_C, _HOTTEST_C = -40.0, 130.0


class SurfaceLoss:
    """q = h·(T - Ta) + ε·σ·(T⁴ - Ta⁴) + w·B·L·hm·(ρsat(T) - humidity·ρsat(Ta)), in W/m².

    hm = h/(ρ·cp·Le^(2/3)) is the Chilton-Colburn analogy, with air midway between surface and
    room. The wet share is w = `wet`·exp(-`drying_per_s`·age). The vapour's own outward flow
    (Stefan) gives B = 1 + `vapour_flow`·(-ln(1 - x)/x - 1), where x is its share of the pressure.
    Open water has all of that flow, a third more at 80 °C; a skin that holds the vapour back has
    little. The constants for air and vapour are unverified.
    """

    def __init__(
        self,
        h_w_per_m2_k: float,
        emissivity: float,
        wet: float,
        ambient_c: float,
        humidity: float,
        vapour_flow: float = 0.0,
        drying_per_s: float = 0.0,
    ) -> None:
        self.vapour_flow, self.drying_per_s = vapour_flow, drying_per_s
        self.h_w_per_m2_k = h_w_per_m2_k
        self.emissivity = emissivity
        self.wet = wet
        self.ambient_c = ambient_c
        self.humidity = humidity
        self._ambient_k = ambient_c + ZERO_C_K
        self._air_vapour_kg_per_m3 = humidity * _saturated_vapour(ambient_c)[0]

    def flux(self, surface_c: float, age_s: float = 0.0) -> tuple[float, float]:
        """The loss in W/m², and its rise for each kelvin in W/m²K."""
        excess_k = surface_c - self.ambient_c
        loss, slope = self.h_w_per_m2_k * excess_k, self.h_w_per_m2_k
        if self.emissivity:
            hot, cold = surface_c + ZERO_C_K, self._ambient_k
            grey = self.emissivity * _STEFAN_BOLTZMANN
            loss += grey * (hot * hot + cold * cold) * (hot + cold) * excess_k
            slope += 4 * grey * hot * hot * hot
        if self.wet:
            vapour_loss, vapour_slope = self.evaporation(surface_c, age_s)
            loss += self.wet * vapour_loss
            slope += self.wet * vapour_slope
        return loss, slope

    def evaporation(self, surface_c: float, age_s: float = 0.0) -> tuple[float, float]:
        """The evaporation alone of a surface that left the oven all wet, as `flux` gives it."""
        if not _COLDEST_C <= surface_c <= _HOTTEST_C:
            return self.evaporation(_HOTTEST_C if surface_c > 0 else _COLDEST_C, age_s)[0], 0.0
        vapour, vapour_slope = _saturated_vapour(surface_c)
        latent_j_per_kg = 2.501e6 - 2370 * surface_c
        film_k = self._ambient_k + (surface_c - self.ambient_c) / 2
        transfer_m_per_s = self.h_w_per_m2_k * film_k / _AIR_J_PER_M3
        excess = vapour - self._air_vapour_kg_per_m3
        per_vapour = transfer_m_per_s * latent_j_per_kg
        growth_per_k = 0.5 / film_k - 2370 / latent_j_per_kg
        if self.drying_per_s:
            per_vapour *= math.exp(-self.drying_per_s * age_s)
        if self.vapour_flow:
            kelvin = surface_c + ZERO_C_K
            share = min(vapour * _VAPOUR_GAS_CONSTANT_J_PER_KG_K * kelvin / _AIR_PA, _MOST_VAPOUR)
            stefan = -math.log(1 - share) / share
            factor = 1 + self.vapour_flow * (stefan - 1)
            per_vapour *= factor
            if share < _MOST_VAPOUR:
                by_share = self.vapour_flow * (1 / (1 - share) - stefan) / factor
                growth_per_k += by_share * (vapour_slope / vapour + 1 / kelvin)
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
