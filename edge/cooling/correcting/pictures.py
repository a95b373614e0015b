"""From a camera's frames to pictures that can be trusted: offsets, dead pixels, the shutter."""

import math
import struct
import sys
from array import array
from collections.abc import Sequence
from itertools import compress
from operator import eq, sub
from statistics import fmean
from typing import NamedTuple

from edge.cooling.correcting.flat_field import FlatField
from hardware.interfaces import Frame
from shared_models.errors import InputError

SKIN_C = 38.0  # A hand is cooler than this.
READABLE_C = (-60.0, 450.0)
MOST_DEAD = 0.05  # Of all pixels.
# A float32's top byte shows NaN, 128 or more, and -32 or less, far quicker than comparing does.
_UNUSUAL = bytes(0x43 <= top < 0x80 or top >= 0xC2 for top in range(256))
_TOP_BYTE = 3 if sys.byteorder == "little" else 0
_NO_PIXELS: frozenset[int] = frozenset()  # One for all pictures: each takes over 200 bytes.
_STUCK_FRAMES = 12
_BACKGROUND_PIXELS = 400
_BELT_QUANTILE = 0.1  # Items may cover the rest.
_BELT_BAND_K = 3.0
_GAP_S = 0.6
_LEAST_STEP_K = 0.15
_MOST_SHUTTER_STEP_K = 4.0
_SHUTTER_PERIOD_S = 180.0  # A Lepton's.


class Picture(NamedTuple):
    time_s: float
    pixels_c: "array[float]"  # Row after row, less the offsets; dead pixels are filled in.
    dead: frozenset[int]
    belt_c: float
    flicker_k: float  # Of bare belt since the last picture: noise, unless steam drifts by.
    shift_k: float  # The sum of all steps of the whole picture so far.
    least_shift_k: float  # The same, without a recent step upward.
    travel: float = 0.0  # The odometer, in pixels.
    standing: bool = False


