"""The MAX31856 thermocouple converter, on SPI. It linearises by itself."""

from hardware.errors import SensorError
from hardware.wire import check_cold_junction, exchange, signed, silent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hardware.buses import Spi
    from hardware.interfaces import Clock

SPI_MODE = 1
TYPES = ("b", "e", "j", "k", "n", "r", "s", "t")  # In the order of their codes.

_CHIP = "MAX31856"
_WRITE = 0x80
_CR0, _CR1, _COLD, _JUNCTION, _STATUS = 0x00, 0x01, 0x0A, 0x0C, 0x0F
_CONTINUOUS, _DETECT_OPEN, _FILTER_50_HZ = 0x80, 0x10, 0x01
_FIRST_CONVERSION_S = 0.3
_RANGE_C = (-210.0, 1820.0)
_FAULTS = (
    (0x01, "the thermocouple's circuit is open; check its plug and leads"),
    (0x02, "the thermocouple touches a voltage; use an ungrounded probe"),
    (0x4C, "the temperature is beyond this type's range; check the type and the leads"),
    (0xB0, f"the {_CHIP} itself is too hot or too cold"),
)


class Max31856:
    """Converts continuously, so no read waits. Each read proves the settings are still there."""

    def __init__(self, spi: "Spi", clock: "Clock", kind: str = "k", mains_hz: int = 50) -> None:
        self._spi = spi
        self._clock = clock
        self._filter = _FILTER_50_HZ if mains_hz == 50 else 0
        self._controls = bytes((_CONTINUOUS | _DETECT_OPEN | self._filter, TYPES.index(kind)))
        self._ready_s = 0.0
        try:
            self._start(self._registers()[_CR0])
        except SensorError:
            return  # `read_c` will say so.
        clock.sleep(_FIRST_CONVERSION_S)

    def read_c(self) -> float:
        registers = self._registers()
        if registers[:2] != self._controls:
            self._start(registers[_CR0])
        if self._clock.monotonic_s() < self._ready_s:
            raise SensorError(f"the {_CHIP} has restarted; if it keeps doing so, check its power")
        return decode_c(registers)

    def close(self) -> None:
        """There is nothing to release."""

    def _registers(self) -> bytes:
        """All in one exchange, so that temperature and faults are of the same conversion."""
        return bytes(exchange(self._spi, bytes(1 + _STATUS + 1))[1:])

    def _start(self, old_cr0: int) -> None:
        for register, value in (
            (_CR0, old_cr0 & _FILTER_50_HZ),  # The filter may be changed only while it is idle.
            (_CR0, self._filter),
            (_CR1, self._controls[_CR1]),
            (_CR0, self._controls[_CR0]),
        ):
            exchange(self._spi, bytes((_WRITE | register, value)))
        self._ready_s = self._clock.monotonic_s() + _FIRST_CONVERSION_S
        if self._registers()[:2] != self._controls:
            raise silent(_CHIP)


def decode_c(registers: bytes) -> float:
    for bits, trouble in _FAULTS:
        if registers[_STATUS] & bits:
            raise SensorError(trouble)
    if not any(registers[_COLD:_STATUS]):
        raise silent(_CHIP)
    check_cold_junction(_CHIP, signed(int.from_bytes(registers[_COLD:_JUNCTION], "big"), 16) / 256)
    junction_c = signed(int.from_bytes(registers[_JUNCTION:_STATUS], "big") >> 5, 19) / 128
    if not _RANGE_C[0] <= junction_c <= _RANGE_C[1]:
        raise SensorError(f"the {_CHIP} gives {junction_c:.0f} °C; check its wires")
    return junction_c
