"""Warnings about sets that are possible, but probably mistaken. Each names the likely cause.

What cannot be true at all is refused by `shared_models.checks`, on the host and the device alike.
"""

import math
from typing import NamedTuple

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.foods import find_food
from shared_models.freezer.calibration import Calibration, steady_figures
from shared_models.freezer.sensor import PUBLISHED, Sensor

FAHRENHEIT = 1.8
# Elements of one model agree to about a tenth, and usual models in conductance per area to half.
_SAME_MODEL, _USUAL_MODEL = 1.35, 1.6
_FOOD_FACTOR = 1.6
_MOIST_M2_PER_S, _STORED_C = 1.26e-7, 15.0


class _Ratios(NamedTuple):
    """A new sensor's figures over a known one's."""

    area: float
    face_per_v: float
    power_per_v: float

    @property
    def conductance(self) -> float:
        return self.power_per_v / self.face_per_v / self.area

    @property
    def are_usual(self) -> bool:
        if is_near(self.area, 1, 1.1):
            figures = self.face_per_v, self.power_per_v, self.conductance
            return all(is_near(each, 1, _SAME_MODEL) for each in figures)
        return is_near(self.conductance, 1, _USUAL_MODEL)


def questions(new: CoefficientSet, old: CoefficientSet | None = None) -> list[str]:
    """The warnings. A new set that is like `old`, the calibration in use, gets none."""
    ask = {"freezer": _of_sensor, "storage": _of_food}.get(new.method)
    question = ask and ask(new, old if old and old.method == new.method else None)
    return [question] if question else []


def is_near(value: float, other: float, factor: float) -> bool:
    return value > 0 and abs(math.log(value / other)) <= math.log(factor)


def _of_sensor(new: CoefficientSet, old: CoefficientSet | None) -> str | None:
    sensor = Calibration(new).sensor
    known = {"the sensor in use": Calibration(old).sensor} if old else {}
    ratios = {
        name: _ratios(sensor, each)
        for name, each in (known | {"the published sensor": PUBLISHED}).items()
    }
    if any(each.are_usual for each in ratios.values()):
        return None
    name, first = next(iter(ratios.items()))
    return (
        f"{_slip(first, name)} If so, packs would read several degrees wrong. Use this set only if "
        "the element really is of another model."
    )


def _ratios(sensor: Sensor, known: Sensor) -> _Ratios:
    (power, face), (known_power, known_face) = steady_figures(sensor), steady_figures(known)
    return _Ratios(sensor.area_m2 / known.area_m2, face / known_face, power / known_power)


def _slip(ratios: _Ratios, name: str) -> str:
    area, face, power = ratios
    if is_near(face, 1, 1.2) and is_near(power, 1, 1.2):
        return (
            f"The element answers like {name}, but its side is {math.sqrt(area):.2g} times as "
            "long: the side may be mistyped."
        )
    if is_near(face, FAHRENHEIT, 1.2) and is_near(power, 1, _SAME_MODEL):
        return (
            f"The face warms {face:.2g} times as much as that of {name}: the heater step's face "
            "rise is probably in °F. Head its column face_rise_f, and fit again."
        )
    if is_near(face, 1, 1.2) and is_near(area, 1, 1.1):
        return (
            f"The element needs {power:.2g} times the power of {name}: the heater's power may be "
            "mistyped, or the heater not insulated."
        )
    return (
        f"The element is unlike {name}, with {ratios.conductance:.2g} times its conductance for "
        f"its area and {1 / face:.2g} times its signal: the face's rise may be in °F, or the "
        "power, the side or the signal's unit may be wrong."
    )


def _of_food(new: CoefficientSet, old: CoefficientSet | None) -> str | None:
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