class FrameCorrector:
    """Turns each frame into a picture, or into None and a `trouble`."""

    def __init__(self, rows: int, columns: int, flat_field: FlatField | None) -> None:
        if flat_field and (flat_field.rows, flat_field.columns) != (rows, columns):
            raise InputError(
                f"the flat field is for {flat_field.columns}x{flat_field.rows} pixels, but the "
                f"frames have {columns}x{rows}; make one for this camera with corecast flat-field"
            )
        self._columns = columns
        self._count = rows * columns
        self._pack = struct.Struct(f"{self._count}f").pack  # Thrice as quick as `array` alone.
        self._offsets_k = flat_field.offsets_k if flat_field else None
        self._listed = frozenset(flat_field.dead_pixels if flat_field else ())
        self._stuck = _StuckPixels()
        self._stride = self._count // _BACKGROUND_PIXELS + 1
        while math.gcd(self._stride, columns) > 1 and self._stride > 2:  # Visit every column.
            self._stride += 1
        self._last_raw_c = array("f")
        self._last: Picture | None = None
        self._rises: list[tuple[float, float, float]] = []  # Time, shift and belt before each.
        self.trouble = ""

    @property
    def stuck(self) -> frozenset[int]:
        return self._stuck.found

    def correct(self, frame: Frame) -> Picture | None:
        if len(frame.pixels_c) != self._count:
            return self._drop(f"a frame has {len(frame.pixels_c)} pixels, not {self._count}")
        if not math.isfinite(frame.time_s) or (self._last and frame.time_s <= self._last.time_s):
            return self._drop("the frames' time does not advance")
        raw_c = array("f", self._pack(*frame.pixels_c))
        dead = self._listed.union(_blank_unreadable(raw_c))
        if len(dead) > MOST_DEAD * self._count:
            return self._drop(f"{len(dead)} of {self._count} pixels give no reading")
        if raw_c == self._last_raw_c:
            return self._drop("the picture is frozen")
        self._last_raw_c = raw_c
        self._stuck.watch(raw_c, dead)
        dead = dead | self.stuck or _NO_PIXELS
        pixels_c = array("f", list(map(sub, raw_c, self._offsets_k)) if self._offsets_k else raw_c)
        _fill_in(pixels_c, dead, self._columns)
        sample_c = pixels_c[:: self._stride].tolist()
        belt_c = sorted(sample_c)[int(_BELT_QUANTILE * len(sample_c))]
        shift_k, flicker_k = self._belt_change_k(frame.time_s, sample_c, belt_c)
        least_shift_k = shift_k - self._recent_rise_k(frame.time_s, shift_k, belt_c)
        self._last = Picture(
            frame.time_s, pixels_c, dead, belt_c, flicker_k, shift_k, least_shift_k
        )
        self.trouble = ""
        return self._last

    def _drop(self, trouble: str) -> Picture | None:
        self.trouble = trouble
        return None

    def _belt_change_k(
        self, time_s: float, sample_c: Sequence[float], belt_c: float
    ) -> tuple[float, float]:
        """Shift and flicker. Bare belt does not cool, so when it all jumps, the camera did."""
        if self._last is None:
            return 0.0, 0.0
        # Cool in both pictures: a mesh's cool spots move on, so by one alone they would all warm.
        was_bare_c, bare_c = self._last.belt_c + _BELT_BAND_K, belt_c + _BELT_BAND_K
        pairs = zip(sample_c, self._last.pixels_c[:: self._stride], strict=True)
        bare = [(now, before) for now, before in pairs if before < was_bare_c]
        changes_k = sorted([now - before for now, before in bare if now < bare_c] or [0.0])
        noise_k = (changes_k[3 * len(changes_k) // 4] - changes_k[len(changes_k) // 4]) / 1.35
        flicker_k = noise_k if time_s - self._last.time_s < _GAP_S else 0.0
        return self._last.shift_k + _common_step_k(changes_k, noise_k), flicker_k

    def _recent_rise_k(self, time_s: float, shift_k: float, belt_c: float) -> float:
        """Which side of a step is right is unknown, so for a while the cooler one counts."""
        if self._last and shift_k > self._last.shift_k:
            self._rises.append((time_s, self._last.shift_k, self._last.belt_c))
        if not self._rises:
            return 0.0
        self._rises = [rise for rise in self._rises if time_s - rise[0] < _SHUTTER_PERIOD_S]
        # Steam makes steps too, but once it is gone the belt reads as before.
        rises_k = [min(shift_k - was_k, belt_c - was_c) for _, was_k, was_c in self._rises]
        return max([0.0, *(rise_k for rise_k in rises_k if rise_k < _MOST_SHUTTER_STEP_K)])


class _StuckPixels:
    """Finds the few pixels that hold one value while all the others flicker."""

    def __init__(self) -> None:
        self.found: frozenset[int] = frozenset()
        self._first_c: Sequence[float] = ()
        self._suspects: list[int] = []
        self._frames = 0

    def watch(self, pixels_c: Sequence[float], dead: frozenset[int]) -> None:
        if self._frames == 0:
            self._first_c = pixels_c
        elif self._frames == 1:
            self._suspects = list(compress(range(len(pixels_c)), map(eq, pixels_c, self._first_c)))
        else:
            self._suspects = [i for i in self._suspects if pixels_c[i] == self._first_c[i]]
        self._frames = (self._frames + 1) % _STUCK_FRAMES
        if self._frames == 0:
            still = frozenset(self._suspects) - dead
            self.found = still if len(still) <= MOST_DEAD * len(pixels_c) else frozenset()


def _blank_unreadable(pixels_c: "array[float]") -> list[int]:
    """Zero the pixels with no reading, and list them."""
    low_c, high_c = READABLE_C
    unusual = pixels_c.tobytes()[_TOP_BYTE::4].translate(_UNUSUAL)
    blanked, index = [], -1
    while (index := unusual.find(True, index + 1)) >= 0:
        if not low_c < pixels_c[index] < high_c:
            pixels_c[index] = 0.0
            blanked.append(index)
    return blanked


def _fill_in(pixels_c: "array[float]", dead: frozenset[int], columns: int) -> None:
    """Keep dead pixels from looking like edges. No temperature is ever taken from them."""
    for index in dead:
        beside = [i for i in (index - 1, index + 1) if i // columns == index // columns]
        for near in (beside, (index - columns, index + columns), range(len(pixels_c))):
            good = (pixels_c[i] for i in near if 0 <= i < len(pixels_c) and i not in dead)
            if (first_c := next(good, None)) is not None:
                pixels_c[index] = (first_c + next(good, first_c)) / 2
                break


def _common_step_k(changes_k: Sequence[float], noise_k: float) -> float:
    """The change that sorted `changes_k` share, or 0 if noise can explain it."""
    count = len(changes_k)
    middle_k = changes_k[count // 2]
    if count < 20 or abs(middle_k) < max(_LEAST_STEP_K, 6 * noise_k / math.sqrt(count)):
        return 0.0
    return fmean([change for change in changes_k if abs(change - middle_k) <= 3 * noise_k])
