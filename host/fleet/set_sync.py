"""Storing the sets that other hosts sent, and sending again those that the broker lost."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from edge.delivery.broker import Broker
from host.fleet.connection import Connection, connect
from host.fleet.devices import Device, read_message
from host.fleet.history import has_expired
from host.records.database import DatabaseError
from host.records.intake import Item, set_aside
from host.records.rows import StoredSet
from host.records.store import Store
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.messages import COEFFICIENTS, STATUS, set_topic, topic
from shared_models.trust import read_signed

_MAX_HELD = 1000


class _HeldSet(NamedTuple):
    device: str
    product: str
    revision: int
    received: datetime


class SetSync:
    """A recorder needs no keys, so it stores a set only once the device has accepted it.

    A forged one could otherwise decide the next revision, or be signed by a later rollback.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._held: dict[bytes, _HeldSet] = {}  # These have no answer yet, and are by payload.

    def hold(self, where: str, payload: bytes, received: datetime) -> list[Item]:
        """Hold a set for `store_accepted`. A malformed one is returned, to be set aside."""
        if not payload:  # This is how a set is withdrawn.
            return []
        try:
            signed = read_signed(payload, COEFFICIENTS)
            CoefficientSet.from_dict(signed["set"])
            if where != set_topic(signed["device"], signed["product"]):
                raise InputError("its device or product is not its topic's")
        except InputError as error:
            return [set_aside(where, payload, received, str(error))]
        self._held[payload] = _HeldSet(
            signed["device"], signed["product"], signed["revision"], received
        )
        if len(self._held) > _MAX_HELD:
            del self._held[next(iter(self._held))]
        return []

    def store_accepted(self, devices: set[str]) -> None:
        """Store the held sets that these devices have accepted, and forget those they refused."""
        for payload, seen in list(self._held.items()):
            acks = self._store.acks_of(seen.device, payload) if seen.device in devices else []
            if any(ack.fields.get("accepted") == 1 for ack in acks):
                self._keep(payload, seen)
            if acks:
                del self._held[payload]

    def _keep(self, payload: bytes, seen: _HeldSet) -> None:
        try:
            self._store.add_set(seen.device, seen.product, seen.revision, payload.decode())
        except DatabaseError:
            raise
        except InputError:
            where = set_topic(seen.device, seen.product)
            why = f"the records have another set as revision {seen.revision}"
            self._store.add([set_aside(where, payload, seen.received, why)])


def send_lost_sets(store: Store, broker: Broker) -> Iterator[StoredSet]:
    """Publish again each product's last set, if it still waits and the broker has forgotten it."""
    waiting = [each for each in store.latest_sets() if not each.acks and not has_expired(each)]
    if not waiting:
        return
    with connect(broker) as connection:
        for each in waiting:
            if _is_lost(connection, each):
                where = set_topic(each.device, each.product)
                connection.publish(where, each.text.encode(), retain=True)
                connection.require_retained(where, each.text.encode())
                yield each


def _is_lost(connection: Connection, stored: StoredSet) -> bool:
    """Whether neither the device nor the broker has this revision or a later one."""
    status, where = topic(stored.device, STATUS), set_topic(stored.device, stored.product)
    retained = dict(connection.read_retained(status, where))
    device = Device(stored.device, read_message(retained.get(status, b"")), {})
    on_broker = read_message(retained.get(where, b"")).get("revision")
    known = [device.revisions.get(stored.product), on_broker]
    return not any(isinstance(each, int) and each >= stored.revision for each in known)
