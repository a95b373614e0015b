"""The prober as an instrument: it samples, switches the heater, and reports."""

import math
from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import Any

from edge.probe.guard import GuardedHeater
from edge.probe.run import Limits, Run
from edge.products import Job
from hardware.interfaces import Clock, Heater, SensorError, Thermometer
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message, alert, recording
from shared_models.probe import Estimator, Probe, Result
from shared_models.probe.composition import PARTS
from shared_models.trace import trace_fields

PERIOD_S = 0.2
LONGEST_HEATING_S = 1800.0
SHORTEST_HEATING_S = 10.0
_GRACE_S = 2.0
_STUCK_SHARE, _STUCK_AFTER_S = 0.1, 2.0


class Prober:
    """Measures on request, and with `pause_s` also by itself, that long after each measurement."""

    def __init__(
        self,
        heater: Heater,
        thermometer: Thermometer,
        limits: Limits,
        pause_s: float | None,
        probe: Probe,
        clock: Clock,
        sensor: str,
    ) -> None:
        self._parts = ExitStack()
        self._thermometer = self._parts.enter_context(closing(thermometer))
        self._heater = self._parts.enter_context(closing(GuardedHeater(heater)))
        self._limits = limits
        self._pause_s = math.inf if pause_s is None else pause_s
        self._probe = probe
        self._clock = clock
        self._sensor = sensor
        self._due_s = self._cold_s = clock.monotonic_s()
        self._start_s = math.inf if pause_s is None else self._due_s
        self._run: Run | None = None
        self._fault = ""
        self._stuck = False
        self._for_record = False  # Whether the run under way is one of the recordings.
        self._recordings = 0
        self._recording_s: float | None = None

    def step(self) -> list[Message]:
        try:
            self._clock.sleep(self._due_s - self._clock.monotonic_s())
            now_s = self._clock.monotonic_s()
            self._due_s = max(self._due_s + PERIOD_S, now_s + PERIOD_S / 2)
            return self._sample(now_s)
        except SensorError as error:
            self._fault = f"sensor fault: {error}"
            return self._end(f"The measurement was stopped by a {self._fault}.")
        except BaseException:
            self._heater.switch_off()
            raise

    def status(self) -> dict[str, object]:
        health = "the heater does not switch off" if self._stuck else self._fault or "ok"
        phase = "idle" if not self._run else "settling" if self._run.on_s is None else "heating"
        return {"health": health, "sensor": self._sensor, "phase": phase}

    def busy(self) -> bool:
        return self._run is not None

    def use(self, job: Job) -> list[Message]:
        self._probe = job.model
        return self._end("The product or lot changed during the measurement.")

    def measure(self) -> None:
        if self._run:
            raise InputError("a measurement is under way; wait for its result")
        if (health := self.status()["health"]) != "ok":
            raise InputError(f"it cannot measure: {health}")
        self._start_s = -math.inf

    def record(self, count: int, duration_s: float | None) -> None:
        if duration_s and not SHORTEST_HEATING_S <= duration_s <= LONGEST_HEATING_S:
            raise InputError(
                f"duration_s: {duration_s:g} s is outside a prober's {SHORTEST_HEATING_S:g} to "
                f"{LONGEST_HEATING_S:g} s"
            )
        follows = self._run and not self._for_record and math.isfinite(self._pause_s)
        if not follows:  # A prober that repeats is hardly ever idle, so its run ends first.
            self.measure()
        self._recordings, self._recording_s = count, duration_s

    def finish(self) -> list[Message]:
        return self._end("The prober was stopped during the measurement.")

    def close(self) -> None:
        self._parts.close()

    def _sample(self, now_s: float) -> list[Message]:
        power_w, run = self._heater.read_w(), self._run
        is_heating = run is not None and run.on_s is not None
        # This is checked first, because a stuck heater may have broken the thermometer.
        if not is_heating and power_w > _STUCK_SHARE * self._probe.power_w:
            return self._handle_stuck_heater(now_s)
        self._stuck, self._cold_s = False, now_s
        reading_c = self._thermometer.read_c()
        if not math.isfinite(reading_c + power_w):
            raise SensorError("a reading is not a number")
        self._fault = ""
        if run and is_heating:
            if self._heater.cut_off:
                return self._end("Sampling stalled, so the time limit switched the heater off.")
            return self._end("") if run.heat(now_s, reading_c, power_w) else []
        if run is None and now_s >= self._start_s:
            self._for_record = self._recordings > 0
            heating_s = self._recording_s or self._probe.heating_s or SHORTEST_HEATING_S
            run = self._run = Run(self._probe, heating_s, self._limits, now_s)
        if run and run.settle(now_s, reading_c):
            self._heater.switch_on(run.heating_s + _GRACE_S)
            run.on_s = self._clock.monotonic_s()
        return self._end("") if run and run.fault else []

    def _handle_stuck_heater(self, now_s: float) -> list[Message]:
        """The heater draws power although it was switched off."""
        self._heater.switch_off()
        if self._stuck or now_s - self._cold_s < _STUCK_AFTER_S:
            return []
        self._stuck = True
        text = "The heater does not switch off; disconnect it."
        return [alert("heater_stuck", text), *self._end(text)]

    def _end(self, fault: str) -> list[Message]:
        """Switch off first, then report the measurement, if there is one."""
        run, self._run = self._run, None
        if run is None:
            return []
        self._heater.switch_off()
        run.fault = run.fault or fault
        conditions = {"power_w": round(run.power_w, 6), "baseline_c": _rounded(run.baseline_c)}
        recorded = self._for_record and not run.fault
        if self._for_record:
            self._recordings = self._recordings - 1 if recorded else 0
        self._recording_s = self._recording_s if self._recordings else None
        self._start_s = self._clock.monotonic_s() + (0.0 if self._recordings else self._pause_s)
        if recorded:
            return [
                recording(list(zip(("time_s", "rise_k"), run.curve(), strict=True)), conditions)
            ]
        if run.fault:
            result = Result(run.probe, run.power_w, run.doubts())
        else:
            estimator = Estimator(run.probe)
            result = estimator.estimate(*run.curve(), power_w=run.power_w, doubts=run.doubts())
        fields = _flat(result) | conditions | trace_fields(result.trace())
        messages = [Message(RESULT, fields, "  ".join([describe(fields), *result.reasons]))]
        if self._for_record:
            messages.append(alert("recording_failed", f"The recording was given up. {run.fault}"))
        return messages


def describe(fields: Mapping[str, Any]) -> str:
    """A result's payload in one line."""
    words = [f"{fields['verdict'].upper():9}"]
    for key, template, scale in (
        ("conductivity_w_per_m_k", "{:.3f} W/mK", 1.0),
        ("diffusivity_m2_per_s", "{:.3f} mm²/s", 1e6),
    ):
        if fields[key] is not None:
            words.append(template.format(fields[key] * scale))
    if fields["water"] is not None:
        words.append(
            f"{100 * fields['water_low']:3.0f} to {100 * fields['water_high']:3.0f} % water"
        )
    return "  ".join(words)


def _flat(result: Result) -> dict[str, object]:
    """Payloads have no nesting, and the same keys every time."""
    fields = result.as_dict()
    del fields["composition"]
    shares = result.composition.as_dict() if result.composition else {}
    keys = [part + end for part in PARTS for end in ("", "_low", "_high")]
    return fields | {key: shares.get(key) for key in keys}


def _rounded(temperature_c: float | None) -> float | None:
    return None if temperature_c is None else round(temperature_c, 2)
