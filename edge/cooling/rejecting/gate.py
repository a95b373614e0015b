"""When to switch a reject gate. It goes by the belt's travel, so a stop changes nothing."""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from hardware.interfaces import Output

_REMEMBERED = 100
_MARGIN_M = 0.015  # Around an item that passed,
_SPEED_TOLERANCE = 0.1  # and this share of the travel that was only assumed since.


class Travel(NamedTuple):
    """What the odometer would read now. Between two pictures, only bounds may be known."""

    least_m: float
    most_m: float
    assumed_m: float = 0.0  # The sum so far that was put down to the set speed, unseen.


@dataclass
class _Stretch:
    """The odometer's readings at which its head and its tail reach the gate."""

    start_m: float
    end_m: float
    assumed_m: float  # When it was marked.
    is_due: bool = False  # Once it may have come, it stays due though a picture lowers the bound.


class Gate:
    """An output that is on while belt that must not get by may be passing it.

    A place on the belt is named by what the odometer read when it left the oven. The gate stands
    `distance_m` from the oven and serves `span_m` across the belt. With `only_passed`, it is also
    on over belt that looked bare.
    """

    def __init__(
        self,
        output: Output,
        distance_m: float,
        span_m: tuple[float, float],
        only_passed: bool = False,
    ) -> None:
        self.span_m = span_m
        self._output = output
        self._distance_m = distance_m
        self._marked: list[_Stretch] = []
        self._gone: deque[_Stretch] = deque(maxlen=_REMEMBERED)
        self._spared: list[_Stretch] = []
        self._on_since_m = math.inf
        # Until the travel that was really seen reaches this, a marked stretch may be yet to come.
        self._sure_at_m = math.inf if only_passed else -math.inf

    def pending(self) -> int:
        """How many marked stretches have yet to arrive."""
        return sum(each.start_m > -math.inf and not each.is_due for each in self._marked)

    def due_since(self, travel_m: float) -> int:
        """How many marked stretches had yet to go by at this travel."""
        stretches = (*self._gone, *self._marked)
        return sum(each.start_m > -math.inf and each.end_m >= travel_m for each in stretches)

    def serves(self, from_m: float, to_m: float) -> bool:
        return self.span_m[0] <= to_m and from_m <= self.span_m[1]

    def mark(self, head_m: float, tail_m: float, travel: Travel) -> bool:
        """Have this stretch pushed off. False if its middle has got by already."""
        stretch = self._stretch(head_m, tail_m, travel)
        in_time = min(travel.least_m, self._on_since_m) <= (stretch.start_m + stretch.end_m) / 2
        if travel.least_m <= stretch.end_m:
            self._marked.append(stretch)
        return in_time

    def spare(self, head_m: float, tail_m: float, travel: Travel) -> None:
        """Let an item that passed go by, unless a marked stretch or unjudged belt overlaps it."""
        self._spared.append(self._stretch(head_m, tail_m, travel))

    def follow(self, travel: Travel, unjudged_m: float = math.inf) -> int:
        """Switch the output, and say how many marked stretches went by while it was off.

        `unjudged_m` is the foremost place of which nothing is known yet.
        """
        due = [each for each in self._marked if each.is_due or each.start_m <= travel.most_m]
        gone = [stretch for stretch in due if stretch.end_m < travel.least_m]
        skipped = sum(stretch.end_m < self._on_since_m for stretch in gone)
        for stretch in due:
            stretch.is_due = True
        for stretch in gone:
            self._marked.remove(stretch)
            self._gone.append(stretch)
            self._sure_at_m = max(self._sure_at_m, stretch.end_m - stretch.assumed_m)
        is_unsure = travel.least_m - travel.assumed_m < self._sure_at_m
        is_unjudged = unjudged_m + self._distance_m <= travel.most_m
        is_sparing = self._is_sparing(travel)
        self._switch(len(due) > len(gone) or is_unjudged or (is_unsure and not is_sparing), travel)
        return skipped

    def switch_off(self) -> None:
        self._output.set(False)
        self._on_since_m = math.inf

    def _switch(self, on: bool, travel: Travel) -> None:
        if on:
            self._output.set(True)
            self._on_since_m = min(self._on_since_m, travel.most_m)
        elif self._on_since_m < math.inf:
            self.switch_off()

    def _is_sparing(self, travel: Travel) -> bool:
        def margin_m(stretch: _Stretch) -> float:
            return _MARGIN_M + _SPEED_TOLERANCE * (travel.assumed_m - stretch.assumed_m)

        self._spared = [s for s in self._spared if travel.least_m <= s.end_m + margin_m(s)]
        return any(s.start_m - margin_m(s) <= travel.most_m for s in self._spared)

    def _stretch(self, head_m: float, tail_m: float, travel: Travel) -> _Stretch:
        return _Stretch(head_m + self._distance_m, tail_m + self._distance_m, travel.assumed_m)
