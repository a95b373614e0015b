"""A point probe's coefficients: its simulated response, and how the real probe differs from it."""

from shared_models.coefficients import CoefficientSet

METHOD = "probe"


class Calibration:
    """A checked coefficient set for the probe method."""

    def __init__(self, coefficients: CoefficientSet) -> None:
        self.revision = coefficients.revision

    @classmethod
    def parse(cls, text: str) -> "Calibration":
        """From the text of a file that `corecast calibrate probe` wrote."""
        return cls(CoefficientSet.parse(text, METHOD))
