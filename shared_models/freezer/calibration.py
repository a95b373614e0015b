"""A sensor's fitted coefficients."""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Choice, Field, Settings, coefficient
from shared_models.freezer.sensor import Layered, Rational, Sensor
from shared_models.units import NUMBER

METHOD = "freezer"
SIDES_M = (0.003, 0.1)
CONSTRICTIONS = (0.4, 2.5)
DELAYS_S = (0.0, 0.5)
_SHARES = (0.0, 1.0)

_STEADY_P, _SLOW_P = 1e-7, 0.01
# Bismuth telluride between two ceramic plates. The published element has 340 W/m²K, 6 kJ/m²K and
# 10 mV/K; a TEC1-12706 has 210 to 350 W/m²K, 9 kJ/m²K and 40 to 53 mV/K (Kubov, 2016).
_CONDUCTANCES_W_PER_M2_K = (80.0, 2500.0)
_MOST_CAPACITY_J_PER_M2_K = 30_000.0
_SIGNALS_V_PER_K = (0.0015, 0.3)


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


_FORM = Choice("form", "how f1 and f2 are described", ("rational", "layered"), REQUIRED)
_FIELDS = (
    _FORM,
    coefficient("side_m", "the element's side", SIDES_M),
    coefficient("constriction", "the factor on a disc's loss at its edge", CONSTRICTIONS),
    coefficient("flux_u95", "of f1, as a share", _SHARES),
    coefficient("face_u95", "of f2, as a share", _SHARES),
    coefficient("constriction_u95", "of the constriction, as a share", _SHARES),
)
_RATIONAL_FIELDS = (
    _Numbers("flux_w_per_v", "the numerator of f1", 1, 6),
    _Numbers("face_k_per_v", "the numerator of f2", 1, 6),
    _Numbers("denominator", "of both f1 and f2", 1, 6),
    coefficient("delay_s", "the delay in f1", DELAYS_S),
)
_LAYERED_FIELDS = (
    _Numbers("resistances_k_per_w", "of each layer, from the block outward", 3, 3),
    _Numbers("capacities_j_per_k", "of each layer, from the block outward", 3, 3),
    coefficient("volts_per_k", "the signal per kelvin across the middle layer", (1e-5, 1.0)),
)


class Calibration:
    """A checked coefficient set for the freezer method.

    `flaw` says why no real sensor has these values, if so.
    """

    def __init__(self, coefficients: CoefficientSet) -> None:
        self.revision = coefficients.revision
        form = Settings({"form": coefficients.values.get("form")}, [_FORM], "values.")["form"]
        own = _LAYERED_FIELDS if form == "layered" else _RATIONAL_FIELDS
        values = Settings(coefficients.values, _FIELDS + own, "values.")
        u95 = (values["flux_u95"], values["face_u95"], values["constriction_u95"])
        self.sensor = Sensor(_element(values), values["side_m"], u95, values["constriction"])
        self.flaw = absurd_sensor(self.sensor)

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate freezer` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))


def steady_figures(sensor: Sensor) -> tuple[float, float]:
    """The heat in W, and the face's rise in K, for each volt of a steady signal."""
    return sensor.element.transfer(_STEADY_P)


def absurd_sensor(sensor: Sensor) -> str | None:
    """The face takes f₁/f₂ = conductance + p·capacity, for slow changes."""
    w_per_v, k_per_v = steady_figures(sensor)
    slow_w_per_v, slow_k_per_v = sensor.element.transfer(_SLOW_P)
    conductance = w_per_v / k_per_v / sensor.area_m2
    capacity = (slow_w_per_v / slow_k_per_v / sensor.area_m2 - conductance) / _SLOW_P
    least, most = _CONDUCTANCES_W_PER_M2_K
    if not least <= conductance <= most or capacity > _MOST_CAPACITY_J_PER_M2_K:
        cause = "low, the side too long, or the face's rise in °F"
        if conductance >= least:
            cause = "high, or the side too short"
        return (
            f"no Peltier element conducts {conductance:.0f} W/m²K and holds {capacity / 1e3:.1f} "
            f"kJ/m²K, where about 340 and 6 are usual; the heater's power was probably given too "
            f"{cause}"
        )
    if not _SIGNALS_V_PER_K[0] <= 1 / k_per_v <= _SIGNALS_V_PER_K[1]:
        return (
            f"no Peltier element gives {1e3 / k_per_v:.3g} mV for each kelvin, where 10 to 50 are "
            "usual; check the signal's unit, and that it was not amplified"
        )
    return None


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
