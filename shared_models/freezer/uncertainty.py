"""The error budget: how far each thing that is not exactly known moves the fit."""

import math

from shared_models.freezer.curve import SignalCurve
from shared_models.freezer.fit import CONTACT, SLOPE, STEP, SignalFit
from shared_models.freezer.pack import Pack
from shared_models.freezer.response import STEADY_P
from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

# The moment of contact may be this far from time zero, but most records narrow that down.
_CLOCK_U95_S, _LEAST_CLOCK_U95_S = 0.6, 0.1
# Other errors hide a part of the clock's trace in the residuals.
_CLOCK_MARGIN = 1.5
_OFFSET_U95_V = 30e-6
_LIGHTEST_BLOCK_J_PER_K = 585.0  # The paper's: copper, 6 cm across and 6 cm high.
_WAVES, _CORNER = 10, 1.6  # The wander's correlation time is a fifth of the record.
_MISFIT = "the curve's misfit"
NOISE = "the signal's noise"
_BLOCK = "the block's temperature"
_CLOCK = "the moment of contact"
_FOOD = "the food's properties"
_SENSOR = "the sensor's calibration"


class Budget:
    """Independent 95 % errors of a fit.

    `bias`, `half_widths` and `u95` each hold one value for `STEP`, `SLOPE` and `CONTACT`. `bias`
    is the fit's likely error. `half_widths` count from the fit less that, and `u95` from the fit.
    """

    def __init__(self, pack: Pack, fit: SignalFit) -> None:
        self._pack = pack
        self._fit = fit
        # A constant β errs one way: by nothing if the paper is right, and on solved records by up
        # to twice its gap to a disc's. So the gap is both the likely error and its half-width.
        self.bias = fit.shift(fit.change("edge"))
        self._shifts = [
            (_BLOCK, pack.reference_u95_k, (1.0, 0.0, 0.0)),
            (_BLOCK, _warming_k_per_s(pack, fit.curve), fit.shift(fit.per_warming)),
        ]
        self._shifts += [
            (cause, _clock_u95_s(fit, change) if cause == _CLOCK else u95, fit.shift(change))
            for cause, u95, change in _signal_errors(pack, fit)
        ]
        self._bin_squares = _bin_squares(fit)
        self._misfits: list[list[float]] = []
        self._add_up()

    def allow_for_misfit(self, slip: tuple[float, float, float]) -> None:
        """Count the residuals as the part of a slow wander that the fit did not take up.

        The wander is a sum of cosines over the record, with the spectrum 1/(n² + n₀²) of a
        Gauss-Markov process. Its size is such that, on average, it leaves these residuals.
        `slip` is the shift by a change of contact that they also allow. A misfit is a bias that
        is known to be there, so it is added to the other errors whole, not in quadrature.
        """
        fit, times_s = self._fit, self._fit.curve.times_s
        shifts, square = [], 0.0
        for order in range(_WAVES):
            size = 1 / math.sqrt(order * order + _CORNER * _CORNER)
            wave = [size * math.cos(math.pi * order * at_s / times_s[-1]) for at_s in times_s]
            shifts.append(fit.shift(wave))
            square += fit.curve.rms_v(fit.unexplained(wave)) ** 2
        u95_v = COVERAGE_95 * fit.residual_v / math.sqrt(square)
        self._misfits = [[u95_v * each for each in shift] for shift in shifts] + [list(slip)]
        self._add_up()

    def parts(self, per_step: float, per_slope: float) -> dict[str, float]:
        """Squared half-widths, by cause, of a weighted sum of the step and the slope."""
        gains = self._fit.gains
        squares = [(per_step * a + per_slope * b) ** 2 for a, b in zip(gains[STEP], gains[SLOPE])]
        parts = {NOISE: dot(squares, self._bin_squares)}
        for cause, u95, (step_k, slope, _) in self._shifts:
            part = u95 * (per_step * step_k + per_slope * slope)
            parts[cause] = parts.get(cause, 0.0) + part * part
        if self._misfits:
            moves = [per_step * shift[STEP] + per_slope * shift[SLOPE] for shift in self._misfits]
            rest = sum(parts.values())
            parts[_MISFIT] = (math.sqrt(rest) + math.sqrt(dot(moves, moves))) ** 2 - rest
        return parts

    def traces_v(self) -> "Iterator[list[float]]":
        """What each error leaves in the residuals, at its half-width."""
        for _, u95, change in _signal_errors(self._pack, self._fit):
            yield [u95 * value for value in self._fit.unexplained(change)]

    def _add_up(self) -> None:
        self.half_widths = [self._half_width(each) for each in (STEP, SLOPE, CONTACT)]
        self.u95 = [width + abs(bias) for width, bias in zip(self.half_widths, self.bias)]

    def _half_width(self, unknown: int) -> float:
        parts = [u95 * shift[unknown] for _, u95, shift in self._shifts]
        squares = [gain * gain for gain in self._fit.gains[unknown]]
        moves = [shift[unknown] for shift in self._misfits]
        rest = dot(squares, self._bin_squares) + dot(parts, parts)
        return math.sqrt(rest) + math.sqrt(dot(moves, moves))


