"""Whether a fitted diffusivity is so unusual that a mistake is the likelier cause."""

from host.calibration.questions import is_near
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.foods import find_food

_FOOD_FACTOR = 1.6
_MOIST_M2_PER_S, _STORED_C = 1.26e-7, 15.0


def question(new: CoefficientSet, old: CoefficientSet | None) -> str | None:
    found, name = new.values["diffusivity_m2_per_s"], new.values.get("food")
    try:
        usual = find_food(name).properties(_STORED_C).diffusivity_m2_per_s if name else None
    except InputError:  # The user's own food, of which the set has only the name.
        return None
    known = [usual or _MOIST_M2_PER_S, *([old.values["diffusivity_m2_per_s"]] if old else [])]
    if any(is_near(found, each, _FOOD_FACTOR) for each in known):
        return None
    return (
        f"Heat crosses this food {found / known[0]:.2g} times as fast as {name or 'a moist food'}: "
        "the size, the points' places or the unit of time may be wrong. Use this set only if the "
        "food really is so different, as a liquid or a foam is."
    )
