"""The DS18B20 thermometer, through Linux's 1-Wire driver."""

import re
import time
from pathlib import Path

from hardware.errors import SensorError
from hardware.interfaces import Clock
from hardware.sensors.latest import LatestReading
from hardware.wire import signed

MAX_AGE_S = 5.0  # This spans several conversions, since a busy Pi spoils some.

_FIRST_READING_S = 2.0
_REST_S = 0.1
_SCRATCHPAD = re.compile(r"((?:[0-9a-f]{2} ){9}): crc=[0-9a-f]{2} YES\n")
_RANGE_C = (-55.0, 125.0)
_POWER_ON_C, _UNCONVERTED = 85.0, 0x0C
_NEAR_K = 2.0


class Ds18b20:
    """`folder` is the kernel's for this sensor. Each conversion there blocks for 750 ms."""

    def __init__(self, folder: Path, clock: Clock) -> None:
        self._folder = folder
        self._last_c: float | None = None
        self._latest = LatestReading(self._convert, clock, f"the DS18B20 {folder.name}")
        self._latest.wait(_FIRST_READING_S if folder.exists() else 2 * _REST_S)

    def read_c(self) -> float:
        return self._latest.get(MAX_AGE_S)

    def close(self) -> None:
        self._latest.close()

    def _convert(self) -> float:
        time.sleep(_REST_S)  # A conversion's current warms the chip.
        try:
            text = (self._folder / "w1_slave").read_text("ascii", errors="replace")
        except OSError:
            raise self._missing() from None
        self._last_c = decode_c(text, self._last_c)
        return self._last_c

    def _missing(self) -> SensorError:
        found = sorted(path.name for path in self._folder.parent.glob("28-*"))
        advice = "check its wires and 4.7 kΩ pull-up, and that 1-Wire is switched on"
        if found and self._folder.name not in found:
            advice = f"check its wires, or choose from {', '.join(found)}"
        return SensorError(f"the DS18B20 {self._folder.name} does not answer; {advice}")


def decode_c(text: str, last_c: float | None) -> float:
    """From the nine bytes of the kernel's first line: its second may hold an older reading."""
    line = _SCRATCHPAD.match(text)
    data = bytes.fromhex(line[1]) if line else b""
    if not any(data):  # Nine zeros pass the CRC.
        raise SensorError("the DS18B20's answer is garbled; check its wires and 4.7 kΩ pull-up")
    value_c = signed(data[1] << 8 | data[0], 16) / 16
    # Byte 6 tells a real 85 °C on genuine chips only, so it must also follow on from the last.
    is_sudden = last_c is None or abs(value_c - last_c) > _NEAR_K
    is_power_on = value_c == _POWER_ON_C and (data[6] == _UNCONVERTED or is_sudden)
    if is_power_on or not _RANGE_C[0] <= value_c <= _RANGE_C[1]:
        raise SensorError("the DS18B20 does not finish converting; check its power wire")
    return value_c
