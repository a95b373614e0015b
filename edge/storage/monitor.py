"""The monitor as an instrument: it samples its thermometers, and reports on the lot it watches."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from edge.products import Job
from edge.storage.lots import Lots
from edge.storage.recordings import Recordings
from hardware.errors import OutOfRangeError
from hardware.interfaces import Clock, SensorError, Thermometer
from shared_models.holding import wording
from shared_models.messages import RESULT, Message, alert
from shared_models.storage.trace import TraceRecorder
from shared_models.trace import trace_fields
from shared_models.verdict import PASS

_LONGEST_WAIT_S = 1.0
_FORECAST_EVERY_S = 300.0
_TROUBLES = ("fault", "stuck", "swapped", "freezing")


class Timing(NamedTuple):
    sample_every_s: float
    report_every_s: float
    warn_before_s: float


class Monitor:
    """`sensors` go by their place. `sensor` is the name of their driver, for the status."""

    def __init__(
        self,
        sensors: Mapping[str, Thermometer],
        lots: Lots,
        clock: Clock,
        timing: Timing,
        sensor: str,
    ) -> None:
        self._sensors = sensors
        self._lots = lots
        self._clock = clock
        self._timing = timing
        self._sensor = sensor
        self._recordings = Recordings(list(sensors), timing.sample_every_s)
        self._sample_due_s = self._report_due_s = self._reported_s = clock.monotonic_s()
        self._forecast_s = self._reported_s
        self._readings_c: dict[str, float] = {}
        self._faults: list[str] = []
        self._trace_recorder = TraceRecorder(lots.watch.estimator)
        self._verdict = ""  # The last that was reported on this lot.

    def step(self) -> list[Message]:
        wait_s = self._sample_due_s - self._clock.monotonic_s()
        self._clock.sleep(min(wait_s, _LONGEST_WAIT_S))
        if wait_s > _LONGEST_WAIT_S:
            return []
        now_s, every_s = self._clock.monotonic_s(), self._timing.sample_every_s
        self._sample_due_s = max(self._sample_due_s + every_s, now_s + every_s / 2)
        self._read_sensors()
        messages = self._lots.sample(self._readings_c)
        self._extend_trace_recorder()
        is_due = now_s + every_s / 2 > self._report_due_s
        if not is_due and now_s - self._forecast_s >= _FORECAST_EVERY_S:  # Reports may be rare.
            messages += self._warn(self._lots.watch.time_left_s())
        if messages or is_due or self._lots.watch.verdict() != self._verdict:
            messages = self._report(messages)
        self._lots.save(alerts_went=len(messages) <= 1)
        return messages + self._recordings.add(now_s, self._readings_c)

    def status(self) -> dict[str, object]:
        doubts = self._lots.watch.reading.doubts
        troubles = [doubts[kind] for kind in _TROUBLES if kind in doubts]
        health = "; ".join(self._faults or troubles) if self._readings_c else ""
        return {"health": health or "ok", "sensor": self._sensor, "verdict": self._verdict or None}

    def busy(self) -> bool:
        return False

    def use(self, job: Job) -> list[Message]:
        messages = self._end_lot(job) if self._lots.is_new(job) else []
        self._lots.use(job)
        self._verdict = ""
        self.measure()
        return messages

    def measure(self) -> None:
        self._sample_due_s = self._report_due_s = self._clock.monotonic_s()

    def record(self, count: int, duration_s: float | None) -> None:
        self._recordings.start(count, duration_s)

    def finish(self) -> list[Message]:
        if not self._verdict:
            return []
        messages = self._report([]) if self._clock.monotonic_s() > self._reported_s else []
        self._lots.save(running=False)
        return messages + self._recordings.finish()

    def close(self) -> None:
        sensors, self._sensors = self._sensors, {}
        for sensor in sensors.values():
            sensor.close()

    def _end_lot(self, job: Job) -> list[Message]:
        """A new name on the same food would turn its verdict into a pass, so that is announced."""
        watch, messages = self._lots.watch, self.finish()
        if watch.last and watch.verdict() != PASS:
            text = (
                f"This lot's history ends as {watch.verdict()}, and that of lot {job.lot} starts "
                "from zero. If the food is the same, the old verdict still holds for it."
            )
            messages.append(alert("lot_ended", text))
        return messages

    def _read_sensors(self) -> None:
        self._faults = []
        for place, sensor in self._sensors.items():
            try:
                self._readings_c[place] = sensor.read_c()
            except SensorError as error:
                self._readings_c[place] = (
                    error.reading_c if isinstance(error, OutOfRangeError) else math.nan
                )
                self._faults.append(f"{place} sensor fault: {error}")

    def _extend_trace_recorder(self) -> None:
        watch = self._lots.watch
        if self._trace_recorder.estimator is not watch.estimator:  # A new lot, or a new set.
            self._trace_recorder = TraceRecorder(watch.estimator)
        top_c = self._readings_c.get("top") if "top" in watch.estimator.item.channels else None
        self._trace_recorder.add(watch.watched_ms / 1000, top_c, watch.reading)

    def _warn(self, left_s: float | None) -> list[Message]:
        then_s, self._forecast_s = self._forecast_s, self._clock.monotonic_s()
        is_short = 0 < (left_s or 0.0) <= self._timing.warn_before_s
        if not self._lots.watch.episodes.begins("time_short", is_short, self._forecast_s - then_s):
            return []
        text = f"As things are, a limit may be broken in {wording.duration(left_s or 0.0)}."
        return [alert("time_short", text, {"time_left_s": left_s})]

    def _report(self, alerts: list[Message]) -> list[Message]:
        """The alerts, with any that the forecast adds, and then a result."""
        now_s, watch = self._clock.monotonic_s(), self._lots.watch
        fields: dict[str, Any] = watch.as_dict()
        alerts = alerts + self._warn(fields["time_left_s"])
        reading = watch.reading
        fields |= {key: getattr(reading, key) for key in ("core_c", "warmest_c", "coldest_c")}
        fields |= {f"{place}_c": value for place, value in self._readings_c.items()}
        fields["core_u95_k"] = reading.u95_k + (watch.carried_k or 0.0)
        fields |= trace_fields(self._trace_recorder.trace())
        fields["alerts"] = [each.fields["alert"] for each in alerts]
        self._verdict, self._reported_s = fields["verdict"], now_s
        self._report_due_s = now_s + self._timing.report_every_s
        reasons = "" if self._verdict == PASS else " ".join(fields["reasons"])
        return [*alerts, Message(RESULT, fields, f"{describe(fields)}  {reasons}".rstrip())]


def describe(result: Mapping[str, Any]) -> str:
    """The core, the growth and the verdict, in columns.

    >>> describe({"core_c": 4.26, "core_u95_k": 0.5, "log_growth": 0.1, "verdict": "pass"})
    'core  4.3 ± 0.5 °C  growth 0.10 log  PASS     '
    """
    core_c, growth = result["core_c"], result["log_growth"]
    known = core_c is not None and math.isfinite(core_c)
    core = f"{core_c:4.1f} ± {result['core_u95_k']:.1f} °C" if known else "unknown      "
    grown = "" if growth is None else f"  growth {growth:.2f} log"
    return f"core {core}{grown}  {result['verdict'].upper():9}"
