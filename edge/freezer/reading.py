"""One press of the sensor: its samples, and the interim estimates that may end it early."""

import math

from edge.freezer.zero import DRIFTING, Samples
from shared_models.freezer import Estimator, Result
from shared_models.freezer.screening import MIN_DURATION_S
from shared_models.freezer.settings import THICKEST_M2K_PER_W
from shared_models.verdict import PASS, UNCERTAIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

CLIPPED = "The signal is clipped. Bring the block nearer to the pack's temperature."
TOO_CLOSE = "Too close to the limit to pass; check with a probe."

FIRST_LOOK_S = MIN_DURATION_S
LOOK_EVERY_S = 5.0
# A look is one test of the record so far, as in sequential analysis. One look at a 95 % interval
# passes a pack that is just unsafe 2.5 % of the time. These widenings share that risk out
# (Bonferroni): 0.0044 % for each of up to 21 early looks, and 2.39 % for the last.
EARLY_WIDENING = 2.0
LAST_WIDENING = 1.01
_MOST_DRIFT_K = 0.25
_GROSS_MISFIT = 0.01  # A share of the peak. A smaller misfit is left to the last look.
_SMOOTHING = 0.1  # Each new block temperature has this weight, so that noise is not drift.


class Reading:
    """Goes on from `samples`, which count from contact and have had `offset_v` taken off.

    It has ended once it has a `result`. One `for_record` takes no early look.
    """

    def __init__(
        self,
        estimator: Estimator,
        samples: Samples,
        offset_v: float,
        duration_s: float,
        for_record: bool = False,
    ) -> None:
        self.for_record = for_record
        self.result: Result | None = None
        self.fault = ""
        self._estimator = estimator
        self._offset_v = offset_v
        self._duration_s = duration_s
        self._look_s = duration_s if for_record else min(FIRST_LOOK_S, duration_s)
        self._samples = samples
        self._first_block_c = self._block_now_c = self.reference_c

    @property
    def held_s(self) -> float:
        return self._samples.times_s[-1]

    @property
    def seconds_left(self) -> int:
        return math.ceil(self._duration_s - self.held_s)

    @property
    def reference_c(self) -> float:
        return sum(self._samples.block_c) / len(self._samples.block_c)

    def add(self, time_s: float, signal_v: float, block_c: float, clipped: bool) -> None:
        self._samples.add(time_s, signal_v - self._offset_v, block_c)
        self._block_now_c += _SMOOTHING * (block_c - self._block_now_c)
        if clipped:
            self.spoil(CLIPPED)
        elif abs(self._block_now_c - self._first_block_c) > _MOST_DRIFT_K and not self.for_record:
            self.spoil(DRIFTING)
        elif self.held_s >= self._look_s:
            times_s, record_v = self._samples.times_s, self._samples.signal_v
            self._look_at(self._estimator.estimate(times_s, record_v, self.reference_c))

    def spoil(self, reason: str) -> None:
        self.fault, self.result = reason, Result(self._estimator.pack, [reason])

    def columns(self) -> "list[tuple[str, Sequence[float]]]":
        """The record since contact, less the zero, as `corecast freezer` reads it."""
        return [
            ("time_s", [round(time_s, 3) for time_s in self._samples.times_s]),
            ("thermopile_mv", [round(volts * 1e3, 4) for volts in self._samples.signal_v]),
        ]

    def conditions(self) -> "dict[str, Any]":
        return {"reference_c": round(self.reference_c, 3), "held_s": round(self.held_s, 1)}

    def _look_at(self, result: Result) -> None:
        signal_v = self._samples.signal_v
        if self.held_s >= self._duration_s:
            if result.verdict == PASS and not _is_clear(result, LAST_WIDENING):
                result.verdict, result.reasons = UNCERTAIN, [TOO_CLOSE]
            self.result = result
        elif _is_hopeless(result, max(max(signal_v), -min(signal_v))) or (
            result.verdict != UNCERTAIN and _is_clear(result, EARLY_WIDENING)
        ):
            self.result = result
        self._look_s = min(self._look_s + LOOK_EVERY_S, self._duration_s)


def _is_clear(result: Result, widening: float) -> bool:
    """Whether the verdict would stand with an interval that many times as wide."""
    surface_c, surface_u95_k = result.surface_c, result.surface_u95_k or 0.0
    if surface_c is not None and surface_c - widening * surface_u95_k > result.limit_c:
        return result.verdict != PASS
    if result.warmest_c is None or result.warmest_u95_k is None:
        return False
    return abs(result.warmest_c - result.limit_c) >= widening * result.warmest_u95_k


def _is_hopeless(result: Result, peak_v: float) -> bool:
    """Whether the record has a fault, or the packaging a thickness, that no waiting can mend."""
    if result.contact_m2k_per_w is None:
        return result.residual_v is None or result.residual_v > _GROSS_MISFIT * peak_v
    return result.contact_m2k_per_w - (result.contact_u95_m2k_per_w or 0.0) > THICKEST_M2K_PER_W
