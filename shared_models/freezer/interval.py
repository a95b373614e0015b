"""The error budget: how far each thing that is not exactly known moves the fit."""

import math
from array import array

from shared_models.freezer.fit import Fit
from shared_models.freezer.pack import Pack
from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The moment of contact may be this far from time zero, but the record usually bears out less.
_CLOCK_U95_S, _LEAST_CLOCK_U95_S = 0.6, 0.1
# Other errors hide a part of the clock's trace in the residuals.
_CLOCK_MARGIN = 1.5
# How far the model may miss a bin by itself, as a share of the signal's size: a + b/t². The first
# seconds depend on details of the sensor that no transfer function holds.
_MODEL_SHARE, _EARLY_SHARE_S2 = max(5e-4, ACCURACY), 8e-3
_CLOCK = "the moment of contact"
_OFFSET_U95_V = 30e-6
NOISE = "the signal's noise"
_FOOD = "the food's properties"
_SENSOR = "the sensor's calibration"


class Budget:
    """Independent 95 % errors of a fit.

    `allowed_v` is how far each bin may miss from them, and `chi_square` is the misfit that is left
    when they take their most likely values. `lean` is the fit's likely error in step, slope and
    contact; `parts` count from the fit less that, and `u95` from the fit itself.
    """

    def __init__(self, pack: Pack, fit: Fit) -> None:
        curve = fit.curve
        self._fit = fit
        self._shifts = [("the block's temperature", [pack.reference_u95_k, 0.0, 0.0])]
        # A constant β errs one way: by nothing if the paper is right, and on solved records by up
        # to twice its gap to a disc's. So the gap is both the likely error and its half-width.
        self.lean = fit.shift(fit.changes["edge"])
        traces_v = []
        for name, column, u95 in _signal_errors(pack, fit):
            trace = fit.unexplained(column)
            traces_v.append(array("f", [u95 * value for value in trace]))
            likely_u95 = _clock_u95_s(fit, trace) if name == _CLOCK else u95
            self._shifts.append((name, [likely_u95 * shift for shift in fit.shift(column)]))
        self.allowed_v = [math.sqrt(dot(row, row)) for row in zip(*traces_v)]
        self.chi_square = _chi_square(fit, traces_v)
        # Scatter beyond the noise, from a draught or a trembling hand, counts as noise too.
        scatter = curve.rms_v(fit.residuals_v) ** 2 * sum(curve.counts) / (len(curve.counts) - 3)
        variance = COVERAGE_95**2 * max(curve.noise_v**2, scatter)
        rounding = (ACCURACY * fit.size_v) ** 2
        self._bin_squares = [variance / count + rounding for count in curve.counts]

    def parts(self, weights: "Sequence[float]") -> dict[str, float]:
        """Squared half-widths, by cause, of a weighted sum of step, slope and contact."""
        gains = [dot(weights, column) ** 2 for column in zip(*self._fit.gains)]
        parts = {NOISE: dot(gains, self._bin_squares)}
        for name, shift in self._shifts:
            parts[name] = parts.get(name, 0.0) + dot(weights, shift) ** 2
        return parts

    def u95(self, weights: "Sequence[float]") -> float:
        return self.half_width(weights) + abs(dot(weights, self.lean))

    def half_width(self, weights: "Sequence[float]") -> float:
        return math.sqrt(sum(self.parts(weights).values()))


def _clock_u95_s(fit: Fit, trace: list[float]) -> float:
    """The furthest that the residuals let the moment of contact be from time zero."""
    weighted = [count * value for count, value in zip(fit.curve.counts, trace)]
    square = dot(weighted, trace)
    late_s = dot(weighted, fit.residuals_v) / square
    unsure_s = min(COVERAGE_95 * fit.curve.noise_v / math.sqrt(square), _CLOCK_U95_S)
    return max(_CLOCK_MARGIN * abs(late_s) + unsure_s, _LEAST_CLOCK_U95_S)


def _chi_square(fit: Fit, traces_v: "Sequence[Sequence[float]]") -> float:
    """rᵀ·C⁻¹·r, where C is each bin's own variance plus a term u·uᵀ for each trace.

    Each trace in turn is whitened out of the rest (Potter's update), which needs no matrix.
    """
    curve = fit.curve
    scales = []
    for time_s, count in zip(curve.times_s, curve.counts):
        floor_v = (_MODEL_SHARE + _EARLY_SHARE_S2 / time_s**2) * fit.size_v
        scales.append(1 / math.sqrt(curve.noise_v**2 / count + floor_v**2))
    left = [array("f", [a * b for a, b in zip(scales, fit.residuals_v)])]
    left += [array("f", [a * b / COVERAGE_95 for a, b in zip(scales, each)]) for each in traces_v]
    while len(left) > 1:
        trace = left.pop()
        root = math.sqrt(1 + dot(trace, trace))
        for other in left:
            share = dot(trace, other) / (root * (root + 1))
            for at, value in enumerate(trace):
                other[at] -= share * value
    return dot(left[0], left[0])


def _signal_errors(pack: Pack, fit: Fit) -> "Sequence[tuple[str, Sequence[float], float]]":
    """Each error's cause, the signal's change for a unit of it, and its 95 % half-width."""
    changes, share = fit.changes, pack.properties_u95
    flux_u95, face_u95, constriction_u95 = pack.sensor.u95
    # Effusivity goes as √k, so a quarter of its variance is shared with the conductivity.
    by_conductivity = [
        edge + fit.slope * per_slope + plane / 2
        for edge, per_slope, plane in zip(
            changes["constriction"], fit.per_slope, changes["effusivity"]
        )
    ]
    return (
        (_FOOD, by_conductivity, share),
        (_FOOD, changes["effusivity"], share * math.sqrt(0.75)),
        (_SENSOR, changes["flux"], flux_u95),
        (_SENSOR, changes["face"], face_u95),
        (_SENSOR, changes["constriction"], constriction_u95),
        (_SENSOR, changes["edge"], 1.0),
        (_CLOCK, changes["clock"], _CLOCK_U95_S),
        ("the signal's zero", [1.0] * len(by_conductivity), _OFFSET_U95_V),
    )
