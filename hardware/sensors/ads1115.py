"""The ADS1115 16-bit converter, on I²C, measuring between two of its pins."""

from hardware.errors import SensorError
from hardware.wire import signed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from hardware.buses import I2c
    from hardware.interfaces import Clock

ADDRESS = 0x48
# Each in the order of its codes.
INPUTS = ("a0-a1", "a0-a3", "a1-a3", "a2-a3")
RANGES_V = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256)
RATES_HZ = (8, 16, 32, 64, 128, 250, 475, 860)

_RESULT, _CONFIG = 0, 1
_START = _IDLE = 0x8000
_SINGLE_SHOT, _NO_COMPARATOR = 0x0100, 0x0003
_FULL_SCALE = 32768
_POLLS = 10  # Each waits a tenth of a conversion, as the chip's clock may be 10 % slow.
_COARSE_CHANGES = 16


class Ads1115:
    """One conversion a read, so several of these may share a chip. Both pins must stay above 0 V.

    A clipped reading comes back as it is, within a count of `full_scale_v`.
    """

    def __init__(
        self,
        i2c: "I2c",
        clock: "Clock",
        address: int = ADDRESS,
        pins: str = "a0-a1",
        full_scale_v: float = 0.256,
        rate_hz: int = 128,
    ) -> None:
        self.full_scale_v = full_scale_v
        self._i2c = i2c
        self._clock = clock
        self._address = address
        self._name = f"the ADS1115 at 0x{address:02X}"
        self._conversion_s = 1 / rate_hz
        self._config = (
            INPUTS.index(pins) << 12
            | RANGES_V.index(full_scale_v) << 9
            | _SINGLE_SHOT
            | RATES_HZ.index(rate_hz) << 5
            | _NO_COMPARATOR
        )
        self._last = self._coarse_changes = 0
        self._is_16_bit = False

    def read_v(self) -> float:
        try:
            count = self._convert()
        except OSError:
            raise SensorError(
                f"{self._name} does not answer; check its power, its two I2C wires and its address"
            ) from None
        self._check_resolution(count)
        return count * self.full_scale_v / _FULL_SCALE

    def close(self) -> None:
        """There is nothing to release: it powers down after each conversion."""

    def _convert(self) -> int:
        self._wait_until_idle()  # A start is ignored while an abandoned conversion runs.
        self._i2c.writeto_mem(self._address, _CONFIG, (_START | self._config).to_bytes(2, "big"))
        self._clock.sleep(self._conversion_s)
        self._wait_until_idle()
        count = signed(self._register(_RESULT), 16)
        # This is read last, so that a reset or a broken wire at any earlier moment shows.
        if self._register(_CONFIG) != _IDLE | self._config:
            raise SensorError(f"{self._name} does not keep its settings; check its power and wires")
        return count

    def _wait_until_idle(self) -> None:
        for _ in range(_POLLS):
            config = self._register(_CONFIG)
            if config & _IDLE or not config & _SINGLE_SHOT:  # Left continuous, it never idles.
                return
            self._clock.sleep(self._conversion_s / _POLLS)
        raise SensorError(f"{self._name} does not finish converting; switch its power off and on")

    def _register(self, number: int) -> int:
        return int.from_bytes(self._i2c.readfrom_mem(self._address, number, 2), "big")

    def _check_resolution(self, count: int) -> None:
        """Some boards carry the 12-bit ADS1015, whose low four bits are always zero."""
        self._is_16_bit = self._is_16_bit or bool(count & 0xF)
        self._coarse_changes += count != self._last
        self._last = count
        if not self._is_16_bit and self._coarse_changes >= _COARSE_CHANGES:
            raise SensorError(f"{self._name} gives only 12 bits, so it is an ADS1015; replace it")
