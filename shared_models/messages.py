"""What goes over MQTT: topics, and payloads of flat, strict JSON."""

import json
import math

from shared_models.errors import InputError, quoted
from shared_models.fields import Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

FORMAT = 1
RESULT = "result"
STATUS = "status"

_NAME_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_"
_NAME_LENGTH = 64


class DeviceName(Text):
    """A name that is safe as one level of a topic."""

    def read(self, value: object) -> str:
        name = super().read(value)
        if not 0 < len(name) <= _NAME_LENGTH or any(each not in _NAME_LETTERS for each in name):
            raise InputError(
                f"{quoted(name)} is not 1 to {_NAME_LENGTH} plain letters, digits, - or _; "
                "write it like line-2"
            )
        return name


class Message:
    """What an instrument has to tell: `fields` for the topic `what`, `summary` for a person."""

    def __init__(self, what: str, fields: "Mapping[str, object]", summary: str) -> None:
        self.what = what
        self.fields = fields
        self.summary = summary


def topic(device: str, what: str) -> str:
    """
    >>> topic("line-2", RESULT)
    'corecast/v1/line-2/result'
    """
    return f"corecast/v1/{device}/{what}"


def encode(fields: "Mapping[str, object]") -> bytes:
    """A payload that Telegraf and Node-RED read whole: no lists, no NaN, flags as 0 or 1.

    >>> encode({"reasons": ["Too short.", "Steam."], "core_c": float("nan"), "wet": True})
    b'{"reasons": "Too short. Steam.", "core_c": null, "wet": 1, "format": 1}'
    """
    payload = {key: _flat(value) for key, value in fields.items()}
    payload["format"] = FORMAT
    return json.dumps(payload).encode()


def _flat(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, (list, tuple)):
        return " ".join(value)
    if value is None or isinstance(value, (int, str)):
        return value
    raise TypeError(f"{quoted(value)} has no place in a flat payload")
