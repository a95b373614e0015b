"""Saving readings as CSV and frames as .npy. A file is readable after every row or frame."""

import math
import struct
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import Any, BinaryIO

from hardware.interfaces import Camera, Clock, Frame, SensorError
from hardware.sensors.corrected import CorrectedThermometer

MAX_COUNT = 1_000_000  # The host reads no more rows or frames than this.

_LONGEST_WAIT_S = 0.25
_RETRY_S = 0.1
_HEADER_BYTES = 128
_TIMING_FRAMES = 9
_JITTER = 0.75  # A frame that is later by this share of a period follows a lost one.

Columns = dict[str, Callable[[], float]]


def columns_of(name: str, role: str, device: Any) -> Columns:
    if role == "voltage":
        return {f"{name}_mv": lambda: device.read_v() * 1e3}
    columns = {f"{name}_c": device.read_c}
    if isinstance(device, CorrectedThermometer):  # A new calibration needs the raw reading.
        columns[f"{name}_uncorrected_c"] = device.raw.read_c
    return columns


class CsvWriter:
    """Writes a row for each sample. One with a fault is left out, which the host takes as a gap."""

    def __init__(self, file: BinaryIO, columns: Columns, clock: Clock, every_s: float) -> None:
        self.count = 0
        self.faults: Counter[str] = Counter()
        self._file = file
        self._columns = columns
        self._clock = clock
        self._every_s = every_s
        self._start_s = self._due_s = clock.monotonic_s()
        self._write(["time_s", *columns])

    def step(self) -> None:
        wait_s = self._due_s - self._clock.monotonic_s()
        self._clock.sleep(min(wait_s, _LONGEST_WAIT_S))
        if wait_s > _LONGEST_WAIT_S:
            return
        now_s = self._clock.monotonic_s()
        self._due_s = max(self._due_s + self._every_s, now_s + self._every_s / 2)
        cells = list(self._cells())
        if len(cells) == len(self._columns):
            self._write([f"{now_s - self._start_s:.3f}", *cells])
            self.count += 1

    def finish(self) -> dict[str, object]:
        return {"samples": self.count, "columns": list(self._columns)}

    def _cells(self) -> Iterator[str]:
        for name, read in self._columns.items():
            try:
                yield f"{read():.4f}"
            except SensorError as error:
                self.faults[f"{name}: {error}"] += 1

    def _write(self, cells: list[str]) -> None:
        self._file.write(f"{','.join(cells)}\n".encode())
        self._file.flush()


class FrameWriter:
    """Writes frames as float32 °C. The file has no times, so a lost frame is written as NaN."""

    def __init__(self, file: BinaryIO, camera: Camera, clock: Clock) -> None:
        self.count = 0
        self.faults: Counter[str] = Counter()
        self._file = file
        self._camera = camera
        self._clock = clock
        self._early: list[Frame] = []  # These are held until the camera's period is known.
        self._period_s = math.inf
        self._first_s = self._last_s = 0.0
        self._lost = 0

    def step(self) -> None:
        try:
            self._early.append(self._camera.read())
        except SensorError as error:
            self.faults[f"camera: {error}"] += 1
            self._clock.sleep(_RETRY_S)
        if self.count or len(self._early) >= _TIMING_FRAMES:
            self._save_early()

    def finish(self) -> dict[str, object]:
        self._save_early()
        span_s = self._last_s - self._first_s
        fps = round((self.count - 1) / span_s, 4) if span_s > 0 else None
        return {"frames": self.count, "lost_frames": self._lost, "fps": fps}

    def _save_early(self) -> None:
        frames, self._early = self._early, []
        if frames and not self.count:
            self._first_s = self._last_s = frames[0].time_s
            steps_s = [later.time_s - frame.time_s for frame, later in pairwise(frames)]
            self._period_s = median(steps_s or [0.0]) or math.inf
        for frame in frames:
            lost = max(int((frame.time_s - self._last_s) / self._period_s - _JITTER), 0)
            for _ in range(lost):
                self._append([math.nan] * len(frame.pixels_c))
            self._append(frame.pixels_c)
            self._lost, self._last_s = self._lost + lost, frame.time_s

    def _append(self, pixels_c: Sequence[float]) -> None:
        data = struct.pack(f"<{len(pixels_c)}f", *pixels_c)
        self._file.seek(_HEADER_BYTES + self.count * len(data))
        self._file.write(data)
        self.count += 1
        self._file.seek(0)
        self._file.write(_npy_header((self.count, self._camera.rows, self._camera.columns)))
        self._file.flush()


def _npy_header(shape: tuple[int, int, int]) -> bytes:
    """Version 1.0 of NumPy's format, padded so that it can be rewritten in place."""
    start = b"\x93NUMPY\x01\x00" + struct.pack("<H", _HEADER_BYTES - 10)
    layout = f"{{'descr': '<f4', 'fortran_order': False, 'shape': {shape}}}"
    return (start + layout.encode()).ljust(_HEADER_BYTES - 1) + b"\n"
