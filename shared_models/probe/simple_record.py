"""A simple probe's record, less its baseline, as a few dozen averages."""

import math

from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import count_below
from shared_models.probe import screening
from shared_models.probe.averages import Averages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

SPANS = 15
_EARLIEST_SHARE = 1e-3
_MODEL_ERROR = 3 * ACCURACY
_FEWEST_FOR_DRIFT = 10


class Baseline:
    """The line through the readings before time 0. It is flat unless they show a clear slope."""

    def __init__(self, times_s: "Sequence[float]", rise_k: "Sequence[float]") -> None:
        self.noise_k = screening.noise_k(rise_k)
        self.offset_k = self.slope_k_per_s = self.slope_sigma_k_per_s = 0.0
        count = count_below(times_s, 0.0)
        self.offset_sigma_k = self.noise_k / math.sqrt(max(count, 1))
        if count < _FEWEST_FOR_DRIFT:
            return
        mean_s, mean_k = sum(times_s[:count]) / count, sum(rise_k[:count]) / count
        spread = sum((times_s[at] - mean_s) ** 2 for at in range(count))
        slope = sum((times_s[at] - mean_s) * rise_k[at] for at in range(count)) / spread
        sigma = self.noise_k / math.sqrt(spread)
        if abs(slope) > 2 * sigma:
            self.slope_k_per_s, self.slope_sigma_k_per_s = slope, sigma
        self.offset_k = mean_k - self.slope_k_per_s * mean_s


class Record(Averages):
    """Averages over spans that widen with the time since the heater went on, or off."""

    def __init__(
        self,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        heating_s: float | None,
        until_s: float = 1e30,
        spans: int = SPANS,
    ) -> None:
        self.baseline = baseline = Baseline(times_s, rise_k)
        super().__init__(baseline.noise_k)
        self.step_s = screening.step_s(times_s)
        self.end_s = min(times_s[-1], until_s)
        self.heating_s = min(heating_s or self.end_s, self.end_s)
        self._add_phase(times_s, rise_k, 0.0, self.heating_s, spans)
        self.heated = len(self.times_s)
        self._add_phase(times_s, rise_k, self.heating_s, self.end_s, spans // 2)
        for at, time_s in enumerate(self.times_s):
            self.rise_k[at] -= baseline.offset_k + baseline.slope_k_per_s * time_s
        # The model errs too, by a share of the curve's height.
        floor_k = _MODEL_ERROR * max(self.rise_k or [0.0])
        for at, sigma_k in enumerate(self.sigmas_k):
            self.sigmas_k[at] = math.sqrt(sigma_k**2 + floor_k**2)

    def _add_phase(
        self,
        times_s: "Sequence[float]",
        rise_k: "Sequence[float]",
        start_s: float,
        end_s: float,
        spans: int,
    ) -> None:
        length_s = end_s - start_s
        first = count_below(times_s, start_s + _EARLIEST_SHARE * length_s + 1e-4)
        last = count_below(times_s, end_s + 1e-4)
        if first >= last:
            return
        earliest = (times_s[first] - start_s) / length_s
        for left in range(spans - 1, -1, -1):
            end = count_below(times_s, start_s + length_s * earliest ** (left / spans) + 1e-4)
            if end > first:
                self.add(times_s[first:end], rise_k[first:end])
                first = end
