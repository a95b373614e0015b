"""The rule that turns an interval into pass, fail or uncertain, and the form of every result."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence
    from typing import Any

PASS = "pass"
FAIL = "fail"
UNCERTAIN = "uncertain"

# Half-width of a 95 % interval, in standard deviations of a normal distribution.
COVERAGE_95 = 1.96
# In place of a number of decimals, this asks `serialise` for five significant digits.
SIGNIFICANT = -1


class Limit:
    """A temperature that the food must reach (`safe_above`) or stay under, for `hold_s`.

    A named one has a `name`. Its `note`, if any, goes with every verdict on it.
    """

    name = note = ""

    def __init__(
        self, temperature_c: float, safe_above: bool, hold_s: float = 0.0, source: str = ""
    ) -> None:
        self.temperature_c = temperature_c
        self.safe_above = safe_above
        self.hold_s = hold_s
        self.source = source

    def __str__(self) -> str:
        return f"{self.temperature_c:g} °C"


def judge(
    low_c: float, high_c: float, limit: Limit | None, doubts: "Sequence[str]" = ()
) -> tuple[str, list[str]]:
    """The verdict on an interval, with its reasons. Any doubt makes it uncertain.

    >>> judge(72.0, 75.0, Limit(71.0, safe_above=True))
    ('pass', ['The whole interval, 72.0 to 75.0 °C, is above the limit of 71.0 °C.'])
    """
    verdict, reasons = (UNCERTAIN, list(doubts)) if doubts else _compare(low_c, high_c, limit)
    return verdict, reasons + [limit.note] if limit and limit.note else reasons


def made_for(changes: list[str]) -> list[str]:
    """A sentence for each way in which a product is not what its calibration was made for."""
    return [f"The calibration was made for {change}; calibrate again." for change in changes]


def not_believable(flaw: str | None) -> list[str]:
    """A stored set with a flaw still opens, and this sentence rules out a pass."""
    return [f"The calibration cannot be right: {flaw}."] if flaw else []


def serialise(
    result: "Any", keys: "Sequence[tuple[str, int]]", others: "Mapping[str, Any] | None" = None
) -> dict[str, object]:
    """A result's `as_dict`: its verdict and reasons, its own `keys`, its method and revision.

    Each row of `keys` has names with spaces between them, and the decimals that their numbers keep.
    A value is the result's attribute of that name, unless `others` has it.
    """
    document = {"verdict": result.verdict, "reasons": list(result.reasons)}
    for names, decimals in keys:
        for name in names.split():
            value = others[name] if others and name in others else getattr(result, name)
            if value is not None and not isinstance(value, (str, dict)):
                value = float(f"{value:.5g}") if decimals == SIGNIFICANT else round(value, decimals)
            document[name] = value
    document["method"], document["revision"] = result.method, result.revision
    return document


def _compare(low_c: float, high_c: float, limit: Limit | None) -> tuple[str, list[str]]:
    if limit is None:
        return UNCERTAIN, ["No limit was given to judge against."]
    span = f"{low_c:.1f} to {high_c:.1f} °C"
    edge = f"the limit of {limit.temperature_c:.1f} °C"
    # Written so that a NaN falls through to uncertain.
    if low_c >= limit.temperature_c and high_c > limit.temperature_c:
        return PASS if limit.safe_above else FAIL, [f"The whole interval, {span}, is above {edge}."]
    if high_c <= limit.temperature_c and low_c < limit.temperature_c:
        return FAIL if limit.safe_above else PASS, [f"The whole interval, {span}, is below {edge}."]
    return UNCERTAIN, [f"The interval, {span}, includes {edge}; check with a probe."]
