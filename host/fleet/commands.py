"""Commands for a device that is online: measure, change product or lot, and record."""

import time
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, Literal, NamedTuple, get_args

from host.fleet.answers import ACCEPTED, WAIT_S, Answer, answer_in, await_answer
from host.fleet.connection import Connection, Delivery
from host.fleet.devices import Device, find_device, read_message
from host.fleet.keys import Keys
from host.instruments import INSTRUMENTS
from shared_models.commands import RECORD, read_arguments
from shared_models.errors import InputError, quoted
from shared_models.messages import ACK, ALERT, COMMAND, RECORDING, STATUS, topic
from shared_models.signing import request_id
from shared_models.trust import Identity

LabelName = Literal["product", "lot", "operator"]

_VALID_S = 600  # A command stays valid even if the two clocks disagree a little.
_ECHO_S = 10.0
_SHOWN_S = 3.0
_RECORDING_S = 900.0  # Each recording may take this long, beyond its own length.

# These are the conditions that a device sends with a recording, and how each is worded.
CONDITIONS = {key: words for each in INSTRUMENTS for key, words in each.conditions.items()}


class Recording(NamedTuple):
    csv: str
    samples: int
    conditions: dict[str, float]  # Those of `CONDITIONS` that the device sent.


class StaleError(InputError):
    """Someone else has changed what the sender of a command had in view."""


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
    with connection.listening(topic(device, COMMAND), topic(device, ACK)):
        replies = _send(connection, device, payload, wait_s)
        return await_answer(replies, device, request_id(payload))


def tell_unless_changed(
    connection: Connection,
    keys: Keys,
    device: str,
    command: str,
    arguments: Mapping[str, object],
    expected: Mapping[LabelName, str | None],
) -> Answer:
    """Send as `tell` does, or raise `StaleError` if the product, lot or operator has changed.

    It returns once the status shows the change, so that the next sender is compared with that.
    """
    status = _reachable(connection, keys, device).status
    if changed := _differing(status, expected):
        now = [f"the {key} is now {quoted(status.get(key) or 'empty')}" for key in changed]
        raise StaleError(
            f"someone has changed {device} meanwhile: {', and '.join(now)}. Nothing was sent; "
            "check, and send again"
        )
    answer = tell(connection, keys, device, command, arguments)
    if answer.outcome == ACCEPTED:
        with connection.listening(topic(device, STATUS)):
            for delivery in connection.deliveries(_SHOWN_S):
                if not _differing(read_message(delivery.payload), arguments):
                    break
    return answer


def _differing(status: Mapping[str, object], labels: Mapping[Any, object]) -> list[str]:
    return [
        key
        for key in get_args(LabelName)
        if key in labels and (labels[key] or "") != (status.get(key) or "")
    ]


def record(
    connection: Connection,
    keys: Keys,
    device: str,
    count: int = 1,
    duration_s: float | None = None,
    wait_s: float | None = None,
) -> Iterator[Recording]:
    """Yield recordings as they arrive. A refusal or an overdue recording is an `InputError`."""
    payload = _signed(connection, keys, device, RECORD, {"count": count, "duration_s": duration_s})
    request, seen, begun = request_id(payload), set(), False
    wait_s = wait_s or count * (_RECORDING_S + (duration_s or 0.0))
    with connection.listening(*(topic(device, what) for what in (COMMAND, ACK, ALERT, RECORDING))):
        for delivery in _send(connection, device, payload, wait_s):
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
                yield recording_of(fields)
            if len(seen) == count:
                return
    raise InputError(
        f"{device} sent {len(seen)} of {count} recordings in {wait_s:g} s; check that it has "
        "something to measure, or give a longer --wait"
    )


def _send(connection: Connection, device: str, payload: bytes, wait_s: float) -> Iterator[Delivery]:
    """Publish a command, and give what arrives. The connection must listen to its topic too.

    Only its echo, or an answer, shows that the broker has passed it on.
    """
    where, early = topic(device, COMMAND), []
    connection.publish(where, payload)
    for delivery in connection.deliveries(_ECHO_S):
        early.append(delivery)
        if delivery.payload == payload or answer_in(delivery, device, request_id(payload)):
            return chain(early, connection.deliveries(wait_s))
    raise connection.dropped(where)


def _signed(
    connection: Connection, keys: Keys, name: str, command: str, arguments: Mapping[str, object]
) -> bytes:
    read_arguments(command, arguments)
    key, device = keys.require(name), _reachable(connection, keys, name)
    now_s, last = time.time(), device.status.get("command_serial")
    # A status can lag, and the last sender's clock can be ahead, so both are consulted.
    serial = max(int(now_s * 1000), last + 1 if isinstance(last, int) else 0)
    identity = Identity(name, str(device.status.get("instrument")), key)
    return identity.sign_command(command, arguments, serial, int(now_s) + _VALID_S)


def _reachable(connection: Connection, keys: Keys, name: str) -> Device:
    device = find_device(connection, keys, name)
    if not device.online:
        raise InputError(
            f"{name} is offline, and a command does not wait for it; see 'corecast devices'"
        )
    return device


def recording_of(fields: Mapping[str, object]) -> Recording:
    """Each condition becomes a column, since one that is forgotten would bias a fit unseen.

    >>> recording_of({"csv": "time_s,rise_k\\n1,0.5\\n", "power_w": 0.041}).csv
    'time_s,rise_k,power_w\\n1,0.5,0.041\\n'
    """
    heading, _, rest = str(fields.get("csv")).partition("\n")
    sent = {key: value for key in CONDITIONS if isinstance(value := fields.get(key), int | float)}
    rows = [",".join([row, *map(str, sent.values())]) for row in rest.splitlines()]
    return Recording("\n".join([",".join([heading, *sent]), *rows, ""]), len(rows), sent)
