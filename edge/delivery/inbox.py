"""Takes in sets and commands: accepts or refuses each, and answers with an `ack`."""

from collections import deque
from collections.abc import Iterator

from edge.dates import epoch_s
from edge.delivery.rate_limit import RateLimit
from edge.instruments import Instrument
from edge.products import MAX_PRODUCTS, Products
from edge.state import StateFolder
from shared_models.commands import CHOOSE_PRODUCT, MEASURE, RECORD, SET_LOT, TEACH
from shared_models.errors import InputError, quoted
from shared_models.fields import Integer, Section, Settings, Text
from shared_models.messages import ACK, COEFFICIENTS, COMMAND, MAX_SEQUENCE, RECEIPT, Message
from shared_models.signing import request_id
from shared_models.trust import Identity

SUBSCRIPTIONS = (f"{COEFFICIENTS}/#", COMMAND, RECEIPT)

_REFUSALS_A_MINUTE = 60
_LAST_COMMAND = (
    Integer("serial", "the last command's", (0, MAX_SEQUENCE), 0),
    Text("request", "what brought it"),
)
_ANSWERED = (Section("requests", "for each product, the last set whose ack is on disk", {}),)


class Inbox:
    """Only `run_commands` is for the sampling thread. The other methods may wait for the disk."""

    def __init__(self, identity: Identity, products: Products, state: StateFolder) -> None:
        self._identity = identity
        self._products = products
        self._state = state
        last = state.read("command", _LAST_COMMAND)
        self.serial: int = last["serial"]
        self.status_requests = 0  # How many empty commands have asked for a status.
        self.recording_request: str | None = None
        self._last_command: str | None = last["request"]
        self._answered = dict(state.read("answered", _ANSWERED)["requests"])
        self._refused: deque[str] = deque(maxlen=MAX_PRODUCTS)
        self._refusals = RateLimit(_REFUSALS_A_MINUTE / 60, _REFUSALS_A_MINUTE)
        self._status_request_limit = RateLimit(1.0, 10)
        self._commands: deque[tuple[str, str, Settings]] = deque()

    def receive(self, what: str, payload: bytes, retained: bool) -> Message | None:
        """Take a set or a command. Returns its `ack`, unless none is due or that comes later."""
        request = request_id(payload)
        purpose = what.partition("/")[0]
        if not payload and purpose == COMMAND and self._status_request_limit.allows():
            self.status_requests += 1
        if not payload or self.was_refused(request, retained):
            return None
        try:
            if purpose == COMMAND:
                return self._take_command(payload, request)
            return self._take_set(payload, request)
        except InputError as error:
            reason = str(error)
        except Exception as error:  # Otherwise a retained set would stop every start.
            reason = f"checking it failed ({quoted(error)}); please report this"
        return self.refuse(what, request, reason)

    def was_refused(self, request: str, retained: bool) -> bool:
        """A retained message arrives again at each connection, and needs refusing only once."""
        return retained and request in self._refused

    def refuse(self, what: str, request: str, reason: str) -> Message | None:
        """The answer, or None if there have been too many refusals lately."""
        if not self._refusals.allows():
            return None
        self._refused.append(request)
        purpose, _, product = what.partition("/")
        return self._ack(purpose, request, reason, product)

    def run_commands(self, instrument: Instrument) -> Iterator[Message]:
        """Carry out the commands that need the instrument, and answer them."""
        while self._commands:
            request, command, arguments = self._commands.popleft()
            reason = ""
            try:
                if command == RECORD:
                    instrument.record(arguments["count"], arguments["duration_s"])
                    self.recording_request = request
                elif command == MEASURE:
                    instrument.measure()
                elif not (hasattr(instrument, "teach") and hasattr(instrument, "take_reading")):
                    raise InputError("only a station can be taught")
                elif command == TEACH:
                    instrument.teach(arguments["count"], arguments["probe_delay_s"])
                    if arguments["count"]:
                        self.recording_request = request
                else:
                    instrument.take_reading(arguments["piece"], arguments["probe_c"])
            except InputError as error:
                reason = str(error)
            yield self._ack(COMMAND, request, reason)

    def note_reported(self, message: Message) -> None:
        """Note that a set's `ack` is on disk. Otherwise a restart sends the `ack` again."""
        fields = message.fields
        if message.what == ACK and fields["purpose"] == COEFFICIENTS and fields["accepted"]:
            self._answered[fields["product"]] = fields["request"]
            self._state.save_later("answered", {"requests": dict(self._answered)})

    def _take_set(self, payload: bytes, request: str) -> Message | None:
        products = self._products
        product = next((name for name, held in products.requests.items() if held == request), None)
        if product is None:
            product, coefficients = self._identity.accept_set(
                payload, products.method, products.revisions, epoch_s()
            )
            products.install(product, coefficients, request)
        elif self._answered.get(product) == request:
            return None
        self._answered[product] = request
        return self._ack(COEFFICIENTS, request, "", product)

    def _take_command(self, payload: bytes, request: str) -> Message | None:
        if request == self._last_command:
            return None
        serial, command, arguments = self._identity.accept_command(payload, self.serial, epoch_s())
        self._state.save("command", {"serial": serial, "request": request})
        self.serial, self._last_command = serial, request
        if command == CHOOSE_PRODUCT:
            self._products.choose(arguments["product"], arguments["lot"], arguments["operator"])
        elif command == SET_LOT:
            self._products.set_lot(arguments["lot"], arguments["operator"])
        else:
            self._commands.append((request, command, arguments))
            return None
        self._state.flush()
        return self._ack(COMMAND, request, "")

    def _ack(self, purpose: str, request: str, reason: str, product: str = "") -> Message:
        fields = {"request": request, "purpose": purpose, "accepted": not reason, "reason": reason}
        subject = "a set" if purpose == COEFFICIENTS else "a command"
        if product in self._products.names:
            revision = self._products.revisions[product]
            fields |= {"product": product, "revision": revision}
            subject += f" for {product}" if reason else f" for {product}, revision {revision}"
        summary = f"Refused {subject}: {reason}" if reason else f"Accepted {subject}."
        return Message(ACK, fields, summary)
