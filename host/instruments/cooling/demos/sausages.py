"""The sausage line: each item's result beside its true core temperature."""

from collections import Counter, deque
from collections.abc import Mapping
from typing import Any

from edge.cooling.config import KIND, Rig
from edge.cooling.station import describe
from edge.instruments import Instrument, Setup
from hardware.simulated.conveyor import TrueItem
from hardware.simulated.line import SimulatedLine
from host.demos.running import DemoDevice
from shared_models.verdict import FAIL, PASS, UNCERTAIN

_RECENT_ITEMS = 100
_LANE_M = 0.02
_LOOK_AHEAD_S = 60.0
_RECORDING_PACE = 1000.0  # There is nothing to watch while a sausage cools.


class Score:
    """Sets a station's results beside the truth. `figure` begins their keys, as in `core_c`."""

    def __init__(self, figure: str, name: str) -> None:
        self._keys = f"{figure}_c", f"{figure}_u95_k"
        self._name = name
        self._verdicts: Counter[str] = Counter()
        self._estimated = self._covered = 0
        self._error_sum_k = 0.0

    def line(self, result: Mapping[str, Any], true_c: float | None) -> str:
        self._verdicts[result["verdict"]] += 1
        if true_c is None:
            return f"{describe(result)}  no piece lay there"
        is_uncertain = result["verdict"] == UNCERTAIN
        note = result["reasons"].partition(". ")[0].rstrip(".") if is_uncertain else ""
        at_c, u95_k = (result[key] for key in self._keys)
        if None not in (at_c, u95_k):
            error_k = abs(at_c - true_c)
            self._estimated += 1
            self._covered += error_k <= u95_k
            self._error_sum_k += error_k
            if abs(at_c - result["limit_c"]) <= u95_k:
                note = ""  # The heading has explained it.
        return f"{describe(result)}  true {self._name} {true_c:5.1f} °C  {note}".rstrip()

    def summary(self) -> list[str]:
        counts = ", ".join(f"{self._verdicts[each]} {each}" for each in (PASS, FAIL, UNCERTAIN))
        lines = [f"{self._verdicts.total()} items: {counts}."]
        if self._estimated:
            lines.append(
                f"Mean error {self._error_sum_k / self._estimated:.2f} K; the true {self._name} "
                f"was inside the interval for {self._covered} of {self._estimated} estimates."
            )
        return lines


class StationDemo:
    once_s = 200.0

    def __init__(self, setup: Setup) -> None:
        rig = Rig(setup)
        self.instrument: Instrument = rig.open()
        self.heading = (
            "Simulated sausages leave an oven and pass under a thermal camera. "
            f"The core must reach {setup.products.job.model.line.limit}.\n"
            "An item is UNCERTAIN when its 95 % interval includes that limit. The intervals allow "
            "for an uncalibrated line.\n"
        )
        assert isinstance(rig.simulation, SimulatedLine)
        self._coming = rig.simulation.items()
        self._recent = deque([next(self._coming)], _RECENT_ITEMS)
        self._score = Score("core", "core")

    def show(self, result: Mapping[str, Any]) -> str:
        return self._score.line(result, self._truth(result).core_c)

    def summary(self) -> list[str]:
        return self._score.summary()

    def _truth(self, result: Mapping[str, Any]) -> TrueItem:
        """The item in the result's lane that left the oven nearest to its time."""
        left_s = result["left_oven_s"]
        while self._recent[-1].left_oven_s < left_s + _LOOK_AHEAD_S:
            self._recent.append(next(self._coming))
        return min(
            self._recent,
            key=lambda item: (
                abs(item.across_m - result["across_m"]) > _LANE_M,
                abs(item.left_oven_s - left_s),
            ),
        )


DEVICE = DemoDevice(
    StationDemo,
    KIND.template,
    pace=5.0,
    simulation={"fps": 2, "core": "76C", "core_spread": "10K"},
    tend=lambda demo: _RECORDING_PACE if demo.instrument.busy() else None,
)
