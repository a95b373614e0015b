"""What the broker remembers of each device: its status, and the set last sent for each product."""

import re
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from host.fleet.connection import Connection, Delivery
from host.fleet.keys import Keys
from host.fleet.presence import SILENT_AFTER_S, State, state_of
from shared_models.documents import read_payload
from shared_models.errors import InputError
from shared_models.messages import (
    COEFFICIENTS,
    COMMAND,
    FORMAT,
    MAX_BYTES,
    STATUS,
    DeviceName,
    encode,
    set_topic,
    topic,
)
from shared_models.signing import verify
from shared_models.trust import read_signed

_NAME = DeviceName("device", "the device's name")
_REVISION = re.compile(r"([\w-]{1,64})=(\d{1,10})\b", re.ASCII)


class SentSet(NamedTuple):
    revision: int
    payload: bytes


class Device(NamedTuple):
    """`status` is empty for a device that the broker has not heard from."""

    name: str
    status: Mapping[str, Any]
    sets: Mapping[str, SentSet]  # By product.

    @property
    def online(self) -> bool:
        """Whether it is worth sending to. Only `poll_states` shows that it is alive."""
        return self.status.get("state") == "online"

    @property
    def revisions(self) -> dict[str, int]:
        """Each product's revision. There are none after a lost connection."""
        listed = _REVISION.findall(str(self.status.get("revisions")))
        return {product: int(revision) for product, revision in listed}

    @property
    def pending(self) -> dict[str, int]:
        """The sets on the broker that the device has not been seen to take."""
        taken = self.revisions
        sent = {product: each.revision for product, each in self.sets.items()}
        return {product: last for product, last in sent.items() if last > taken.get(product, 0)}


def list_devices(connection: Connection, keys: Keys) -> list[Device]:
    """The devices in order of name, including those that are enrolled but have never connected."""
    heard: dict[str, list[Delivery]] = {name: [] for name in keys.devices()}
    for delivery in connection.read_retained(topic("+", STATUS), set_topic("+", "+")):
        with suppress(InputError):
            heard.setdefault(_NAME.read(delivery.topic.split("/")[2]), []).append(delivery)
    return [_device(name, heard[name], keys) for name in sorted(heard)]


def poll_states(
    connection: Connection, devices: Iterable[Device], wait_s: float
) -> list[tuple[Device, State]]:
    """Each device with its state, once all the online ones have answered or `wait_s` is over.

    An empty command asks for a status. An older device ignores it, but still sends its heartbeat.
    """
    by_topic = {topic(each.name, STATUS): each for each in devices}
    awaited = {where for where, each in by_topic.items() if each.online}
    silent_s: dict[str, float] = {}
    with connection.listening(topic("+", STATUS), retained=False):
        deadline_s = time.monotonic() + wait_s
        for where in awaited:
            if time.monotonic() < deadline_s:
                connection.publish(topic(by_topic[where].name, COMMAND), b"")
        left_s = deadline_s - time.monotonic() if awaited else 0.0
        for where, payload in connection.deliveries(left_s):
            if where in by_topic:
                by_topic[where] = by_topic[where]._replace(status=read_message(payload))
                silent_s[where] = 0.0
                awaited.discard(where)
            if not awaited:
                break
    return [
        (each, state_of(each.status, silent_s.get(where), SILENT_AFTER_S))
        for where, each in by_topic.items()
    ]


def find_device(connection: Connection, keys: Keys, name: str) -> Device:
    topics = topic(_NAME.read(name), STATUS), set_topic(name, "+")
    return _device(name, connection.read_retained(*topics), keys)


def read_message(payload: bytes) -> dict[str, Any]:
    """A device's flat payload, or nothing if it is malformed; the recorder keeps those aside."""
    try:
        fields = read_payload(payload, MAX_BYTES, FORMAT)
        flat = {key: value for key, value in fields.items() if not isinstance(value, list | dict)}
        return read_payload(encode(flat), 6 * MAX_BYTES, FORMAT)  # NaN becomes null.
    except InputError:
        return {}


def _device(name: str, deliveries: Iterable[Delivery], keys: Keys) -> Device:
    status, sets = {}, {}
    for where, payload in deliveries:
        if where == topic(name, STATUS):
            status = read_message(payload)
            continue
        # A set that this host's key did not sign must not decide the next revision.
        with suppress(InputError):
            verify(keys.require(name), payload)
            signed = read_signed(payload, COEFFICIENTS)
            if where == set_topic(signed["device"], signed["product"]):
                sets[signed["product"]] = SentSet(signed["revision"], payload)
    return Device(name, status, sets)
