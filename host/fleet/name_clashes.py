"""Noticing two devices that run under one name, from their alternating statuses."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from host.records.rows import Record, Status, host_alert

_EPISODE_S = 120.0  # The broker drops each device for the other, and both retry within 10 s.
_DELAY_S = 30.0  # A status may wait this long for a busy recorder.


class _Heartbeat(NamedTuple):
    stream: str
    uptime_s: float | None
    heard_s: float


class NameClashes:
    """Only the recorder's thread may call `note`. Any thread may call `is_shared`."""

    def __init__(self) -> None:
        self._last: dict[str, _Heartbeat] = {}
        self._left: dict[str, str] = {}  # Each device's stream before its present one.
        self._shared_s: dict[str, float] = {}

    def is_shared(self, device: str, now_s: float) -> bool:
        return device in self._shared_s and now_s - self._shared_s[device] < _EPISODE_S

    def note(self, statuses: Iterable[Status], now_s: float) -> Iterator[Record]:
        """Yield an alert for each clash that these statuses begin."""
        for status in statuses:
            if status.heard and self._overlaps(status, now_s):
                if not self.is_shared(status.device, now_s):
                    yield _alert(status)
                self._shared_s[status.device] = now_s

    def _overlaps(self, status: Status, now_s: float) -> bool:
        """Whether its sender was running while another was heard. One that restarts never is."""
        fields, device = status.fields, status.device
        if fields.get("state") != "online" or not fields.get("stream"):
            return False
        new = _Heartbeat(fields["stream"], fields.get("uptime_s"), now_s)  # Parsing checked them.
        last, self._last[device] = self._last.get(device, new), new
        since_s = now_s - last.heard_s
        if new.stream != last.stream:
            is_back, self._left[device] = self._left.get(device) == new.stream, last.stream
            return is_back and since_s < (_EPISODE_S if new.uptime_s is None else new.uptime_s)
        # A copied card has the same stream, and only the uptimes differ.
        return since_s + _DELAY_S < (new.uptime_s or 0.0) < (last.uptime_s or 0.0)


def shared_name(device: str) -> str:
    return (
        f"Two devices are both named {device}, so their results are mixed and a command may reach "
        "either. Give one of them another name in its configuration, and enroll it"
    )


def _alert(status: Status) -> Record:
    text = f"{shared_name(status.device)}."
    return host_alert(status.device, "same_name", status.received, {"text": text})
