"""Sixteen-bit grey pictures from a USB camera, through Video4Linux."""

import mmap
import os
import select
import time
from contextlib import ExitStack
from fcntl import ioctl

import videodev2 as v4l2

from hardware.errors import SensorError

_BUFFERS = 4
_PATIENCE_S = 1.2
_MOST_SILENCES = 4  # It is reopened after this many. A camera takes a few seconds to start.
_CAPTURE = v4l2.V4L2_BUF_TYPE_VIDEO_CAPTURE
_MAPPED = {"type": _CAPTURE, "memory": v4l2.V4L2_MEMORY_MMAP}


class V4l2Video:
    """Opens on first use, and again after any failure, so a cable may be pulled and put back."""

    def __init__(self, path: str, columns: int, rows: int) -> None:
        self._path = path
        self._format = (columns, rows, v4l2.V4L2_PIX_FMT_Y16)
        self._held = ExitStack()
        self._file = -1
        self._buffers: list[mmap.mmap] = []
        self._silences = 0

    def read(self) -> tuple[float, bytes]:
        try:
            if not self._buffers:
                self._open()
            if select.select([self._file], [], [], _PATIENCE_S)[0]:
                self._silences = 0
                return self._take()
        except (OSError, SensorError) as error:
            self.close()
            raise (error if isinstance(error, SensorError) else self._lost()) from None
        self._silences += 1
        if self._silences % _MOST_SILENCES == 0:
            self.close()
        raise SensorError("the camera sends no pictures; press it into its socket")

    def close(self) -> None:
        """Closing the file also ends the stream."""
        self._buffers = []
        self._held.close()

    def _open(self) -> None:
        self._file = os.open(self._path, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        self._held.callback(os.close, self._file)
        self._set_format()
        request = v4l2.v4l2_requestbuffers(count=_BUFFERS, **_MAPPED)
        ioctl(self._file, v4l2.VIDIOC_REQBUFS, request)
        for index in range(request.count):
            buffer = v4l2.v4l2_buffer(index=index, **_MAPPED)
            ioctl(self._file, v4l2.VIDIOC_QUERYBUF, buffer)
            memory = mmap.mmap(self._file, buffer.length, offset=buffer.m.offset)
            self._buffers.append(self._held.enter_context(memory))
            ioctl(self._file, v4l2.VIDIOC_QBUF, buffer)
        ioctl(self._file, v4l2.VIDIOC_STREAMON, _CAPTURE.to_bytes(4, "little"))

    def _set_format(self) -> None:
        """Asked for a format that it lacks, a camera picks another and reports no error."""
        wanted = v4l2.v4l2_format(type=_CAPTURE)
        picture = wanted.fmt.pix
        picture.width, picture.height, picture.pixelformat = self._format
        ioctl(self._file, v4l2.VIDIOC_S_FMT, wanted)
        if (picture.width, picture.height, picture.pixelformat) != self._format:
            raise SensorError(
                f"{self._path} offers no Y16 pictures of {self._format[0]}x{self._format[1]}; "
                "check that it is the thermal camera, and update its board's firmware"
            )

    def _take(self) -> tuple[float, bytes]:
        buffer = v4l2.v4l2_buffer(**_MAPPED)
        ioctl(self._file, v4l2.VIDIOC_DQBUF, buffer)
        damaged = buffer.flags & v4l2.V4L2_BUF_FLAG_ERROR
        data = b"" if damaged else self._buffers[buffer.index][: buffer.bytesused]
        age_s = time.monotonic() - buffer.timestamp.tv_sec - buffer.timestamp.tv_usec / 1e6
        ioctl(self._file, v4l2.VIDIOC_QBUF, buffer)
        return age_s, data

    def _lost(self) -> SensorError:
        if not os.path.exists(self._path):
            advice = "is not there; plug it in, or look for its name in /dev/v4l/by-id"
        elif not os.access(self._path, os.R_OK | os.W_OK):
            advice = "is not open to this user; add the user to the video group"
        else:
            advice = "does not work as a camera; check its cable, and that nothing else has it"
        return SensorError(f"{self._path} {advice}")
