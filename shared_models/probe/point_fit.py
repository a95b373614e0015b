"""Conductivity, diffusivity and contact, fitted together to a point probe's whole curve."""

import math

from shared_models.numerics.least_squares import Solution
from shared_models.numerics.vectors import dot
from shared_models.probe.calibration import DEPARTURES, Calibration
from shared_models.probe.point_model import COORDINATES, ERRORS, Curve, Model, properties
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_OWN = COORDINATES + ERRORS
_AS_CALIBRATED = [0.0] * (ERRORS + len(DEPARTURES))
# A moist food and a dry one. From afar, a poor contact can pass for a poor conductor.
_STARTS = ((0.15, 0.6, -0.5), (-0.65, -0.1, -0.5))
_NUDGES = [2e-3] * COORDINATES + [0.1] * len(_AS_CALIBRATED)
_NAMES = ("conductivity", "diffusivity", "heat_capacity", "effusivity", "contact")


class Fit:
    """The likeliest food, with the calibration and the record's errors free within their spread.

    So one covariance holds noise, power, baseline and calibration. `strain` is the part of χ² that
    comes from moving those, and `excess` is χ² over what chance gives.
    """

    def __init__(
        self,
        calibration: Calibration,
        curve: Curve,
        power_w: float,
        power_sigma: float,
        drift_sigma_k: float,
    ) -> None:
        self._calibration = calibration
        self.curve = curve
        self._model = Model(calibration.values["table"], curve, power_w, power_sigma, drift_sigma_k)
        start = min([self._rough(start) for start in _STARTS])[1]
        self._solution = solution = Solution(self._residuals, start + _AS_CALIBRATED, _NUDGES)
        self.unknowns = unknowns = solution.unknowns
        self.chi_square = solution.chi_square
        self.settled = solution.settled
        self.excess = solution.chi_square / (len(curve.times_s) - COORDINATES)
        self.strain = dot(unknowns[COORDINATES:], unknowns[COORDINATES:])
        misses_k = self._model.misses_k(unknowns, self._departures(unknowns))
        self.residual_k = math.sqrt(dot(misses_k, misses_k) / len(misses_k))

    def estimates(self) -> list[tuple[str, float, float]]:
        """Each property's name, value and 95 % half-width, widened if the fit is poor."""
        best, slopes = self._quantities(self.unknowns), []
        for index, nudge in enumerate(_NUDGES):
            nudged = list(self.unknowns)
            nudged[index] += nudge
            slopes.append([(new - old) / nudge for new, old in zip(self._quantities(nudged), best)])
        coverage = COVERAGE_95 * math.sqrt(max(self.excess, 1.0))
        return [
            (name, max(value, 0.0), coverage * self._solution.deviation(row))
            for name, value, row in zip(_NAMES, best, zip(*slopes))
        ]

    def last_miss_k(self, curve: Curve, power_w: float) -> float:
        """How far a longer `curve` ends above what this fit predicts for it."""
        model = Model(self._calibration.values["table"], curve, power_w, 0.0, 0.0)
        return model.misses_k(self.unknowns, self._departures(self.unknowns))[-1]

    def _rough(self, start: "Sequence[float]") -> tuple[float, list[float]]:
        """χ² and the coordinates, with nothing else free to move."""
        found = Solution(
            lambda food: self._residuals(list(food) + _AS_CALIBRATED), start, _NUDGES[:COORDINATES]
        )
        return found.chi_square, found.unknowns

    def _departures(self, unknowns: "Sequence[float]") -> list[float]:
        return self._calibration.departures(unknowns[_OWN:])

    def _residuals(self, unknowns: "Sequence[float]") -> list[float]:
        return self._model.residuals(unknowns, self._departures(unknowns)) + list(unknowns[_OWN:])

    def _quantities(self, unknowns: "Sequence[float]") -> list[float]:
        conductivity, capacity, contact = properties(unknowns, self._departures(unknowns))
        effusivity = math.sqrt(conductivity * capacity)
        return [conductivity, conductivity / capacity, capacity, effusivity, contact]
