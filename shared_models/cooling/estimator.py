"""From one item's surface curve to its result."""

import math

from shared_models.cooling.carry_over import CarryOver
from shared_models.cooling.curve import Curve
from shared_models.cooling.fit import Fit
from shared_models.cooling.interval import error_budget
from shared_models.cooling.line import Line
from shared_models.cooling.paper import PaperSeries
from shared_models.cooling.response import FOURIERS, response_of
from shared_models.cooling.result import Result
from shared_models.cooling.screening import Residuals, impossibilities, misfits, unusable
from shared_models.foods import log_reduction
from shared_models.numerics.vectors import count_below
from shared_models.verdict import PASS, UNCERTAIN, judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_BINS = 14
# Later samples add little but the chance of a change in the air.
_LONGEST_RECORD_S = 300.0
# The paper needs one constant h; a loss that varies is taken at this surface temperature.
_PAPER_SURFACE_C = 75.0
_NO_FIT = (
    "No core temperature explains this curve; check the readings, their unit and the settings."
)


class Estimator:
    """Estimates the items of one line. What they have in common is worked out here, once.

    >>> from shared_models.cooling import read_line
    >>> line = read_line({"food": "chorizo", "shape": "cylinder", "size": "37mm", "ambient": 18})
    >>> Estimator(line).estimate([0.0, 1.0], [80.0, 79.0]).verdict
    'uncertain'
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        response_of(line.geometry)  # Built now, so that the first item does not wait for it.
        self._paper = _paper_series(line) if line.method == "paper" else None

    def estimate(
        self,
        times_s: "Sequence[float]",
        surface_c: "Sequence[float]",
        *,
        size_m: float | None = None,
        size_u95_m: float | None = None,
        lag_u95_s: float = 0.0,
        doubts: "Sequence[str]" = (),
    ) -> Result:
        """The result for true surface temperatures at `times_s` since the item left the oven.

        A measured `size_m` replaces the line's. `lag_u95_s` adds to the uncertainty of the ages.
        Any of the caller's `doubts`, like any fault in the curve, makes the result uncertain.
        """
        line = self.line
        size_m = size_m or line.size_m
        reasons = list(doubts) + line.doubts
        result = Result(line, size_m, reasons)
        fit = self._fit(times_s, surface_c, size_m, reasons)
        if fit is None:
            return result

        result.note_fit(fit)
        residuals = Residuals(fit)
        size_u95 = (line.size_u95_m if size_u95_m is None else size_u95_m) / size_m
        lag_u95_s = math.sqrt(lag_u95_s**2 + line.tolerance.lag_s**2)
        budget = error_budget(line, fit, residuals.noise_k, size_u95, lag_u95_s)
        u95_k = math.sqrt(sum([part * part for part, _ in budget]))
        profile = fit.cooling.profile
        faults = misfits(fit, residuals) or impossibilities(
            line, profile.core_c, profile.surface_c, u95_k
        )
        result.residual_k = residuals.rms_k
        if faults:  # The numbers would be wrong by more than their interval says.
            reasons += faults
            return result

        if line.calibration:
            reasons += line.calibration.doubts_of_item(size_m, profile.core_c)
        self._conclude(result, fit, u95_k)
        if result.verdict == UNCERTAIN and line.limit and not reasons:
            widest = max([(abs(part), name) for part, name in budget])[1]
            result.reasons.append(f"The largest part of the interval comes from {widest}.")
        return result

    def _fit(
        self,
        times_s: "Sequence[float]",
        surface_c: "Sequence[float]",
        size_m: float,
        reasons: list[str],
    ) -> Fit | None:
        """The fit, or None with the cause added to `reasons`."""
        fault = unusable(times_s, surface_c)
        if fault:
            reasons.append(fault)
            return None
        model_ends_s = FOURIERS[-1] * (size_m / 2) ** 2 / self.line.properties.diffusivity_m2_per_s
        last_s = min(model_ends_s, times_s[0] + _LONGEST_RECORD_S)
        if times_s[-1] > last_s:
            used = count_below(times_s, last_s)
            times_s, surface_c = times_s[:used], surface_c[:used]
            if unusable(times_s, surface_c):
                reasons.append(
                    f"Too few readings lie within {last_s:.0f} s of the oven, after which the "
                    "surface tells no more of the core; check the size, delay and unit of time."
                )
                return None
        try:
            return Fit(self.line, size_m, Curve(times_s, surface_c, _BINS))
        except (ArithmeticError, ValueError):  # MicroPython's overflow is a ValueError.
            reasons.append(_NO_FIT)
            return None

    def _conclude(self, result: Result, fit: Fit, u95_k: float) -> None:
        """Fill in the numbers and the verdict; `result.reasons` holds the doubts so far."""
        limit, profile = self.line.limit, fit.cooling.profile
        hold_s = limit.hold_s if limit else 0.0
        watched_s = fit.curve.ages_s[-1]
        carry_over = CarryOver(fit, max(hold_s, watched_s))
        history_s, history_c = carry_over.through(watched_s)
        core_c, result.surface_c, result.peak_core_c = (
            (profile.core_c, profile.surface_c, max(history_c))
            if self._paper is None
            else _by_paper(self._paper, self.line, fit.curve)
        )
        # The paper has no interval. Ours is widened by the gap, so that its bias cannot pass.
        u95_k += abs(core_c - profile.core_c)
        result.core_c, result.core_u95_k = core_c, u95_k
        margin_k = profile.core_c - (core_c - u95_k)
        if not result.reasons:
            lower_c = [at_c - margin_k for at_c in history_c]
            result.log_reduction = log_reduction(result.organism, history_s, lower_c)
        result.verdict, result.reasons = judge(
            core_c - u95_k, core_c + u95_k, limit, result.reasons
        )
        if limit and hold_s and result.verdict == PASS:
            lowest_c = carry_over.lowest_c(hold_s)
            if lowest_c is None or lowest_c - margin_k < limit.temperature_c:
                result.verdict = UNCERTAIN
                result.reasons.append(f"It may not stay there for the {hold_s:.0f} s required.")


def _paper_series(line: Line) -> PaperSeries:
    surface_c = max(_PAPER_SURFACE_C, line.ambient_c + 20.0)
    whole_h = line.loss.flux(surface_c)[0] / (surface_c - line.ambient_c)
    biot = whole_h * line.size_m / 2 / line.properties.conductivity_w_per_m_k
    return PaperSeries(line.geometry, biot, line.ambient_c)


def _by_paper(series: PaperSeries, line: Line, curve: Curve) -> tuple[float, float, float]:
    """Core, surface and peak, with the paper's clock starting at the first sample."""
    fourier_per_s = line.properties.diffusivity_m2_per_s / (line.size_m / 2) ** 2
    fouriers = [(age_s - curve.ages_s[0]) * fourier_per_s for age_s in curve.ages_s]
    core_c = series.core_c(fouriers, curve.surface_c)
    return core_c, curve.surface_c[0], series.peak_c(core_c, curve.surface_c[0])
