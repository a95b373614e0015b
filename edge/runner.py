"""Runs any instrument: steps it, stamps and sends its messages, and keeps its status fresh."""

import math
import secrets
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from edge.instruments import Instrument
from edge.link import Link
from hardware.interfaces import Clock
from shared_models import __version__
from shared_models.messages import Message, encode

_HEARTBEAT_S = 10.0
_FIRST_YEAR = 2026  # An earlier date means that nothing has set the computer's clock.


class Runner:
    def __init__(
        self,
        device: str,
        kind: str,
        instrument: Instrument,
        link: Link,
        clock: Clock,
        say: Callable[[str], None],
    ) -> None:
        self.run_id = secrets.token_hex(8)
        self.sent = 0
        self._names = {"device": device, "instrument": kind}
        self._instrument = instrument
        self._link = link
        self._clock = clock
        self._say = say
        self._health: object = "ok"
        self._status_due_s = clock.monotonic_s() + _HEARTBEAT_S

    def run(self, stopped: Callable[[], bool], duration_s: float | None = None) -> None:
        """Measure until `stopped()` or for `duration_s`, then report the rest and sign off."""
        end_s = self._clock.monotonic_s() + (duration_s or math.inf)
        status = self._status("online")
        lost = {"state": "offline", "version": __version__, "health": "the connection was lost"}
        self._link.open(encode(status), encode(dict.fromkeys(status) | self._names | lost))
        health = "stopped by an error"
        try:
            while not stopped() and self._clock.monotonic_s() < end_s:
                self._send(self._instrument.step())
                self._refresh_status()
            self._send(self._instrument.finish())
            health = "stopped"
        finally:
            self._instrument.close()  # Outputs go off before anything waits for the network.
            self._sign_off(health)

    def _send(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.sent += 1
            stamp = self._stamp() | {"id": f"{self.run_id}-{self.sent}"}
            self._link.send(message.what, encode({**message.fields, **stamp}))
            self._say(f"{datetime.now():%H:%M:%S}  {message.summary}")

    def _refresh_status(self) -> None:
        now_s = self._clock.monotonic_s()
        health = self._instrument.status()["health"]
        if health != self._health:
            self._say(f"{datetime.now():%H:%M:%S}  Health: {health}")
        elif now_s < self._status_due_s:
            return
        self._health, self._status_due_s = health, now_s + _HEARTBEAT_S
        self._link.set_status(encode(self._status("online")))

    def _sign_off(self, health: str) -> None:
        self._link.flush()
        self._link.set_status(encode(self._status("offline") | {"health": health}))
        self._link.close()
        unsent = self._link.waiting() + self._link.dropped
        self._say(f"Stopped. The broker took {self.sent - unsent} of {self.sent} results.")

    def _status(self, state: str) -> dict[str, object]:
        return {
            "state": state,
            "version": __version__,
            **self._instrument.status(),
            "outbox_depth": self._link.waiting(),
            "dropped": self._link.dropped,
            **self._stamp(),
        }

    def _stamp(self) -> dict[str, object]:
        now = datetime.now(UTC)
        return {
            **self._names,
            "time": now.isoformat(timespec="milliseconds").replace("+00:00", "Z"),
            "clock_set": now.year >= _FIRST_YEAR,
            "uptime_s": round(self._clock.monotonic_s(), 3),
        }


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Turn Ctrl-C and SIGTERM into a request to stop, so that no step is cut in half."""
    stop = threading.Event()
    numbers = (signal.SIGINT, signal.SIGTERM)
    before = [signal.signal(number, lambda *_: stop.set()) for number in numbers]
    try:
        yield stop
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
