"""Check values: what a method computes from a set, on the host and again on the device.

A method plugs in with `shared_models/<method>/checks.py`, whose `check_values(coefficients)`
refuses impossible values and gives a few named numbers, in units that make them about 1 or more.
"""

import math

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

METHODS = ("cooling", "foods", "freezer", "probe", "storage")

_TOLERANCE = 1e-3  # Relative, or absolute below 1. It leaves room for single precision.


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    """`InputError` if the set is of no known method, or physically impossible."""
    if coefficients.method not in METHODS:
        raise InputError(
            f"method: {quoted(coefficients.method)} is not one of {', '.join(METHODS)}"
        )
    try:
        values = own_check_values(coefficients)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        values = {}
    if not values or not all(math.isfinite(value) for value in values.values()):
        raise InputError("its values give no finite answer; calibrate again")
    return values


def own_check_values(coefficients: CoefficientSet) -> dict[str, float]:
    """Imported on demand: a microcontroller has room for one method only."""
    module = __import__(f"shared_models.{coefficients.method}.checks", None, None, ["check_values"])
    values: dict[str, float] = module.check_values(coefficients)
    return values


def compare(coefficients: CoefficientSet, claimed: "Mapping[str, object]") -> None:
    """Refuse a set from which this device does not compute what the host did."""
    for name, value in sorted(check_values(coefficients).items()):
        theirs, margin = claimed.get(name), _TOLERANCE * max(abs(value), 1.0)
        if not isinstance(theirs, (int, float)) or not value - margin <= theirs <= value + margin:
            raise InputError(
                f"its check value {name} is {quoted(theirs)}, but this device computes "
                f"{value:.6g}; run the same version of Corecast on both"
            )
