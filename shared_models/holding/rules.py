"""Time and temperature rules. Each allows the food only so long within a band of temperatures."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Extremes = tuple[float, float]  # The coldest and the warmest inner point, in °C.

COLD_HOLDING = "cold-holding"
FOUR_HOUR = "four-hour"

_HOUR_S = 3600.0
_ANY_C = 1000.0


class Rule:
    """`bands` holds (above °C, below °C, hours allowed). The last is the coldest."""

    def __init__(
        self, name: str, source: str, bands: "Sequence[tuple[float, float, float]]"
    ) -> None:
        self.name = name
        self.source = source
        self.bands = bands
        self.cools = name not in (COLD_HOLDING, FOUR_HOUR)

    def demand(self, band: int) -> str:
        above_c, below_c, hours = self.bands[band]
        if not hours:
            return f"{above_c:g} °C or colder ({self.source})"
        if not self.cools:
            return f"{hours:g} h once out of temperature control ({self.source})"
        return f"{hours:g} h from {below_c:g} to {above_c:g} °C ({self.source})"


RULES = (
    Rule(COLD_HOLDING, "Food Code 3-501.16", [(5.0, _ANY_C, 0.0)]),
    Rule(FOUR_HOUR, "Food Code 3-501.19", [(5.0, 57.0, 4.0)]),
    Rule("two-stage-cooling", "Food Code 3-501.14", [(21.0, 57.0, 2.0), (5.0, 57.0, 6.0)]),
    Rule("appendix-b", "FSIS Appendix B", [(26.7, 54.4, 1.5), (4.4, 26.7, 5.0)]),
    Rule("appendix-b-slow", "FSIS Appendix B", [(26.7, 48.9, 1.0), (12.8, 26.7, 5.0)]),
    Rule("appendix-b-cured", "FSIS Appendix B", [(26.7, 54.4, 5.0), (7.2, 26.7, 10.0)]),
)


class Timers:
    """The time that one food has spent in each band of a rule. None is ever given back.

    `edge` is 1 to take the food at the unsafe edge of its interval, -1 at the safe edge, else 0.
    """

    def __init__(self, rule: Rule, edge: int) -> None:
        self.rule = rule
        self.spent_s = [0.0] * len(rule.bands)
        self._edge = edge

    def inside(self, extremes: "Extremes", u95_k: float) -> bool:
        """Whether the food is in any band now."""
        bands = range(len(self.spent_s))
        return any(self._share(band, extremes, extremes, u95_k) for band in bands)

    def advance(
        self, duration_s: float, before: "Extremes", after: "Extremes", u95_k: float
    ) -> None:
        for band, spent_s in enumerate(self.spent_s):
            # Chilling the food again does not stop the four hours.
            runs_on = spent_s and self.rule.name == FOUR_HOUR
            share = 1.0 if runs_on else self._share(band, before, after, u95_k)
            self.spent_s[band] += duration_s * share

    def advance_unseen(self, duration_s: float, before: "Extremes", after: "Extremes") -> None:
        """At worst a gap was all spent in every band; at best, in none that had not begun."""
        if self._edge > 0:
            self.spent_s = [spent_s + duration_s for spent_s in self.spent_s]
        else:
            self.advance(duration_s, before, after, _ANY_C)

    def broken(self) -> int | None:
        """The first band whose time has run out."""
        for band, spent_s in enumerate(self.spent_s):
            if spent_s > self.rule.bands[band][2] * _HOUR_S:
                return band
        return None

    def _share(self, band: int, before: "Extremes", after: "Extremes", u95_k: float) -> float:
        """How much of a step, with temperatures taken as straight, lies in a band."""
        above_c, below_c, _ = self.rule.bands[band]
        margin_k = self._edge * u95_k
        # Cooling is timed at the slowest point. Hot holding ends as soon as any part is too cool.
        side = 1 if self.rule.cools else 0
        too_cold = _share_up_to(above_c - margin_k, before[1], after[1])
        too_hot = _share_up_to(-below_c - margin_k, -before[side], -after[side])
        return max(1 - too_cold - too_hot, 0.0)


def _share_up_to(level: float, start: float, end: float) -> float:
    low, high = min(start, end), max(start, end)
    if high <= level:
        return 1.0
    return (level - low) / (high - low) if low < level else 0.0
