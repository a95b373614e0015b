"""A set's check values, without the import by name that a linked program cannot do."""

from shared_models.coefficients import CoefficientSet
from shared_models.foods import checks as foods
from shared_models.foods.sets import METHOD

of_instrument = foods.check_values  # The recipe puts the instrument's own in its place.


def own_check_values(coefficients: CoefficientSet) -> dict[str, float]:
    check_values = foods.check_values if coefficients.method == METHOD else of_instrument
    return check_values(coefficients)
