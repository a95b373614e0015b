"""A conveyor's product that was taught with a probe, rather than described."""

from shared_models.coefficients import CoefficientSet

KEY = "taught"  # The only key of a taught set's `values`. Its method is "cooling".
FOOD = "food"  # In its `fit`, where an older device ignores it: the food that was taught.


def is_taught(coefficients: CoefficientSet) -> bool:
    return KEY in coefficients.values