def _bin_squares(fit: SignalFit) -> list[float]:
    """Each bin's own squared half-width."""
    counts = fit.curve.counts
    # Scatter beyond the noise, from a draught or a trembling hand, counts as noise too.
    scatter = fit.residual_v**2 * sum(counts) / (len(counts) - 3)
    square = COVERAGE_95**2 * max(fit.curve.noise_v**2, scatter)
    rounding = (ACCURACY * fit.size_v) ** 2
    return [square / count + rounding for count in counts]


def _warming_k_per_s(pack: Pack, curve: SignalCurve) -> float:
    """How fast the lightest block warms from the heat that it takes. The model holds it steady."""
    mean_v = dot(curve.counts, curve.levels_v) / sum(curve.counts)
    return -mean_v * pack.sensor.element.transfer(STEADY_P)[0] / _LIGHTEST_BLOCK_J_PER_K


def _clock_u95_s(fit: SignalFit, change: "Sequence[float]") -> float:
    """The furthest that the residuals let the moment of contact be from time zero."""
    trace = fit.unexplained(change)
    weighted = [count * value for count, value in zip(fit.curve.counts, trace)]
    square = dot(weighted, trace)
    late_s = dot(weighted, fit.residuals_v) / square
    unsure_s = min(COVERAGE_95 * fit.curve.noise_v / math.sqrt(square), _CLOCK_U95_S)
    return max(_CLOCK_MARGIN * abs(late_s) + unsure_s, _LEAST_CLOCK_U95_S)


def _signal_errors(pack: Pack, fit: SignalFit) -> "Iterator[tuple[str, float, list[float]]]":
    """Each error's cause, its 95 % half-width, and the signal's change for a unit of it."""
    flux_u95, face_u95, constriction_u95 = pack.sensor.u95
    yield _CLOCK, _CLOCK_U95_S, fit.change("clock")
    yield _SENSOR, 1.0, fit.change("edge")
    constriction, effusivity = fit.change("constriction"), fit.change("effusivity")
    # Effusivity goes as √k, so a quarter of its variance is shared with the conductivity.
    yield _FOOD, pack.properties_u95 * math.sqrt(0.75), effusivity
    rows = zip(constriction, fit.per_slope, effusivity)
    yield _FOOD, pack.properties_u95, [a + fit.slope * b + c / 2 for a, b, c in rows]
    yield _SENSOR, constriction_u95, constriction
    yield _SENSOR, flux_u95, fit.change("flux")
    yield _SENSOR, face_u95, fit.change("face")
    yield "the signal's zero", _OFFSET_U95_V, [1.0] * len(effusivity)
