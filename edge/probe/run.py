"""One measurement's rules: when the baseline is steady, and when the heating must stop."""

import statistics
from collections import deque
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from shared_models.probe import Probe
from shared_models.probe.screening import noise_k

_POWER_TOLERANCE = 0.25
_POWER_WANDER = 0.02
_WARM_UP_S = 1.0
_ANSWER_S, _LEAST_ANSWER_K = 10.0, 0.05
_LONGEST_GAP_S = 3.0
_FROZEN_SAMPLES, _FROZEN_RATIO = 25, 5


class Limits(NamedTuple):
    baseline_s: float
    steadiness_k: float  # The most that the baseline may move in that time.
    patience_s: float
    hottest_c: float
    most_rise_k: float


class Run:
    """A baseline, then heating. `fault` says why it was given up."""

    def __init__(self, probe: Probe, heating_s: float, limits: Limits, now_s: float) -> None:
        self.probe = probe
        self.heating_s = heating_s
        self.fault = ""
        self.on_s: float | None = None
        self.baseline_c: float | None = None
        self._limits = limits
        self._began_s = now_s
        self._readings: deque[tuple[float, float]] = deque()
        self._powers_w: list[float] = []

    def settle(self, now_s: float, reading_c: float) -> bool:
        """Take a reading of the baseline. True when the heater may go on."""
        readings, limits = self._readings, self._limits
        if readings and now_s - readings[-1][0] > _LONGEST_GAP_S:
            readings.clear()  # Time that nobody saw does not show that the sample is steady.
        readings.append((now_s, reading_c))
        if reading_c >= limits.hottest_c:
            self.fault = f"The sample is already above {limits.hottest_c:g} °C; let it cool."
        elif now_s - readings[0][0] >= limits.baseline_s:
            times_s, readings_c = zip(*readings, strict=True)
            slope = statistics.linear_regression(times_s, readings_c).slope
            if abs(slope) * limits.baseline_s <= limits.steadiness_k:
                self.baseline_c = statistics.fmean(readings_c)
                return True
            readings.popleft()
            if now_s - self._began_s > limits.patience_s:
                self.fault = (
                    f"The sample's temperature still moves by {60 * slope:+.2f} K a minute; "
                    "cover it, let it settle, and measure again."
                )
        return False

    def heat(self, now_s: float, reading_c: float, power_w: float) -> bool:
        """Take a reading with the heater on. True when the heater must go off."""
        assert self.on_s is not None
        assert self.baseline_c is not None
        age_s = now_s - self.on_s
        if age_s <= self.heating_s:  # The estimator takes a later reading to be at rest.
            self._readings.append((now_s, reading_c))
        self._powers_w.append(power_w)
        self.fault = self._danger(age_s, reading_c, reading_c - self.baseline_c, power_w)
        return bool(self.fault) or age_s >= self.heating_s

    @property
    def power_w(self) -> float:
        return statistics.fmean(self._powers_w or [0.0])

    def doubts(self) -> list[str]:
        if self.fault:
            return [self.fault]
        if statistics.pstdev(self._powers_w) > _POWER_WANDER * self.power_w:
            return ["The heater's power was not steady; check its supply and its leads."]
        curve = list(zip(*self.curve(), strict=True))
        if _was_frozen([k for at_s, k in curve if at_s <= 0], [k for at_s, k in curve if at_s > 0]):
            return ["The thermometer froze, so the sample may not have been steady; check it."]
        return []

    def curve(self) -> tuple[list[float], list[float]]:
        """Times since the heater went on, and the rise above the baseline."""
        on_s, baseline_c = self.on_s or 0.0, self.baseline_c or 0.0
        readings = self._readings
        return [at_s - on_s for at_s, _ in readings], [each - baseline_c for _, each in readings]

    def _danger(self, age_s: float, reading_c: float, rise_k: float, power_w: float) -> str:
        limits, settings, rated_w = self._limits, self.probe.settings, self.probe.power_w
        if reading_c >= limits.hottest_c or rise_k >= limits.most_rise_k:
            return (
                f"The probe reached its temperature limit, at {reading_c:.1f} °C; "
                "check that it is in the food, or use less power."
            )
        excess = power_w / rated_w - 1
        if excess > _POWER_TOLERANCE or (excess < -_POWER_TOLERANCE and age_s > _WARM_UP_S):
            return f"The heater draws {power_w:.3g} W, not {rated_w:.3g} W; check it and its leads."
        beside_heater = not (settings["spacing"] or settings["depth"])
        if beside_heater and age_s > _ANSWER_S and rise_k < _LEAST_ANSWER_K:
            return "The thermometer does not follow the heater; check that it is in the probe."
        return ""


def _was_frozen(baseline_k: Sequence[float], heated_k: Sequence[float]) -> bool:
    """Whether the baseline repeats one reading for longer than this thermometer's noise allows.

    A coarse or a slow logger repeats itself too, but it does so also while the heater is on.
    """
    steps_k = [abs(after - before) for before, after in pairwise(heated_k) if after != before]
    if len(steps_k) < _FROZEN_SAMPLES or noise_k(heated_k) < 2 * min(steps_k):
        return False
    return _most_repeats(baseline_k) > max(_FROZEN_SAMPLES, _FROZEN_RATIO * _most_repeats(heated_k))


def _most_repeats(readings: Sequence[float]) -> int:
    return max(len(list(same)) for _, same in groupby(readings))
