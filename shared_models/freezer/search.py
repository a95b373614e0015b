"""The search over the contact resistance, on a grid whose nodes all records share."""

import math

from shared_models.freezer.curve import SignalCurve, root_shares
from shared_models.freezer.response import Response, combined
from shared_models.numerics.minimum import find_minimum
from shared_models.numerics.regression import SingularError, gains
from shared_models.numerics.vectors import distance, dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.freezer.response import Columns

# Nodes are 4 % apart in Rc + this, which is about the food's own resistance. The first is at 0.
PIVOT_M2K_PER_W = 1e-3
_LOG_STEP = 0.0413
_THICKEST_M2K_PER_W = 0.2
_SCAN_NODES = 16


class Search:
    """The `node` at which a regression fits the curve best, and its `step_k` and `slope` there.

    Raises `ArithmeticError` when the curve cannot tell them apart.
    """

    def __init__(self, response: Response, curve: SignalCurve) -> None:
        self.response = response
        self.curve = curve
        weights, kept = root_shares(curve.times_s), response.regressions
        levels_v = _weighted(weights, curve.levels_v)

        def miss_v(node: int) -> float:
            columns, to_step, to_slope = kept.get(node) or _regression_at(response, node, weights)
            model_v = combined(columns, dot(to_step, levels_v), dot(to_slope, levels_v))
            return distance(model_v, levels_v)

        self.node = find_minimum(miss_v, 0, node_below(_THICKEST_M2K_PER_W), _SCAN_NODES)
        _, to_step, to_slope = kept.get(self.node) or _regression_at(response, self.node, weights)
        self.step_k, self.slope = dot(to_step, levels_v), dot(to_slope, levels_v)
        if not math.isfinite(self.step_k + self.slope):
            raise SingularError


def contact_at(node: int) -> float:
    return PIVOT_M2K_PER_W * (math.exp(node * _LOG_STEP) - 1)


def node_below(contact: float) -> int:
    return int(math.log(1 + contact / PIVOT_M2K_PER_W) / _LOG_STEP)


def _regression_at(
    response: Response, node: int, weights: list[float]
) -> "tuple[Columns, Sequence[float], Sequence[float]]":
    """The signal's weighted columns, and their gains. They are kept with the response."""
    per_step, per_slope = response.columns(contact_at(node))
    columns = _weighted(weights, per_step), _weighted(weights, per_slope)
    to_step, to_slope = gains(columns, [1.0] * len(weights))
    return response.regressions.keep(node, (columns, tuple(to_step), tuple(to_slope)))


def _weighted(weights: list[float], values: "Sequence[float]") -> tuple[float, ...]:
    return tuple([weight * value for weight, value in zip(weights, values)])
