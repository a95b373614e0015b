"""A point probe's record as averages, and the averages that the table predicts."""

import math

from shared_models.numerics.vectors import count_below
from shared_models.probe import screening
from shared_models.probe.averages import Averages
from shared_models.probe.point_table import CONDUCTIVITY, CONTACT, HEAT_CAPACITY, Table, at_sensor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The table's times, less the room that a calibration may take by speeding or slowing them.
FIRST_S = 1.5
LAST_S = 1200.0
# The unknowns of one record: three coordinates in the table, then these many errors.
COORDINATES = 3
ERRORS = 4
POWER_ERROR = COORDINATES
EDGE = 1.15  # The series is still sound this far out, so a search may overshoot a perfect contact.

_WIDENING = 1.25
_START_SIGMA_S = 0.02
_BASELINE_SIGMA_NOISES = 0.4  # The baseline is a mean of a few readings.
_BEYOND_EDGE_WEIGHT = 100.0


class RiseCurve(Averages):
    """Averages over spans that widen with the time since the heater went on, or off."""

    def __init__(
        self,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        heating_s: float | None,
        model_error: float,
        until_s: float = LAST_S,
    ) -> None:
        super().__init__(screening.noise_k(rise_k))
        self.start_sigma_s = _START_SIGMA_S
        self.end_s = min(times_s[-1], until_s)
        self.heating_s = min(heating_s or LAST_S, self.end_s)
        self._add_phase(times_s, rise_k, 0.0, self.heating_s)
        self._add_phase(times_s, rise_k, self.heating_s, self.end_s)
        for at, mean_k in enumerate(self.rise_k):
            self.sigmas_k[at] = math.sqrt(self.sigmas_k[at] ** 2 + (model_error * mean_k) ** 2)

    def _add_phase(
        self, times_s: "Sequence[float]", rise_k: "Sequence[float]", start_s: float, end_s: float
    ) -> None:
        age_s = FIRST_S
        while start_s + age_s < end_s:
            first = count_below(times_s, start_s + age_s)
            age_s *= _WIDENING
            end = count_below(times_s, min(start_s + age_s, end_s + 1e-4))
            self.add(times_s[first:end], rise_k[first:end])


class PointModel:
    """The table, scaled to a real probe by its departures from the design.

    If every part conducts a times, stores b times and measures L times as much as designed, and
    the instrument reads G times too much, then by the heat equation's own similarity

        rise(t; k, C, R) = G/(a·L) · table(t·a/(b·L²); k/a, C/b, R·a/L)
    """

    def __init__(
        self,
        table: Table,
        curve: RiseCurve,
        power_w: float,
        power_sigma: float,
        drift_sigma_k: float,
    ) -> None:
        self.curve = curve
        self._table = table
        self._power_w = power_w
        baseline_sigma_k = _BASELINE_SIGMA_NOISES * curve.noise_k
        self._sigmas = (power_sigma, curve.start_sigma_s, baseline_sigma_k, drift_sigma_k)
        self._place: list[float] = []
        self._layers: list[list[float]] = []
        self._series: list[float] = []

    def residuals(self, unknowns: "Sequence[float]", departures: "Sequence[float]") -> list[float]:
        """In standard deviations: each average's misfit, then what the unknowns cost."""
        beyond = sum([abs(x - _clamped(x, EDGE)) for x in unknowns[:COORDINATES]])
        costs = list(unknowns[COORDINATES : COORDINATES + ERRORS]) + [_BEYOND_EDGE_WEIGHT * beyond]
        return self.curve.standardised(self.misses_k(unknowns, departures)) + costs

    def misses_k(self, unknowns: "Sequence[float]", departures: "Sequence[float]") -> list[float]:
        """How far each average lies above the model."""
        curve = self.curve
        gain, conductivity, capacity, size, sensor = departures
        errors = zip(unknowns[COORDINATES:], self._sigmas)
        power, start_s, baseline_k, drift_k = [error * sigma for error, sigma in errors]
        place = [_clamped(x, EDGE) for x in unknowns[:COORDINATES]]
        if place != self._place:
            self._place, self._layers = place, self._table.in_food(place)
        self._series = at_sensor(self._layers, _clamped(sensor, EDGE))
        power_w = self._power_w * math.exp(_clamped(gain + power - conductivity - size, 20.0))
        pace = math.exp(_clamped(conductivity - capacity - 2 * size, 20.0))
        misses_k = []
        for time_s, spread_s, rise_k in zip(curve.times_s, curve.spreads_s, curve.rise_k):
            model = self._mean(pace * (time_s + start_s), pace * spread_s)
            if time_s > curve.heating_s + FIRST_S / 2:  # At rest, as in the paper's Eq. 21.
                model -= self._mean(pace * (time_s + start_s - curve.heating_s), pace * spread_s)
            misses_k.append(rise_k - power_w * model - baseline_k - drift_k * time_s / curve.end_s)
        return misses_k

    def _mean(self, time_s: float, spread_s: float) -> float:
        """Two points, a standard deviation either side, average a cubic exactly."""
        rise, series = self._table.rise_k_per_w, self._series
        return (rise(series, time_s - spread_s) + rise(series, time_s + spread_s)) / 2


def properties(unknowns: "Sequence[float]", departures: "Sequence[float]") -> list[float]:
    """The food's conductivity and heat capacity, and the contact resistance, in SI."""
    conductivity, capacity, size = [math.exp(departure) for departure in departures[1:4]]
    return [
        CONDUCTIVITY.value(unknowns[0]) * conductivity,
        HEAT_CAPACITY.value(unknowns[1]) * capacity,
        CONTACT.value(unknowns[2]) * size / conductivity,
    ]


def _clamped(value: float, most: float) -> float:
    return min(max(value, -most), most)
