"""The rows that the store takes and gives. Every time is timezone-aware and in UTC."""

import json
import secrets
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any, NamedTuple

from shared_models.messages import ALERT, encode

# Where a record's `time` came from.
DEVICE_CLOCK = "device"
UPTIME = "uptime"  # Counted back from a later moment whose time is known.
RECEIVED = "received"  # Nothing better is known yet.
HOST_CLOCK = "host"


def utc_text(moment: datetime) -> str:
    """The time as a payload writes it, such as 2026-03-01T08:15:02.125Z."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Record(NamedTuple):
    """A result, alert, recording or acknowledgement. `payload` is the JSON as it was sent."""

    device: str
    kind: str
    id: str
    time: datetime
    time_source: str
    received: datetime
    payload: str
    stream: str | None = None
    sequence: int | None = None
    uptime_s: float | None = None
    instrument: str | None = None
    product: str | None = None
    lot: str | None = None
    operator: str | None = None
    revision: int | None = None
    verdict: str | None = None
    number: int | None = None  # Given by the store.

    @property
    def fields(self) -> dict[str, Any]:
        return dict(json.loads(self.payload))


def host_alert(device: str, name: str, time: datetime, fields: Mapping[str, object]) -> Record:
    """An alert about a device that the host itself raises. `fields` has its `text`."""
    id_ = f"{name}-{secrets.token_hex(8)}"
    payload = {**fields, "device": device, "id": id_, "time": utc_text(time), "alert": name}
    return Record(device, ALERT, id_, time, HOST_CLOCK, time, encode(payload).decode())


class Status(NamedTuple):
    """A status. A retained one may be old, so `heard` is when the device itself last sent one."""

    device: str
    received: datetime
    payload: str
    heard: datetime | None = None

    @property
    def fields(self) -> dict[str, Any]:
        return dict(json.loads(self.payload))


class Anchor(NamedTuple):
    """The true time at some uptime of a device, when its stream had reached `sequence`."""

    device: str
    stream: str
    sequence: int
    uptime_s: float
    time: datetime


class Malformed(NamedTuple):
    """A message that was kept aside: the `start` of its payload, and why."""

    received: datetime
    topic: str
    reason: str
    size_bytes: int
    digest: str
    start: bytes


class StoredSet(NamedTuple):
    """A coefficient set as it was signed and sent, with the device's answers, oldest first."""

    device: str
    product: str
    revision: int
    time: datetime
    text: str
    acks: list[Record]


class Verification(NamedTuple):
    """A probe's reading against the key `quantity` of the result `id`."""

    device: str
    id: str
    time: datetime
    product: str | None
    lot: str | None
    revision: int | None
    operator: str | None
    quantity: str
    estimate_c: float
    estimate_u95_k: float
    probe_c: float
    probe_u95_k: float


class Filter(NamedTuple):
    """Selects records from `start` up to, but not including, `end`. None matches anything."""

    kind: str = "result"
    start: datetime | None = None
    end: datetime | None = None
    device: str | None = None
    product: str | None = None
    lot: str | None = None
    verdict: str | None = None
    id: str | None = None
    number: int | None = None
