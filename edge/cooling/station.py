"""The conveyor station: frames in, a result for each item out, and gates for what did not pass."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from edge.cooling.belt import Belt, Item
from edge.cooling.judging.changed_lines import ChangedLines
from edge.cooling.measuring.sizes import notices
from edge.cooling.probing.lesson import Lesson
from edge.cooling.probing.probed_runs import LONGEST_S, CoreProbe, ProbedRuns
from edge.cooling.rejecting.gate import Gate
from edge.cooling.rejecting.rejects import Rejects
from edge.cooling.spot import Spot
from edge.products import Job
from hardware.interfaces import Camera, Encoder, Frame, RepeatingClock, SensorError
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message, alert, recording
from shared_models.taught.result import Product
from shared_models.trace import trace_fields
from shared_models.verdict import PASS

_RETRY_S = 0.1
_BLIND_AFTER_S = 2.0
_ALERT_EVERY_S = 60.0
_RUN_FOURIER = 0.15  # A probed run's usual length: by then the core has peaked.


class Station:
    """Reads the camera, and reports each item. Its `gates` work only over a running belt."""

    def __init__(
        self,
        camera: Camera,
        belt: Belt | Spot,
        gates: Sequence[Gate],
        clock: RepeatingClock,
        product: str,
        sensor: str,
        probed: ProbedRuns | None = None,
        encoder: Encoder | None = None,
        probe: CoreProbe | None = None,
        changed: ChangedLines | None = None,
    ) -> None:
        self._camera = camera
        self._belt = belt
        belt.join_late()
        self._rejects = None
        if gates and isinstance(belt, Belt):
            self._rejects = Rejects(gates, belt, clock, encoder)
        self._clock = clock
        self._product = product
        self._sensor = sensor
        self._probed = probed
        self._encoder = encoder
        self._probe = probe or (probed.probe if probed else None)
        self._lesson: Lesson | None = None
        self._changed = changed or ChangedLines()
        self._recall_change()
        self._curves_wanted = 0
        self._seen_s = clock.monotonic_s()
        self._fault = ""
        self._missed_told = 0
        self._unseen_told_m = 0.0
        self._told_s = -math.inf
        self._notices_told: dict[str, str] = {}
        self._closed = False

    def step(self) -> list[Message]:
        if self._rejects:
            self._rejects.start()
        if self._probed and self._probed.left:
            return self._step_probed(self._probed)
        items, trouble = self._look()
        now_s = self._clock.monotonic_s()
        if not trouble:
            self._seen_s = now_s
        # One bad frame does no harm, but a station that is blind for longer must reject everything.
        self._fault = trouble if now_s - self._seen_s >= _BLIND_AFTER_S else ""
        pushed = [False] * len(items)
        if self._rejects:
            pushed = self._rejects.follow(items, is_blind=bool(self._fault))
        messages = self._tell_notices() + list(map(self._report, items, pushed))
        if now_s - self._told_s >= _ALERT_EVERY_S:
            messages += self._tell_losses()
        if self._lesson:
            messages += self._lesson.step(now_s)
        messages += self._changed.note(self._product, self._belt.change, len(items))
        return messages + self._curves(items)

    def status(self) -> dict[str, object]:
        health = f"camera fault: {self._fault}" if self._fault else self._belt.health()
        if self._probed and self._probed.left:
            health = self._probed.doing()
        elif health == "ok":
            changed = self._belt.change and "the line has changed since it was taught"
            health = (self._lesson and self._lesson.trouble) or self._belt.misfit or changed or "ok"
        told = {"health": health, "sensor": self._sensor, "missed_rejects": self._missed}
        return told | self._teaching_status()

    def frame(self) -> dict[str, object] | None:
        return self._belt.live_picture.frame() if isinstance(self._belt, Belt) else None

    def busy(self) -> bool:
        """An item is judged in one go, so only a probed run makes a new job wait."""
        return bool(self._probed and self._probed.left)

    def use(self, job: Job) -> list[Message]:
        self._belt.use(job.model, new_product=job.product != self._product)
        if job.product != self._product:
            self._set_lesson(None)
        self._product = job.product
        self._recall_change()
        return []

    def teach(self, count: int, probe_delay_s: float | None) -> None:
        """Have `step` give a recording for each of `count` probe readings. 0 stops that."""
        belt, last = self._belt, self._lesson
        if not count:
            if last:
                last.stop()
            return
        if not isinstance(belt, Belt):
            raise InputError("teaching needs a camera over a running belt")
        if self.busy():
            raise InputError("it is still recording; wait until it has finished")
        if last and last.is_running:
            raise InputError("it is being taught already; join in, or stop that first")
        if probe_delay_s is None:
            raise InputError("probe_delay_s is missing: from the oven until a piece is probed")
        shape, number = (belt.rows, belt.columns), last.number if last else 0
        self._set_lesson(Lesson(belt.view, shape, count, probe_delay_s, self._probe, number))
        self._curves_wanted = 0

    def take_reading(self, piece: int, probe_c: float) -> None:
        """Take a typed reading of a piece that was pointed to. A second one corrects the first."""
        if self._lesson is None:
            raise InputError("it is not being taught; start teaching first")
        self._lesson.take_reading(piece, probe_c)

    def measure(self) -> None:
        raise InputError("a station measures every item by itself, and needs no such command")

    def record(self, count: int, duration_s: float | None) -> None:
        """Record probed runs if there is a core probe, or else the next items' surface curves."""
        if self.busy():
            raise InputError("it is still recording; wait until it has finished")
        if self._lesson and self._lesson.is_running:
            raise InputError("it is being taught; stop that first")
        estimator = self._belt.estimator
        if isinstance(estimator, Product):
            raise InputError("this product has no shape and size to calibrate; teach it instead")
        if self._probed is None and self._probe:
            raise InputError("core.delay is missing, and a probed run needs it")
        if self._probed is None:
            self._curves_wanted = count
            return
        if duration_s and duration_s > LONGEST_S:
            raise InputError(f"duration: {duration_s:g} s is over the limit of {LONGEST_S:g} s")
        line = estimator.line
        usual_s = _RUN_FOURIER * (line.size_m / 2) ** 2 / line.properties.diffusivity_m2_per_s
        self._probed.start(count, duration_s or min(usual_s, LONGEST_S), self._clock.monotonic_s())

    def finish(self) -> list[Message]:
        items = self._belt.finish()
        if self._rejects:
            self._rejects.give_up(items)
        return [self._report(item, reject=False) for item in items] + self._tell_losses()

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            if self._rejects:
                self._rejects.close()
            self._camera.close()
            if self._encoder:
                self._encoder.close()
            if self._probe:
                self._probe.close()

    @property
    def _missed(self) -> int:
        return self._rejects.missed if self._rejects else 0

    def _set_lesson(self, lesson: Lesson | None) -> None:
        if self._lesson:
            self._lesson.stop()
        self._lesson = lesson
        if isinstance(self._belt, Belt):
            self._belt.lesson = lesson

    def _teaching_status(self) -> dict[str, object]:
        estimator = self._belt.estimator
        model = estimator.model if isinstance(estimator, Product) else None
        lesson = self._lesson if self._lesson and self._lesson.is_running else None
        untaught = "nothing" if isinstance(estimator, Product) else "described"
        source = lesson or model
        return {
            "judged_by": "taught" if model else untaught,
            "probe_delay_s": source.probe_delay_s if source else None,
            "teaching_wanted": lesson.wanted if lesson else None,
            "teaching_taken": lesson.taken if lesson else None,
        }

    def _recall_change(self) -> None:
        if isinstance(self._belt, Belt):
            self._belt.recall(self._changed.of(self._product))

    def _tell_notices(self) -> list[Message]:
        """Say once what is wrong with the product's settings, or what had to be assumed."""
        estimator, misfit = self._belt.estimator, self._belt.misfit
        if isinstance(estimator, Product):
            due = {"set_unusable": f"Nothing passes: {misfit}."} if misfit else {}
        else:
            due = notices(estimator.line, isinstance(self._belt, Belt))
        told, self._notices_told = self._notices_told, due
        return [alert(name, text) for name, text in due.items() if text != told.get(name)]

    def _look(self) -> tuple[list[Item], str]:
        """The items that the next frame finishes, and what is wrong with the camera."""
        frame, trouble = self._read()
        if self._encoder and isinstance(self._belt, Belt):
            self._belt.count(self._clock.monotonic_s(), self._encoder.read_m())
        if frame is None:
            return [], trouble
        items = self._belt.see(frame)
        return items, self._belt.blindness

    def _read(self) -> tuple[Frame | None, str]:
        try:
            return self._camera.read(), ""
        except SensorError as error:
            self._clock.sleep(_RETRY_S)
            return None, str(error) or "no frame"

    def _step_probed(self, probed: ProbedRuns) -> list[Message]:
        """Nothing is judged meanwhile, so nothing may get by."""
        if self._rejects:
            self._rejects.follow([], is_blind=True)
        frame, _ = self._read()
        picture = self._belt.surfaces(frame) if frame and isinstance(self._belt, Belt) else None
        return probed.see(picture, self._clock.monotonic_s())

    def _curves(self, items: Sequence[Item]) -> list[Message]:
        chosen = [item for item in items if item.result.core_c is not None][: self._curves_wanted]
        self._curves_wanted -= len(chosen)
        return [
            recording(
                [("time_s", item.ages_s), ("surface_c", item.surface_c)],
                {"lag_s": round(item.ages_s[0], 2)},
            )
            for item in chosen
        ]

    def _tell_losses(self) -> list[Message]:
        count = self._missed - self._missed_told
        length_m = self._belt.unseen_m - self._unseen_told_m
        self._missed_told, self._unseen_told_m = self._missed, self._belt.unseen_m
        alerts = []
        if count:
            text = f"Items that did not pass may have got by the gates: {count}. Check the belt."
            alerts.append(alert("missed_reject", text, {"count": count}))
        if length_m:
            fate = "The gates push it off." if self._rejects else "Hold back what lay on it."
            text = f"{1e3 * length_m:.0f} mm of belt went by unseen, and has no results. {fate}"
            alerts.append(alert("unseen_belt", text, {"length_m": round(length_m, 3)}))
        self._told_s = self._clock.monotonic_s() if alerts else self._told_s
        return alerts

    def _report(self, item: Item, reject: bool) -> Message:
        fields = {**item.as_dict(), "reject": reject, **trace_fields(item.result.trace())}
        reasons = "" if item.result.verdict == PASS else "  " + " ".join(item.result.reasons)
        return Message(RESULT, fields, (describe(fields) + reasons).rstrip())


def describe(result: Mapping[str, Any]) -> str:
    """An item's place, estimate, interval and verdict, in columns.

    >>> describe({"across_m": 0.09, "core_c": 74.26, "core_u95_k": 1.5, "verdict": "pass"})
    '  90 mm across  core  74.3 ±  1.5 °C  PASS     '
    """
    name = "reached" if "reached_c" in result else "core"
    at_c, u95_k = result[f"{name}_c"], result[f"{name}_u95_k"]
    figure = "unknown" if None in (at_c, u95_k) else f"{at_c:5.1f} ± {u95_k:4.1f} °C"
    place = f"{result['across_m'] * 1e3:4.0f} mm across"
    return f"{place}  {name} {figure:>15}  {result['verdict'].upper():9}"
