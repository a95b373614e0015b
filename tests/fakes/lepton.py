"""A Lepton on a PureThermal board, as the kernel presents it: a file, its ioctls and its memory.

Numbers and offsets are those of linux/videodev2.h on a 64-bit machine.
"""

import errno
import os
import struct
import time

_S_FMT, _REQBUFS, _QUERYBUF = 0xC0D05605, 0xC0145608, 0xC0585609
_QBUF, _DQBUF, _STREAMON = 0xC058560F, 0xC0585611, 0x40045612
_SLOT = 65_536


def picture_bytes(counts, words=None):
    """`words` change the telemetry of a healthy camera, numbered on from row A through B and C."""
    telemetry = {1: 5000, 3: 0x30, 30: 1000, 99: 8192, 100: 29515, 208: 1, 209: 1} | (words or {})
    return struct.pack("<19520H", *counts, *(telemetry.get(n, 0) for n in range(320)))


class VideoDevice:
    """Put `ioctl` in the driver's. `pictures` are sent in turn, the last of them for ever."""

    def __init__(self, path, pictures):
        self.path, self.pictures = path, pictures
        self.rows = 122
        self.flags = 0
        self.age_s = 0.0
        self.plug_in()

    def plug_in(self):
        self.path.write_bytes(bytes(4 * _SLOT))
        self._queue, self._streaming = [], False

    def ioctl(self, file, request, argument):
        if not os.fstat(file).st_nlink:
            raise OSError(errno.ENODEV, "No such device")
        request %= 2**32
        memory = memoryview(argument).cast("B")
        (first,) = struct.unpack_from("I", memory)
        if request == _S_FMT:
            assert (first, memory[16:20]) == (1, b"Y16 ")
            struct.pack_into("II", memory, 8, 160, self.rows)
        elif request == _REQBUFS:
            self._queue = []
        elif request == _QUERYBUF:
            struct.pack_into("QI", memory, 64, first * _SLOT, _SLOT)
        elif request == _QBUF:
            self._queue.append(first)
        elif request == _STREAMON:
            self._streaming = True
        else:
            assert (request, self._streaming) == (_DQBUF, True)
            self._deliver(file, memory)

    def _deliver(self, file, memory):
        data = self.pictures.pop(0) if len(self.pictures) > 1 else self.pictures[0]
        index = self._queue.pop(0)
        os.pwrite(file, data, index * _SLOT)
        stamp = divmod(round((time.monotonic() - self.age_s) * 1e6), 10**6)
        struct.pack_into("IIIIIqq", memory, 0, index, 1, len(data), self.flags, 0, *stamp)
