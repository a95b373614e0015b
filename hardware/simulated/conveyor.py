"""A belt that carries items out of an oven, and a gate that pushes them off."""

import math
import random
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, Protocol, TypeVar

from hardware.interfaces import Clock
from hardware.simulated.cooling import Product, cook_and_cool

_SOLVED_S = 6 * 3600.0
_KEPT_HISTORIES = 256
_CORE_STEP_K = 0.25  # A stream's cores come in steps, so that their histories can be reused.
_REMEMBERED_PUSHES = 100


class TrueItem(NamedTuple):
    """What an item really is. `left_oven_s` is when its middle did, on the bench's clock."""

    across_m: float
    left_oven_s: float
    length_m: float  # Along the belt.
    size_m: float  # A diameter, or a slab's thickness.
    core_c: float
    width_m: float | None = None  # Across the belt; `size_m` if left out.
    along_m: float = 0.0  # On a still tray: how far from the oven's exit its middle was put.


class Motion:
    """A belt's steady speed, less its `stops`: (start_s, end_s) pairs. Speed 0 is a still tray."""

    def __init__(self, speed_m_per_s: float, stops: Iterable[tuple[float, float]] = ()) -> None:
        self.speed_m_per_s = speed_m_per_s
        self._stops = sorted(stops)

    def travel_m(self, time_s: float) -> float:
        stopped_s = sum(min(time_s, end) - start for start, end in self._stops if start < time_s)
        return self.speed_m_per_s * (time_s - stopped_s)

    def time_s(self, travel_m: float) -> float:
        """When a moving belt first reached `travel_m`."""
        time_s = travel_m / self.speed_m_per_s
        for start_s, end_s in self._stops:
            if start_s < time_s:
                time_s += end_s - start_s
        return time_s


class SimulatedEncoder:
    """Gives a pulse for each millimetre."""

    def __init__(self, motion: Motion, clock: Clock) -> None:
        self._motion = motion
        self._clock = clock

    def read_m(self) -> float:
        return int(1000 * self._motion.travel_m(self._clock.monotonic_s())) / 1000

    def close(self) -> None:
        """There is nothing to release."""


class Load(Protocol):
    """Where something lies on the belt, as in `TrueItem`."""

    @property
    def across_m(self) -> float: ...

    @property
    def left_oven_s(self) -> float: ...

    @property
    def length_m(self) -> float: ...

    @property
    def along_m(self) -> float: ...


Item = TypeVar("Item", bound=Load)


class Carrier(Generic[Item]):
    """Carries `items` for `length_m`. An endless iterator must give them in order of leaving."""

    def __init__(self, motion: Motion, items: Iterable[Item], length_m: float) -> None:
        self.motion = motion
        self._length_m = length_m
        if isinstance(items, Sequence):
            items = sorted(items, key=lambda item: item.length_m / -2 - self.middle_m(item, 0.0))
        self._waiting = iter(items)
        self._next = next(self._waiting, None)
        self._carried: list[Item] = []

    def items(self, time_s: float) -> list[Item]:
        """What is on the belt. Time must not run backward between calls."""
        while self._next and self.middle_m(self._next, time_s) + self._next.length_m / 2 > 0:
            self._carried.append(self._next)
            self._next = next(self._waiting, None)
        self._carried = [
            item for item in self._carried if self.middle_m(item, time_s) <= self._length_m
        ]
        return list(self._carried)

    def remove(self, item: Item) -> None:
        self._carried.remove(item)

    def middle_m(self, item: Item, time_s: float) -> float:
        """How far the item's middle is from the oven's exit."""
        return item.along_m + self.motion.travel_m(time_s) - self.motion.travel_m(item.left_oven_s)


class Conveyor(Carrier[TrueItem]):
    """Carries textbook bodies of one product."""

    def __init__(
        self, product: Product, motion: Motion, items: Iterable[TrueItem], length_m: float = 5.0
    ) -> None:
        super().__init__(motion, items, length_m)
        self.product = product
        self._history = lru_cache(_KEPT_HISTORIES)(cook_and_cool)

    def surfaces_c(self, item: TrueItem, time_s: float, ahead_m: Iterable[float]) -> list[float]:
        """The surface at each distance ahead of the item's middle. Its head left the oven first."""
        history = self._history(self.product._replace(size_m=item.size_m), item.core_c, _SOLVED_S)
        if not self.motion.speed_m_per_s:
            return [history.surface_c(time_s - item.left_oven_s) for _ in ahead_m]
        exit_m = self.motion.travel_m(item.left_oven_s)
        return [history.surface_c(time_s - self.motion.time_s(exit_m - part)) for part in ahead_m]


class SimulatedGate(Generic[Item]):
    """While on, pushes off whatever touches it, `distance_m` from the oven and within `span_m`."""

    def __init__(
        self,
        conveyor: Carrier[Item],
        clock: Clock,
        distance_m: float,
        span_m: tuple[float, float] = (-math.inf, math.inf),
    ) -> None:
        self._conveyor = conveyor
        self._clock = clock
        self._distance_m = distance_m
        self._span_m = span_m
        self._set_s = clock.monotonic_s()
        self.on = False
        self.pushed: deque[Item] = deque(maxlen=_REMEMBERED_PUSHES)

    def set(self, on: bool) -> None:
        now_s = self._clock.monotonic_s()
        if on or self.on:
            self._sweep(self._set_s if self.on else now_s, now_s)
        self.on, self._set_s = on, now_s

    def _sweep(self, start_s: float, end_s: float) -> None:
        for item in self._conveyor.items(end_s):
            tail_m = self._conveyor.middle_m(item, start_s) - item.length_m / 2
            head_m = self._conveyor.middle_m(item, end_s) + item.length_m / 2
            in_lane = self._span_m[0] <= item.across_m <= self._span_m[1]
            if in_lane and tail_m < self._distance_m < head_m:
                self._conveyor.remove(item)
                self.pushed.append(item)


def stream(
    motion: Motion,
    first: TrueItem,
    lanes_m: Sequence[float],
    gap_m: float,
    core_spread_k: float,
    seed: int = 0,
) -> Iterator[TrueItem]:
    """Endless items like `first`, staggered over the lanes, with cores within ± the spread."""
    chance = random.Random(seed)
    steps = int(core_spread_k / _CORE_STEP_K)
    travel_m = motion.travel_m(first.left_oven_s)
    while True:
        for across_m in lanes_m:
            core_c = first.core_c + _CORE_STEP_K * chance.randint(-steps, steps)
            left_oven_s = motion.time_s(travel_m)
            yield first._replace(across_m=across_m, left_oven_s=left_oven_s, core_c=core_c)
            travel_m += (first.length_m + gap_m) / len(lanes_m)
