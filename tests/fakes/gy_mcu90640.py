"""A GY-MCU90640, from its manual: on a simulated wire, or on a real pseudo-terminal."""

import os
import select
import struct
import threading
import tty
from contextlib import contextmanager, suppress

from tests.fakes.mlx90640 import mirrored


def frame_bytes(pixels_c, own_c=30.0):
    counts = [round(100 * value_c) for value_c in (*mirrored(pixels_c), own_c)]
    data = b"\x5a\x5a\x02\x06" + struct.pack("<769h", *counts)
    return data + struct.pack("<H", sum(struct.unpack("<771H", data)) % 65536)


class Board:
    """Looks at `scene(time_s)`, and is itself a `Serial`. `spoil` may change each frame's bytes."""

    def __init__(self, clock, scene):
        self.clock, self.scene = clock, scene
        self.spoil = lambda data: data
        self.listening = True
        self.commands = []
        self.power_on()

    def power_on(self):
        self.emissivity, self.period_s = 95, 0.5
        self._heard, self._waiting = b"", b""
        self._sent_s = self.clock.monotonic_s()

    def write(self, data):
        self._heard += data if self.listening else b""
        while len(self._heard) >= 4:
            command, self._heard = self._heard[:4], self._heard[4:]
            self.commands.append(command.hex(" "))
            if command[0] == 0xA5 and command[3] == sum(command[:3]) % 256:
                self._obey(command[1], command[2])

    def read(self):
        """In pieces no larger than the kernel's."""
        if not self._waiting:
            self.clock.sleep(min(self._sent_s + self.period_s - self.clock.monotonic_s(), 0.05))
        while self.clock.monotonic_s() >= self._sent_s + self.period_s:
            self._sent_s += self.period_s
            gain = 100 / self.emissivity
            seen_c = [
                (295**4 + gain * ((value_c + 273.15) ** 4 - 295**4)) ** 0.25 - 273.15
                for value_c in self.scene(self._sent_s)
            ]
            self._waiting += self.spoil(frame_bytes(seen_c))
        data, self._waiting = self._waiting[:4095], self._waiting[4095:]
        return data

    def close(self):
        pass

    def _obey(self, code, value):
        if code == 0x25:
            self.period_s = 2 / 2**value
        elif code == 0x45:
            self.emissivity = value
        elif code == 0x55:
            self._waiting += bytes((0x5A, 0x5A, self.emissivity, (0xB4 + self.emissivity) % 256))


@contextmanager
def plugged_in(board, path):
    """The board is at `path` until the block ends."""
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)
    path.symlink_to(os.ttyname(far))
    pulled = threading.Event()

    def serve():
        while not pulled.is_set():
            if select.select([near], [], [], 0)[0]:
                board.write(os.read(near, 4096))
            with suppress(BlockingIOError):
                os.write(near, board.read())

    board.power_on()
    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield
    finally:
        pulled.set()
        thread.join()
        path.unlink()
        os.close(near)
        os.close(far)
