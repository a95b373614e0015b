"""From one record to its result."""

import math

from shared_models.freezer import alternative_fits, screening
from shared_models.freezer.alternative_fits import AlternativeFits
from shared_models.freezer.curve import SignalCurve
from shared_models.freezer.fit import STEP, SignalFit
from shared_models.freezer.pack import Pack
from shared_models.freezer.response import Response
from shared_models.freezer.result import Result
from shared_models.freezer.search import Search
from shared_models.freezer.uncertainty import Budget
from shared_models.freezer.warmest_point import SWAP, WarmestPoint, reversal
from shared_models.numerics.cache import Cache
from shared_models.verdict import FAIL, PASS, UNCERTAIN, judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_USUAL_SURFACE_C = -20.0
_REFITS, _SAME_EFFUSIVITY = 2, 0.015
# The sensor moves the food under it by this share of the way to the block's temperature.
_PULL = 0.15
_KEPT_RESPONSES = 32
_NO_FIT = "No pack explains this record; check the readings, their unit and the settings."


class Estimator:
    """Estimates the packs of one product. Keep it: what they have in common is worked out once.

    >>> from shared_models.freezer import read_pack
    >>> pack = read_pack({"food": "beef", "size": "60mm"})
    >>> Estimator(pack).estimate([0.1, 0.2], [0.001, 0.002], -25.0).verdict
    'uncertain'
    """

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self._responses = Cache(_KEPT_RESPONSES)

    def estimate(
        self,
        times_s: "Sequence[float]",
        signal_v: "Sequence[float]",
        reference_c: float,
        *,
        doubts: "Sequence[str]" = (),
    ) -> Result:
        """The result for a signal at `times_s` since contact, with the block at `reference_c`.

        The signal is positive while heat flows into the food. Any of the caller's `doubts`, like
        any fault in the record, makes the result uncertain. On a Pico, pass each sequence as an
        `array("f")`: two lists of 600 floats do not fit beside the code.
        """
        doubts = self.pack.doubts + list(doubts)
        result = Result(self.pack, list(doubts))
        fault = screening.unusable(times_s, signal_v, reference_c)
        if not fault:
            try:
                fault = self._examine(SignalCurve(times_s, signal_v), reference_c, result)
            except ArithmeticError:
                result, fault = Result(self.pack, list(doubts)), _NO_FIT
        if fault:
            result.reasons.append(fault)
        return result

    def _examine(self, curve: SignalCurve, reference_c: float, result: Result) -> str | None:
        """Fill in the result as far as the record allows, and say what stopped that."""
        fault = screening.out_of_range(curve, reference_c)
        if fault:
            return fault
        fit = SignalFit(self._search(curve, reference_c))
        result.residual_v = fit.residual_v
        result.fitted = curve.times_s, curve.levels_v, fit.residuals_v
        alternatives, budget = AlternativeFits(fit), Budget(self.pack, fit)
        fault, doubt = screening.misfit(fit, budget)
        fault = alternative_fits.may_be_too_thick(alternatives, fault)
        if fault:  # The numbers would be wrong by more than their intervals say.
            return fault
        if doubt:
            result.reasons.append(doubt)
        step_u95_k, slope_u95, contact_u95 = budget.u95
        result.contact_m2k_per_w, result.contact_u95_m2k_per_w = max(fit.contact, 0.0), contact_u95
        fault = alternative_fits.too_thick(fit.contact, contact_u95)
        if fault:
            return fault
        result.surface_c, result.surface_u95_k = reference_c - fit.step_k, step_u95_k
        result.slope_k_per_m, result.slope_u95_k_per_m = fit.slope, slope_u95
        self._conclude(result, fit, budget, alternatives, reference_c)
        if self.pack.method != "default":
            from shared_models.freezer.paper import apply  # On demand, to spare a Pico's heap.

            apply(self.pack, fit, reference_c, result)
        return None

    def _search(self, curve: SignalCurve, reference_c: float) -> Search:
        """Search, and again if the food's properties differ at the temperature that comes out."""
        pack, times_s = self.pack, curve.times_s
        search = Search(self._response(pack.properties(_USUAL_SURFACE_C), times_s), curve)
        for _ in range(_REFITS):
            properties = pack.properties(reference_c - (1 - _PULL) * search.step_k)
            if abs(properties[1] / search.response.effusivity - 1) < _SAME_EFFUSIVITY:
                break
            del search  # A Pico has no room for two.
            search = Search(self._response(properties, times_s), curve)
        return search

    def _response(self, properties: tuple[float, float], times_s: tuple[float, ...]) -> Response:
        key, kept = (properties, times_s), self._responses
        return kept.get(key) or kept.keep(key, Response(self.pack.sensor, *properties, times_s))

    def _conclude(
        self,
        result: Result,
        fit: SignalFit,
        budget: Budget,
        alternatives: AlternativeFits,
        reference_c: float,
    ) -> None:
        """Fill in the inside and the verdict; `result.reasons` holds the doubts so far."""
        pack = self.pack
        inside = WarmestPoint(pack, fit, budget, reference_c)
        in_other_packaging = alternative_fits.doubt(alternatives, inside, result.limit_c)
        reversed_leads = reversal(pack, fit, budget, reference_c, inside)
        doubts = result.reasons + [doubt for doubt in (in_other_packaging, reversed_leads) if doubt]
        low_c, high_c = inside.warmest_c
        if inside.core_c:
            result.core_c, result.core_u95_k = _centred(*inside.core_c)
        result.front_depth_m = inside.front_depth_m
        if math.isfinite(high_c):
            result.warmest_c, result.warmest_u95_k = _centred(low_c, high_c)
        elif low_c > result.limit_c:  # The surface alone fails, whatever lies beneath.
            high_c = low_c + 2 * budget.half_widths[STEP]
        else:
            doubts.append("The core cannot be told without the pack's size; give its thickness.")
        result.verdict, result.reasons = judge(low_c, high_c, pack.limit, doubts)
        if not doubts:
            result.reasons += _remarks(inside, result.verdict)
        if result.verdict == PASS and pack.size_m and not pack.shape:
            result.reasons.append("This holds for a flat pack. For a round one, give its shape.")


def _remarks(inside: WarmestPoint, verdict: str) -> list[str]:
    remarks = []
    if inside.front_depth_m is not None:
        remarks.append(
            f"It is frozen only about {inside.front_depth_m * 1e3:.0f} mm deep; "
            "the core may be warmer than its freezing point."
        )
    if inside.thawing:
        remarks.append("The pack is warmer outside than inside, so its surface is judged.")
        if verdict == FAIL:
            remarks.append(f"If it cannot be thawing, {SWAP}.")
    if verdict == UNCERTAIN:
        remarks.append(f"Of what was measured or set, {inside.widest()} widens the interval most.")
    return remarks


def _centred(low: float, high: float) -> tuple[float, float]:
    return (low + high) / 2, (high - low) / 2
