"""The Melexis MLX90640 thermal camera, on I²C."""

import struct
from typing import NamedTuple

from hardware.buses import I2c
from hardware.cameras.mlx90640_calibration import Calibration, is_marked_invalid
from hardware.cameras.mlx90640_picture import COLUMNS, ROWS, SUBPAGES, WarmUp, upright
from hardware.interfaces import Clock, Frame, SensorError

_RAM, _EEPROM, _WORDS = 0x0400, 0x2400, 832
_STATUS, _NEW_DATA, _CLEAR = 0x8000, 0x0008, 0x0030
_CONTROL, _CHESS_18_BIT, _FIXED_BITS = 0x800D, 0x1801, 0xE001
_PATIENCE_S = 1.0
_POLLS = 16  # The chip is polled this often in a subpage's period.
_LONGEST_SPAN = 4.5  # A subpage may be interpolated over this many periods.


class _Subpage(NamedTuple):
    time_s: float
    number: int
    pixels_c: list[float]


class Mlx90640:
    """Gives a frame for each subpage, as of a black body. `rate_hz` is 4, 8, 16 or 32.

    The chip measures the black and the white squares of a chessboard in turn, so a moving edge
    comes out chequered. Here the other squares are interpolated between their readings before
    and after, which makes each frame one period late.
    """

    rows, columns = ROWS, COLUMNS

    def __init__(
        self, bus: I2c, address: int, clock: Clock, rate_hz: int, warm_up_s: float
    ) -> None:
        self._bus = bus
        self._address = address
        self._clock = clock
        self._period_s = 1 / rate_hz
        self._control = _CHESS_18_BIT | rate_hz.bit_length() << 7
        self._warm_up = WarmUp(clock, warm_up_s)
        self._calibration: Calibration | None = None
        self._run: list[_Subpage] = []

    def read(self) -> Frame:
        try:
            return self._next_frame(self._calibration or self._connect())
        except OSError:
            self._calibration = None  # It may be swapped for another camera meanwhile.
            self._warm_up.restart()
            raise SensorError(
                f"no MLX90640 answers at {self._address:#x}; check its wires and supply"
            ) from None
        except SensorError:
            self._calibration = None
            raise

    def close(self) -> None:
        """The bus may be shared, and the chip is left running so that it stays warm."""

    def _connect(self) -> Calibration:
        # Our rate is set only on a warm chip, and lost with the power. So where it is found, the
        # program alone has restarted.
        control = self._words(_CONTROL)[0]
        if control & _FIXED_BITS != _CHESS_18_BIT & _FIXED_BITS:
            self._warm_up.restart()
            raise SensorError(f"what answers at {self._address:#x} is no MLX90640; check its wires")
        if control != self._control:
            self._warm_up.check()
            self._write(_CONTROL, self._control)
            self._run = []
        self._warm_up.restart()
        eeprom = self._words(_EEPROM, _WORDS)
        if eeprom != self._words(_EEPROM, _WORDS):  # It has no checksum.
            raise SensorError(
                "the camera's data arrive damaged; shorten its wires, and run its bus at 400 kHz "
                "or less"
            )
        self._calibration = Calibration(eeprom)
        self._write(_STATUS, _CLEAR)  # What it holds is of unknown age.
        return self._calibration

    def _next_frame(self, calibration: Calibration) -> Frame:
        give_up_s = self._clock.monotonic_s() + _PATIENCE_S + 2 * self._period_s
        trouble = "the camera sends no pictures; check its supply, or switch it off and on"
        while (now_s := self._clock.monotonic_s()) < give_up_s:
            status = self._words(_STATUS)[0]
            if not status & _NEW_DATA:
                self._clock.sleep(self._period_s / _POLLS)
            elif (ram := self._fetch()) is None:
                trouble = "the I²C bus is too slow for the camera; speed it up, or lower the rate"
            elif is_marked_invalid(ram, status & 1):
                trouble = "the camera marks its readings as invalid; check its supply and wires"
            else:
                pixels_c = calibration.temperatures_c(ram, self._control, status & 1)
                if frame := self._join(_Subpage(now_s, status & 1, pixels_c)):
                    return frame
        raise SensorError(trouble)

    def _fetch(self) -> tuple[int, ...] | None:
        """None if the chip wrote the next subpage while this one was being read."""
        self._write(_STATUS, _CLEAR)
        ram = self._words(_RAM, _WORDS)
        if self._words(_CONTROL)[0] != self._control:
            raise SensorError("the camera has restarted; check its supply")
        return None if self._words(_STATUS)[0] & _NEW_DATA else ram

    def _join(self, after: _Subpage) -> Frame | None:
        oldest_s = after.time_s - _LONGEST_SPAN * self._period_s
        run = [each for each in self._run[-2:] if each.time_s > oldest_s]
        if run and run[-1].number == after.number:  # The one between was missed.
            run = []
        self._run = [*run, after]
        if len(run) < 2:
            return None
        before, middle = run
        share = (middle.time_s - before.time_s) / (after.time_s - before.time_s)
        pixels_c = middle.pixels_c.copy()
        for index in SUBPAGES[after.number]:
            pixels_c[index] = (1 - share) * before.pixels_c[index] + share * after.pixels_c[index]
        return Frame(middle.time_s, upright(pixels_c))

    def _words(self, register: int, count: int = 1) -> tuple[int, ...]:
        data = self._bus.readfrom_mem(self._address, register, 2 * count, addrsize=16)
        return struct.unpack(f">{count}H", data)

    def _write(self, register: int, word: int) -> None:
        self._bus.writeto_mem(self._address, register, word.to_bytes(2), addrsize=16)
