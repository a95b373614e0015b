"""An organism at every inner point of one food."""

import math
from array import array

from shared_models.growth.curves import GrowthCurve
from shared_models.growth.organism import Organism

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

LOW, ESTIMATE, HIGH = 0, 1, 2

_BANK_EVERY = 256  # Steps. In single precision, one step is too small to add to a month's sum.


class Colony:
    """Keeps three doses a point: the least that is sure, the estimate, and the most possible."""

    def __init__(self, organism: Organism, curve: GrowthCurve, points: int) -> None:
        self.organism = organism
        self.extrapolated = False  # Whether it may have grown outside its set's range.
        self._curve = curve
        self._points = points
        self.restore([[0.0]] * 3)

    def advance(self, duration_s: float, points_c: "Sequence[float]", u95_k: float) -> None:
        """Grow for a time short enough that the temperatures may be taken as steady."""
        hours, organism = duration_s / 3600, self.organism
        slowest, rate, fastest = organism.slowest, organism.rate_per_h, organism.fastest
        low, estimate, high = self._recent
        for at, t_c in enumerate(points_c):
            most = fastest(t_c - u95_k, t_c + u95_k)
            if most:
                high[at] += hours * most
                estimate[at] += hours * rate(t_c)
                low[at] += hours * slowest(t_c - u95_k, t_c + u95_k)
        if not self.extrapolated:
            self.extrapolated = organism.extrapolates(min(points_c), max(points_c))
        self._steps += 1
        if self._steps == _BANK_EVERY:
            self.restore(self.doses())

    def advance_unseen(
        self, duration_s: float, seen_c: tuple[float, float], warmest_c: float
    ) -> None:
        """Grow through a gap, with food between the `seen_c` at its ends, or up to `warmest_c`."""
        hours, fastest = duration_s / 3600, self.organism.fastest
        likely = hours * fastest(seen_c[0], seen_c[1])
        most = hours * fastest(-273.0, max(seen_c[1], warmest_c))
        for at in range(self._points):
            self._banked[ESTIMATE][at] += likely
            self._banked[HIGH][at] += most

    def worst(self, track: int) -> float:
        """log10 growth at the worst point, with the rate's own uncertainty on LOW and HIGH."""
        dose = max(map(sum, zip(self._banked[track], self._recent[track])))
        spread = self.organism.facts["rate_u95"] * (track - ESTIMATE)
        return self._curve.log_growth(dose * (1 + spread))

    def mean(self, shares: "Sequence[float]") -> float:
        """log10 growth of the mean count, which is what a blended sample would show."""
        counts = [10 ** self._curve.log_growth(dose) for dose in self.doses()[ESTIMATE]]
        return math.log10(sum(count * share for count, share in zip(counts, shares)) / sum(shares))

    def copy(self) -> "Colony":
        twin = Colony(self.organism, self._curve, self._points)
        twin.restore(self.doses())
        return twin

    def doses(self) -> list[list[float]]:
        return [[a + b for a, b in zip(*sums)] for sums in zip(self._banked, self._recent)]

    def restore(self, doses: "Sequence[Sequence[float]]") -> None:
        """Doses of other points than these cannot be placed, so every point takes the worst."""
        points = self._points
        self._banked = [
            array("f", each if len(each) == points else [max(each)] * points) for each in doses
        ]
        self._recent = [array("f", bytes(4 * points)) for _ in doses]
        self._steps = 0
