"""Signed sets and commands: how a host makes them, and when a device accepts them."""

from shared_models import checks, signing
from shared_models.coefficients import (
    CONFIGURED,
    MAX_LENGTH,
    MAX_REVISION,
    CoefficientSet,
    configured_revision,
)
from shared_models.commands import read_arguments
from shared_models.documents import read_payload
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Integer, Section, Settings, Text
from shared_models.foods.sets import require_method
from shared_models.messages import COEFFICIENTS, COMMAND, FORMAT, MAX_SEQUENCE, DeviceName

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

MAX_SIGNED_BYTES = MAX_LENGTH

_ENVELOPE = (
    Text("signature", "of all that follows", REQUIRED),
    Field("format", "the format's number"),
    Text("purpose", "the topic that it is for", REQUIRED),
    Text("device", "the device that it is for", REQUIRED),
    Text("instrument", "that device's instrument", REQUIRED),
    Integer("expires", "in seconds since 1970", (0, MAX_SEQUENCE), REQUIRED),
)
_FIELDS = {
    COEFFICIENTS: _ENVELOPE
    + (
        DeviceName("product", "the product that it is for", REQUIRED),
        Integer("revision", "above the product's last", (1, MAX_REVISION), REQUIRED),
        Section("set", "the coefficient set", REQUIRED),
        Section("checks", "what the host computed from it", REQUIRED),
    ),
    COMMAND: _ENVELOPE
    + (
        Integer("serial", "above the last command's", (1, MAX_SEQUENCE), REQUIRED),
        Text("command", "what to do", REQUIRED),
        Section("arguments", "the command's own", {}),
    ),
}


class Identity:
    """A device and its key, which is None until it is enrolled. Times are seconds since 1970."""

    def __init__(self, device: str, instrument: str, key: bytes | None) -> None:
        self.device = device
        self.instrument = instrument
        self._key = key

    def sign_set(
        self,
        product: str,
        coefficients: CoefficientSet,
        revision: int,
        expires_s: int,
        lineage: "Mapping[str, object] | None" = None,
    ) -> bytes:
        """The set's values under `revision`, with the host's `lineage` in place of its `fit`."""
        sent = CoefficientSet(
            coefficients.method,
            revision,
            coefficients.values,
            dict(lineage or {}),
            coefficients.created,
        )
        body = {"product": product, "revision": revision, "set": sent.as_dict()}
        computed = {} if sent.method == CONFIGURED else checks.check_values(sent)
        return self._sign(COEFFICIENTS, expires_s, body | {"checks": computed})

    def sign_command(
        self, command: str, arguments: "Mapping[str, object]", serial: int, expires_s: int
    ) -> bytes:
        read_arguments(command, arguments)
        body = {"serial": serial, "command": command, "arguments": dict(arguments)}
        return self._sign(COMMAND, expires_s, body)

    def accept_set(
        self, payload: bytes, method: str, revisions: "Mapping[str, int]", now_s: int | None
    ) -> tuple[str, CoefficientSet]:
        """The product and its new set, or `InputError` with the reason.

        `revisions` has each product's highest so far. `now_s` is None while the clock is unset.
        """
        given = self._open(payload, COEFFICIENTS, now_s)
        product, revision = given["product"], given["revision"]
        if product not in revisions:
            raise InputError(unknown_product(product, sorted(revisions)))
        if revision <= revisions[product]:
            raise InputError(
                f"it is replayed or out of date: revision {revision} is not above "
                f"{revisions[product]}; push it again"
            )
        coefficients = CoefficientSet.from_dict(given["set"])
        if configured_revision(coefficients) is None:
            require_method(coefficients, method)
            checks.compare(checks.check_values(coefficients), given["checks"])
        if coefficients.revision != revision:
            raise InputError(f"it holds revision {coefficients.revision}, not {revision}")
        return product, coefficients

    def accept_command(
        self, payload: bytes, last_serial: int, now_s: int | None
    ) -> tuple[int, str, Settings]:
        """The command's serial, name and checked arguments, or `InputError` with the reason."""
        given = self._open(payload, COMMAND, now_s)
        if given["serial"] <= last_serial:
            raise InputError(
                f"it is replayed or out of date: serial {given['serial']} is not above "
                f"{last_serial}; send it again"
            )
        arguments = read_arguments(given["command"], given["arguments"])
        return given["serial"], given["command"], arguments

    def _sign(self, purpose: str, expires_s: int, body: "Mapping[str, object]") -> bytes:
        fields = dict(body)
        fields.update({"format": FORMAT, "purpose": purpose, "expires": expires_s})
        fields.update({"device": self.device, "instrument": self.instrument})
        payload = signing.sign(self._enrolled_key(), fields)
        read_signed(payload, purpose)
        return payload

    def _open(self, payload: bytes, purpose: str, now_s: int | None) -> Settings:
        key = self._enrolled_key()
        if len(payload) <= MAX_SIGNED_BYTES:  # A larger one is refused below, unread.
            signing.verify(key, payload)
        given = read_signed(payload, purpose)
        for name, own in (("device", self.device), ("instrument", self.instrument)):
            if given[name] != own:
                raise InputError(f"it is meant for the {name} {quoted(given[name])}, not '{own}'")
        if now_s is not None and now_s > given["expires"]:
            raise InputError(
                f"it expired {now_s - given['expires']} s ago by the device's clock; "
                "check both clocks, and send it again"
            )
        return given

    def _enrolled_key(self) -> bytes:
        if self._key is None:
            raise InputError(
                f"{self.device} is not enrolled, so it takes no sets or commands; "
                "give it a key from corecast enroll"
            )
        return self._key


def read_signed(payload: bytes, purpose: str) -> Settings:
    """A signed payload's keys, for the records. This does not check the signature."""
    document = read_payload(payload, MAX_SIGNED_BYTES, FORMAT)
    if document.get("purpose") != purpose:
        raise InputError(f"its purpose is {quoted(document.get('purpose'))}, not '{purpose}'")
    return Settings(document, _FIELDS[purpose])


def unknown_product(name: str, known: list[str]) -> str:
    return f"the device has no product {quoted(name)}; its configuration names {', '.join(known)}"
