"""A sensor's fitted coefficients."""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Field, Quantity, Settings
from shared_models.freezer.sensor import Layered, Rational, Sensor
from shared_models.units import NUMBER

METHOD = "freezer"
SIDES_M = (0.003, 0.1)
CONSTRICTIONS = (0.4, 2.5)
DELAYS_S = (0.0, 0.5)
_SHARES = (0.0, 1.0)


class _Numbers(Field):
    """A short list of positive numbers. Positive coefficients leave no pole at any p > 0."""

    def __init__(self, name: str, about: str, fewest: int, most: int) -> None:
        super().__init__(name, about, REQUIRED)
        self._counts = (fewest, most)

    def read(self, value: object) -> list[float]:
        fewest, most = self._counts
        if not isinstance(value, list) or not fewest <= len(value) <= most:
            raise InputError(f"{quoted(value)} is not a list of {fewest} to {most} numbers")
        numbers = [NUMBER.parse(number) for number in value]
        if not 1e-12 <= min(numbers) <= max(numbers) <= 1e6:
            raise InputError(f"{quoted(value)} has a number outside 1e-12 to 1e6")
        return numbers


def _number(name: str, about: str, bounds: tuple[float, float]) -> Quantity:
    return Quantity(name, about, NUMBER, bounds, REQUIRED)


_FORM = Choice("form", "how f1 and f2 are described", ("rational", "layered"), REQUIRED)
_FIELDS = (
    _FORM,
    _number("side_m", "the element's side", SIDES_M),
    _number("constriction", "the factor on a disc's loss at its edge", CONSTRICTIONS),
    _number("flux_u95", "of f1, as a share", _SHARES),
    _number("face_u95", "of f2, as a share", _SHARES),
    _number("constriction_u95", "of the constriction, as a share", _SHARES),
)
_RATIONAL_FIELDS = (
    _Numbers("flux_w_per_v", "the numerator of f1", 1, 6),
    _Numbers("face_k_per_v", "the numerator of f2", 1, 6),
    _Numbers("denominator", "of both f1 and f2", 1, 6),
    _number("delay_s", "the delay in f1", DELAYS_S),
)
_LAYERED_FIELDS = (
    _Numbers("resistances_k_per_w", "of each layer, from the block outward", 3, 3),
    _Numbers("capacities_j_per_k", "of each layer, from the block outward", 3, 3),
    _number("volts_per_k", "the signal per kelvin across the middle layer", (1e-5, 1.0)),
)


class Calibration:
    """A checked coefficient set for the freezer method."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        self.revision = coefficients.revision
        form = Settings({"form": coefficients.values.get("form")}, [_FORM], "values.")["form"]
        own = _LAYERED_FIELDS if form == "layered" else _RATIONAL_FIELDS
        values = Settings(coefficients.values, _FIELDS + own, "values.")
        u95 = (values["flux_u95"], values["face_u95"], values["constriction_u95"])
        self.sensor = Sensor(_element(values), values["side_m"], u95, values["constriction"])

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate freezer` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))


def element_values(element: Rational | Layered) -> dict[str, object]:
    """The element as a coefficient set stores it."""
    if isinstance(element, Layered):
        return {
            "form": "layered",
            "resistances_k_per_w": [layer[0] for layer in element.layers],
            "capacities_j_per_k": [layer[1] for layer in element.layers],
            "volts_per_k": element.volts_per_k,
        }
    return {
        "form": "rational",
        "flux_w_per_v": list(element.flux),
        "face_k_per_v": list(element.face),
        "denominator": list(element.common),
        "delay_s": element.delay_s,
    }


def _element(values: Settings) -> Rational | Layered:
    if values["form"] == "rational":
        return Rational(
            values["flux_w_per_v"], values["face_k_per_v"], values["denominator"], values["delay_s"]
        )
    layers = list(zip(values["resistances_k_per_w"], values["capacities_j_per_k"]))
    if not all(1e-9 <= resistance * capacity <= 1e3 for resistance, capacity in layers):
        raise InputError("a layer's resistance times its capacity is outside 1e-9 to 1000 s")
    return Layered(layers, values["volts_per_k"])
