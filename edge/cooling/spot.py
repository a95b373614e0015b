"""One infrared spot in place of a camera: one item at a time, laid under it by hand."""

import math
from itertools import groupby, pairwise
from statistics import fmean

from edge.cooling.correcting.pictures import SKIN_C
from edge.cooling.item import PRODUCT_CHANGED, Item
from edge.cooling.judging.described import surface_of
from edge.cooling.measuring.sizes import unseen_thickness_u95_m
from edge.cooling.tracking.sighting import WATCH_S
from edge.cooling.view import View
from hardware.interfaces import Frame
from shared_models.cooling import Estimator
from shared_models.errors import InputError

_HANDLING_S = 2.0  # For an item to be laid down, or taken up.
_CLEAR_S = 10.0
_MOST_UNSEEN_S = 3.0

NOT_CLEAR = (
    f"The spot was not seen empty for {_CLEAR_S:.0f} s before this item, so it may have lain "
    "there before and its age is unknown."
)
INTERRUPTED = "The sensor gave no readings for a while, so the item may have been changed."


class Spot:
    """Stands in for `Belt`. It cannot see an item's size, nor whether the item fills the spot."""

    blindness = change = misfit = ""
    unseen_m = 0.0

    def __init__(self, view: View, estimator: Estimator) -> None:
        if view.belt_speed_m_per_s or view.flat_field:
            raise InputError(
                "a single spot needs each item to lie still; set view.belt_speed = 0 and "
                "view.tray_delay, and give no view.flat_field"
            )
        self.estimator = estimator
        self._view = view
        self._last_s = self._clear_since_s = -math.inf
        self._taken = False
        self._readings: list[tuple[float, float]] = []  # Of an item that is yet to be reported.
        self._doubts: list[str] = []

    def health(self) -> str:
        return "ok"

    def join_late(self) -> None:
        """There is nothing to do: a spot never trusts an item that it did not see arrive."""

    def use(self, estimator: Estimator, new_product: bool) -> None:
        if estimator is not self.estimator:  # A station may have hundreds of products.
            self.estimator.clear_cache()
        self.estimator = estimator
        if new_product and PRODUCT_CHANGED not in self._doubts:
            self._doubts.append(PRODUCT_CHANGED)

    def see(self, frame: Frame) -> list[Item]:
        time_s, (reading_c,) = frame
        if time_s - self._last_s > _MOST_UNSEEN_S:
            self._clear_since_s = time_s
        self._last_s = time_s
        if reading_c <= SKIN_C:
            if self._taken:
                self._taken, self._clear_since_s = False, time_s
            return self.finish()
        if not self._taken:
            self._doubts = [] if time_s - self._clear_since_s >= _CLEAR_S else [NOT_CLEAR]
        if self._readings or not self._taken:
            self._readings.append((time_s, reading_c))
        self._taken = True
        return self.finish() if self._readings and time_s - self._readings[0][0] >= WATCH_S else []

    def finish(self) -> list[Item]:
        """Judge the item under the spot. Something that stayed only for a moment was no item."""
        readings, self._readings = self._readings, []
        if not readings or readings[-1][0] - readings[0][0] < _HANDLING_S:
            return []
        view, times_s = self._view, [time_s for time_s, _ in readings]
        if any(after - before > _MOST_UNSEEN_S for before, after in pairwise(times_s)):
            self._doubts.append(INTERRUPTED)
        left_oven_s = times_s[0] - view.tray_delay_s
        still = [
            r for r in readings if times_s[0] + _HANDLING_S <= r[0] <= times_s[-1] - _HANDLING_S
        ]
        seconds = [list(group) for _, group in groupby(still, lambda reading: int(reading[0]))]
        ages_s = [fmean(time_s for time_s, _ in second) - left_oven_s for second in seconds]
        means_c = [fmean(reading_c for _, reading_c in second) for second in seconds]
        surface_c = [surface_of(view, self.estimator.line, mean_c) for mean_c in means_c]
        lag_u95_s = math.hypot(_HANDLING_S / 4, 0.1 * view.tray_delay_s)
        result = self.estimator.estimate(
            ages_s,
            surface_c,
            size_u95_m=unseen_thickness_u95_m(self.estimator.line),
            lag_u95_s=lag_u95_s,
            doubts=self._doubts,
        )
        return [Item(0.0, left_oven_s, 0.0, 0.0, 0.0, result, None, ages_s, surface_c)]
