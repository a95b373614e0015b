"""The MAX31855 type K thermocouple converter, on SPI."""

import math

from hardware.errors import SensorError
from hardware.sensors import type_k
from hardware.wire import check_cold_junction, exchange, signed, silent

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hardware.buses import Spi
    from hardware.interfaces import Clock

SPI_MODE = 0

_CHIP = "MAX31855"
_MV_PER_K = 0.041276  # The straight line that the chip takes type K for.
_CONVERSION_S = 0.11
_FAULTS = (
    (0x1, "the thermocouple's circuit is open; check its plug and leads"),
    (0x2, "the thermocouple is shorted to ground; use an ungrounded probe"),
    (0x4, "the thermocouple is shorted to the supply; check its leads"),
)


class Max31855:
    """Selecting the chip stops its conversion, so it is left alone until one has had time."""

    def __init__(self, spi: "Spi", clock: "Clock") -> None:
        self._spi = spi
        self._clock = clock
        self._read_s = 0.0
        self._word: bytearray | None = None

    def read_c(self) -> float:
        now_s = self._clock.monotonic_s()
        if self._word is None or now_s - self._read_s >= _CONVERSION_S:
            self._word, self._read_s = exchange(self._spi, bytes(4)), now_s
        return decode_c(self._word[0] << 8 | self._word[1], self._word[2] << 8 | self._word[3])

    def close(self) -> None:
        """There is nothing to release."""


def decode_c(high: int, low: int) -> float:
    """The junction's temperature from the two halves of one word (datasheet, table 2).

    The chip's straight line is 1.9 K out at −20 °C, so its voltage is recovered and converted anew.
    """
    if not (high or low) or high & 0x2 or low & 0x8:  # These two bits are always zero.
        raise silent(_CHIP)
    for bit, trouble in _FAULTS:
        if low & bit:
            raise SensorError(trouble)
    if high & 0x1:
        raise SensorError(f"the {_CHIP} reports a fault; check the thermocouple's leads")
    linear_c, cold_c = signed(high >> 2, 14) / 4, signed(low >> 4, 12) / 16
    check_cold_junction(_CHIP, cold_c)
    junction_c = type_k.temperature_c(_MV_PER_K * (linear_c - cold_c) + type_k.emf_mv(cold_c))
    if math.isnan(junction_c):
        raise SensorError("the voltage is beyond type K's range; check the thermocouple's leads")
    return junction_c
