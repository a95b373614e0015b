"""Parsing messages from the broker. Nothing in them is trusted, and nothing here raises."""

import re
from datetime import datetime, timedelta
from typing import Any

from host.records.dating import EARLIEST
from host.records.intake import Item, set_aside
from host.records.rows import DEVICE_CLOCK, HOST_CLOCK, RECEIVED, Anchor, Malformed, Record, Status
from shared_models.documents import read_payload
from shared_models.errors import InputError, quoted
from shared_models.messages import (
    ALERT,
    FORMAT,
    MAX_BYTES,
    MAX_SEQUENCE,
    RESULT,
    SEQUENCED,
    STATUS,
    DeviceName,
    encode,
    topic,
)
from shared_models.verdict import FAIL, PASS, UNCERTAIN

_NAME = DeviceName("device", "the device's name")
_TOPIC = re.compile(topic("([^/]*)", f"({'|'.join([*SEQUENCED, STATUS])})"))
# These match what a device writes. They search bytes, since a malformed payload may not be JSON.
_ID = re.compile(rb'"id": "([0-9a-f]{16})-([1-9][0-9]{0,14})"')
_OUR_FORMAT = re.compile(rb'"format": %d[,}]' % FORMAT)
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LABELS = ("instrument", "product", "lot", "operator")
_MAX_LABEL = 500  # PostgreSQL indexes at most 2,700 bytes.
_MAX_NUMBER = 1e300
_MAX_UPTIME_S = 1e9
_LARGEST_SKEW = timedelta(minutes=10)
_STATUS_COUNTS = ("first_sequence", "last_sequence", "sent_sequence", "confirmed_sequence")


def parse_message(
    where: str, payload: bytes, received: datetime, retained: bool = False
) -> list[Item]:
    """Turn one message on the topic `where` into items for `Store.add`."""
    if not payload:  # This is how a retained status is cleared.
        return []
    parts, device = _TOPIC.fullmatch(where), None
    try:
        if not parts:
            raise InputError("no device sends on this topic")
        device, kind = _NAME.read(parts[1]), parts[2]
        text, fields = _read_flat(payload, device)
        if kind == STATUS:
            status = Status(device, received, text, None if retained else received)
            return [status, *_anchors(fields, received, retained)]
        return [_record(kind, text, fields, received)]
    except InputError as error:
        aside = set_aside(where, payload, received, str(error))
        return [aside, *_placeholder_alert(device, payload, aside)] if device else [aside]


def _placeholder_alert(device: str, payload: bytes, aside: Malformed) -> list[Record]:
    """An alert under a malformed message's number, so that the outbox behind it is confirmed.

    A message of a later format gets none, so it stays on the device until this host is upgraded.
    """
    found = _ID.search(payload)
    if not found or not _OUR_FORMAT.search(payload):
        return []
    stream, sequence = found[1].decode(), int(found[2])
    id_ = f"{stream}-{sequence}.{aside.digest[:16]}"
    text = f"Message {sequence} on {aside.topic} could not be read: {aside.reason}."
    fields = {"device": device, "id": id_, "alert": "malformed", "text": text}
    alert = encode(fields | {"start": repr(aside.start)[2:-1]}).decode()
    time = aside.received
    return [Record(device, ALERT, id_, time, HOST_CLOCK, time, alert, stream, sequence)]


def _read_flat(payload: bytes, device: str) -> tuple[str, dict[str, Any]]:
    fields = read_payload(payload, MAX_BYTES, FORMAT)
    if fields.get("device") != device:
        raise InputError(f"its device, {quoted(fields.get('device'))}, is not its topic's")
    words = list(fields)
    for key, value in fields.items():
        if isinstance(value, str):
            words.append(value)
        elif value is not None and not (type(value) in (int, float) and abs(value) < _MAX_NUMBER):
            raise InputError(f"{quoted(key)} is {quoted(value)}, not text or a finite number")
    # JSON in UTF-8 can hold these only as escapes.
    if b"\\u" in payload and _UNSTORABLE.search("".join(words)):
        raise InputError("it holds a NUL, or half a letter")
    return payload.decode(), fields


def _record(kind: str, text: str, fields: dict[str, Any], received: datetime) -> Record:
    stream, sequence = _stream(fields), _count(fields, "sequence")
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
        time_source=DEVICE_CLOCK if time else RECEIVED,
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
    """The true time at a status's uptime, if known. A retained status may be of any age."""
    counts = {key: _count(fields, key) for key in _STATUS_COUNTS}
    stream, last, uptime_s = _stream(fields), counts["last_sequence"], _uptime_s(fields)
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
    return time if EARLIEST <= time <= received + _LARGEST_SKEW else None


def _label(fields: dict[str, Any], key: str) -> str | None:
    value = fields.get(key)
    if value is None or (isinstance(value, str) and len(value) <= _MAX_LABEL):
        return value
    raise InputError(f"{key} is {quoted(value)}, not text of at most {_MAX_LABEL} letters")


def _stream(fields: dict[str, Any]) -> str | None:
    """The stream's name goes back in receipts, which a device reads only if they are short."""
    return None if fields.get("stream") is None else _NAME.read(fields["stream"])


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
