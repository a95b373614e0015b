"""The Melexis MLX90614 infrared thermometer, as a camera of one pixel."""

from hardware.buses import I2c
from hardware.interfaces import Clock, Frame, SensorError
from shared_models.units import ZERO_C_K

_OBJECT, _EMISSIVITY = 0x07, 0x24
_BLACK_BODY = 0xFFFF
_ERROR_FLAG = 0x8000
_UNIT_K = 0.02
_RANGE_C = (-70.0, 380.0)
_PERIOD_S = 0.25


class Mlx90614:
    """Gives four readings a second, as of a black body. It never writes to the chip."""

    rows = columns = 1

    def __init__(self, bus: I2c, address: int, clock: Clock) -> None:
        self._bus = bus
        self._address = address
        self._clock = clock
        self._due_s = clock.monotonic_s()

    def read(self) -> Frame:
        self._clock.sleep(self._due_s - self._clock.monotonic_s())
        time_s = self._clock.monotonic_s()
        self._due_s = time_s + _PERIOD_S
        if (emissivity := self._word(_EMISSIVITY)) != _BLACK_BODY:
            raise SensorError(
                f"the MLX90614 is set to an emissivity of {emissivity / _BLACK_BODY:.3f}; "
                "use one that is set to 1, as it leaves the factory"
            )
        count = self._word(_OBJECT)
        reading_c = count * _UNIT_K - ZERO_C_K
        if count & _ERROR_FLAG or not _RANGE_C[0] <= reading_c <= _RANGE_C[1]:
            raise SensorError("the MLX90614 gives no reading; switch it off and on")
        return Frame(time_s, [reading_c])

    def close(self) -> None:
        """The bus may be shared."""

    def _word(self, register: int) -> int:
        try:
            low, high, check = self._bus.readfrom_mem(self._address, register, 3)
        except OSError:
            raise SensorError(
                f"no MLX90614 answers at {self._address:#x}; check its wires and supply"
            ) from None
        if check != _crc8(bytes((self._address << 1, register, self._address << 1 | 1, low, high))):
            raise SensorError(
                "the MLX90614's data arrive damaged; check its wires, and keep the bus at 100 kHz"
            )
        return high << 8 | low


def _crc8(data: bytes) -> int:
    """SMBus's packet error code: x⁸ + x² + x + 1, from zero."""
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc << 1 ^ (0x07 if crc & 0x80 else 0)) & 0xFF
    return crc
