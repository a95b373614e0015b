"""A length that may be written as a range, such as 15mm-30mm."""

from shared_models.errors import InputError, quoted
from shared_models.fields import Quantity


class LengthRange(Quantity):
    """Its value is the larger end.

    >>> from shared_models.units import LENGTH
    >>> size = LengthRange("size", "thickness", LENGTH, (0.001, 1.0))
    >>> size.ends("15-30mm"), size.ends("2cm to 30mm"), size.ends("2e-2"), size.read("15mm-30mm")
    ((0.015, 0.03), (0.02, 0.03), (0.02, 0.02), 0.03)
    """

    def read(self, value: object) -> float:
        return self.ends(value)[1]

    def ends(self, value: object) -> tuple[float, float]:
        first, last = _split(value) if isinstance(value, str) else (value, value)
        ends = Quantity.read(self, first), Quantity.read(self, last)
        if ends[0] > ends[1]:
            raise InputError(f"{quoted(value)} runs backward; write it like 15mm-30mm")
        return ends


def _split(text: str) -> tuple[str, str]:
    """The two ends, each with its unit, or else the text twice."""
    dashed = text.strip().replace("\u2013", "-").replace("\u2212", "-").replace(" to ", "-")
    for at in range(1, len(dashed) - 1):
        if dashed[at] == "-" and dashed[at - 1] not in "eE":
            first, last = dashed[:at].strip(), dashed[at + 1 :].strip()
            unit = last.lstrip("0123456789.,") if first[-1].isdigit() else ""
            return first + unit, last
    return text, text
