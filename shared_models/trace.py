"""What a result was drawn from, in a few dozen numbers: the same shape for every method."""

from shared_models.errors import InputError, quoted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

SURFACE_C, SIGNAL_V, RISE_K = "surface_c", "signal_v", "rise_k"
MAX_POINTS = 64
# Where the profile is given, as shares of `depth_m`.
DEPTHS = (0.0, 1 / 6, 2 / 6, 3 / 6, 4 / 6, 5 / 6, 1.0)

# For each quantity, the decimals that are kept of the curve and of the profile.
_DECIMALS = {SURFACE_C: (2, 1), SIGNAL_V: (6, 1), RISE_K: (3, 2)}
_MAX_LENGTH = 4000
_MAX_DIGITS = 12


class Trace:
    """`measured` and `fitted` values of `quantity` at `times_s`, and the profile inside the food.

    `inside` is evenly spaced from the surface to `depth_m`, which is the core. It is in °C, or
    for `RISE_K` the rise around the probe. It is empty when the fit cannot be trusted.
    """

    def __init__(
        self,
        quantity: str,
        times_s: "Sequence[float]",
        measured: "Sequence[float]",
        residuals: "Sequence[float]",
        depth_m: float = 0.0,
        inside: "Sequence[float]" = (),
    ) -> None:
        self.quantity = quantity
        self.times_s = list(times_s)
        self.measured = list(measured)
        self.residuals = list(residuals)
        self.fitted = [value - miss for value, miss in zip(measured, residuals)]
        self.depth_m = depth_m
        self.inside = list(inside)

    @property
    def depths_m(self) -> list[float]:
        last = max(len(self.inside) - 1, 1)
        return [self.depth_m * at / last for at in range(len(self.inside))]

    def as_text(self) -> str | None:
        """For a flat payload; None if a number is not finite. docs/mqtt.md has the format.

        >>> Trace(SURFACE_C, [8, 9.5], [80.25, 79.9], [0.01, -0.02], 0.018, [84, 71.5]).as_text()
        'surface_c;1 80 15;2 8025 -35;2 1 -3;4 180;1 840 -125'
        """
        of_curve, of_inside = _DECIMALS[self.quantity]
        series = (self.times_s, self.measured, self.residuals, [self.depth_m], self.inside)
        try:
            packed = list(map(_pack, series, (1, of_curve, of_curve, 4, of_inside)))
        except (OverflowError, ValueError):
            return None
        return ";".join([self.quantity] + packed)

    @classmethod
    def parse(cls, text: str) -> "Trace":
        parts = text.split(";") if len(text) <= _MAX_LENGTH else []
        try:
            # A later version may add series at the end.
            times_s, measured, residuals, (depth_m,), inside = map(_unpack, parts[1:6])
            sound = parts[0] in _DECIMALS and len(times_s) == len(measured) == len(residuals)
        except ValueError:
            sound = False
        if not sound:
            raise InputError(f"{quoted(text)} is not a trace")
        return cls(parts[0], times_s, measured, residuals, depth_m, inside)


def trace_fields(trace: Trace | None) -> dict[str, object]:
    """What a device adds to its result."""
    return {"trace": trace and trace.as_text()}


def _pack(values: "Sequence[float]", decimals: int) -> str:
    """Steps between whole numbers take half the room of the values, and the outbox holds a week."""
    counts = [round(value * 10**decimals) for value in values]
    steps = [now - before for before, now in zip([0] + counts, counts)]
    return " ".join([str(number) for number in [decimals] + steps])


def _unpack(text: str) -> list[float]:
    words = text.split(" ")
    if len(words) > MAX_POINTS + 1 or len(words[0]) != 1 or max(map(len, words)) > _MAX_DIGITS:
        raise ValueError
    scale, count, values = 10 ** int(words[0]), 0, []
    for word in words[1:]:
        count += int(word)
        values.append(count / scale)
    return values
