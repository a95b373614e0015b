"""A thermometer's offset and gain, as `corecast calibrate sensor` fits them."""

from shared_models.coefficients import CoefficientSet
from shared_models.fields import REQUIRED, Quantity, Settings
from shared_models.units import NUMBER, TEMPERATURE_DIFFERENCE

METHOD = "sensor"
# A sensor that needs more than this is broken, of another type, or read in other units.
OFFSETS_K = (-10.0, 10.0)
GAINS = (0.9, 1.1)

_FIELDS = (
    Quantity("offset_k", "added after the gain", TEMPERATURE_DIFFERENCE, OFFSETS_K, REQUIRED),
    Quantity("gain", "multiplies the reading in °C", NUMBER, GAINS, REQUIRED),
)


class Correction:
    """true = gain · reading + offset, in °C."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        values = Settings(coefficients.values, _FIELDS, "values.")
        self.offset_k: float = values["offset_k"]
        self.gain: float = values["gain"]

    @classmethod
    def parse(cls, text: str) -> "Correction":
        return cls(CoefficientSet.parse(text, METHOD))

    def true_c(self, reading_c: float) -> float:
        return self.gain * reading_c + self.offset_k
