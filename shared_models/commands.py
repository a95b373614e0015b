"""What a host may tell a device to do, and how it asks for messages again."""

from shared_models.documents import read_payload
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Field, Integer, Quantity, Settings, Text
from shared_models.messages import FORMAT, MAX_SEQUENCE, DeviceName, encode
from shared_models.units import TEMPERATURE, TIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

RECORD = "record"
MEASURE = "measure"
CHOOSE_PRODUCT = "choose_product"
SET_LOT = "set_lot"
TEACH = "teach"
PROBE_READING = "probe_reading"

MAX_RECORDINGS = 40
MAX_READINGS = 200
USUAL_READINGS = 40
PROBE_DELAYS_S = (5.0, 600.0)
PROBE_READINGS_C = (0.0, 110.0)
_MAX_RECEIPT_BYTES = 1000


class Label(Text):
    """A lot or an operator. Empty text clears it."""

    MAX_LENGTH = 100

    def read(self, value: object) -> str:
        return super().read(value).strip()


_LABELS = Label("lot", "goes on every result"), Label("operator", "goes on every result")
ARGUMENTS: dict[str, tuple[Field, ...]] = {
    RECORD: (
        Integer("count", "how many recordings to make", (1, MAX_RECORDINGS), 1),
        Quantity("duration_s", "of each, where the instrument has a choice", TIME, (1.0, 604800.0)),
    ),
    MEASURE: (),
    CHOOSE_PRODUCT: (DeviceName("product", "one of the device's products", REQUIRED),) + _LABELS,
    SET_LOT: _LABELS,
    TEACH: (
        Integer("count", "how many readings to take; 0 stops", (0, MAX_READINGS), USUAL_READINGS),
        Quantity("probe_delay_s", "from the oven until a piece is probed", TIME, PROBE_DELAYS_S),
    ),
    PROBE_READING: (
        Integer("piece", "the number that the station gave it", (1, MAX_SEQUENCE), REQUIRED),
        Quantity("probe_c", "what the probe read", TEMPERATURE, PROBE_READINGS_C, REQUIRED),
    ),
}

_RECEIPT = (
    Text("stream", "the stream that it is about", REQUIRED),
    Integer("confirmed", "the host needs nothing up to here", (0, MAX_SEQUENCE), REQUIRED),
    Integer("resend_from", "the first message to send again", (1, MAX_SEQUENCE)),
    Integer("resend_to", "the last", (1, MAX_SEQUENCE)),
)


def read_arguments(command: str, arguments: "Mapping[str, object]") -> Settings:
    if command not in ARGUMENTS:
        raise InputError(f"command: {quoted(command)} is not one of {', '.join(sorted(ARGUMENTS))}")
    return Settings(arguments, ARGUMENTS[command])


def receipt(stream: str, confirmed: int, resend: tuple[int, int] | None = None) -> bytes:
    """The payload that confirms a stream up to `confirmed`, and asks for a range, ends included."""
    first, last = resend or (None, None)
    return encode(
        {"stream": stream, "confirmed": confirmed, "resend_from": first, "resend_to": last}
    )


def read_receipt(payload: bytes) -> Settings:
    document = read_payload(payload, _MAX_RECEIPT_BYTES, FORMAT)
    return Settings({field.name: document.get(field.name) for field in _RECEIPT}, _RECEIPT)
