"""The best fit to a curve, and how it moves when the curve does."""

from shared_models.freezer.response import Response, combined
from shared_models.freezer.search import PIVOT_M2K_PER_W, Search, contact_at
from shared_models.numerics.regression import gains
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.freezer.response import Columns

    Derivatives = tuple[Columns, tuple[tuple[str, Columns], ...], Columns]

STEP = 0
SLOPE = 1
CONTACT = 2


class SignalFit:
    """`step_k` (block less surface), `slope` in K/m and `contact` in m²K/W that best fit a curve.

    The derivatives are those at the search's node. Raises `ArithmeticError` as a search does.
    """

    def __init__(self, search: Search) -> None:
        self.curve = curve = search.curve
        self.response = response = search.response
        self.node = search.node
        self.diffusivity = (response.conductivity / response.effusivity) ** 2
        self.step_k, self.slope, self.contact = search.step_k, search.slope, contact_at(search.node)
        kept: Derivatives | None = response.derivatives.get(self.node)
        columns, changes, drifts = kept or _derivatives_at(response, self.node)
        self._changes, (self.per_drift, self.per_warming) = dict(changes), drifts
        self.per_step, self.per_slope = columns
        self._columns = (self.per_step, self.per_slope, self.change("contact"))
        self.gains = gains(self._columns, curve.counts)
        model_v = combined(columns, self.step_k, self.slope)
        self.residuals_v = [level - model for level, model in zip(curve.levels_v, model_v)]
        self._polish()
        self.residual_v = curve.rms_v(self.residuals_v)
        # Step and slope can cancel in the signal, but the model's errors in them do not.
        self.size_v = abs(self.step_k * self.per_step[-1]) + abs(self.slope * self.per_slope[-1])

    def change(self, name: str) -> list[float]:
        """The fitted signal's derivative by one of `Response.changes`."""
        return combined(self._changes[name], self.step_k, self.slope)

    def shift(self, change_v: "Sequence[float]") -> tuple[float, float, float]:
        """How step, slope and contact move when the binned signal changes by `change_v`."""
        step, slope, contact = self.gains
        return dot(step, change_v), dot(slope, change_v), dot(contact, change_v)

    def unexplained(self, change_v: "Sequence[float]") -> list[float]:
        """What is left of `change_v` once step, slope and contact have taken up their part."""
        step_k, slope, contact = self.shift(change_v)
        rows = zip(change_v, *self._columns)
        return [change - step_k * a - slope * b - contact * c for change, a, b, c in rows]

    def _polish(self) -> None:
        """Take one short Gauss-Newton step off the node. Wrong settings may make Rc negative."""
        step_k, slope, contact = self.shift(self.residuals_v)
        if abs(contact) < 0.25 * (self.contact + PIVOT_M2K_PER_W):
            self.step_k += step_k
            self.slope += slope
            self.contact += contact
            self.residuals_v = self.unexplained(self.residuals_v)


def _derivatives_at(response: Response, node: int) -> "Derivatives":
    """The signal's columns, changes and drifts. They are kept with the response."""
    contact = contact_at(node)
    columns, changes = response.columns(contact), tuple(response.changes(contact).items())
    return response.derivatives.keep(node, (columns, changes, response.drifts(contact)))
