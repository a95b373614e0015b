"""From a stream of samples to the temperatures inside, one step at a time."""

import math
from array import array

from shared_models.errors import InputError
from shared_models.numerics.vectors import dot
from shared_models.storage import screening
from shared_models.storage.item import Item
from shared_models.storage.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

# A long step is cut into parts of this share of the settling time, up to a number of them.
_PART = 0.04
_MAX_PARTS = 50
_SHORTEST_STEP_S = 0.5  # Closer samples would only turn noise into wild air temperatures.
_DRIVE_SMOOTHING_S = 180.0
_LONGEST_GLITCH_S = 120.0
_UNSEEN_AIR_K = 25.0  # How far the air may have strayed during a gap: from a chiller to a kitchen.


class Reading:
    """The inner temperatures at one moment, each within `u95_k`. They are NaN unless `known`.

    `points_c` go with `Estimator.shares`. `span_s` is the time since the last known reading.
    `doubts` maps each kind of trouble that holds now (fault, untimed, stuck, gap, swapped,
    freezing) to a sentence; any of them rules out a pass.
    """

    def __init__(self, doubts: dict[str, str]) -> None:
        self.doubts = doubts
        self.known = False
        self.span_s = 0.0
        self.points_c: Sequence[float] = ()
        self.centre_c: Sequence[float] = ()  # Up the centre line.
        self.core_c = self.warmest_c = self.coldest_c = self.mean_c = self.u95_k = float("nan")


