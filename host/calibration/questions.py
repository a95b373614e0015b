"""Warnings about sets that are possible, but probably mistaken. Each names the likely cause.

What cannot be true at all is refused by `shared_models.checks`, on the host and the device alike.
"""

import math

from host.instruments import INSTRUMENTS
from shared_models.coefficients import CoefficientSet

FAHRENHEIT = 1.8


def questions(new: CoefficientSet, old: CoefficientSet | None = None) -> list[str]:
    """The warnings. A new set that is like `old`, the calibration in use, gets none."""
    comparable = old if old and old.method == new.method else None
    return [
        question
        for each in INSTRUMENTS
        if each.method == new.method and each.questions
        if (question := each.load(each.questions).question(new, comparable))
    ]


def is_near(value: float, other: float, factor: float) -> bool:
    return value > 0 and abs(math.log(value / other)) <= math.log(factor)
