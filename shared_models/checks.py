"""Check values: what a method computes from a set, on the host and again on the device.

A method plugs in with `shared_models/<method>/checks.py`, whose `check_values(coefficients)`
refuses impossible values and gives a few named numbers, in units that make them about 1 or more.
"""

import math

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.instruments import METHODS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    Checks = Callable[[CoefficientSet], dict[str, float]]

_TOLERANCE = 1e-3  # Relative, or absolute below 1. It leaves room for single precision.


def checked_methods() -> list[str]:
    """The methods whose sets have check values: each instrument's, and that of foods."""
    return sorted({"foods"} | set(METHODS.values()))


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    """`InputError` if the set is of no known method, or physically impossible."""
    food = None
    calibration: CoefficientSet | None = coefficients
    if coefficients.method == "foods":  # Imported on demand, to spare a small heap.
        from shared_models.foods import checks as food_checks
        from shared_models.foods.sets import unpack

        food, calibration = unpack(coefficients)
    if calibration and calibration.method not in checked_methods():
        known = ", ".join(checked_methods())
        raise InputError(f"method: {quoted(calibration.method)} is not one of {known}")
    values: dict[str, float] = {}
    try:
        if calibration:
            values = checks_of(calibration.method)(calibration)
        if food:
            values.update(food_checks.check_values(food))
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        values = {}
    if not values or not all(math.isfinite(value) for value in values.values()):
        raise InputError("its values give no finite answer; calibrate again")
    return values


def checks_of(method: str) -> "Checks":
    """Imported on demand: a microcontroller has room for one method only."""
    module = __import__(f"shared_models.{method}.checks", None, None, ["check_values"])
    checks: Checks = module.check_values
    return checks


def compare(computed: "Mapping[str, float]", claimed: "Mapping[str, object]") -> None:
    """Refuse a set from which this device does not compute what the host did."""
    for name, value in sorted(computed.items()):
        theirs, margin = claimed.get(name), _TOLERANCE * max(abs(value), 1.0)
        if not isinstance(theirs, (int, float)) or not value - margin <= theirs <= value + margin:
            raise InputError(
                f"its check value {name} is {quoted(theirs)}, but this device computes "
                f"{value:.6g}; run the same version of Corecast on both"
            )
