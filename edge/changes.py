"""Announces each setting that bears on verdicts and differs from the last run's, old and new.

A change goes into the state folder first, and leaves it only when its alert is in the outbox. So a
crash may repeat an alert, but cannot lose one.
"""

import binascii
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from edge.files import read_text
from edge.instruments import kind_of
from edge.products import Products
from edge.state import StateFolder
from shared_models import __version__
from shared_models.errors import InputError
from shared_models.messages import ACK, COEFFICIENTS, Message, alert

_RECORD = "settings"
# These keys bear on no verdict, or are secret. Any other is announced, so none can be forgotten.
_NO_BEARING = (
    *("format", "device", "state", "outbox_mb", "simulation"),
    *("broker", "wifi", "key", "key_file"),
)
_LONGEST_VALUE = 200
_PER_ALERT = 20


class SettingChanges:
    """Compares the settings, and the pushed sets on disk, with those of the last run.

    Only the delivery worker's thread uses it.
    """

    def __init__(
        self, table: Mapping[str, Any], folder: Path, products: Products, state: StateFolder
    ) -> None:
        self._state = state
        self._now = in_force(table, folder)
        for product in products.requests:
            self._read_pushed(product)
        self._pending: list[Message] | None = None

    def alerts(self) -> list[Message]:
        """The alerts to send, until `note_announced`. Raises `OSError` if they cannot be saved."""
        if self._pending is None:
            try:
                self._pending = record_changes(self._state, self._now)
            except InputError as error:
                raise OSError(0, str(error)) from None
        return self._pending

    def note_announced(self) -> None:
        self._pending = []
        record_announced(self._state, self._now)

    def note_reported(self, message: Message) -> None:
        """A pushed set needs no alert, because its `ack` has announced it."""
        fields = message.fields
        if message.what == ACK and fields["purpose"] == COEFFICIENTS and fields["accepted"]:
            self._read_pushed(str(fields["product"]))
            record_announced(self._state, self._now)

    def _read_pushed(self, product: str) -> None:
        file = self._state.path / f"set-{product}.json"
        self._now[f"products.{product}.pushed_set"] = _contents(file)


def in_force(table: Mapping[str, Any], folder: Path) -> dict[str, str]:
    """A configuration's values as text, by dotted name."""
    found, kind = {"version": __version__}, kind_of(table["instrument"])
    for key, value in table.items():
        if key not in (*_NO_BEARING, *kind.display_keys):
            found.update(_flattened(key, value, folder, ("calibration", *kind.file_keys)))
    found["product"] = table.get("product") or next(iter(table["products"]))
    return found


def record_changes(state: StateFolder, now: Mapping[str, str]) -> list[Message]:
    """Save the settings, or raise `InputError`. Returns the alerts that are still to be sent.

    They are returned again until `record_announced`. A device's first run has none, since it has
    nothing to compare with.
    """
    try:
        last = state.load(_RECORD)
        before, pending = (last["values"], last["owed"]) if last else (now, [])
        names = list(now) + [name for name in before if name not in now]
        new = [[name, before.get(name), now.get(name)] for name in names]
        new = [change for change in new if change[1] != change[2]]
        alerts = _alerts(pending + new)
    except (ValueError, KeyError, TypeError, AttributeError):  # The record is damaged.
        last, pending, new = {}, [], [[name, "unknown", value] for name, value in now.items()]
        alerts = _alerts(new)
    if new or not last:
        state.save(_RECORD, {"values": now, "owed": pending + new})
    return alerts


def record_announced(state: StateFolder, now: Mapping[str, str]) -> None:
    state.save_later(_RECORD, {"values": dict(now), "owed": []})


def _alerts(changes: list[list[str | None]]) -> list[Message]:
    alerts = []
    for start in range(0, len(changes), _PER_ALERT):
        some = changes[start : start + _PER_ALERT]
        parts = [
            f"{name} was {old or 'not set'}, and is now {new or 'not set'}"
            for name, old, new in some
        ]
        text = f"Settings have changed since the last run: {'; '.join(parts)}."
        alerts.append(alert("settings_changed", text, {"changes": json.dumps(some)}))
    return alerts


def _flattened(
    name: str, value: Any, folder: Path, file_keys: tuple[str, ...]
) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}", inner, folder, file_keys)
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for number, inner in enumerate(value, 1):
            yield from _flattened(f"{name}[{number}]", inner, folder, file_keys)
    elif isinstance(value, str) and name.rpartition(".")[2] in file_keys:
        yield name, f"{value} ({_contents(folder / value)})"
    elif value is not None and value != {}:
        text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
        text = text.lower() if isinstance(value, bool) else text
        too_long = len(text) > _LONGEST_VALUE
        yield name, f"{text[:_LONGEST_VALUE]}... ({_checksum(text)})" if too_long else text


def _contents(file: Path) -> str:
    """Describe a file by its set's revision, its values if they are few, and a checksum."""
    try:
        text = read_text(file)
        held = json.loads(text)
    except (OSError, ValueError):
        return "unreadable"
    held = held.get("set", held) if isinstance(held, dict) else {}
    parts = [f"revision {held['revision']}"] if "revision" in held else []
    if "values" in held and len(values := json.dumps(held["values"])) <= _LONGEST_VALUE:
        parts.append(values)
    return ", ".join([*parts, _checksum(text)])


def _checksum(text: str) -> str:
    return f"checksum {binascii.crc32(text.encode()):08x}"
