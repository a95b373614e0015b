"""One lot of food, followed from sample to sample. The command and the monitor both use this."""

import math

from shared_models.growth.colony import ESTIMATE, HIGH, LOW
from shared_models.holding import wording
from shared_models.holding.alerts import Episodes, new_alerts
from shared_models.holding.exposure import Exposure, Moment
from shared_models.holding.forecast import time_left_s
from shared_models.holding.plan import Plan
from shared_models.holding.rules import COLD_HOLDING
from shared_models.messages import Message, alert
from shared_models.storage import Estimator, Item, Reading, screening
from shared_models.verdict import FAIL, PASS, UNCERTAIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_LASTING_DOUBTS = ("stuck", "swapped", "freezing")  # These leave part of the history unknown.
SILENT_AFTER_S = 120.0
_EARNED_SHARE = 0.05  # So a lot that is watched for months may lose a few readings every day.


class Watch:
    """`reading` is the latest. `doubts`, by kind, rule out a pass for good.

    Its owner may set `pace_s`, the time between samples, so that those which never came count as
    lost; and `hindrance`, which rules out a pass until it is cleared.
    """

    def __init__(self, item: Item, plan: Plan) -> None:
        self.estimator = Estimator(item)
        self.exposure = Exposure(plan, len(self.estimator.shares))
        self.episodes = Episodes()
        self.reading = Reading({"fault": "There has been no reading yet."})
        self.doubts: dict[str, str] = {}
        self.last: Moment | None = None  # The last that was known.
        self.watched_ms = 0  # A whole number, which single precision would not keep for months.
        self.silent_s = self.unseen_s = 0.0
        self.judged_s = 0.0  # The part of `silent_s` that a lone sensor has accounted for.
        self.bridged_s = 0.0  # The running total of short silences.
        self.in_gap = False  # Whether the present silence may not be bridged.
        self.disagreements: dict[str, Sequence[float]] = {}  # See `cross_checks`.
        self.pace_s = 0.0
        self.hindrance = ""
        self.carried_k: float | None = 0.0  # What a restarted field may be off by, once known.

    def step(self, elapsed_s: float | None, *readings_c: float | None) -> list[Message]:
        """Take a sample, as `Estimator.step` does. Returns the alerts that it raises."""
        reading = self.reading = self.estimator.step(elapsed_s, *readings_c)
        if elapsed_s is None or "untimed" in reading.doubts:
            self.doubts.update(reading.doubts)
            return []
        self.watched_ms += round(elapsed_s * 1000)
        bridged_s = self._wait(elapsed_s)
        alerts = []
        for kind in _LASTING_DOUBTS:
            if kind in reading.doubts and kind not in self.doubts:
                self.doubts[kind] = reading.doubts[kind]
                alerts.append(alert(kind, reading.doubts[kind]))
        is_faulty = "fault" in reading.doubts
        lone = self._lone(readings_c) if is_faulty else None
        silent = is_faulty and self.silent_s >= SILENT_AFTER_S
        if self.episodes.begins("sensor_silent", silent, min(elapsed_s, SILENT_AFTER_S)):
            left = (
                f"Only the {lone[0]} sensor is left." if lone else "The food is not being watched."
            )
            alerts.append(alert("sensor_silent", f"{reading.doubts['fault']} {left}"))
        if is_faulty:
            return alerts + self._account_lone(*lone) if lone else alerts
        on_food_c = self.estimator.item.on_food_c([each or 0.0 for each in readings_c])
        if reading.known:
            if self.last is None:
                self._check_start(on_food_c, [reading.coldest_c, reading.warmest_c])
            alerts += self._account(Moment.of(reading, self._carry(reading, self.silent_s)))
        elif on_food_c:  # Ice hides the inside. But food thaws from the outside, which is seen.
            alerts += self._account(self._surface(min(on_food_c), max(on_food_c)))
        self.silent_s = self.judged_s = 0.0
        self.bridged_s, self.in_gap = bridged_s, False
        return alerts

    def verdict(self) -> str:
        """It covers all that the food has been through, since cooling it again undoes nothing."""
        if self.exposure.breached(LOW) and self.estimator.item.method == "default":
            return FAIL
        return (
            UNCERTAIN if self._doubts() or self._pending() or self.exposure.breached(HIGH) else PASS
        )

    def time_left_s(self) -> float | None:
        """Until a limit may be broken, if air and tray stay as they are. None if unknown."""
        if self.exposure.breached(HIGH):
            return 0.0
        if self._doubts() or self.last is None:
            return None
        return time_left_s(self.estimator, self.exposure, self.last, self.carried_k or 0.0)

    def as_dict(self) -> dict[str, object]:
        """The verdict, the forecast, and the growth of the organism nearest to its limit."""
        doubts = self._doubts()
        reasons = doubts + self._pending() + wording.findings(self.exposure, bool(doubts))
        if self.unseen_s:
            reasons.append(
                f"The food went unseen for {wording.duration(self.unseen_s)}, in silences too long "
                f"or too many to bridge, and may have been at up to "
                f"{self.exposure.plan.gap_air_c:g} °C meanwhile."
            )
        growths = self.growths()
        keys = ("organism", "log_growth", "log_growth_low", "log_growth_high", "log_growth_mean")
        summary = growths[0] if growths else dict.fromkeys(keys + ("growth_limit",))
        summary.update(verdict=self.verdict(), reasons=reasons, time_left_s=self.time_left_s())
        summary.update(watched_s=self.watched_ms / 1000, unseen_s=self.unseen_s)
        return summary

    def growths(self) -> list[dict[str, object]]:
        """Each organism's log10 growth, the nearest to its limit first."""
        pairs = list(zip(self.exposure.plan.hazards, self.exposure.colonies))
        pairs.sort(key=lambda pair: -pair[1].worst(ESTIMATE) / pair[0].limit_log)
        is_bounded = not self._doubts()
        return [
            {
                "organism": hazard.organism.name,
                "log_growth": colony.worst(ESTIMATE),
                "log_growth_low": colony.worst(LOW),
                "log_growth_high": colony.worst(HIGH) if is_bounded else None,
                "log_growth_mean": colony.mean(self.estimator.shares),
                "growth_limit": hazard.limit_log,
            }
            for hazard, colony in pairs
        ]

    def _wait(self, elapsed_s: float) -> float:
        """Lengthen the silence. Returns what `bridged_s` will be if it ends here."""
        self.silent_s += elapsed_s
        max_gap_s = self.estimator.item.settings["max_gap"]
        bridged_s = _bridged_after_s(self.bridged_s, self.silent_s, self.pace_s or elapsed_s)
        if self.silent_s > max_gap_s or bridged_s > max(max_gap_s, self.bridged_s):
            self.in_gap = True
        return min(bridged_s, max_gap_s)

    def _lone(self, readings_c: "tuple[float | None, ...]") -> tuple[str, float] | None:
        """The place and reading of the sound sensor, if just one of two is."""
        last_c, since_s = self.last.extremes[1:] if self.last else (), self.silent_s - self.judged_s
        sound = [
            (name, t_c)
            for name, t_c in zip(self.estimator.item.channels, readings_c)
            if t_c is not None and not screening.fault([name], [t_c], last_c, since_s)
        ]
        return sound[0] if len(sound) == 1 and len(readings_c) == 2 else None

    def _account_lone(self, place: str, t_c: float) -> list[Message]:
        """One sensor can fail the food but never pass it. A tray's can only rule out a pass."""
        now, last, is_food = self._surface(t_c, t_c), self.last, place != "tray"
        if self.in_gap:
            if last is None:
                self._check_start([t_c], [])
            return self._account(now, is_food)
        if last and is_food and t_c > last.extremes[1]:  # Interpolating later would miss this.
            return self._account(Moment(now.points_c, (last.extremes[0], t_c), last.u95_k))
        return []

    def _surface(self, coldest_c: float, warmest_c: float) -> Moment:
        points_c = [warmest_c] * len(self.estimator.shares)
        return Moment(points_c, (coldest_c, warmest_c), self.estimator.item.settings["sensor_u95"])

    def _account(self, now: Moment, is_watched: bool = False) -> list[Message]:
        """Bring the exposure up to `now`. `is_watched` if that is a lone sensor's, on the food."""
        span_s, self.judged_s = self.silent_s - self.judged_s, self.silent_s
        before, self.last = self.last or now, now
        if not self.in_gap:
            self.exposure.advance(span_s, before, now)
            self.episodes.begins("gap", False, span_s)
            return new_alerts(self.exposure, self.episodes, now, span_s)
        proven = is_watched and span_s <= self.estimator.item.settings["max_gap"]
        self.exposure.advance_unseen(span_s, before, now, proven)
        self.unseen_s += span_s
        alerts = []
        if self.episodes.begins("gap", True) and "sensor_silent" not in self.episodes.calm_s:
            text = f"There was no reading for {wording.duration(self.silent_s)}."
            alerts.append(alert("gap", text))
        return alerts + new_alerts(self.exposure, self.episodes, now, span_s * proven)

    def _carry(self, reading: Reading, span_s: float) -> float:
        """What a restarted estimate adds to the half-width, since it starts from the surface."""
        if self.carried_k is None:
            self.carried_k = 0.0
            if self.last:
                coldest_c, warmest_c = self.last.extremes
                apart_k = max(warmest_c - reading.coldest_c, reading.warmest_c - coldest_c)
                self.carried_k = apart_k + max(self.last.u95_k - reading.u95_k, 0.0)
        elif self.carried_k:
            self.carried_k *= math.exp(-span_s / (2 * self.estimator.item.model.settling_s))
        return self.carried_k

    def _check_start(self, felt_c: list[float], inside_c: list[float]) -> None:
        """`inside_c` may rest on a given `initial`, which cannot outweigh sensors on the food."""
        extremes = min(felt_c + inside_c), max(felt_c + inside_c)
        first_c = max(felt_c or inside_c)
        for tracks in self.exposure.timers:
            rule = tracks[ESTIMATE].rule
            is_late = tracks[ESTIMATE].inside(extremes, 0.0)
            if rule.cools:
                is_late = first_c < rule.bands[0][1] - 0.01
            if is_late and rule.name != COLD_HOLDING:
                self.doubts[rule.name] = (
                    f"The food was at {first_c:.1f} °C when first seen, so the "
                    f"{rule.name} rule's time may have started earlier."
                )

    def _doubts(self) -> list[str]:
        passing = [text for kind, text in self.reading.doubts.items() if kind not in self.doubts]
        passing += [self.hindrance] if self.hindrance else []
        return self.estimator.item.doubts + sorted(self.doubts.values()) + passing

    def _pending(self) -> list[str]:
        if self.last is None or not self.watched_ms:
            return ["One reading is too few to judge by."] if self.last else []
        warmest_c = self.last.extremes[1] + self.last.u95_k
        return [
            f"Cooling is not surely finished: the {rule.name} rule ends at "
            f"{rule.bands[-1][0]:g} °C."
            for rule in self.exposure.plan.rules
            if rule.cools and warmest_c > rule.bands[-1][0]
        ]


def _bridged_after_s(bridged_s: float, silent_s: float, pace_s: float) -> float:
    """The running total of short silences, after one more.

    A brief silence does not count, nor does one missed reading. Those take a share of their length
    off the total.

    >>> _bridged_after_s(500.0, 60.0, 60.0), _bridged_after_s(500.0, 600.0, 60.0)
    (497.0, 980.0)
    """
    lost_s = max(silent_s - 2 * pace_s, 0.0) if silent_s > SILENT_AFTER_S else 0.0
    return max(bridged_s + (lost_s or -_EARNED_SHARE * silent_s), 0.0)
