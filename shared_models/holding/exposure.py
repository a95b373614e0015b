"""What a food has been through: growth and time out of bounds, at best, likely and at worst."""

from shared_models.growth.colony import ESTIMATE, HIGH, LOW, Colony
from shared_models.holding.plan import Plan
from shared_models.holding.rules import Timers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.storage import Reading

_PIECE_K = 1.0  # Growth is summed over pieces in which the food changes by less than this.
_NO_GROWTH_C = (-273.0, -273.0)


class Moment:
    """A food's temperatures at one moment, and their half-width."""

    def __init__(
        self, points_c: "Sequence[float]", extremes: tuple[float, float], u95_k: float
    ) -> None:
        self.points_c = points_c
        self.extremes = extremes
        self.u95_k = u95_k

    @classmethod
    def of(cls, reading: "Reading", more_k: float = 0.0) -> "Moment":
        extremes = (reading.coldest_c, reading.warmest_c)
        return cls(reading.points_c, extremes, reading.u95_k + more_k)


class Exposure:
    """`colonies` go with the plan's hazards. `timers` has LOW, ESTIMATE and HIGH for each rule."""

    def __init__(self, plan: Plan, points: int) -> None:
        self.plan = plan
        self.colonies = [Colony(each.organism, each.curve, points) for each in plan.hazards]
        self.timers = [
            [Timers(rule, track - ESTIMATE) for track in (LOW, ESTIMATE, HIGH)]
            for rule in plan.rules
        ]

    def advance(self, duration_s: float, before: Moment, after: Moment) -> None:
        """Account for a step, with each point's temperature taken as a straight line."""
        u95_k = max(before.u95_k, after.u95_k)
        for tracks in self.timers:
            for timers in tracks:
                timers.advance(duration_s, before.extremes, after.extremes, u95_k)
        self._grow(duration_s, before, after, u95_k)

    def advance_unseen(
        self, duration_s: float, before: Moment, after: Moment, proven: bool = False
    ) -> None:
        """Account for a gap, of which only the ends are known.

        If `proven`, they are of one point of the food that was watched all the way.
        """
        for tracks in self.timers:
            for timers in tracks:
                # Cooling is timed at the warmest point, which may not have reached the band yet.
                if proven and timers is tracks[LOW] and not timers.rule.cools:
                    timers.advance(duration_s, before.extremes, after.extremes, after.u95_k)
                else:
                    timers.advance_unseen(duration_s, before.extremes, after.extremes)
        seen_c = before.extremes + after.extremes
        warmest_c = max(max(seen_c) + before.u95_k, self.plan.gap_air_c)
        if proven:  # Then only the upper bound is left to add to.
            self._grow(duration_s, before, after, after.u95_k)
        likely_c = _NO_GROWTH_C if proven else (min(seen_c), max(seen_c))
        for colony in self.colonies:
            colony.advance_unseen(duration_s, likely_c, warmest_c)

    def breached(self, track: int) -> bool:
        """Whether any limit or rule is broken on that track."""
        return any(tracks[track].broken() is not None for tracks in self.timers) or any(
            colony.worst(track) >= hazard.limit_log
            for hazard, colony in zip(self.plan.hazards, self.colonies)
        )

    def copy(self) -> "Exposure":
        twin = Exposure(self.plan, 0)
        twin.colonies = [colony.copy() for colony in self.colonies]
        for mine, theirs in zip(self.timers, twin.timers):
            for timers, copied in zip(mine, theirs):
                copied.spent_s = list(timers.spent_s)
        return twin

    def _grow(self, duration_s: float, before: Moment, after: Moment, u95_k: float) -> None:
        change_k = max([abs(b - a) for a, b in zip(before.extremes, after.extremes)])
        pieces = 1 + int(change_k / _PIECE_K)
        for piece in range(pieces):
            share = (piece + 0.5) / pieces
            points_c = [a + (b - a) * share for a, b in zip(before.points_c, after.points_c)]
            for colony in self.colonies:
                colony.advance(duration_s / pieces, points_c, u95_k)
