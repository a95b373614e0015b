"""Recording probed runs: one item at a time lies still in view, with a thermocouple in its core."""

from collections.abc import Sequence
from statistics import fmean
from typing import Protocol

from edge.cooling.correcting.pictures import SKIN_C, Picture
from edge.cooling.measuring.patch import Patch
from edge.cooling.tracking.outlines import Outline, blobs, outline
from edge.cooling.tracking.tray_tracker import warm_cells, with_rim
from hardware.interfaces import SensorError, Thermometer
from shared_models.messages import Message, alert, recording

LONGEST_S = 7200.0

_SETTLING_S = 2.0  # For the hand to leave.
_SAMPLE_S = 1.0
_PATIENCE_S = 600.0
_MOST_BLIND_S = 10.0
_FEWEST_PIXELS = 4


class CoreProbe(Thermometer, Protocol):
    def call(self, wanted: bool) -> None:
        """Tell whoever probes the items that a fresh one is wanted, or that none is."""

    def point(self, piece: tuple[float, float] | None) -> None:
        """Tell them which piece on the belt to probe, by `across_m` and `left_oven_s`."""


class ProbedRuns:
    """`delay_s` is the time from the oven's exit until an item comes into view."""

    def __init__(self, probe: CoreProbe, delay_s: float, columns: int) -> None:
        self.probe = probe
        self.left = 0
        self._delay_s = delay_s
        self._columns = columns
        self._duration_s = 0.0
        self._reset(0.0)

    def start(self, count: int, duration_s: float, now_s: float) -> None:
        self.left, self._duration_s = count, duration_s
        self._reset(now_s)
        self.probe.call(True)

    def doing(self) -> str:
        if self._arrived_s is not None:
            return "recording: leave the probed item where it lies"
        return f"recording: {'lay a probed item in' if self._cleared else 'clear the'} view"

    def see(self, picture: Picture | None, now_s: float) -> list[Message]:
        try:
            if picture:
                self._seen_s = now_s
                self._take(picture)
            if now_s - self._seen_s > _MOST_BLIND_S:
                raise SensorError("the camera gives no usable picture")
            if self._arrived_s is None and now_s - self._called_s > _PATIENCE_S:
                raise SensorError(f"no probed item came within {_PATIENCE_S:.0f} s")
        except SensorError as error:
            self.left = 0
            self.probe.call(False)
            return [alert("recording_failed", f"The recording was given up: {error}.")]
        if not self._rows or self._rows[-1][0] - self._rows[0][0] < self._duration_s:
            return []
        ages_s, surface_c, core_c = zip(*self._rows, strict=True)
        self.left -= 1
        self._reset(now_s)
        self.probe.call(self.left > 0)
        columns = [("time_s", ages_s), ("surface_c", surface_c), ("core_c", core_c)]
        return [recording(columns, {"lag_s": round(ages_s[0], 2)})]

    def _reset(self, now_s: float) -> None:
        self._called_s = self._seen_s = now_s
        self._cleared = False
        self._arrived_s: float | None = None
        self._item: Outline | None = None
        self._second: list[tuple[float, Picture, float]] = []
        self._rows: list[tuple[float, ...]] = []

    def _take(self, picture: Picture) -> None:
        if self._item is None:
            self._look_for_item(picture)
        if self._arrived_s is None or self._item is None:
            return
        age_s = picture.time_s - self._arrived_s + self._delay_s
        if self._second and age_s - self._second[0][0] >= _SAMPLE_S:
            ages_s, pictures, cores_c = zip(*self._second, strict=True)
            self._rows.append(
                (fmean(ages_s), self._surface_c(self._item, pictures), fmean(cores_c))
            )
            self._second = []
        self._second.append((age_s, picture, self.probe.read_c()))

    def _surface_c(self, item: Outline, pictures: Sequence[Picture]) -> float:
        """Read as on the belt, or a calibration would make up for the blur a second time."""
        patch = Patch(item, pictures, self._columns)
        readings_c = [
            each for passage in patch.column_readings(pictures) for each in passage.readings_c
        ]
        if not readings_c:
            raise SensorError("no good pixel shows the item's middle")
        return fmean(readings_c)

    def _look_for_item(self, picture: Picture) -> None:
        """An item counts only after an empty view, since its arrival tells its age."""
        warmth = warm_cells(picture, self._columns)
        hot = {cell: k for cell, k in warmth.items() if k + picture.belt_c > SKIN_C}
        if len(hot) < _FEWEST_PIXELS:
            self._cleared, self._arrived_s = True, None
        elif self._arrived_s is None:
            self._arrived_s = picture.time_s if self._cleared else None
        elif picture.time_s - self._arrived_s >= _SETTLING_S:
            column, row = (round(fmean(axis)) for axis in zip(*hot, strict=True))
            cells = next(blobs(hot, [(column, row)]), None)
            if cells is None:
                raise SensorError("more than one item is in view")
            self._item = outline(with_rim(cells, warmth), "slab")
