"""From one item's surface curve to its result."""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.fit import ProfileFit
from shared_models.cooling.line import Line
from shared_models.cooling.reference import Figures
from shared_models.cooling.reference_grid import ReferenceGrid
from shared_models.cooling.residuals import Residuals, rms_k
from shared_models.cooling.response import FOURIERS, FluxResponse
from shared_models.cooling.result import Result
from shared_models.cooling.screening import is_ordinary, misreading, still_bins, too_late, unusable
from shared_models.cooling.uncertainty import Interval
from shared_models.numerics.vectors import are_finite, count_below
from shared_models.verdict import PASS, UNCERTAIN, Limit, judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# Later samples add little but the chance of a change in the air.
_LONGEST_RECORD_S = 300.0
_WIDEST = 1e9
_NO_FIT = (
    "No core temperature explains this curve; check the readings, their unit and the settings."
)


class Estimator:
    """Estimates the items of one line. Keep it: what they have in common is worked out once.

    >>> from shared_models.cooling import read_line
    >>> line = read_line({"food": "chorizo", "shape": "cylinder", "size": "37mm", "ambient": 18})
    >>> Estimator(line).estimate([0.0, 1.0], [80.0, 79.0]).verdict
    'uncertain'
    """

    def __init__(self, line: Line) -> None:
        self.line = line
        self._doubts = list(line.doubts)
        self.unsuited: list[str] = []  # Why no usual item could pass with its calibration.
        if line.calibration:
            # Late, to spare a small heap.
            from shared_models.cooling.suitability import doubts_of_item, doubts_of_line

            values = line.calibration.values
            limit_c = line.limit.temperature_c if line.limit else None
            of_line = doubts_of_line(line, values)
            self._doubts += of_line
            self.unsuited = of_line + doubts_of_item(line.size_m, limit_c, values)
        line.geometry.table(FluxResponse)  # Built now, so that the first item does not wait for it.
        self._paper = None  # Imported on demand, to spare a small heap.
        if line.method == "paper":
            from shared_models.cooling.paper import Paper

            self._paper = Paper(line)
        self.clear_cache()

    def clear_cache(self) -> None:
        """Free what its items have shared, up to a megabyte or two. No result changes."""
        self._grid = ReferenceGrid(self.line)
        self._steamed_grid = None
        if self.line.oven.oven_c is None:
            from shared_models.cooling.steam import SteamedLine  # Late, to spare a small heap.

            self._steamed_grid = ReferenceGrid(SteamedLine(self.line))

    def estimate(
        self,
        times_s: "Sequence[float]",
        surface_c: "Sequence[float]",
        *,
        size_m: float | None = None,
        size_u95_m: float | None = None,
        lag_u95_s: float = 0.0,
        blur_u95_k: float = 0.0,
        doubts: "Sequence[str]" = (),
    ) -> Result:
        """The result for true surface temperatures at `times_s` since the item left the oven.

        A measured `size_m` replaces the line's. `lag_u95_s` adds to the uncertainty of the ages,
        and `blur_u95_k` to that of the core. Any of the caller's `doubts`, like any fault in the
        curve, makes the result uncertain.
        """
        line = self.line
        is_length = size_m is None or (are_finite([size_m]) and size_m > 0)
        result = Result(line, (is_length and size_m) or line.size_m, list(doubts) + self._doubts)
        size_u95 = (line.size_u95_m if size_u95_m is None else size_u95_m) / result.size_m
        fault = unusable(times_s, surface_c)
        if not is_length:
            fault = "The item's size is zero, negative, or not a number."
        elif not all(0 <= each < _WIDEST for each in (size_u95, lag_u95_s, blur_u95_k)):
            fault = "One of the item's half-widths is negative, or not a number."
        if fault is None:
            own_u95 = size_u95, math.sqrt(lag_u95_s**2 + line.tolerance.lag_s**2), blur_u95_k
            try:
                fault = self._examine(times_s, surface_c, own_u95, result)
            except (ArithmeticError, ValueError):  # MicroPython's overflow is a ValueError.
                fault = _NO_FIT
            if fault:  # An impossible reading spoils the fit, so only now are all searched.
                fault = misreading(surface_c) or fault
        if fault:
            result.verdict = UNCERTAIN
            result.reasons.append(fault)
        return result

    def _examine(
        self,
        times_s: "Sequence[float]",
        surface_c: "Sequence[float]",
        own_u95: tuple[float, float, float],
        result: Result,
    ) -> str | None:
        """Fill in the result as far as the curve allows, and say what stopped that."""
        last_s = min(self._model_ends_s(result.size_m), times_s[0] + _LONGEST_RECORD_S)
        if times_s[-1] > last_s:
            fault = misreading(surface_c)
            if fault:
                return fault
            used = count_below(times_s, last_s)
            times_s, surface_c = times_s[:used], surface_c[:used]
            if unusable(times_s, surface_c):
                return too_late(last_s)
        curve = self._grid.curve(times_s, surface_c)
        fault = misreading(curve.means_c)
        if fault:
            return fault
        fit = self._grid.fit(result.size_m, curve)
        if fit is None:
            return _NO_FIT
        return self._explain(result, fit, own_u95)

    def _explain(
        self, result: Result, fit: ProfileFit, own_u95: tuple[float, float, float]
    ) -> str | None:
        """Fill in the result from the fit, and say what stopped that."""
        curve, residuals = fit.curve, Residuals(fit)
        noise_k = residuals.noise_k
        result.note_fit(curve, fit.residuals_k, rms_k(curve, fit.residuals_k, noise_k), fit)
        if residuals.jump or still_bins(curve):
            from shared_models.cooling.disturbance import disturbance  # Late, for a small heap.

            fault = disturbance(curve, residuals.jump)
            if fault:
                return fault
        figures, interval = fit.assess(noise_k, *own_u95)
        if not is_ordinary(self.line, fit, residuals, figures):
            from shared_models.cooling.review import review  # Late, to spare a small heap.

            fault = review(result, self.line, fit, figures, interval, noise_k, own_u95)
            if fault or result.rested:
                return fault
        self._conclude(result, curve, figures, interval)
        return None

    def _conclude(
        self, result: Result, curve: SurfaceCurve, figures: Figures, interval: Interval
    ) -> None:
        """Fill in the numbers and the verdict; `result.reasons` holds the doubts so far."""
        # This is the estimate for the worst of the cookers that the line may have.
        coldest_c: float | None = figures.core_c
        if self._steamed_grid:
            coldest_c = self._steamed_grid.core_c(result.size_m, curve)
        if coldest_c is None:
            coldest_c = figures.core_c
            result.reasons.append("Steam would leave a colder core; give the oven's temperature.")
        line, doubts = self.line, list(result.reasons)
        if line.calibration:
            from shared_models.cooling.suitability import doubts_of_item

            doubts += doubts_of_item(result.size_m, figures.core_c, line.calibration.values)
        core_c, result.surface_c, result.peak_core_c = (
            (figures.core_c, figures.surface_c, max(figures.peak_c, figures.core_c))
            if self._paper is None
            else self._paper.estimate(curve.ages_s, curve.surface_c)
        )
        # The paper has no interval. Ours is widened by the gap, so that its bias cannot pass.
        u95_k = interval.u95_k + abs(core_c - figures.core_c)
        result.core_c, result.core_u95_k = core_c, u95_k
        result.verdict, result.reasons = judge(core_c - u95_k, core_c + u95_k, line.limit, doubts)
        if doubts:
            return
        lowest_c = min(core_c - u95_k, coldest_c - interval.u95_k)
        result.log_reduction = figures.log_reduction(line.organism, figures.core_c - lowest_c)
        if line.limit and result.verdict == UNCERTAIN:
            widest = interval.widest()
            result.reasons.append(f"The largest part of the interval comes from {widest}.")
        elif line.limit and result.verdict == PASS:
            objection = self._objection(line.limit, result.size_m, figures, lowest_c)
            if objection:
                result.verdict = UNCERTAIN
                result.reasons.append(objection)

    def _objection(
        self, limit: Limit, size_m: float, figures: Figures, lowest_c: float
    ) -> str | None:
        """Why an item whose whole interval is above the limit may still not meet it."""
        if lowest_c < limit.temperature_c:
            return (
                f"But after steam or water the core could be as low as {lowest_c:.1f} °C; "
                "give the oven's temperature."
            )
        # A core has one peak, so it is coldest at one end of the time.
        stays = figures.held_c - figures.core_c + lowest_c >= limit.temperature_c
        if limit.hold_s and not (stays and limit.hold_s <= self._model_ends_s(size_m)):
            return f"It may not stay there for the {limit.hold_s:.0f} s required."
        return None

    def _model_ends_s(self, size_m: float) -> float:
        return FOURIERS[-1] / self.line.fourier_per_s(size_m)
