"""The error budget: how far each thing that is not exactly known moves the fit."""

import math

from shared_models.freezer.fit import Fit
from shared_models.freezer.pack import Pack
from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_CLOCK_U95_S = 0.1  # When contact was made.
_OFFSET_U95_V = 30e-6
NOISE = "the signal's noise"
_FOOD = "the food's properties"
_SENSOR = "the sensor's calibration"


class Budget:
    """Independent 95 % errors of a fit. `allowed_v` is how far each bin may miss from them."""

    def __init__(self, pack: Pack, fit: Fit) -> None:
        curve = fit.curve
        self._fit = fit
        self._shifts = [("the block's temperature", [pack.reference_u95_k, 0.0, 0.0])]
        squares = [(ACCURACY * curve.peak_v) ** 2] * len(curve.counts)
        for name, change_v in _signal_errors(pack, fit):
            self._shifts.append((name, fit.shift(change_v)))
            squares = [total + rest**2 for total, rest in zip(squares, fit.unexplained(change_v))]
        self.allowed_v = [math.sqrt(square) for square in squares]
        # Scatter beyond the noise, from a draught or a trembling hand, counts as noise too.
        scatter = dot(curve.counts, [miss * miss for miss in fit.residuals_v]) / (len(squares) - 3)
        variance = COVERAGE_95**2 * max(curve.noise_v**2, scatter)
        rounding = (ACCURACY * curve.peak_v) ** 2
        self._bin_squares = [variance / count + rounding for count in curve.counts]

    def parts(self, weights: "Sequence[float]") -> dict[str, float]:
        """Squared half-widths, by cause, of a weighted sum of step, slope and contact."""
        gains = [dot(weights, column) ** 2 for column in zip(*self._fit.gains)]
        parts = {NOISE: dot(gains, self._bin_squares)}
        for name, shift in self._shifts:
            parts[name] = parts.get(name, 0.0) + dot(weights, shift) ** 2
        return parts

    def u95(self, weights: "Sequence[float]") -> float:
        return math.sqrt(sum(self.parts(weights).values()))


def _signal_errors(pack: Pack, fit: Fit) -> list[tuple[str, list[float]]]:
    changes, share = fit.changes, pack.properties_u95
    flux_u95, face_u95, constriction_u95 = pack.sensor.u95
    # Effusivity goes as √k, so a quarter of its variance is shared with the conductivity.
    by_conductivity = [
        edge + fit.slope * per_slope + plane / 2
        for edge, per_slope, plane in zip(
            changes["constriction"], fit.per_slope, changes["effusivity"]
        )
    ]
    errors = (
        (_FOOD, by_conductivity, share),
        (_FOOD, changes["effusivity"], share * math.sqrt(0.75)),
        (_SENSOR, changes["flux"], flux_u95),
        (_SENSOR, changes["face"], face_u95),
        (_SENSOR, changes["constriction"], constriction_u95),
        ("the moment of contact", changes["clock"], _CLOCK_U95_S),
        ("the signal's zero", [1.0] * len(by_conductivity), _OFFSET_U95_V),
    )
    return [(name, [u95 * change for change in column]) for name, column, u95 in errors]
