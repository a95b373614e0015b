"""Nonlinear least squares for a dozen unknowns, in a microcontroller's memory."""

import math
from array import array

from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    Residuals = Callable[[Sequence[float]], Sequence[float]]

_HALVINGS = 10
_CORRECTIONS = 3
_SETTLED = 0.002  # A gain of this share of χ², or of 1, means nothing.
_LEAST_PIVOT = 1e-6


class Solution:
    """The `unknowns` that minimise `chi_square`, the sum of the squares of `residuals(unknowns)`.

    Residuals are in standard deviations. Gauss-Newton steps are halved until they gain. Slopes are
    central differences over `nudges`, which must suit single precision. `settled` is False if the
    search ran out of `steps`.

    >>> line = Solution(lambda x: [x[0] ** 2 - 4, x[1] - x[0]], [1.0, 0.0], [1e-4, 1e-4])
    >>> [round(x, 2) for x in line.unknowns], round(line.deviation([1.0, 0.0]), 2)
    ([2.0, 2.0], 0.25)
    """

    def __init__(
        self,
        residuals: "Residuals",
        start: "Sequence[float]",
        nudges: "Sequence[float]",
        steps: int = 40,
    ) -> None:
        self._evaluate = residuals
        self.unknowns = list(start)
        self.residuals = residuals(start)
        self.chi_square = dot(self.residuals, self.residuals)
        self.settled = False
        self._units: list[array[float]] = []  # The slopes are J = QR: these are Q's columns,
        self._triangle: list[array[float]] = []  # and these are R's.
        for _ in range(steps):
            self._linearise(nudges)
            shares = self._shares(self.residuals)
            is_near = dot(shares, shares) < _SETTLED * max(self.chi_square, 1.0)
            if not self._advance(shares) or is_near:
                self.settled = True
                break
        self._units = []

    def deviation(self, slopes: "Sequence[float]") -> float:
        """The standard deviation of a result that moves by `slopes` with each unknown."""
        parts: list[float] = []
        for slope, column in zip(slopes, self._triangle):
            parts.append((slope - dot(parts, column)) / column[-1])
        return math.sqrt(dot(parts, parts))

    def _linearise(self, nudges: "Sequence[float]") -> None:
        self._units, self._triangle = [], []
        for index, nudge in enumerate(nudges):
            nudged = list(self.unknowns)
            nudged[index] += nudge
            above = array("d", self._evaluate(nudged))
            nudged[index] -= 2 * nudge
            pairs = zip(above, self._evaluate(nudged))
            column = array("d", [(high - low) / (2 * nudge) for high, low in pairs])
            shares = take_out(column, self._units)
            size = max(math.sqrt(dot(column, column)), _LEAST_PIVOT)
            self._triangle.append(array("d", shares + [size]))
            self._units.append(array("d", [value / size for value in column]))

    def _shares(self, residuals: "Sequence[float]") -> list[float]:
        return take_out(array("d", residuals), self._units)

    def _advance(self, shares: list[float]) -> bool:
        """Take a step that lowers χ². Corrections with the same slopes allow for curvature."""
        for halving in range(_HALVINGS):
            aims = [share * (1 - 0.5**halving) for share in shares]
            trial, reached = self.unknowns, shares
            for _ in range(_CORRECTIONS):
                trial = self._moved(trial, [have - aim for have, aim in zip(reached, aims)])
                residuals = self._evaluate(trial)
                if (chi_square := dot(residuals, residuals)) < self.chi_square:
                    self.unknowns, self.residuals, self.chi_square = trial, residuals, chi_square
                    return True
                reached = self._shares(residuals)
        return False

    def _moved(self, unknowns: "Sequence[float]", shares: list[float]) -> list[float]:
        """unknowns − R⁻¹·shares."""
        for index in range(len(shares) - 1, -1, -1):
            column = self._triangle[index]
            shares[index] /= column[index]
            for earlier in range(index):
                shares[earlier] -= column[earlier] * shares[index]
        return [old - step for old, step in zip(unknowns, shares)]


def take_out(vector: "array[float]", units: "Sequence[array[float]]") -> list[float]:
    """Remove from `vector` its share along each unit vector, and give those shares."""
    shares = []
    for unit in units:
        shares.append(share := dot(unit, vector))
        for at, value in enumerate(unit):
            vector[at] -= share * value
    return shares
