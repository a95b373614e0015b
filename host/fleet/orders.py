"""Commands for a device that is online: measure, change product or lot, and record."""

import time
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from host.fleet.answers import ACCEPTED, WAIT_S, Answer, answer_in, await_answer
from host.fleet.connection import Connection
from host.fleet.devices import find_device, read_message
from host.fleet.keys import Keys
from shared_models.commands import RECORD, read_arguments
from shared_models.errors import InputError
from shared_models.messages import ACK, ALERT, COMMAND, RECORDING, topic
from shared_models.signing import request_id
from shared_models.trust import Identity

_VALID_S = 600  # Long enough for two clocks that disagree a little.
_RECORDING_S = 900.0  # Allowed for each recording, beyond its own length.


class Recording(NamedTuple):
    csv: str
    samples: int
    lag_s: float | None  # A station's: from the oven's exit to the first row.


def tell(
    connection: Connection,
    keys: Keys,
    device: str,
    command: str,
    arguments: Mapping[str, object],
    wait_s: float = WAIT_S,
) -> Answer:
    """Send one of `shared_models.commands`, and wait for the device's answer."""
    payload = _signed(connection, keys, device, command, arguments)
    with connection.listening(topic(device, ACK)):
        connection.publish(topic(device, COMMAND), payload)
        return await_answer(connection, device, request_id(payload), wait_s)


def record(
    connection: Connection,
    keys: Keys,
    device: str,
    count: int = 1,
    duration_s: float | None = None,
    wait_s: float | None = None,
) -> Iterator[Recording]:
    """Each recording as it arrives. `InputError` if the device refuses, or any is overdue."""
    payload = _signed(connection, keys, device, RECORD, {"count": count, "duration_s": duration_s})
    request, seen, begun = request_id(payload), set(), False
    wait_s = wait_s or count * (_RECORDING_S + (duration_s or 0.0))
    with connection.listening(*(topic(device, what) for what in (ACK, ALERT, RECORDING))):
        connection.publish(topic(device, COMMAND), payload)
        for delivery in connection.deliveries(wait_s):
            answer = answer_in(delivery, device, request)
            if answer and answer.outcome != ACCEPTED:
                raise InputError(f"{device} refused to record: {answer.reason}")
            fields, begun = read_message(delivery.payload), begun or answer is not None
            if begun and fields.get("alert") == "recording_failed":
                raise InputError(f"{device} says: {fields.get('text')}")
            csv = fields.get("csv")
            if fields.get("request") != request or not isinstance(csv, str):
                continue
            if fields.get("id") not in seen:
                seen.add(fields.get("id"))
                yield recording_of(csv, fields.get("lag_s"))
            if len(seen) == count:
                return
    raise InputError(
        f"{device} sent {len(seen)} of {count} recordings in {wait_s:g} s; check that it has "
        "something to measure, or give a longer --wait"
    )


def _signed(
    connection: Connection, keys: Keys, name: str, command: str, arguments: Mapping[str, object]
) -> bytes:
    read_arguments(command, arguments)
    key, device = keys.require(name), find_device(connection, keys, name)
    if not device.online:
        raise InputError(
            f"{name} is offline, and a command does not wait for it; see 'corecast devices'"
        )
    now_s, last = time.time(), device.status.get("command_serial")
    # The clock, as a status can lag; the status, as the last sender's clock can be ahead.
    serial = max(int(now_s * 1000), last + 1 if isinstance(last, int) else 0)
    identity = Identity(name, str(device.status.get("instrument")), key)
    return identity.sign_command(command, arguments, serial, int(now_s) + _VALID_S)


def recording_of(csv: str, lag_s: object) -> Recording:
    """The lag goes into the file, since one that is forgotten would bias the fit unseen."""
    heading, _, rest = csv.partition("\n")
    rows = rest.splitlines()
    if not isinstance(lag_s, int | float):
        return Recording(csv, len(rows), None)
    lines = [f"{heading},lag_s\n", *(f"{row},{lag_s}\n" for row in rows)]
    return Recording("".join(lines), len(rows), lag_s)
