"""A conveyor's product that was taught with a probe, rather than described."""

from shared_models.coefficients import CoefficientSet

KEY = "taught"  # The only key of a taught set's `values`. Its method is "cooling".


def is_taught(coefficients: CoefficientSet) -> bool:
    return KEY in coefficients.values
