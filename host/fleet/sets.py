"""Pushing a coefficient set to a device, going back to the one before, and cancelling a push."""

import time
from datetime import UTC, datetime
from typing import NamedTuple

from host.fleet.answers import REFUSED, WAIT_S, WAITING, Answer, await_answer
from host.fleet.connection import Connection
from host.fleet.devices import Device, find_device
from host.fleet.history import History, Lineage, coefficients_of
from host.fleet.keys import Keys
from host.fleet.product import Product
from host.records.parsing import parse_message
from host.records.rows import Filter
from host.records.statuses import last_known
from host.records.store import Store
from shared_models.checks import check_values
from shared_models.coefficients import CONFIGURED, CoefficientSet, back_to_configured
from shared_models.errors import InputError, quoted
from shared_models.foods.sets import unpack
from shared_models.instruments import METHODS
from shared_models.messages import ACK, COEFFICIENTS, DeviceName, set_topic, topic
from shared_models.signing import request_id
from shared_models.taught import FOOD
from shared_models.trust import Identity, read_signed, unknown_product

VALID_DAYS = 90

_INSTRUMENTS = {method: instrument for instrument, method in METHODS.items()}


class OvertakenError(InputError):
    """Someone else has pushed or rolled back since the sender looked. Nothing was sent."""


class QuestionedError(InputError):
    """The set is probably a slip, or not for this product. Nothing was sent."""


class Push(NamedTuple):
    device: str
    product: str
    revision: int
    restores: int | None  # A rollback repeats this revision's values.
    answer: Answer
    configured: bool = False  # Whether it is a rollback to the configuration's own values.
    cancels: int | None = None


def known_product(store: Store, device: Device, chosen: str | None = None) -> Product:
    """The product's state. What an offline device no longer reports is taken from the records."""
    status = device.status
    if not status.get("product") and (stored := store.status(device.name)):
        status = last_known(stored.fields)
    name = _product(store, device, status.get("product") if chosen is None else chosen)
    reported = device._replace(status=status).revisions.get(name)
    return Product.of(status, name, History(store.sets(device.name, name), reported, device.online))