class Estimator:
    """Follows one food in constant memory. `shares` are the volume shares of a reading's points.

    >>> from shared_models.storage import read_item
    >>> estimator = Estimator(read_item({"shape": "slab", "size": "30mm"}))
    >>> readings = [estimator.step(60.0, 4.0, 4.0) for _ in range(3)]
    >>> round(readings[-1].core_c, 3), readings[-1].doubts
    (4.0, {})
    """

    def __init__(self, item: Item) -> None:
        if item.sensors == "air" and item.settings["initial"] is None:
            raise InputError(
                f"{item.settings.label('initial')} is missing: an air sensor cannot tell the "
                "food's temperature at the start"
            )
        self.item = item
        self.shares = item.model.shares
        self._state = State()

    def step(self, elapsed_s: float | None, *readings_c: float | None) -> Reading:
        """Take a sample of `item.channels`, `elapsed_s` after the previous one, sound or not.

        A sample with a fault or a None is left out, and the next sound one bridges the time.
        """
        item, state = self.item, self._state
        if len(readings_c) != len(item.channels):
            raise ValueError(f"expected a time since the last sample, and {item.channels}")
        if elapsed_s is None or not 0 <= elapsed_s < float("inf"):
            return Reading({"untimed": "A sample's time is missing, or runs backward."})
        sample_c = [float("nan") if value is None else value for value in readings_c]
        state.waited_s += elapsed_s
        fault = screening.fault(item.channels, sample_c, state.last_c, state.waited_s)
        if fault:
            return Reading({"fault": fault})
        if self._is_freezing(sample_c):  # One reading may be a glitch, if the last was just now.
            is_lone = state.last_c and not self._is_freezing(state.last_c)
            if not is_lone or state.waited_s > _LONGEST_GLITCH_S:
                state.frozen = True
        if not state.last_c:
            self._start(sample_c)
        elif state.waited_s >= _SHORTEST_STEP_S and not state.frozen:
            return self._advance(sample_c)
        return self._read(0.0)

    def coast(self, duration_s: float) -> Reading:
        """Go on with air and tray as they lately were. For forecasts: call it on a `copy`."""
        state = self._state
        if not state.last_c:
            return Reading({"fault": "There has been no sound reading yet."})
        state.field = self.item.model.hold(state.field, duration_s, state.drive_c)
        return self._read(duration_s)

    def boundary_c(self) -> "tuple[Sequence[float], Sequence[float]]":
        """The last sound readings on the food, and the air and tray that lately explain them."""
        return self.item.on_food_c(self._state.last_c), self._state.drive_c

    def copy(self) -> "Estimator":
        """An independent estimator in the same state. It shares every table with this one."""
        twin = Estimator(self.item)
        twin._state = self._state.copy()
        return twin

    def state(self) -> dict[str, object]:
        """All that `restore` needs, in plain JSON values."""
        return self._state.as_dict(self.item)

    def restore(self, saved: "Mapping[str, object]") -> None:
        """Resume, under any calibration. `InputError` if damaged, or of other sizes or sensors."""
        self._state = State.from_dict(saved, self.item)

    def _is_freezing(self, sample_c: "Sequence[float]") -> bool:
        return any(value < self.item.freezing_c for value in self.item.on_food_c(sample_c))

    def _start(self, sample_c: "Sequence[float]") -> None:
        item, state = self.item, self._state
        initial_c, on_food_c = item.settings["initial"], item.on_food_c(sample_c)
        # Temperatures that differ show a food already on its way, and so not uniform.
        if initial_c is None:
            initial_c = sum(on_food_c) / len(on_food_c)
            uneven_k = 2 * (max(sample_c) - min(sample_c))
        else:
            uneven_k = max([0.0] + [abs(value - initial_c) for value in on_food_c])
        state.unseen_k = item.settings["initial_u95"] + uneven_k
        state.field = item.model.start(initial_c)
        state.drive_c = item.model.drive_at_rest(sample_c)
        state.last_c, state.core_c, state.waited_s = sample_c, initial_c, 0.0

    def _advance(self, sample_c: "Sequence[float]") -> Reading:
        item, state = self.item, self._state
        span_s, last_c, core_c = state.waited_s, state.last_c, state.core_c
        # One low reading in mild air is more likely a glitch than a frozen edge.
        may_freeze = span_s > _LONGEST_GLITCH_S or min(state.drive_c) < item.freezing_c
        self._conduct(span_s, sample_c)
        state.last_c, state.waited_s = sample_c, 0.0
        state.jitter = screening.jitter(state.jitter, sample_c[0] - last_c[0])
        if len(sample_c) == 2:
            state.still_k = screening.stillness(state.still_k, last_c, sample_c)
        # The readings are joined by a straight line, but may have changed at either end of it.
        change_k = max([abs(new - old) for new, old in zip(sample_c, last_c)])
        reach = 1 - math.exp(-span_s / item.model.settling_s)
        is_gap = span_s > item.settings["max_gap"]
        unseen_k = reach * (_UNSEEN_AIR_K if is_gap else change_k / 2)
        unseen_k = max(unseen_k, item.model.miss_k(state.field, item.on_food_c(sample_c)))
        reading = self._read(span_s, unseen_k, may_freeze)
        if is_gap:
            reading.doubts["gap"] = (
                f"There was no reading for {span_s / 60:.0f} min; "
                "what the food went through meanwhile is unknown."
            )
        if item.channels == ["top", "bottom"]:
            state.lead_k = screening.bottom_lead_k(state.lead_k, sample_c, state.core_c - core_c)
        return reading

    def _conduct(self, span_s: float, sample_c: "Sequence[float]") -> None:
        model, state = self.item.model, self._state
        parts = min(math.ceil(span_s / (_PART * model.settling_s)), _MAX_PARTS)
        weight = 1 - math.exp(-span_s / parts / _DRIVE_SMOOTHING_S)
        before_c = state.last_c
        for part in range(1, parts + 1):
            after_c = _between(state.last_c, sample_c, part / parts)
            bounds_c = screening.drive_bounds_c(before_c, after_c, state.drive_c)
            state.field, drive_c = model.follow(
                state.field, span_s / parts, before_c, after_c, bounds_c
            )
            state.drive_c = _between(state.drive_c, drive_c, weight)
            before_c = after_c

    def _read(self, span_s: float, unseen_k: float = 0.0, may_freeze: bool = True) -> Reading:
        item, state = self.item, self._state
        points_c, centre_c = item.model.profile(state.field)
        reading = Reading({})
        reading.known, reading.span_s = True, span_s
        reading.points_c, reading.centre_c = array("d", points_c), array("d", centre_c)
        reading.core_c = state.core_c = centre_c[len(centre_c) // 2]
        reading.warmest_c, reading.coldest_c = max(points_c + centre_c), min(points_c + centre_c)
        reading.mean_c = dot(self.shares, points_c)
        reading.u95_k = self._half_width_k(reading, unseen_k)
        # Freezing ends the estimates for good, so it takes the whole interval to say it.
        if state.frozen or (may_freeze and reading.coldest_c + reading.u95_k < item.freezing_c):
            state.frozen = True
            return Reading({"freezing": screening.freezing(item.freezing_c)})
        reading.doubts = self._doubts(span_s)
        return reading

    def _half_width_k(self, reading: Reading, unseen_k: float) -> float:
        """The sensors' error, the model's, and what went unseen. The last two fade with time.

        The model's error is a share of the unrest: the largest recent difference within the food,
        or with one sensor, which leaves the tray unknown, between the air and the core.
        """
        item, state = self.item, self._state
        unrest_k = reading.warmest_c - reading.coldest_c
        if len(item.channels) == 1:
            unrest_k = max(unrest_k, abs(state.drive_c[0] - reading.core_c))
        # At half the model's own pace, in case the real food is slower.
        fading = math.exp(-reading.span_s / (2 * item.model.settling_s))
        state.unrest_k = max(state.unrest_k * fading, unrest_k)
        state.unseen_k = max(state.unseen_k * fading, unseen_k)
        parts_k = (item.settings["sensor_u95"], item.model_u95 * state.unrest_k, state.unseen_k)
        return math.sqrt(dot(parts_k, parts_k))

    def _doubts(self, span_s: float) -> dict[str, str]:
        item, state = self.item, self._state
        doubts = {}
        stuck = screening.stuck(item.channels, state.still_k) or screening.stalled(
            item.channels[0], state.jitter, item.settings["max_gap"] / (span_s or _SHORTEST_STEP_S)
        )
        if stuck:
            doubts["stuck"] = stuck
        if item.bottom_leads and state.lead_k < -screening.CLEAR_LEAD_K:
            doubts["swapped"] = screening.SWAPPED
        return doubts


def _between(start: "Sequence[float]", end: "Sequence[float]", share: float) -> list[float]:
    return [a + (b - a) * share for a, b in zip(start, end)]
