"""The conveyor station: frames in, a result for each item out, and gates for what did not pass."""

from collections.abc import Mapping, Sequence
from typing import Any

from edge.cooling.belt import Belt, Item
from edge.cooling.gate import Gate
from hardware.interfaces import Camera, Clock, SensorError
from shared_models.messages import RESULT, Message
from shared_models.verdict import PASS

_RETRY_S = 0.1
_BLIND_AFTER_S = 2.0
_END_M = 0.015
_CAMERA_IS_WELL = ("ok", "the belt")  # How `Belt.health` starts when frames are usable.


class Station:
    """`view_m` is where the picture starts and ends, from the oven. `labels` go on every result."""

    def __init__(
        self,
        camera: Camera,
        belt: Belt,
        gates: Sequence[Gate],
        clock: Clock,
        view_m: tuple[float, float],
        labels: Mapping[str, object],
    ) -> None:
        self._camera = camera
        self._belt = belt
        self._gates = gates
        self._clock = clock
        self._view_m = view_m
        self._labels = labels
        self._seen_s = clock.monotonic_s()
        self._fault = ""
        self._missed = 0
        self._closed = False

    def step(self) -> list[Message]:
        before_m = self._belt.travel_m
        items, trouble = self._look()
        self._mark_unseen(before_m)
        messages = [self._report(item, self._reject(item)) for item in items]
        now_s = self._clock.monotonic_s()
        if not trouble:
            self._seen_s = now_s
        # One bad frame is nothing. Blind, the station cannot tell what is at a gate, so all goes.
        self._fault = trouble if now_s - self._seen_s >= _BLIND_AFTER_S else ""
        for gate in self._gates:
            if self._fault:
                gate.hold(True)
            else:
                gate.follow(self._belt.travel_m)
        return messages

    def status(self) -> dict[str, object]:
        health = f"camera fault: {self._fault}" if self._fault else self._belt.health()
        return {"health": health, **self._labels, "missed_rejects": self._missed}

    def finish(self) -> list[Message]:
        """The gates stop with the station, so what has not reached them is missed."""
        items = self._belt.finish()
        if self._gates:
            self._missed += sum(item.result.verdict != PASS for item in items)
            self._missed += sum(gate.pending(self._belt.travel_m) for gate in self._gates)
        return [self._report(item, reject=False) for item in items]

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            for gate in self._gates:
                gate.hold(False)
            self._camera.close()

    def _look(self) -> tuple[list[Item], str]:
        """The items that the next frame finishes, and what is wrong with the camera."""
        try:
            frame = self._camera.read()
        except SensorError as error:
            self._clock.sleep(_RETRY_S)
            return [], str(error) or "no frame"
        items, health = self._belt.see(frame), self._belt.health()
        return items, "" if health.startswith(_CAMERA_IS_WELL) else health

    def _mark_unseen(self, before_m: float) -> None:
        """Reject any stretch of belt that crossed the whole picture between two frames."""
        travel_m = self._belt.travel_m
        head_m, tail_m = before_m - self._view_m[0], travel_m - self._view_m[1]
        if head_m < tail_m:
            for gate in self._gates:
                gate.mark(head_m, tail_m, travel_m)

    def _reject(self, item: Item) -> bool:
        """Whether a gate will push the item off."""
        if item.result.verdict == PASS or not self._gates:
            return False
        # The ends are left alone, to spare a neighbour that touches them.
        reach_m = item.length_m / 2 - min(item.length_m / 4, _END_M)
        head_m, tail_m = item.middle_travel_m - reach_m, item.middle_travel_m + reach_m
        serving = [gate for gate in self._gates if gate.serves(item.across_m)]
        in_time = [gate.mark(head_m, tail_m, self._belt.travel_m) for gate in serving]
        self._missed += not any(in_time)
        return any(in_time)

    def _report(self, item: Item, reject: bool) -> Message:
        fields = {**item.as_dict(), **self._labels, "reject": reject}
        reasons = "" if item.result.verdict == PASS else "  " + " ".join(item.result.reasons)
        return Message(RESULT, fields, (describe(fields) + reasons).rstrip())


def describe(result: Mapping[str, Any]) -> str:
    """An item's place, estimate, interval and verdict, in columns.

    >>> describe({"across_m": 0.09, "core_c": 74.26, "core_u95_k": 1.5, "verdict": "pass"})
    '  90 mm across  core  74.3 ±  1.5 °C  PASS     '
    """
    core_c, u95_k = result["core_c"], result["core_u95_k"]
    core = "unknown" if None in (core_c, u95_k) else f"{core_c:5.1f} ± {u95_k:4.1f} °C"
    return (
        f"{result['across_m'] * 1e3:4.0f} mm across  core {core:>15}  {result['verdict'].upper():9}"
    )
