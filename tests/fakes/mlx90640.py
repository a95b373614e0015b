"""An MLX90640 on its I²C bus, register by register, from the datasheet."""

import errno
import struct

ADDRESS = 0x33
DEFAULT_CONTROL = 0x1901
_RAM, _EEPROM, _STATUS, _CONTROL = 0x0400, 0x2400, 0x8000, 0x800D
_GAIN, _PTAT, _VBE, _VDD = 6000, 1711, 19442, -13056
_ALPHA_SCALE = 7


def mirrored(pixels):
    """The chip's rows run from right to left."""
    return [value for row in range(0, 768, 32) for value in pixels[row : row + 32][::-1]]


class Mlx90640Chip:
    """Looks at `scene(time_s)`, which is in °C and upright. Transfers take their time on `clock`.

    Its EEPROM describes a chip at 25 °C and 3.3 V whose pixels differ only in their offsets, so
    that the datasheet's equation comes down to count = offset + α (T⁴ - Ta⁴).
    """

    def __init__(self, clock, scene, alpha=60_000, bus_hz=400_000):
        self.clock, self.scene, self.bus_hz = clock, scene, bus_hz
        self.eeprom = _eeprom(alpha)
        self.plugged = self.measuring = True
        self.line = None  # The byte that a stuck data line reads as.
        self.overrides = {}  # Words of RAM.
        self._alpha = alpha / 2 ** (30 + _ALPHA_SCALE)
        self.power_on()

    def power_on(self):
        self.control, self.status = DEFAULT_CONTROL, 0
        self.ram = [0] * 832
        self._measured_s = self.clock.monotonic_s()

    def readfrom_mem(self, address, register, count, *, addrsize=8):
        self._transfer(address, addrsize, 0)
        words = {_RAM: self.ram, _EEPROM: self.eeprom, _STATUS: [self.status]}.get(
            register, [self.control]
        )
        data = struct.pack(f">{len(words)}H", *(word % 65536 for word in words))[:count]
        self._transfer(address, addrsize, count + 4)
        return data if self.line is None else bytes([self.line]) * count

    def writeto_mem(self, address, register, data, *, addrsize=8):
        self._transfer(address, addrsize, len(data) + 3)
        assert register in (_STATUS, _CONTROL), "anything else would be its calibration"
        if register == _STATUS:
            self.status &= 1 | int.from_bytes(data)
        else:
            self.control, self._measured_s = int.from_bytes(data), self.clock.monotonic_s()

    def measure(self, time_s, subpage):
        for index, value_c in enumerate(mirrored(self.scene(time_s))):
            if (index // 32 + index) % 2 == subpage:
                glow = (value_c + 273.15) ** 4 - 298.15**4
                self.ram[index] = round(_offset(index) + self._alpha * glow)
        for index, word in {768: _VBE, 778: _GAIN, 800: _PTAT, 810: _VDD, **self.overrides}.items():
            self.ram[index] = word

    def _transfer(self, address, addrsize, count):
        if not self.plugged or address != ADDRESS or addrsize != 16:
            raise OSError(errno.EIO, "Input/output error")
        self.clock.sleep(9 * count / self.bus_hz)
        period_s = 2 / 2 ** (self.control >> 7 & 7)
        due = int((self.clock.monotonic_s() - self._measured_s) / period_s)
        for left in reversed(range(due if self.measuring else 0)):
            self._measured_s += period_s
            self.status = self.status & 1 ^ 1 | 8
            if left < 2:
                self.measure(self._measured_s, self.status & 1)


def _offset(index):
    return index % 7 - 3


def _eeprom(alpha):
    words = [0] * 64 + [_offset(index) % 64 << 10 | 2 for index in range(768)]
    words[16], words[32], words[33], words[48] = 0x4000, _ALPHA_SCALE << 12, alpha, _GAIN
    words[49] = round(_PTAT / (9 * _PTAT + _VBE) * 2**18)
    words[50:57] = 0x5952, 0x9D68, 0x4444, 0, 0x5050, 0x5050, 0x2363
    words[63] = 0x2889
    return words
