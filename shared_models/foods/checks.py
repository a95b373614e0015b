"""A pushed food's check values: its properties, frozen and fresh."""

from shared_models.foods.food import Food

_TEMPERATURES_C = (-18.0, 20.0)


def check_values(food: Food) -> dict[str, float]:
    values = {}
    for at_c in _TEMPERATURES_C:
        if food.knows(at_c):
            properties = food.properties(at_c)
            values[f"food_effusivity_{at_c:.0f}c"] = properties.effusivity
            values[f"food_diffusivity_{at_c:.0f}c"] = 1e7 * properties.diffusivity_m2_per_s
    return values
