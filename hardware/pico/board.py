"""The Pico W's buses and radio. docs/pico.md has the wiring."""

import machine
import network

_SDA, _SCL = 4, 5
_SCK, _MOSI, _MISO = 18, 19, 16
_CHIP_SELECTS = (17, 20)
_JOIN_MS = 30_000


def open_i2c() -> machine.I2C:
    return machine.I2C(0, sda=machine.Pin(_SDA), scl=machine.Pin(_SCL), freq=100_000)


class SpiChip:
    """One chip on the shared bus, whose mode is set for each exchange."""

    def __init__(self, chip_select: int, mode: int) -> None:
        # Every chip is deselected, since one whose select pin floats would answer too.
        selects = [machine.Pin(pin, machine.Pin.OUT, value=1) for pin in _CHIP_SELECTS]
        self._select = selects[chip_select]
        self._mode = mode
        sck, mosi, miso = machine.Pin(_SCK), machine.Pin(_MOSI), machine.Pin(_MISO)
        self._bus = machine.SPI(0, 1_000_000, sck=sck, mosi=mosi, miso=miso)

    def write_readinto(self, sent: bytes, received: bytearray) -> None:
        self._bus.init(polarity=self._mode >> 1, phase=self._mode & 1)
        self._select.value(0)
        try:
            self._bus.write_readinto(sent, received)
        finally:
            self._select.value(1)


class Wifi:
    """Joins in the background, and again whenever the network has been lost."""

    def __init__(self, name: str, password: str) -> None:
        self._login = name, password
        self._radio = network.WLAN(network.STA_IF)
        self._radio.active(True)
        self._join_ms = 0

    def is_up(self, now_ms: int) -> bool:
        if self._radio.isconnected():
            return True
        if self._login[0] and now_ms >= self._join_ms:
            self._join_ms = now_ms + _JOIN_MS
            self._radio.connect(*self._login)
        return False