class SetSender:
    """Sends a device one set for `product`, which is by default the one being measured."""

    def __init__(
        self,
        connection: Connection,
        keys: Keys,
        store: Store,
        name: str,
        product: str | None = None,
        wait_s: float = WAIT_S,
    ) -> None:
        self._name = name
        self._key = keys.require(name)
        self._connection = connection
        self._store = store
        self._wait_s = wait_s
        self._device = find_device(connection, keys, name)
        self.product = known_product(store, self._device, product)
        # An offline device may come back with more products than it left with.
        if self._device.online and self.product.name not in self._device.revisions:
            raise InputError(unknown_product(self.product.name, sorted(self._device.revisions)))
        retained = self._device.sets.get(self.product.name)
        if retained and retained.revision not in self.history.sets:  # Another host sent it.
            self._keep(*retained)
            self.product = known_product(store, self._device, self.product.name)

    @property
    def history(self) -> History:
        return self.product.history

    def push(
        self, coefficients: CoefficientSet, *, sure: bool = False, in_use: int | None = None
    ) -> Push:
        """Send the set under the next revision.

        A set that raises questions is sent only if `sure`. `in_use` is the revision that the sender
        takes the device to be on.
        """
        check_values(coefficients)
        instrument, calibration = self.product.instrument, unpack(coefficients)[1]
        if instrument and calibration and instrument != _INSTRUMENTS[calibration.method]:
            raise InputError(
                f"the set is for a {_INSTRUMENTS[calibration.method]}, and {self._name} is a "
                f"{quoted(instrument)}; check the file and the device"
            )
        self._require_in_use(in_use)
        if not sure and (questions := self.product.questions(coefficients)):
            raise QuestionedError(
                f"nothing was sent to {self._name} for {self.product.name}. {' '.join(questions)}"
            )
        return self._send(self.product.with_kept(coefficients), Lineage(self.history.in_use))

    def roll_back(self, *, to: int | None = None, in_use: int | None = None) -> Push:
        """Undo the last push that has not been undone, even one that still waits for its device.

        With `to`, only if that is the revision which this restores.
        """
        history, device, name = self.history, self._name, self.product.name
        self._require_in_use(in_use)
        if history.one_back is None:
            held = f"is not in {self._store.database.name}"
            if not history.latest or history.used(history.latest):
                held = "has its configuration's own values"
            raise (InputError if to is None else OvertakenError)(
                f"{device}'s revision {history.latest} for {name} {held}, so there is nothing to "
                "undo; check --database and --product, or push the set that you want"
            )
        if to not in (None, history.one_back):
            raise OvertakenError(
                f"one step back from {device}'s revision {history.latest} for {name} is revision "
                f"{history.one_back}, not {to}, so nothing was sent; look at its history again"
            )
        return self._restore(history.one_back)

    def cancel(self, *, revision: int | None = None) -> Push:
        """Cancel the set that waits, and keep the values in use. With `revision`, only that one.

        The values are sent again, for a set that was merely withdrawn might have arrived already.
        """
        waiting = self.history.cancellable
        if waiting is None or revision not in (None, waiting):
            which = "no set waits" if revision is None else f"revision {revision} no longer waits"
            raise OvertakenError(
                f"{which} for {self._name}'s {self.product.name}, so nothing was cancelled"
            )
        return self._restore(self.history.in_use, waiting)

    def _require_in_use(self, revision: int | None) -> None:
        if revision not in (None, self.history.in_use):
            raise OvertakenError(
                f"{self._name} is now on revision {self.history.in_use} for "
                f"{self.product.name}, not {revision}, so nothing was sent; look at its history"
            )

    def _restore(self, target: int, cancels: int | None = None) -> Push:
        stored = self.history.used(target)
        # A revision that was never pushed should be the configuration's. The device checks that.
        earlier = coefficients_of(stored) if stored else back_to_configured(target)
        return self._send(earlier, Lineage(self.history.previous(target), target, cancels))

    def _send(self, coefficients: CoefficientSet, lineage: Lineage) -> Push:
        name, product = self._name, self.product.name
        where, revision = set_topic(name, product), self.history.next_revision
        if product not in self._device.revisions:  # It may name an earlier fit of the same file.
            revision = max(revision, coefficients.revision)
        payload = self._sign(coefficients, revision, lineage)
        # It is stored first, so that no device ever uses an unrecorded set.
        self._keep(revision, payload)
        try:
            answer = self._publish(where, payload)
        except InputError as error:
            raise InputError(
                f"{error}. Revision {revision} is in the records, and may still reach {name} "
                "through 'corecast serve' or the broker; see 'corecast devices'"
            ) from None
        if answer.ack:
            self._store.add(parse_message(*answer.ack, datetime.now(UTC)))
        if answer.outcome == REFUSED:  # If it stayed on the broker, it could be taken later.
            good = self.history.used(self.history.in_use)
            self._connection.publish(where, good.text.encode() if good else b"", retain=True)
        configured, (_, restores, cancels) = coefficients.method == CONFIGURED, lineage
        return Push(name, product, revision, restores, answer, configured, cancels)

    def _publish(self, where: str, payload: bytes) -> Answer:
        connection, name, answer = self._connection, self._name, Answer(WAITING)
        with connection.listening(topic(name, ACK)):
            connection.publish(where, payload, retain=True)
            if self._device.online:
                deliveries = connection.deliveries(self._wait_s)
                answer = await_answer(deliveries, name, request_id(payload))
        if not answer.ack:
            connection.require_retained(where, payload)
        return answer

    def _sign(self, coefficients: CoefficientSet, revision: int, lineage: Lineage) -> bytes:
        identity = Identity(self._name, self._instrument(coefficients), self._key)
        expires_s = int(time.time()) + VALID_DAYS * 86_400
        fit = lineage._asdict() | {FOOD: coefficients.fit.get(FOOD)}
        stated = {key: value for key, value in fit.items() if value is not None}
        return identity.sign_set(self.product.name, coefficients, revision, expires_s, stated)

    def _instrument(self, coefficients: CoefficientSet) -> str:
        """A food alone suits several instruments, so the device must have said which it is."""
        calibration, sets = unpack(coefficients)[1], self.history.sets
        if calibration and calibration.method != CONFIGURED:
            return _INSTRUMENTS[calibration.method]
        if self.product.instrument:
            return self.product.instrument
        if sets:
            return str(read_signed(sets[max(sets)].text.encode(), COEFFICIENTS)["instrument"])
        raise InputError(f"{self._name} has not been seen yet; start it, then push the food")

    def _keep(self, revision: int, payload: bytes) -> None:
        self._store.add_set(self._name, self.product.name, revision, payload.decode())


def _product(store: Store, device: Device, product: str | None) -> str:
    if product is None:
        last = store.records(Filter(device=device.name), limit=1, newest_first=True)
        product = last[0].product if last else None
    if product is None:
        raise InputError(f"{device.name} is offline, and its product is not known; give --product")
    return DeviceName("product", "the product's name").read(product)
