"""Thermal properties from what a food is made of, fresh or frozen.

Components follow Choi and Okos (1986), valid from -40 to 150 °C; ice follows the ASHRAE
Handbook, Refrigeration, "Thermal Properties of Foods".
"""

import math

_ZERO_ENTHALPY_C = -40.0
_LATENT_HEAT_J_PER_KG = 333_600.0
_BOUND_WATER_PER_PROTEIN = 0.4
_AIR_W_PER_M_K = 0.025

# Coefficients of a + b·T + c·T²: a row for each constituent, then one for ice.
_WATER, _ICE = 0, 6
_CONDUCTIVITY = (
    (0.57109, 1.7625e-3, -6.7036e-6),
    (0.17881, 1.1958e-3, -2.7178e-6),
    (0.18071, -2.7604e-4, -1.7749e-7),
    (0.20141, 1.3874e-3, -4.3312e-6),
    (0.18331, 1.2497e-3, -3.1683e-6),
    (0.32962, 1.4011e-3, -2.9069e-6),
    (2.2196, -6.2489e-3, 1.0154e-4),
)
_DENSITY = (
    (997.18, 3.1439e-3, -3.7574e-3),
    (1329.9, -0.51840, 0.0),
    (925.59, -0.41757, 0.0),
    (1599.1, -0.31046, 0.0),
    (1311.5, -0.36589, 0.0),
    (2423.8, -0.28063, 0.0),
    (916.89, -0.13071, 0.0),
)
# The fit for water above 0 °C serves below it too: what stays liquid there is solution and
# bound water, not the pure supercooled water of the other fit.
_SPECIFIC_HEAT = (
    (4176.2, -9.0864e-2, 5.4731e-3),
    (2008.2, 1.2089, -1.3129e-3),
    (1984.2, 1.4733, -4.8008e-3),
    (1548.8, 1.9625, -5.9399e-3),
    (1845.9, 1.8306, -4.6509e-3),
    (1092.6, 1.8896, -3.6817e-3),
    (2062.3, 6.0769, 0.0),
)


class Composition:
    """Mass shares in the order of `CONSTITUENTS`, and the share of the volume that is air.

    Carbohydrate is the total, fibre included, as food tables give it. Shares are scaled to sum
    to one. `freezing_c`, below 0 °C, is where the first ice forms.
    """

    def __init__(self, shares: "list[float]", freezing_c: float, porosity: float = 0.0) -> None:
        water, protein, fat, carbohydrate, fibre, ash = shares
        parts = (water, protein, fat, carbohydrate - fibre, fibre, ash)
        total = sum(parts)
        self._fractions = [part / total for part in parts]
        self._freezable = max(0.0, water - _BOUND_WATER_PER_PROTEIN * protein) / total
        self._freezing_c = freezing_c
        self._porosity = porosity

    def ice_fraction(self, temperature_c: float) -> float:
        """Ice by mass: (water - bound water)·(1 - Tf/T), after Miles."""
        if temperature_c >= self._freezing_c:
            return 0.0
        return self._freezable * (1 - self._freezing_c / temperature_c)

    def density_kg_per_m3(self, temperature_c: float) -> float:
        """(1 - porosity) / Σ x/ρ."""
        return (1 - self._porosity) / sum(self._volumes_m3_per_kg(temperature_c))

    def conductivity_w_per_m_k(self, temperature_c: float) -> float:
        """Σ v·k over what is not ice; ice mixed in by Levy's rule, then air by Maxwell's.

        Σ v·k over ice too would overshoot measured frozen chicken by 30 %.
        """
        volumes = self._volumes_m3_per_kg(temperature_c)
        values = [_value(row, temperature_c) for row in _CONDUCTIVITY]
        unfrozen = sum(volumes[i] * values[i] for i in range(_ICE)) / sum(volumes[:_ICE])
        solid = _levy(unfrozen, values[_ICE], volumes[_ICE] / sum(volumes))
        return _maxwell(solid, _AIR_W_PER_M_K, self._porosity)

    def specific_heat_j_per_kg_k(self, temperature_c: float) -> float:
        """The slope of the enthalpy: Σ x·cp, and below freezing the heat of the ice that melts."""
        masses = self._masses(temperature_c)
        sensible = sum(x * _value(row, temperature_c) for x, row in zip(masses, _SPECIFIC_HEAT))
        if temperature_c >= self._freezing_c:
            return sensible
        melting_per_k = -self._freezable * self._freezing_c / temperature_c**2
        enthalpies = _enthalpies_j_per_kg(temperature_c)
        return sensible + melting_per_k * (enthalpies[_WATER] - enthalpies[_ICE])

    def enthalpy_j_per_kg(self, temperature_c: float) -> float:
        """Σ x·h, counted from -40 °C as handbooks do."""
        return self._heat_j_per_kg(temperature_c) - self._heat_j_per_kg(_ZERO_ENTHALPY_C)

    def _heat_j_per_kg(self, temperature_c: float) -> float:
        enthalpies = _enthalpies_j_per_kg(temperature_c)
        return sum(x * h for x, h in zip(self._masses(temperature_c), enthalpies))

    def _masses(self, temperature_c: float) -> list[float]:
        masses = self._fractions + [self.ice_fraction(temperature_c)]
        masses[_WATER] -= masses[_ICE]
        return masses

    def _volumes_m3_per_kg(self, temperature_c: float) -> list[float]:
        masses = self._masses(temperature_c)
        return [x / _value(row, temperature_c) for x, row in zip(masses, _DENSITY)]


def _value(row: tuple[float, float, float], temperature_c: float) -> float:
    a, b, c = row
    return a + temperature_c * (b + temperature_c * c)


def _enthalpies_j_per_kg(temperature_c: float) -> list[float]:
    """Each component's ∫ cp dT from 0 °C, where ice lies one latent heat below water."""
    enthalpies = [
        temperature_c * _value((a, b / 2, c / 3), temperature_c) for a, b, c in _SPECIFIC_HEAT
    ]
    enthalpies[_ICE] -= _LATENT_HEAT_J_PER_KG
    return enthalpies


def _maxwell(matrix: float, inclusions: float, share: float) -> float:
    """Conductivity of a matrix in which separate spheres fill `share` of the volume."""
    base, step = 2 * matrix + inclusions, (inclusions - matrix) * share
    return matrix * (base + 2 * step) / (base - step)


def _levy(first: float, second: float, share: float) -> float:
    """Maxwell's rule with the share adjusted so that neither phase is the matrix (Levy, 1981)."""
    contrast = (second - first) ** 2 / ((second + first) ** 2 + first * second / 2)
    middle = 2 / contrast - 1 + 2 * share
    return _maxwell(first, second, (middle - math.sqrt(middle**2 - 8 * share / contrast)) / 2)
