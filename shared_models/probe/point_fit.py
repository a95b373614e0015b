"""Conductivity, diffusivity and contact, fitted together to a point probe's whole curve."""

import math

from shared_models.numerics.vectors import dot
from shared_models.numerics.wander import Linearised, Wander
from shared_models.probe.calibration import DEPARTURES, Calibration
from shared_models.probe.point_likelihood import (
    AS_CALIBRATED,
    GOOD_CONTACT,
    MOIST_FOOD,
    NUDGES,
    profile_likelihood,
)
from shared_models.probe.point_model import COORDINATES, ERRORS, PointModel, RiseCurve, properties
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_OWN = COORDINATES + ERRORS
_FOOD_CAPACITY_SIGMA = 0.6  # In the table's coordinate, which runs from -1 to 1.
_NAMES = ("conductivity", "diffusivity", "heat_capacity", "effusivity", "contact")


class PointFit:
    """The likeliest food, with the calibration and the record's errors free within their spread.

    So one interval holds noise, power, baseline and calibration. `strain` is the part of χ² that
    comes from moving those, and `excess` is χ² over what chance gives.
    """

    def __init__(
        self,
        calibration: Calibration,
        curve: RiseCurve,
        power_w: float,
        power_sigma: float,
        drift_sigma_k: float,
    ) -> None:
        self._calibration = calibration
        self.curve = curve
        table = calibration.values["table"]
        self._model = PointModel(table, curve, power_w, power_sigma, drift_sigma_k)
        freedom = len(curve.times_s) - COORDINATES
        self._profile = profile_likelihood(self._residuals, freedom)
        lowest = self._profile[0]
        self.unknowns = unknowns = lowest.unknowns
        self.chi_square = lowest.chi_square
        self.settled = lowest.settled
        self.excess = lowest.chi_square / freedom
        self.strain = dot(unknowns[COORDINATES:], unknowns[COORDINATES:])
        self.misses_k = misses_k = self._model.misses_k(unknowns, self._departures(unknowns))
        self.residual_k = math.sqrt(dot(misses_k, misses_k) / len(misses_k))

    def estimates(self) -> list[tuple[str, float, float]]:
        """Each name, value and 95 % half-width, which is widened by a poor fit.

        The half-width joins a figure's range over the profile with its spread at a fixed contact.
        """
        best, slopes = self._quantities(self.unknowns), []
        for index, nudge in enumerate(NUDGES):
            nudged = list(self.unknowns)
            nudged[index] += nudge
            slopes.append([(new - old) / nudge for new, old in zip(self._quantities(nudged), best)])
        coverage = COVERAGE_95 * math.sqrt(max(self.excess, 1.0))
        across = [coverage * self._profile[0].deviation(row) for row in zip(*slopes)]
        along = [0.0] * len(best)
        for point in self._profile:
            # Of the way to a fit beyond the limit, only the part up to the limit counts.
            share = coverage / math.sqrt(max(point.chi_square - self.chi_square, coverage**2))
            moves = zip(along, self._quantities(point.unknowns), best)
            along = [max(most, share * abs(there - here)) for most, there, here in moves]
        return [
            (name, max(value, 0.0), math.sqrt(one**2 + other**2))
            for name, value, one, other in zip(_NAMES, best, along, across)
        ]

    def wander(self) -> Wander | None:
        """What the averages stray from this fit by, if it is more than their noise."""
        curve = self.curve
        near = Linearised(self._residuals, self.unknowns, NUDGES, curve.sigmas_k, (0, 1))
        return near.wander(curve.times_s)

    def last_miss_k(self, curve: RiseCurve, power_w: float) -> float:
        """How far a longer `curve` ends above what this fit predicts for it."""
        model = PointModel(self._calibration.values["table"], curve, power_w, 0.0, 0.0)
        return model.misses_k(self.unknowns, self._departures(self.unknowns))[-1]

    def _departures(self, unknowns: "Sequence[float]") -> list[float]:
        return self._calibration.departures(unknowns[_OWN:])

    def _residuals(self, unknowns: "Sequence[float]") -> list[float]:
        costs = list(unknowns[_OWN:])
        if self.curve.wander:  # A wander leaves the heat capacity loose, so it gets a prior.
            costs.append(unknowns[1] / _FOOD_CAPACITY_SIGMA)
        return self._model.residuals(unknowns, self._departures(unknowns)) + costs

    def _quantities(self, unknowns: "Sequence[float]") -> list[float]:
        conductivity, capacity, contact = properties(unknowns, self._departures(unknowns))
        effusivity = math.sqrt(conductivity * capacity)
        return [conductivity, conductivity / capacity, capacity, effusivity, contact]


def apparent_power_w(calibration: Calibration, curve: RiseCurve) -> float:
    """A rough power from the first seconds, when the rise hardly depends on the food."""
    model = PointModel(calibration.values["table"], curve, 1.0, 0.0, 0.0)
    departures = calibration.departures([0.0] * len(DEPARTURES))
    miss_k = model.misses_k(MOIST_FOOD + [GOOD_CONTACT] + AS_CALIBRATED, departures)[0]
    return curve.rise_k[0] / (curve.rise_k[0] - miss_k)
