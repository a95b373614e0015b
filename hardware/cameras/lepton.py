"""The FLIR Lepton 3.5 on a PureThermal board. Word numbers are from its engineering datasheet."""

import math
import struct
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from hardware.interfaces import Clock, Frame, SensorError
from shared_models.units import ZERO_C_K

ROWS, COLUMNS = 120, 160
STREAM_ROWS = ROWS + 2  # Telemetry follows the picture.

_PIXELS = struct.Struct(f"<{ROWS * COLUMNS}H")
# Words 1-2, 3-4, 20-21 and 30-31 of row A, 19 and 20 of row B, and 48 and 49 of row C.
_TELEMETRY = struct.Struct("<2xII30xI16xI134xHH214xHH220x")
_SHUTTER_NEVER, _SHUTTER_RUNNING = 0, 2
_AGC, _SHUTTER_LOCKED, _OVERHEATING = 1 << 12, 1 << 15, 1 << 20
_SHUTTER_OVERDUE_MS = 600_000  # It is due every three minutes.
_BLACK_BODY = 8192
_COLDEST_COUNT_K = 200.0
_PATIENCE_S = 1.2
_NO_TEMPERATURES = "the pictures hold no temperatures; use a Lepton 3.5 with TLinear on and AGC off"


class Video(Protocol):
    def read(self) -> tuple[float, bytes]:
        """The next picture's age and its bytes, or `SensorError`."""

    def close(self) -> None: ...


class Telemetry(NamedTuple):
    uptime_ms: int
    status: int
    counter: int
    shutter_ms: int  # The uptime when the shutter last closed.
    emissivity: int  # In 8192ths.
    background_ck: int
    linear: int
    fine: int  # Whether a count is 0.01 K, rather than 0.1 K.

    @property
    def shutter(self) -> int:
        return self.status >> 4 & 3


class Lepton:
    """Gives frames as of a black body, and none while the shutter is closed."""

    rows, columns = ROWS, COLUMNS

    def __init__(self, video: Video, clock: Clock) -> None:
        self._video = video
        self._clock = clock
        self._counter: int | None = None

    def read(self) -> Frame:
        give_up_s = self._clock.monotonic_s() + _PATIENCE_S
        while True:
            age_s, data = self._video.read()
            now_s = self._clock.monotonic_s()
            if len(data) != _PIXELS.size + _TELEMETRY.size:
                trouble = "the pictures arrive damaged; check the camera's cable"
            elif (telemetry := read_telemetry(data)).shutter == _SHUTTER_RUNNING:
                trouble = "the camera's shutter stays closed; unplug it and plug it in again"
            elif telemetry.counter == self._counter:
                trouble = "the picture is frozen; unplug the camera and plug it in again"
            else:
                pixels_c = temperatures_c(data)
                self._counter = telemetry.counter
                return Frame(now_s - age_s, _as_black_body(pixels_c, telemetry))
            if now_s >= give_up_s:
                raise SensorError(trouble)

    def close(self) -> None:
        self._video.close()


def read_telemetry(data: bytes) -> Telemetry:
    return Telemetry(*_TELEMETRY.unpack_from(data, _PIXELS.size))


def temperatures_c(data: bytes) -> list[float]:
    """A picture as the camera means it, or `SensorError` if its telemetry speaks against it."""
    telemetry = read_telemetry(data)
    _check(telemetry)
    unit_k = 0.01 if telemetry.fine else 0.1
    least = _COLDEST_COUNT_K / unit_k
    counts = _PIXELS.unpack_from(data)
    if max(counts) < least:
        raise SensorError(_NO_TEMPERATURES)
    return [count * unit_k - ZERO_C_K if least <= count < 0xFFFF else math.nan for count in counts]


def _check(telemetry: Telemetry) -> None:
    known = telemetry.fine in (0, 1) and 0 < telemetry.emissivity <= _BLACK_BODY
    if telemetry.status & _AGC or telemetry.linear != 1 or not known:
        raise SensorError(_NO_TEMPERATURES)
    if telemetry.status & _OVERHEATING:
        raise SensorError("the camera is overheating; shield it from the oven")
    if telemetry.status & _SHUTTER_LOCKED:
        raise SensorError("the camera's shutter is locked; keep it between -10 and 80 °C")
    since_ms = (telemetry.uptime_ms - telemetry.shutter_ms) % 2**32
    if telemetry.shutter == _SHUTTER_NEVER or since_ms > _SHUTTER_OVERDUE_MS:
        raise SensorError("the camera has not used its shutter; set its FFC mode to automatic")


def _as_black_body(pixels_c: Sequence[float], telemetry: Telemetry) -> Sequence[float]:
    """Undo the camera's own emissivity: T⁴ = ε Tc⁴ + (1 - ε) Tb⁴, with radiance taken as T⁴."""
    if telemetry.emissivity == _BLACK_BODY:
        return pixels_c
    own = telemetry.emissivity / _BLACK_BODY
    mirrored = (1 - own) * (telemetry.background_ck / 100) ** 4
    return [(own * (value_c + ZERO_C_K) ** 4 + mirrored) ** 0.25 - ZERO_C_K for value_c in pixels_c]
