"""A sausage left out of its chiller: ten hours of results beside its true core temperature."""

import math
from collections.abc import Mapping
from typing import Any

from edge.instruments import Instrument, Setup
from edge.storage.config import KIND, Rig
from edge.storage.monitor import describe
from hardware.interfaces import Clock
from hardware.simulated.chiller import Chiller
from hardware.simulated.clock import SimulatedClock
from host.demos.running import DemoDevice
from shared_models.holding.forecast import HORIZON_S
from shared_models.holding.wording import duration

_EXPOSURE_S = 36_000.0
HASTE = 100.0
_DAY_H, _DAYS = 12, 2000
_AIR = ((0, 3), (1, 22), (4, 30), (8, 3))  # From which hour of the day, and how warm.


class _HastyClock(SimulatedClock):
    """A faster clock, since hours are too slow to watch even at the other demos' pace."""

    def __init__(self, paced: Clock) -> None:
        super().__init__()
        self._paced = paced

    def sleep(self, duration_s: float) -> None:
        super().sleep(duration_s)
        self._paced.sleep(duration_s / HASTE)


class MonitorDemo:
    once_s = (_EXPOSURE_S + 0.5) / HASTE

    def __init__(self, setup: Setup) -> None:
        self.instrument: Instrument = Rig(setup._replace(clock=_HastyClock(setup.clock))).open()
        self.heading = (
            "A simulated sausage leaves its chiller after an hour and goes back seven hours later, "
            f"sped up a further {HASTE:g} times.\nTwo sensors touch its surface. It is judged by "
            "the growth of S. aureus and Salmonella, and by the four-hour rule.\n"
        )
        # Results are shown after the bench has moved on, so a twin of it tells the truth.
        self._clock = SimulatedClock()
        self._twin = Chiller(setup.settings["simulation"], self._clock)
        self._errors_k: list[float] = []
        self._covered = 0
        self._alerts: list[str] = []
        self._reasons = ""

    def show(self, result: Mapping[str, Any]) -> str:
        self._clock.sleep(result["watched_s"] - self._clock.monotonic_s())
        true_c = self._twin.food().core_c
        if result["core_c"] is not None:
            self._errors_k.append(result["core_c"] - true_c)
            self._covered += abs(self._errors_k[-1]) <= result["core_u95_k"]
        hours, minutes = divmod(int(result["watched_s"] // 60), 60)
        time = f"{hours:2}:{minutes:02}"
        self._alerts += [f"{name} at {time.strip()}" for name in result["alerts"].split()]
        self._reasons = result["reasons"]
        left_s = result["time_left_s"]
        notes = [f"{duration(left_s)} left"] if left_s and left_s < HORIZON_S else []
        notes += [f"ALERT {result['alerts']}"] if result["alerts"] else []
        return (
            f"{time}  {describe(result)}  true core {true_c:4.1f} °C  {'  '.join(notes)}".rstrip()
        )

    def summary(self) -> list[str]:
        if not self._errors_k:
            return []
        count = len(self._errors_k)
        return [
            self._reasons,
            f"Alerts: {', '.join(self._alerts) or 'none'}.",
            f"Uncalibrated, the RMS error was {math.hypot(*self._errors_k) / count**0.5:.2f} "
            f"K; the true core was inside the interval for {self._covered} of {count} estimates.",
        ]


class _ManyLots(MonitorDemo):
    """Shows no true core, because that is known for the first lot only."""

    def show(self, result: Mapping[str, Any]) -> str:
        return f"{describe(result)}  {result['alerts']}".rstrip()


_DAILY_AIR = [[f"{day * _DAY_H + h}h", air_c] for day in range(_DAYS) for h, air_c in _AIR]
DEVICE = DemoDevice(
    MonitorDemo,
    KIND.template,
    pace=1.0,
    lot_s=_DAY_H * 3600 / HASTE,
    simulation={"air": _DAILY_AIR},
    build_in_plant=_ManyLots,
)
