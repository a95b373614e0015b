"""Converters as their datasheets describe them. This file runs on MicroPython too."""

# NIST's table for type K, in °C and mV; near enough to straight between its rows.
TYPE_K = ((-40, -1.527), (-20, -0.778), (-10, -0.392), (0, 0.0), (25, 1.0), (50, 2.023))
TYPE_K += ((100, 4.096), (150, 6.138), (200, 8.138), (250, 10.153), (300, 12.209))


def _emf_mv(junction_c):
    for at in range(1, len(TYPE_K)):
        (low_c, low_mv), (high_c, high_mv) = TYPE_K[at - 1], TYPE_K[at]
        if junction_c <= high_c:
            return low_mv + (high_mv - low_mv) * (junction_c - low_c) / (high_c - low_c)
    raise AssertionError(junction_c)


class Max31855Chip:
    """Being selected restarts its conversion, so hasty reads get the old word for ever."""

    MODE = 0

    def __init__(self, clock, junction_c, cold_c=25.0):
        self.clock, self.junction_c, self.cold_c = clock, junction_c, cold_c
        self.faults = self.word = 0
        self.selected_s = -1.0

    def exchange(self, sent):
        now_s = self.clock.monotonic_s()
        if now_s - self.selected_s >= 0.1:
            linear_c = self.cold_c + (_emf_mv(self.junction_c()) - _emf_mv(self.cold_c)) / 0.041276
            self.word = (round(linear_c * 4) & 0x3FFF) << 18 | (
                round(self.cold_c * 16) & 0xFFF
            ) << 4
            self.word |= bool(self.faults) << 16 | self.faults
        self.selected_s = now_s
        return self.word.to_bytes(4, "big")


class Max31856Chip:
    MODE = 1

    def __init__(self, clock, junction_c, cold_c=25.0):
        self.clock, self.junction_c, self.cold_c = clock, junction_c, cold_c
        self.is_open, self.faults = False, 0
        self.reset()

    def reset(self):
        self.registers = bytearray(b"\x00\x03\xff\x7f\xc0\x7f\xff\x80" + bytes(8))
        self.started_s = 0.0

    def exchange(self, sent):
        at, registers = sent[0] & 0x7F, self.registers
        if sent[0] & 0x80:
            if at == 0 and (sent[1] ^ registers[0]) & 0x01:
                assert not (sent[1] | registers[0]) & 0x80, "filter changed while converting"
            registers[at : at + len(sent) - 1] = sent[1:]
            self.started_s = self.clock.monotonic_s()
        elif registers[0] & 0x80 and self.clock.monotonic_s() - self.started_s >= 0.185:
            registers[10:12] = (round(self.cold_c * 256) & 0xFFFF).to_bytes(2, "big")
            registers[12:15] = ((round(self.junction_c() * 128) & 0x7FFFF) << 5).to_bytes(3, "big")
            registers[15] = self.faults | int(self.is_open and registers[0] & 0x30 != 0)
        return b"\xff" + bytes(registers[at : at + len(sent) - 1])


class Ads1115Chip:
    """`volts` maps a multiplexer code to a function. It runs 10 % slow, as it may."""

    def __init__(self, clock, volts, bits=16):
        self.clock, self.volts, self.bits = clock, volts, bits
        self.slowness, self.written = 1.1, []
        self.reset()

    def reset(self):
        self.config, self.result, self.done_s = 0x0583, 0, None

    def write(self, register, data):
        assert register == 1
        word = int.from_bytes(data, "big")
        self.written.append(word)
        self._finish()
        if self.done_s is None:
            self.config = word & 0x7FFF
            rate_hz = (8, 16, 32, 64, 128, 250, 475, 860)[word >> 5 & 7]
            if word & 0x8000:
                self.done_s = self.clock.monotonic_s() + self.slowness / rate_hz

    def read(self, register):
        self._finish()
        is_idle = self.done_s is None and self.config & 0x0100 != 0
        word = self.config | int(is_idle) << 15 if register == 1 else self.result
        return (word & 0xFFFF).to_bytes(2, "big")

    def _finish(self):
        if self.done_s is not None and self.clock.monotonic_s() >= self.done_s:
            full_scale_v = (6.144, 4.096, 2.048, 1.024, 0.512, 0.256)[self.config >> 9 & 7]
            count = round(self.volts[self.config >> 12 & 7]() / full_scale_v * 32768)
            self.result = max(-32768, min(count, 32767)) & -(1 << 16 - self.bits)
            self.done_s = None
