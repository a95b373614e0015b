"""Reading what comes from the broker. Nothing in it is trusted, and nothing here raises."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from host.records.intake import Item, set_aside
from host.records.rows import ARRIVAL, DEVICE_CLOCK, Anchor, Record, Status
from shared_models.documents import read_object
from shared_models.errors import InputError, quoted
from shared_models.messages import (
    FORMAT,
    MAX_BYTES,
    MAX_SEQUENCE,
    RESULT,
    SEQUENCED,
    STATUS,
    DeviceName,
    topic,
)
from shared_models.verdict import FAIL, PASS, UNCERTAIN

_NAME = DeviceName("device", "the device's name")
_TOPIC = re.compile(topic("([^/]*)", f"({'|'.join([*SEQUENCED, STATUS])})"))
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LABELS = ("instrument", "product", "lot", "operator")
_MAX_LABEL = 500  # PostgreSQL indexes at most 2,700 bytes.
_MAX_NUMBER = 1e300
_MAX_UPTIME_S = 1e9
_EARLIEST = datetime(2020, 1, 1, tzinfo=UTC)
_LARGEST_SKEW = timedelta(minutes=10)
_STATUS_COUNTS = ("first_sequence", "last_sequence", "sent_sequence", "confirmed_sequence")


def read_arrival(
    where: str, payload: bytes, received: datetime, retained: bool = False
) -> list[Item]:
    """What `Store.add` is to keep of one message on the topic `where`."""
    if not payload:  # This is how a retained status is cleared.
        return []
    try:
        parts = _TOPIC.fullmatch(where)
        if not parts:
            raise InputError("no device sends on this topic")
        device, kind = _NAME.read(parts[1]), parts[2]
        text, fields = _read_payload(payload, device)
        if kind == STATUS:
            return [Status(device, received, text), *_anchors(fields, received, retained)]
        return [_record(kind, text, fields, received)]
    except InputError as error:
        return [set_aside(where, payload, received, str(error))]


def _read_payload(payload: bytes, device: str) -> tuple[str, dict[str, Any]]:
    if len(payload) > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES} bytes")
    try:
        text = payload.decode()
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8") from None
    fields = read_object(text, MAX_BYTES)
    if fields.get("format") != FORMAT:
        raise InputError(f"its format is {quoted(fields.get('format'))}, not {FORMAT}")
    if fields.get("device") != device:
        raise InputError(f"its device, {quoted(fields.get('device'))}, is not its topic's")
    words = list(fields)
    for key, value in fields.items():
        if isinstance(value, str):
            words.append(value)
        elif value is not None and not (type(value) in (int, float) and abs(value) < _MAX_NUMBER):
            raise InputError(f"{quoted(key)} is {quoted(value)}, not text or a finite number")
    if _UNSTORABLE.search("".join(words)):
        raise InputError("it holds a NUL, or half a letter")
    return text, fields


def _record(kind: str, text: str, fields: dict[str, Any], received: datetime) -> Record:
    stream, sequence = _label(fields, "stream"), _count(fields, "sequence")
    if not stream or not sequence or _label(fields, "id") != f"{stream}-{sequence}":
        raise InputError("its id is not <stream>-<sequence>")
    verdict = _label(fields, "verdict")
    if kind == RESULT and verdict not in (PASS, FAIL, UNCERTAIN, None):
        raise InputError(f"its verdict is {quoted(verdict)}")
    time = _device_time(fields, received)
    labels: dict[str, Any] = {key: _label(fields, key) for key in _LABELS}
    return Record(
        device=fields["device"],
        kind=kind,
        id=fields["id"],
        time=time or received,
        time_source=DEVICE_CLOCK if time else ARRIVAL,
        received=received,
        payload=text,
        stream=stream,
        sequence=sequence,
        uptime_s=_uptime_s(fields),
        revision=_count(fields, "revision"),
        verdict=verdict,
        **labels,
    )


def _anchors(fields: dict[str, Any], received: datetime, retained: bool) -> list[Anchor]:
    """What a status tells of the true time. A retained one may be of any age."""
    counts = {key: _count(fields, key) for key in _STATUS_COUNTS}
    stream, last, uptime_s = _label(fields, "stream"), counts["last_sequence"], _uptime_s(fields)
    time = _device_time(fields, received) or (None if retained else received)
    if not stream or last is None or uptime_s is None or time is None:
        return []
    return [Anchor(fields["device"], stream, last, uptime_s, time)]


def _device_time(fields: dict[str, Any], received: datetime) -> datetime | None:
    """None if the device's clock cannot have been right."""
    try:
        time = datetime.fromisoformat(_label(fields, "time") or "")
    except ValueError:
        return None
    if fields.get("clock_set") == 0 or not time.tzinfo:
        return None
    return time if _EARLIEST <= time <= received + _LARGEST_SKEW else None


def _label(fields: dict[str, Any], key: str) -> str | None:
    value = fields.get(key)
    if value is None or (isinstance(value, str) and len(value) <= _MAX_LABEL):
        return value
    raise InputError(f"{key} is {quoted(value)}, not text of at most {_MAX_LABEL} letters")


def _count(fields: dict[str, Any], key: str) -> int | None:
    value = fields.get(key)
    if value is None or (isinstance(value, int) and 0 <= value <= MAX_SEQUENCE):
        return value
    raise InputError(f"{key} is {quoted(value)}, not a count")


def _uptime_s(fields: dict[str, Any]) -> float | None:
    value = fields.get("uptime_s")
    if value is None or (not isinstance(value, str) and 0 <= value <= _MAX_UPTIME_S):
        return value
    raise InputError(f"uptime_s is {quoted(value)}, not a duration")
