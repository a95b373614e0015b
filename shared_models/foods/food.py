"""A food, and its thermal properties at a temperature."""

import math

from shared_models.errors import InputError, quoted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.foods.composition import Composition

COLDEST_C = -40.0
HOTTEST_C = 150.0
CONSTITUENTS = ("water", "protein", "fat", "carbohydrate", "fibre", "ash")


class Properties:
    """What the heat equation needs to know of a material."""

    def __init__(
        self,
        conductivity_w_per_m_k: float,
        density_kg_per_m3: float,
        specific_heat_j_per_kg_k: float,
    ) -> None:
        self.conductivity_w_per_m_k = conductivity_w_per_m_k
        self.density_kg_per_m3 = density_kg_per_m3
        self.specific_heat_j_per_kg_k = specific_heat_j_per_kg_k

    @property
    def diffusivity_m2_per_s(self) -> float:
        """k / (ρ·cp)."""
        return self.conductivity_w_per_m_k / self.density_kg_per_m3 / self.specific_heat_j_per_kg_k

    @property
    def effusivity(self) -> float:
        """√(k·ρ·cp), in W·√s/(m²·K)."""
        return self.conductivity_w_per_m_k / math.sqrt(self.diffusivity_m2_per_s)


class Food:
    """A food known by its composition, by measurements of it unfrozen, or by both.

    `measured` is conductivity, density and specific heat. Each one given replaces the
    composition's value above `freezing_c`; without a composition all three are needed.
    """

    def __init__(
        self,
        name: str,
        freezing_c: float,
        composition: "Composition | None",
        measured: tuple[float | None, float | None, float | None] = (None, None, None),
    ) -> None:
        self.name = name
        self.freezing_c = freezing_c
        self._composition = composition
        self._measured = measured

    def knows(self, temperature_c: float) -> bool:
        """False for a food known only by measurement, when it would be frozen."""
        return self._composition is not None or temperature_c >= self.freezing_c

    def properties(self, temperature_c: float) -> Properties:
        """Below freezing the specific heat is the apparent one, latent heat included.

        Beyond -40 and 150 °C, where the correlations end, the values at those ends hold.
        """
        at_c = _within_range(temperature_c)
        conductivity, density, specific_heat = (
            self._measured if at_c >= self.freezing_c else (None, None, None)
        )
        return Properties(
            conductivity or self._model().conductivity_w_per_m_k(at_c),
            density or self._model().density_kg_per_m3(at_c),
            specific_heat or self._model().specific_heat_j_per_kg_k(at_c),
        )

    def enthalpy_j_per_kg(self, temperature_c: float) -> float:
        """The integral of the specific heat from -40 °C; without a composition, from freezing."""
        specific_heat = self._measured[2]
        if specific_heat and temperature_c >= self.freezing_c:
            thawed = self._model().enthalpy_j_per_kg(self.freezing_c) if self._composition else 0.0
            return thawed + specific_heat * (temperature_c - self.freezing_c)
        model, at_c = self._model(), _within_range(temperature_c)
        beyond = model.specific_heat_j_per_kg_k(at_c) * (temperature_c - at_c)
        return model.enthalpy_j_per_kg(at_c) + beyond

    def _model(self) -> "Composition":
        if self._composition is None:
            raise InputError(
                f"the food {quoted(self.name)} is known only above {self.freezing_c:g} °C; "
                "for frozen food, choose or define one with a composition"
            )
        return self._composition


def _within_range(temperature_c: float) -> float:
    return min(max(temperature_c, COLDEST_C), HOTTEST_C)
