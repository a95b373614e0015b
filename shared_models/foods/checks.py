"""A pushed food's check values: its properties, and those of any calibration that it carries."""

from shared_models import checks
from shared_models.coefficients import CoefficientSet
from shared_models.foods.sets import unpack

_TEMPERATURES_C = (-18.0, 20.0)


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    food, calibration = unpack(coefficients)
    values = checks.check_values(calibration) if calibration else {}
    for at_c in _TEMPERATURES_C:
        if food and food.knows(at_c):
            properties = food.properties(at_c)
            values[f"food_effusivity_{at_c:.0f}c"] = properties.effusivity
            values[f"food_diffusivity_{at_c:.0f}c"] = 1e7 * properties.diffusivity_m2_per_s
    return values
