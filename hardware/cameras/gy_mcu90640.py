"""The GY-MCU90640: an MLX90640 behind a microcontroller that streams pictures on a serial port."""

import math
import struct

from hardware.buses import Serial
from hardware.cameras.mlx90640_picture import (
    COLUMNS,
    PIXELS,
    ROWS,
    WarmUp,
    check_own_temperature,
    upright,
)
from hardware.interfaces import Clock, Frame, SensorError
from shared_models.errors import InputError

_HEADER = b"\x5a\x5a\x02\x06"
_FRAME = struct.Struct(f"<4x{PIXELS}hhH")
_SUMMED = struct.Struct(f"<{PIXELS + 3}H")
_BITS = 10  # Each byte takes this many bits on the wire.
_RATE, _STREAM, _SET_EMISSIVITY, _ASK_EMISSIVITY = 0x25, (0x35, 2), (0x45, 100), (0x55, 1)
_IS_BLACK_BODY = b"\x5a\x5a\x64\x18"
_ASK_EVERY_S = 1.0
_CONFIRMED_FOR_S = 3.5
_PATIENCE_S = 1.2


class GyMcu90640:
    """Gives frames as of a black body, and only while the board confirms that setting.

    Nothing is saved to its flash. It is asked every second, and set up anew when the answer is
    not the right one, as after a restart. `rate_hz` is 2, 4 or 8.
    """

    rows, columns = ROWS, COLUMNS

    def __init__(
        self, port: Serial, baud: int, clock: Clock, rate_hz: int, warm_up_s: float
    ) -> None:
        if _FRAME.size * _BITS * rate_hz > baud:
            raise InputError(
                f"{baud} baud cannot carry {rate_hz} pictures a second; lower the rate, or set "
                "the board to a higher speed"
            )
        self._port = port
        self._byte_s = _BITS / baud
        self._clock = clock
        self._rate = (_RATE, rate_hz.bit_length())
        self._warm_up = WarmUp(clock, warm_up_s)
        self._received = bytearray()
        self._asked_s = self._confirmed_s = -math.inf

    def read(self) -> Frame:
        try:
            time_s, data = self._next_frame()
        except SensorError:
            self._received.clear()
            self._asked_s = self._confirmed_s = -math.inf
            self._warm_up.restart()  # It may have lost its power.
            raise
        *counts, own, _ = _FRAME.unpack(data)
        check_own_temperature(own / 100)
        self._warm_up.check()
        return Frame(time_s, upright([count / 100 for count in counts]))

    def close(self) -> None:
        self._port.close()

    def _next_frame(self) -> tuple[float, bytes]:
        give_up_s = self._clock.monotonic_s() + _PATIENCE_S
        trouble, data = "the camera sends nothing; check its wires and supply", None
        while self._clock.monotonic_s() < give_up_s:
            self._ask()
            confirmed = self._asked_s - self._confirmed_s < _CONFIRMED_FOR_S
            chunk = self._port.read()
            self._received += chunk
            data = self._newest_frame() or data
            if data and not confirmed:
                trouble, data = "the camera ignores commands; check the wire to its RX pin", None
            elif data and len(chunk) < 2 * _FRAME.size:  # Otherwise newer data is waiting.
                late_s = (_FRAME.size + len(self._received)) * self._byte_s
                return self._clock.monotonic_s() - late_s, data
            elif chunk and "nothing" in trouble:
                trouble = "the camera sends no whole pictures; check the baud rate and its wires"
        raise SensorError(trouble)

    def _ask(self) -> None:
        now_s = self._clock.monotonic_s()
        if now_s - self._asked_s >= _ASK_EVERY_S:
            answered = self._confirmed_s >= self._asked_s > -math.inf
            set_up = () if answered else (_SET_EMISSIVITY, self._rate, _STREAM)
            self._asked_s = now_s
            for code, value in (*set_up, _ASK_EMISSIVITY):
                self._port.write(bytes((0xA5, code, value, (0xA5 + code + value) % 256)))

    def _newest_frame(self) -> bytes | None:
        """The header is a legal pair of pixels too, so only the checksum proves a frame."""
        received, newest = self._received, None
        while (start := received.find(_HEADER)) >= 0:
            self._pass_over(start, start)
            if len(received) < _FRAME.size:
                return newest
            data = bytes(received[: _FRAME.size])
            whole = sum(_SUMMED.unpack_from(data)) % 65536 == int.from_bytes(data[-2:], "little")
            newest = data if whole else newest
            del received[: _FRAME.size if whole else 1]
        self._pass_over(len(received), max(len(received) - len(_HEADER) + 1, 0))
        return newest

    def _pass_over(self, searched: int, dropped: int) -> None:
        """Skip bytes that are no frame, but look in them for the board's answers."""
        if _IS_BLACK_BODY in self._received[:searched]:
            self._confirmed_s = self._clock.monotonic_s()
        del self._received[:dropped]
