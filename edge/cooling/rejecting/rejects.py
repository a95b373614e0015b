"""Works a station's gates by the belt's travel, also while no picture comes."""

import math
import threading
from collections.abc import Callable, Sequence

from edge.cooling.belt import Belt
from edge.cooling.item import Item
from edge.cooling.rejecting.gate import Gate, Travel
from edge.cooling.tracking.encoder import CHECK_PIXELS
from edge.cooling.tracking.outlines import CRUMB_M
from hardware.interfaces import Encoder, RepeatingClock
from shared_models.verdict import PASS

_END_M = 0.015  # This much of a reject's ends is not pushed, to spare a neighbour that touches.
_STEP_M = 0.002  # The gates are switched each time that the belt has run this far.
_PERIODS_S = (0.005, 0.1)  # That takes no less and no more than these times.


class Rejects:
    """Decides which stretches of belt the gates push off. `missed` counts those that got by.

    The sampling thread says what it has seen, and the clock's own thread follows the belt from
    there, since a camera can keep the sampling thread waiting for a second.
    """

    def __init__(
        self, gates: Sequence[Gate], belt: Belt, clock: RepeatingClock, encoder: Encoder | None
    ) -> None:
        self.missed = 0
        self._gates = gates
        self._belt = belt
        self._clock = clock
        self._encoder = encoder
        view = belt.view
        self._entry_m = view.oven_distance_m
        self._exit_m = view.oven_distance_m + belt.columns * view.pixel_m
        self._lock = threading.Lock()
        self._stop_following: Callable[[], None] | None = None
        self._seen = belt.position()
        self._unjudged_m = [-math.inf] * len(gates)
        self._is_held = True  # What is already past the picture at the start is rejected too.

    def start(self) -> None:
        """Call before waiting for a frame: the belt does not wait for the first."""
        if self._stop_following is None:
            period_s = _STEP_M / self._belt.view.belt_speed_m_per_s
            period_s = min(max(period_s, _PERIODS_S[0]), _PERIODS_S[1])
            self._stop_following = self._clock.repeat(period_s, self._switch)
            self._switch()

    def follow(self, items: Sequence[Item], is_blind: bool) -> list[bool]:
        """Call after each frame, with the items that it finished. Says which will be pushed off."""
        with self._lock:
            self._note_travel(is_blind)
            pushed = [self._sort(item) for item in items]
            self._unjudged_m = [
                -math.inf if self._is_held else self._belt.unjudged_m(gate.span_m)
                for gate in self._gates
            ]
        self._switch()
        return pushed

    def give_up(self, items: Sequence[Item]) -> None:
        """The gates stop with the station, so what has not reached them is missed."""
        self.close()
        self.missed += sum(item.result.verdict != PASS for item in items)
        self.missed += sum(gate.pending() for gate in self._gates)

    def close(self) -> None:
        if self._stop_following:
            self._stop_following()
        for gate in self._gates:
            gate.switch_off()

    def _switch(self) -> None:
        with self._lock:
            travel = self._travel()
            for gate, unjudged_m in zip(self._gates, self._unjudged_m, strict=True):
                self.missed += gate.follow(travel, unjudged_m)

    def _travel(self) -> Travel:
        seen = self._seen
        if self._encoder and seen.encoder_m is not None:
            now_m = seen.travel_m + max(self._encoder.read_m() - seen.encoder_m, 0.0)
            return Travel(now_m, now_m, seen.assumed_m)
        since_s = 0.0 if seen.time_s is None else self._clock.monotonic_s() - seen.time_s
        return Travel(seen.travel_m, seen.travel_m + seen.speed_m_per_s * since_s, seen.assumed_m)

    def _note_travel(self, is_blind: bool) -> None:
        """Mark whatever belt is not where the odometer says, or was never looked at."""
        before, self._seen = self._seen, (seen := self._belt.position())
        is_counted = before.encoder_m is not None and seen.encoder_m is not None
        was_held, self._is_held = self._is_held, is_blind or seen.time_s is None
        head_m = before.travel_m - self._entry_m - CRUMB_M
        tail_m = seen.travel_m - self._exit_m + CRUMB_M
        if seen.losses > before.losses:  # A dead encoder shows only some pixels later.
            since_m = before.travel_m - 2 * CHECK_PIXELS * self._belt.view.pixel_m
            self.missed += sum(gate.due_since(since_m) for gate in self._gates)
            self._mark_all(-math.inf, seen.travel_m - self._entry_m)
        elif seen.unseen_m > before.unseen_m:
            self._mark_all(head_m if is_counted else -math.inf, tail_m)
        if was_held and not self._is_held and not is_counted:
            self._mark_all(-math.inf, seen.travel_m - self._exit_m)

    def _mark_all(self, head_m: float, tail_m: float) -> None:
        travel = self._travel()
        for gate in self._gates:
            gate.mark(head_m, tail_m, travel)

    def _sort(self, item: Item) -> bool:
        """Whether a gate will push the item off. It may be two items, so each of its lanes acts."""
        travel, passed = self._travel(), item.result.verdict == PASS
        along_m, across_m = (
            extent_m / 2 - (0.0 if passed else min(extent_m / 4, _END_M))
            for extent_m in (item.length_m, item.width_m)
        )
        head_m, tail_m = item.middle_travel_m - along_m, item.middle_travel_m + along_m
        serving = [
            gate
            for gate in self._gates
            if gate.serves(item.across_m - across_m, item.across_m + across_m)
        ]
        if passed:
            for gate in serving:
                gate.spare(head_m, tail_m, travel)
            return False
        in_time = [gate.mark(head_m, tail_m, travel) for gate in serving]
        is_pushed = bool(in_time) and all(in_time)
        self.missed += not is_pushed
        return is_pushed
