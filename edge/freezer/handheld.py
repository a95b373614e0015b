"""The handheld as an instrument: its sensors, its check, and the operator's panels."""

import math
from collections.abc import Sequence

from edge.freezer.check import Check
from edge.freezer.controls import Controls
from edge.freezer.reading import Reading
from edge.freezer.wording import WORDS, describe, explain
from edge.products import Job, Products
from hardware.interfaces import Clock, Panel, SensorError, Thermometer, VoltageInput
from hardware.wire import is_clipped
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message, recording
from shared_models.trace import trace_fields

PERIOD_S = 0.1
MAX_RECORDING_S = 600.0
_RECORDING_S = 60.0
_FAULT_AFTER_S = 1.0


class Handheld:
    """Samples at 10 Hz. `sensor` is the name of the driver, for the status."""

    def __init__(
        self,
        signal: VoltageInput,
        block: Thermometer,
        check: Check,
        panels: Sequence[Panel],
        products: Products,
        clock: Clock,
        sensor: str,
    ) -> None:
        self._signal = signal
        self._block = block
        self._check = check
        self._controls = Controls(panels, products)
        self._job = products.job
        self._clock = clock
        self._sensor = sensor
        self._due_s = self._heard_s = clock.monotonic_s()
        self._fault = ""
        self._recordings = 0
        self._closed = False

    def step(self) -> list[Message]:
        self._clock.sleep(self._due_s - self._clock.monotonic_s())
        now_s = self._clock.monotonic_s()
        self._due_s = max(self._due_s + PERIOD_S, now_s + PERIOD_S / 2)
        sample = self._sample(now_s)
        ended = self._check.feed(now_s, *sample) if sample else self._check.miss(now_s)
        if self._controls.listen(now_s, self.busy()):
            self._count_recordings(0)
            ended = ended or self._check.abandon("Cancelled by the operator.")
        messages = self._report(ended)
        self._controls.refresh(now_s, self._check, self._job, self._fault)
        return messages

    def status(self) -> dict[str, object]:
        health = self._fault or self._controls.trouble or "ok"
        return {"health": health, "sensor": self._sensor, "check": self._check.state}

    def warn(self, trouble: str) -> None:
        self._controls.unstored = bool(trouble)

    def busy(self) -> bool:
        return self._check.reading is not None

    def use(self, job: Job) -> list[Message]:
        messages = self._report(self._check.abandon("The product or lot changed in mid-check."))
        self._job = job
        self._check.use(job.model)
        return messages

    def measure(self) -> None:
        raise InputError("a handheld starts by itself when someone presses it on a pack")

    def record(self, count: int, duration_s: float | None) -> None:
        duration_s = duration_s or _RECORDING_S
        if duration_s > MAX_RECORDING_S:
            raise InputError(
                f"duration_s: {duration_s:g} s is more than a handheld's {MAX_RECORDING_S:g} s"
            )
        self._check.recording_s = duration_s
        self._count_recordings(count)

    def finish(self) -> list[Message]:
        return self._report(self._check.abandon("The handheld was stopped in mid-check."))

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            for part in (self._controls, self._signal, self._block):
                part.close()

    def _sample(self, now_s: float) -> tuple[float, float, bool] | None:
        """The signal, the block's temperature, and whether the signal is clipped."""
        try:
            signal_v, block_c = self._signal.read_v(), self._block.read_c()
            if not math.isfinite(signal_v + block_c):
                raise SensorError("a reading is not a number")
        except SensorError as error:
            if now_s - self._heard_s >= _FAULT_AFTER_S:
                self._fault = f"sensor fault: {error}"
            return None
        self._fault, self._heard_s = "", now_s
        return signal_v, block_c, is_clipped(signal_v, self._signal.full_scale_v)

    def _report(self, reading: Reading | None) -> list[Message]:
        if reading is None or reading.result is None:
            return []
        now_s = self._clock.monotonic_s()
        if reading.for_record and not reading.fault:
            # A reference block is no food, so it gets no verdict in the records.
            self._count_recordings(self._recordings - 1)
            done = f"Recorded. Note the block's {reading.reference_c:.2f} °C, and lift the sensor."
            self._controls.announce(now_s, "DONE", done, self._job)
            return [recording(reading.columns(), reading.conditions())]
        fields = reading.result.as_dict() | reading.conditions()
        self._controls.announce(now_s, WORDS[reading.result.verdict], explain(fields), self._job)
        if reading.for_record:
            return []
        fields |= trace_fields(reading.result.trace())
        return [Message(RESULT, fields, "  ".join([describe(fields), *reading.result.reasons]))]

    def _count_recordings(self, left: int) -> None:
        self._recordings = left
        if left <= 0:
            self._check.recording_s = None
