"""Tells systemd that the sampling loop is still running, as sd_notify(3) describes."""

import math
import os
import socket
from contextlib import suppress

from hardware.interfaces import Clock

_BEAT_S = 1.0


class Watchdog:
    """Outside a service it does nothing. It never waits, and never fails."""

    def __init__(self, clock: Clock) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address = "\0" + address[1:] if address.startswith("@") else address
        self._clock = clock
        self._due_s = -math.inf
        self._ready = False

    def beat(self) -> None:
        """Call it from the sampling thread, so that a hang there has the device restarted."""
        now_s = self._clock.monotonic_s()
        if self._address and now_s >= self._due_s:
            self._due_s = now_s + _BEAT_S
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
                line.setblocking(False)
                line.sendto(b"WATCHDOG=1" if self._ready else b"READY=1", self._address)
                self._ready = True
