"""The inverse problem: a regression for surface and slope, inside a search over the contact."""

import math

from shared_models.freezer.curve import Curve
from shared_models.freezer.response import Response
from shared_models.numerics.minimum import find_minimum
from shared_models.numerics.regression import SingularError, gains
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The search runs over ln(Rc + this), which is about the food's own resistance.
_PIVOT_M2K_PER_W = 1e-3
_CONTACTS_M2K_PER_W = (0.0, 0.2)
_TOLERANCE = 2e-3


class Fit:
    """`step_k` (block less surface), `slope` in K/m and `contact` in m²K/W that best fit a curve.

    Raises `ArithmeticError` when the curve cannot tell them apart.
    """

    def __init__(self, response: Response, curve: Curve) -> None:
        self.curve = curve
        self.response = response
        self.diffusivity = (response.conductivity / response.effusivity) ** 2
        low, high = (math.log(contact + _PIVOT_M2K_PER_W) for contact in _CONTACTS_M2K_PER_W)
        best = find_minimum(self._misfit, low, high, _TOLERANCE)
        self.contact = math.exp(best) - _PIVOT_M2K_PER_W
        self.per_step, self.per_slope = response.columns(self.contact)
        self.step_k, self.slope, self.residuals_v = self._regress(self.per_step, self.per_slope)
        # Step and slope can cancel in the signal, but the model's errors in them do not.
        self.size_v = abs(self.step_k * self.per_step[-1]) + abs(self.slope * self.per_slope[-1])
        self.changes = response.changes(self.step_k, self.slope, self.contact)
        self._columns = (self.per_step, self.per_slope, self.changes["contact"])
        self.gains = gains(self._columns, curve.counts)
        self._polish()

    def shift(self, change_v: "Sequence[float]") -> list[float]:
        """How step, slope and contact move when the binned signal changes by `change_v`."""
        return [dot(row, change_v) for row in self.gains]

    def unexplained(self, change_v: "Sequence[float]") -> list[float]:
        """What is left of `change_v` once step, slope and contact have taken up their part."""
        shift = self.shift(change_v)
        return [change - dot(shift, row) for change, row in zip(change_v, zip(*self._columns))]

    def _polish(self) -> None:
        """One short Gauss-Newton step. Errors in the settings may take the contact below zero."""
        step_k, slope, contact = self.shift(self.residuals_v)
        if abs(contact) < 0.25 * (self.contact + _PIVOT_M2K_PER_W):
            self.step_k += step_k
            self.slope += slope
            self.contact += contact
            self.residuals_v = self.unexplained(self.residuals_v)

    def _misfit(self, place: float) -> float:
        columns = self.response.columns(math.exp(place) - _PIVOT_M2K_PER_W)
        return self.curve.rms_v(self._regress(*columns)[2]) ** 2

    def _regress(
        self, per_step: list[float], per_slope: list[float]
    ) -> tuple[float, float, list[float]]:
        levels_v = self.curve.levels_v
        step_k, slope = (
            dot(row, levels_v) for row in gains((per_step, per_slope), self.curve.counts)
        )
        if not math.isfinite(step_k + slope):
            raise SingularError
        rows = zip(levels_v, per_step, per_slope)
        return step_k, slope, [level - step_k * a - slope * b for level, a, b in rows]
