"""A food as a coefficient set, so that a host can sign it and push it to a product.

A product is on one set at a time, so a food's set also carries the pushed calibration that goes
with it. One revision then says all that a result was made with, and a rollback restores both.
"""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Section, Settings, Text
from shared_models.foods.food import Food
from shared_models.foods.settings import read_foods

METHOD = "foods"

_FIELDS = (
    Text("name", "the food's name", REQUIRED),
    Section("food", "its table, as in [foods.NAME]", REQUIRED),
    Section("calibration", "the product's own set"),
)


def unpack(coefficients: CoefficientSet) -> tuple[Food | None, CoefficientSet | None]:
    """The food and the calibration in a set of any method."""
    if coefficients.method != METHOD:
        return None, coefficients
    given = Settings(coefficients.values, _FIELDS, "values.")
    (food,) = read_foods({given["name"]: given["food"]}).values()
    if given["calibration"] is None:
        return food, None
    calibration = CoefficientSet.from_dict(given["calibration"])
    if calibration.method == METHOD:
        raise InputError("values.calibration holds another food, not a calibration")
    calibration.revision = coefficients.revision
    return food, calibration


def combined(new: CoefficientSet, present: CoefficientSet | None) -> CoefficientSet:
    """`new`, with the food or the calibration of the `present` set where it brings none."""
    sets = [new, present] if present else [new]
    foods = [each for each in sets if each.method == METHOD]
    calibrations = [each for each in [unpack(each)[1] for each in sets] if each]
    if not foods or not calibrations:
        return new
    kept = calibrations[0]
    bare = CoefficientSet(kept.method, kept.revision, kept.values, None, kept.created)
    values = foods[0].values | {"calibration": bare.as_dict()}
    return CoefficientSet(METHOD, new.revision, values, new.fit, new.created)


def require_method(coefficients: CoefficientSet, method: str) -> None:
    """Refuse a set that an instrument of this method cannot use."""
    food, calibration = unpack(coefficients)
    if calibration:
        CoefficientSet.from_dict(calibration.as_dict(), method)
    if food and method == "probe":
        raise InputError("it is a food, and a prober measures those; push it to another instrument")
