"""An MLX90614 on its SMBus."""

import errno


class Mlx90614Chip:
    """Looks at `scene()`, in °C. `answer` takes the place of the three bytes of its reading."""

    def __init__(self, scene):
        self.scene = scene
        self.emissivity = 0xFFFF
        self.plugged = True
        self.answer = None

    def readfrom_mem(self, address, register, count, *, addrsize=8):
        if not self.plugged or (address, addrsize) != (0x5A, 8):
            raise OSError(errno.EIO, "Input/output error")
        if register == 0x24:
            return packet(register, self.emissivity)[:count]
        assert register == 0x07
        return (self.answer or packet(register, round((self.scene() + 273.15) * 50)))[:count]


def packet(register, word):
    """The check byte is the remainder of a long division by x⁸ + x² + x + 1."""
    data = word.to_bytes(2, "little")
    rest = int.from_bytes(bytes((0xB4, register, 0xB5)) + data) << 8
    while rest > 0xFF:
        rest ^= 0x107 << rest.bit_length() - 9
    return data + bytes([rest])
