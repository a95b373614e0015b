"""The coefficient set: what `corecast calibrate` writes, in the same envelope for every method."""

from shared_models.documents import check_format, read_object
from shared_models.errors import InputError, quoted
from shared_models.fields import REQUIRED, Integer, Section, Settings, Text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1
MAX_LENGTH = 65_536
MAX_REVISION = 2**30 - 1  # MicroPython's largest small integer.
CONFIGURED = "configured"  # In place of a method: the set that undoes every push.

_FIELDS = (
    Integer("format", "the format's number", (FORMAT, FORMAT), REQUIRED),
    Text("method", "the method that the set is for", REQUIRED),
    Integer("revision", "a number that rises with each new set", (1, MAX_REVISION), REQUIRED),
    Text("created", "when it was fitted"),
    Section("values", "the coefficients", REQUIRED),
    Section("fit", "how well they fit their records; for people, not devices", {}),
)
_CONFIGURED_FIELDS = (
    Integer("revision", "of the configuration's set, or 0 for any", (0, MAX_REVISION), REQUIRED),
)


class CoefficientSet:
    """`values` belong to the method, which checks them."""

    def __init__(
        self,
        method: str,
        revision: int,
        values: "dict[str, Any]",
        fit: "dict[str, Any] | None" = None,
        created: str | None = None,
    ) -> None:
        self.method = method
        self.revision = revision
        self.values = values
        self.fit = fit or {}
        self.created = created

    @classmethod
    def parse(cls, text: str, method: str | None = None) -> "CoefficientSet":
        """The set in `text`, which must be for `method` if one is named."""
        return cls.from_dict(read_object(text, MAX_LENGTH), method)

    @classmethod
    def from_dict(cls, document: "dict[str, Any]", method: str | None = None) -> "CoefficientSet":
        if "format" not in document or "method" not in document:
            raise InputError("it is not a coefficient set; make one with 'corecast calibrate'")
        check_format(document, FORMAT)
        given = Settings(document, _FIELDS)
        if method is not None and given["method"] != method:
            raise InputError(f"it is a calibration for {quoted(given['method'])}, not '{method}'")
        return cls(
            given["method"], given["revision"], given["values"], given["fit"], given["created"]
        )

    def as_dict(self) -> "dict[str, Any]":
        return {
            "format": FORMAT,
            "method": self.method,
            "revision": self.revision,
            "created": self.created,
            "values": self.values,
            "fit": self.fit,
        }


def back_to_configured(revision: int) -> CoefficientSet:
    """A set that puts a product on its configuration's own values, taken to be of `revision`."""
    return CoefficientSet(CONFIGURED, 1, {"revision": revision})


def configured_revision(coefficients: CoefficientSet) -> int | None:
    """What `back_to_configured` was given, or None for a set of any other kind."""
    if coefficients.method != CONFIGURED:
        return None
    revision: int = Settings(coefficients.values, _CONFIGURED_FIELDS, "values.")["revision"]
    return revision
