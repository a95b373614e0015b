"""A Pico W for the unix MicroPython: `machine`, `network` and `time` in one small module.

It shares the firmware's heap. Its clock runs fast, and its ticks wrap 20 s after it starts.
The ADS1115 reads the counts in signal.txt, a line a conversion, and the last for ever.
The MAX31856s read the temperature in celsius.txt.
"""

import sys
import time as real

_PERIOD = 1 << 30
STA_IF = 0
bench = {"ms": 0, "count": 0, "config": 0x8583, "speed": int(sys.argv[-1])}
bench["leap_ms"] = int(sys.argv[-2]) * 3_600_000  # Passes at once, 5 s after the start.
_controls = {17: bytearray(2), 20: bytearray(2)}
_levels = {}
_signal = open("signal.txt")  # noqa: SIM115
gmtime = real.gmtime


def ticks_ms():
    return (bench["ms"] - 20_000) % _PERIOD


def ticks_diff(later, earlier):
    return (later - earlier + _PERIOD // 2) % _PERIOD - _PERIOD // 2


def sleep_ms(duration_ms):
    bench["ms"] += duration_ms
    if bench["ms"] > 5000:
        bench["ms"] += bench.pop("leap_ms", 0)
    real.sleep_us(duration_ms * 1000 // bench["speed"])


def time():
    return bench["ms"] // 1000


def sleep(_):
    sys.exit(1)  # Only a crash leads here.


class Pin:
    IN = OUT = PULL_UP = 0

    def __init__(self, number, mode=0, pull=0, value=1):
        self.number = number
        _levels[number] = value

    def value(self, level=None):
        if level is not None:
            if level and not _levels[self.number] and self.number < 17:
                print("pin", self.number)
            _levels[self.number] = level
        return _levels[self.number]


class Chips:
    def __init__(self, *_, **__):
        pass

    active = init = __init__

    def isconnected(self):
        return True

    def writeto_mem(self, address, register, data):
        bench["config"] = int.from_bytes(data, "big")
        bench["count"] = int(_signal.readline() or bench["count"])

    def readfrom_mem(self, address, register, count):
        return (bench["config" if register else "count"] & 0xFFFF).to_bytes(2, "big")

    def write_readinto(self, sent, received):
        (controls,) = [_controls[pin] for pin in _controls if not _levels[pin]]
        if sent[0] & 0x80:
            controls[sent[0] & 1] = sent[1]
            return
        with open("celsius.txt") as file:
            count = round(float(file.read()) * 128) + bench["ms"] // 7000 % 2
        received[1:3] = controls
        received[11:16] = b"\x19\x00" + ((count & 0x7FFFF) << 5).to_bytes(3, "big")


I2C = SPI = WLAN = Chips
sys.modules["machine"] = sys.modules["network"] = sys.modules["time"] = sys.modules[__name__]
