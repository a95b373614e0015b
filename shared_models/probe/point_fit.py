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
_TYPICAL_FOOD = [-0.2, 0.3]
# A light food in good contact can pass for a dense one in poor contact, so both are tried.
_CONTACTS = (-0.8, 0.3)
_RIVAL_CHI_SQUARE = 4.0
_FIRST_STEPS = 5  # From each; only the better goes on.
_LAST_STEPS = 20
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
        solutions = [self._solve(contact) for contact in _CONTACTS]
        solution, rival = sorted(solutions, key=lambda found: found.chi_square)
        if not solution.settled:
            solution = Solution(self._residuals, solution.unknowns, _NUDGES, _LAST_STEPS)
        is_close = rival.chi_square < solution.chi_square + _RIVAL_CHI_SQUARE
        self._solution, self._rival = solution, (rival if is_close else solution).unknowns
        self.unknowns = unknowns = solution.unknowns
        self.chi_square = solution.chi_square
        self.settled = solution.settled
        self.excess = solution.chi_square / (len(curve.times_s) - COORDINATES)
        self.strain = dot(unknowns[COORDINATES:], unknowns[COORDINATES:])
        self.misses_k = misses_k = self._model.misses_k(unknowns, self._departures(unknowns))
        self.residual_k = math.sqrt(dot(misses_k, misses_k) / len(misses_k))

    def estimates(self) -> list[tuple[str, float, float]]:
        """Each name, value and 95 % half-width, widened by a poor fit or a close rival."""
        best, slopes = self._quantities(self.unknowns), []
        for index, nudge in enumerate(_NUDGES):
            nudged = list(self.unknowns)
            nudged[index] += nudge
            slopes.append([(new - old) / nudge for new, old in zip(self._quantities(nudged), best)])
        coverage = COVERAGE_95 * math.sqrt(max(self.excess, 1.0))
        return [
            (name, max(value, 0.0), coverage * self._solution.deviation(row) + abs(other - value))
            for name, value, other, row in zip(
                _NAMES, best, self._quantities(self._rival), zip(*slopes)
            )
        ]

    def last_miss_k(self, curve: Curve, power_w: float) -> float:
        """How far a longer `curve` ends above what this fit predicts for it."""
        model = Model(self._calibration.values["table"], curve, power_w, 0.0, 0.0)
        return model.misses_k(self.unknowns, self._departures(self.unknowns))[-1]

    def _solve(self, contact: float) -> Solution:
        """From the food that best suits this contact, with nothing else free to move."""
        rest = [contact] + _AS_CALIBRATED
        rough = Solution(
            lambda food: self._residuals(list(food) + rest),
            _TYPICAL_FOOD,
            _NUDGES[:2],
            _FIRST_STEPS,
        )
        return Solution(self._residuals, rough.unknowns + rest, _NUDGES, _FIRST_STEPS)

    def _departures(self, unknowns: "Sequence[float]") -> list[float]:
        return self._calibration.departures(unknowns[_OWN:])

    def _residuals(self, unknowns: "Sequence[float]") -> list[float]:
        return self._model.residuals(unknowns, self._departures(unknowns)) + list(unknowns[_OWN:])

    def _quantities(self, unknowns: "Sequence[float]") -> list[float]:
        conductivity, capacity, contact = properties(unknowns, self._departures(unknowns))
        effusivity = math.sqrt(conductivity * capacity)
        return [conductivity, conductivity / capacity, capacity, effusivity, contact]


def apparent_power_w(calibration: Calibration, curve: Curve) -> float:
    """Roughly, from the first seconds, which the probe's own heat capacity rules in any food."""
    model = Model(calibration.values["table"], curve, 1.0, 0.0, 0.0)
    departures = calibration.departures([0.0] * len(DEPARTURES))
    miss_k = model.misses_k(_TYPICAL_FOOD + [_CONTACTS[0]] + _AS_CALIBRATED, departures)[0]
    return curve.rise_k[0] / (curve.rise_k[0] - miss_k)
