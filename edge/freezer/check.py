"""One check after another, as a state machine: samples in, outcomes out. No clock and no I/O."""

import math

from edge.freezer.reading import Reading
from edge.freezer.zero import Samples, Zero
from shared_models.freezer import Estimator, Pack

WAITING, READY, MEASURING = "waiting", "ready", "measuring"

LIFT = "Lift the sensor and put it in its holder."
TOO_SOON = "Pressed before READY."
LOST = "The sensor stopped answering. Check its leads."

_LONGEST_GAP_S = 3.0
_PRESS_V = 2e-3  # A rise that only a press explains, even before there is a zero.
_STEADY_K = 0.1  # A block that moves by more makes such a rise too.


class Check:
    """Zeroes, notices contact, measures, and waits for the sensor to settle again.

    `use` may replace the pack at any time; a check under way keeps the one it started with.
    While `recording_s` is set, a reading runs for that long, whatever the block or the verdict.
    """

    def __init__(self, pack: Pack, duration_s: float, warmest_block_c: float) -> None:
        self._estimator = Estimator(pack)
        self.recording_s: float | None = None
        self.reading: Reading | None = None
        self._duration_s = duration_s
        self._warmest_block_c = warmest_block_c
        self._zero = Zero()
        self._heard_s: float | None = None
        self._size_v = 0.0
        self._held_v = 0.0  # The largest signal since the last outcome, until the sensor is lifted.
        self._lowest_v = float("inf")
        self._steady_c = 0.0

    def use(self, pack: Pack) -> None:
        if pack is not self._estimator.pack:
            self._estimator = Estimator(pack)

    @property
    def state(self) -> str:
        if self.reading:
            return MEASURING
        return WAITING if self.obstacle else READY

    @property
    def obstacle(self) -> str:
        """Why a check cannot start now; empty if it can."""
        if self._zero.trouble:
            return LIFT if self._held_v else self._zero.trouble
        if self._zero.block_c > self._warmest_block_c and not self.recording_s:
            return f"The copper block is too warm. Cool it below {self._warmest_block_c:g} °C."
        return ""

    def feed(
        self, time_s: float, signal_v: float, block_c: float, clipped: bool = False
    ) -> "Reading | None":
        """Take a sample. Returns the reading that it ends, with its `result`."""
        ended = self.miss(time_s)
        if not (math.isfinite(signal_v) and math.isfinite(block_c)):
            return ended
        self._heard_s, self._size_v = time_s, abs(signal_v)
        if self.reading:
            self.reading.add(time_s, signal_v, block_c, clipped)
            return self._end() if self.reading.result else None
        obstacle = self.obstacle
        self._zero.add(time_s, signal_v, block_c)
        if not obstacle:
            self._notice_contact()
        elif self._pressed_anyway(block_c):
            samples = Samples(time_s)
            samples.add(time_s, signal_v, block_c)
            self.reading = Reading(self._estimator, samples, 0.0, self._duration_s)
            return self.abandon(TOO_SOON + " " + obstacle)
        return ended

    def miss(self, time_s: float) -> "Reading | None":
        """Note a time with no sample. A long gap ends the reading and spoils the zero."""
        if self._heard_s is None or time_s - self._heard_s <= _LONGEST_GAP_S:
            return None
        self._heard_s, self._zero = None, Zero()
        return self.abandon(LOST)

    def abandon(self, reason: str) -> "Reading | None":
        """End the reading under way, if there is one, so that it cannot pass."""
        if not self.reading:
            return None
        self.reading.spoil(reason)
        return self._end()

    def _notice_contact(self) -> None:
        self._held_v, self._lowest_v = 0.0, self._size_v
        samples = self._zero.contact()
        if samples:
            duration_s = self.recording_s or self._duration_s
            self.reading = Reading(
                self._estimator, samples, self._zero.offset_v, duration_s, bool(self.recording_s)
            )

    def _pressed_anyway(self, block_c: float) -> bool:
        """Whether the signal has risen as in a press, although the sensor was not ready.

        An untouched signal only shrinks. It may still grow on the last pack, so a rise counts only
        once the sensor has been lifted.
        """
        if abs(block_c - self._steady_c) > _STEADY_K:
            self._steady_c, self._lowest_v = block_c, self._size_v
        if self._held_v:
            lifted = self._size_v < max(self._held_v / 2, _PRESS_V / 2)
            self._held_v = 0.0 if lifted else max(self._held_v, self._size_v)
            self._lowest_v = self._size_v
        self._lowest_v = min(self._lowest_v, self._size_v)
        return self._size_v > self._lowest_v + _PRESS_V

    def _end(self) -> "Reading | None":
        ended, self.reading = self.reading, None
        self._zero, self._held_v = Zero(), self._size_v
        return ended
