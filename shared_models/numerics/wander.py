"""Errors that neighbouring readings share: how large a fit's residuals say that they are.

No real record fits its model to within its noise. What is left over is taken as a first-order
Gauss-Markov process on top of the white noise. Its size and correlation time have the greatest
restricted likelihood (Patterson and Thompson, Biometrika 58, 1971), which allows for the part that
the fit has absorbed. The interval of a fit to the whitened residuals then covers the misfit.
"""

import math
from array import array

from shared_models.numerics.least_squares import take_out
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from shared_models.numerics.least_squares import Residuals

# Correlation times, as shares of the record. A room or a logger drifts in time. A model's error is
# smooth from each average to the next, however far apart in time they are.
_BY_CLOCK = (0.03, 0.2, 2.0)
_BY_AVERAGE = (0.01, 0.15)
_SIZE_STEP = 1.4
_MOST_SIZES = 20
# In -2·ln(likelihood).
_CLEAR_GAIN = 7.0  # White noise gained under 5 in each of 750 simulated records.
_TIE = 3.0


class Wander:
    """An error of standard deviation `size`, whose correlation falls to 1/e in a unit of `places`.

    `sigmas` are the white noise of the same readings. A Kalman filter gives their innovations.
    """

    def __init__(self, places: "Sequence[float]", sigmas: "Sequence[float]", size: float) -> None:
        self.size = size
        self._kept, self._gains, self._sigmas = [array("d") for _ in range(3)]
        variance, last = size * size, places[0]
        for place, sigma in zip(places, sigmas):
            kept, last = math.exp(last - place), place
            variance = kept * kept * variance + (1 - kept * kept) * size * size
            total = variance + sigma * sigma
            self._kept.append(kept)
            self._gains.append(variance / total)
            self._sigmas.append(math.sqrt(total))
            variance *= sigma * sigma / total

    def whitened(self, misses: "Sequence[float]") -> list[float]:
        """The misses as independent errors, in standard deviations.

        >>> [round(x, 2) for x in Wander([0.0, 0.001], [0.1, 0.1], 1.0).whitened([1.0, 1.0])]
        [1.0, 0.07]
        """
        expected, innovations = 0.0, []
        for miss, kept, gain, sigma in zip(misses, self._kept, self._gains, self._sigmas):
            expected *= kept
            innovations.append((miss - expected) / sigma)
            expected += gain * (miss - expected)
        return innovations

    def log_determinant(self) -> float:
        return 2 * sum([math.log(sigma) for sigma in self._sigmas])


class Linearised:
    """A fit near `unknowns`, to be tried under one error after another.

    `residuals` gives each reading's miss over its sigma, and then what the unknowns cost. The
    answer rests on the unknowns at the places in `wanted`.
    """

    def __init__(
        self,
        residuals: "Residuals",
        unknowns: "Sequence[float]",
        nudges: "Sequence[float]",
        sigmas: "Sequence[float]",
        wanted: "Sequence[int]",
    ) -> None:
        self._sigmas, self._wanted = sigmas, len(wanted)
        here = residuals(unknowns)
        self._columns = []
        for index in sorted(range(len(nudges)), key=lambda at: at in wanted):
            nudged = list(unknowns)
            nudged[index] += nudges[index]
            self._columns.append(self._split([a - b for a, b in zip(residuals(nudged), here)]))
        self._columns.append(self._split(here))

    def wander(self, times: "Sequence[float]") -> Wander | None:
        """The likely error that gives the widest interval. None if white noise explains it."""
        white = self._judge(Wander(times, self._sigmas, 0.0))[0]
        if not any(self._may_gain(places, white) for places in _scaled_places(times)):
            return None
        tried = [each for places in _scaled_places(times) for each in self._sizes(places)]
        least = min([cost for cost, _, _, _ in tried])
        if least > white - _CLEAR_GAIN:
            return None
        likely = [each for each in tried if each[0] < least + _TIE]
        _, _, places, size = max(likely, key=lambda each: each[1])
        return Wander(places, self._sigmas, size)

    def _may_gain(self, places: "Sequence[float]", white: float) -> bool:
        """Try a few sizes far apart, which spares most records the full search."""
        size, last = self._rms() / 2, white
        while (cost := self._judge(Wander(places, self._sigmas, size))[0]) < last:
            if cost < white - _TIE:
                return True
            size, last = size * _SIZE_STEP**3, cost
        return False

    def _rms(self) -> float:
        misses = self._columns[-1][0]
        return math.sqrt(dot(misses, misses) / len(misses))

    def _sizes(
        self, places: "Sequence[float]"
    ) -> "Iterator[tuple[float, float, Sequence[float], float]]":
        """The cost and variance of ever larger errors, until they are clearly too large."""
        size, least = self._rms() / 4, float("inf")
        for _ in range(_MOST_SIZES):
            cost, doubt = self._judge(Wander(places, self._sigmas, size))
            yield cost, doubt, places, size
            size, least = size * _SIZE_STEP, min(least, cost)
            if cost > least + _TIE:
                return

    def _judge(self, wander: Wander) -> tuple[float, float]:
        """-2·ln of the restricted likelihood, and ln of the wanted unknowns' joint variance."""
        units: list[array[float]] = []
        logs = []
        for misses, costs in self._columns:
            column = array("d", wander.whitened(misses) + costs)
            take_out(column, units)
            square = max(dot(column, column), 1e-30)
            units.append(array("d", [value / math.sqrt(square) for value in column]))
            logs.append(math.log(square))
        cost = wander.log_determinant() + sum(logs[:-1]) + square
        return cost, -sum(logs[-1 - self._wanted : -1])

    def _split(self, residuals: "Sequence[float]") -> "tuple[array[float], list[float]]":
        misses = array("d", [each * sigma for each, sigma in zip(residuals, self._sigmas)])
        return misses, list(residuals[len(misses) :])


def _scaled_places(times: "Sequence[float]") -> "Iterator[Sequence[float]]":
    for share in _BY_CLOCK:
        yield array("d", [time / (share * (times[-1] - times[0])) for time in times])
    for share in _BY_AVERAGE:
        yield array("d", [at / (share * len(times)) for at in range(len(times))])
