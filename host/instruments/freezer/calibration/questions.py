"""Whether a fitted sensor is so unlike the known ones that a mistake is the likelier cause."""

import math
from typing import NamedTuple

from host.calibration.questions import FAHRENHEIT, is_near
from shared_models.coefficients import CoefficientSet
from shared_models.freezer.calibration import Calibration, steady_figures
from shared_models.freezer.sensor import PUBLISHED, Sensor

# Elements of one model agree to about a tenth, and usual models in conductance per area to half.
_SAME_MODEL, _USUAL_MODEL = 1.35, 1.6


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


def question(new: CoefficientSet, old: CoefficientSet | None) -> str | None:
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
