"""Checking the estimate against sensors that it does not use. They can only rule out a pass."""

import math

from shared_models.holding.watch import Watch
from shared_models.messages import Message, alert
from shared_models.storage import Item, Reading, screening

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    # For how many samples and seconds a sensor has disagreed, the integral of the temperature
    # difference that the food has not followed, and the food's surface temperature at the start.
    Tally = Sequence[float]

SURROUNDINGS = ("air", "tray")

_AGREES = (0.0, 0.0, 0.0, 0.0)
_AWAITING_START = (-1.0, 0.0, 0.0, 0.0)  # It was over its range before the first estimate.
_SAMPLES = 3
_FOOD_U95_K = 1.0
_AIR_U95_K = 2.0  # Besides the sensor's error, wet food stays a little colder than its air.
_CHILLED_C, _HOT_HELD_C = 5.0, 57.0
_HOT_C = 45.0  # Below this, food that is colder than it seems is no less safe.
_LEAST_SHARE = 0.25  # Of the expected heat flow. A lid or a wrapping may hold back the rest.
_MISSING_K = 1.0
_LEAST_S = 600.0


def take_sample(watch: Watch, elapsed_s: float, readings_c: "Mapping[str, float]") -> list[Message]:
    """Step the watch, and compare every other reading with it. Returns the alerts.

    Readings go by their place, with a number after a space if one repeats. An infinite one is
    beyond its sensor's range.
    """
    channels = watch.estimator.item.channels
    alerts = watch.step(elapsed_s, *[readings_c.get(place) for place in channels])
    for place, t_c in readings_c.items():
        if place in watch.doubts:
            continue
        past, name = watch.disagreements.pop(place, _AGREES), "contradicted"
        if math.isinf(t_c) or past[0] == _AWAITING_START[0]:
            name, (state, objection) = "out_of_range", _beyond_range(watch, place, t_c, past)
        elif place in channels or not screening.READINGS_C[0] <= t_c <= screening.READINGS_C[1]:
            state, objection = past, ""
        elif place.split()[0] in SURROUNDINGS:
            state, objection = _around_food(watch, place, t_c, past, elapsed_s)
        else:
            state, objection = _on_food(watch.reading, place, t_c, past)
        if objection:
            watch.doubts[place] = objection
            alerts.append(alert(name, objection))
        elif state[0]:
            watch.disagreements[place] = state
    return alerts


def _beyond_range(watch: Watch, place: str, t_c: float, past: "Tally") -> "tuple[Tally, str]":
    """Only hot food may be too hot to read, and only air or tray too cold."""
    if t_c == -float("inf"):
        if place.split()[0] in SURROUNDINGS and place not in watch.estimator.item.channels:
            return _AGREES, ""
    elif watch.last is None:
        return _AWAITING_START, ""
    elif watch.last.extremes[1] >= _HOT_HELD_C:
        return _AGREES, ""
    side = "under" if t_c == -float("inf") else "over"
    return past, f"The {place} sensor went {side} its range; how far the food followed is unknown."


def _on_food(now: Reading, place: str, t_c: float, past: "Tally") -> "tuple[Tally, str]":
    if not now.known:
        return past, ""
    reach_k = now.u95_k + _FOOD_U95_K
    is_colder = t_c < now.coldest_c - reach_k and (
        place.startswith("core") or now.coldest_c > _HOT_C
    )
    if not is_colder and t_c <= now.warmest_c + reach_k:
        return _AGREES, ""
    if past[0] + 1 < _SAMPLES:
        return (past[0] + 1, 0.0, 0.0, 0.0), ""
    return _AGREES, (
        f"The {place} sensor read {t_c:.1f} °C, where the estimate had {now.coldest_c:.1f} to "
        f"{now.warmest_c:.1f} °C; check the sensors and the settings."
    )


def _around_food(
    watch: Watch, place: str, t_c: float, past: "Tally", elapsed_s: float
) -> "tuple[Tally, str]":
    """Warm air must warm the food, and cool air must cool hot food. So must a tray.

    Its difference from the food's face is compared with the one that would explain the sensors.
    """
    now, item, side = watch.reading, watch.estimator.item, 0 if place.startswith("air") else -1
    on_food_c, drive_c = watch.estimator.boundary_c()
    if not on_food_c or (side and not item.geometry.on_tray):
        return _AGREES, ""
    face_c = on_food_c[side]
    sign, pull_k = 1, t_c - max(face_c + _AIR_U95_K, _CHILLED_C)
    if face_c > _HOT_C:
        sign, pull_k = -1, min(face_c - _AIR_U95_K, _HOT_HELD_C) - t_c
    samples, lasted_s, unfelt_k_s, began_c = past
    follows = sign * (face_c - began_c) >= _MISSING_K or (face_c > _HOT_C) != (began_c > _HOT_C)
    if follows or not samples:
        samples, lasted_s, unfelt_k_s, began_c = 0.0, 0.0, 0.0, face_c
    felt_k = sign * (drive_c[side] - face_c)
    if pull_k > 0:
        span_s = elapsed_s if samples else 0.0  # It may have begun only just now.
        samples, lasted_s = samples + 1, lasted_s + span_s
        unfelt_k_s += _LEAST_SHARE * pull_k * span_s
    else:  # It is over, but what it did during a silence is still to be judged.
        felt_k = max(felt_k, 0.0)
    unfelt_k_s = max(unfelt_k_s - felt_k * min(now.span_s, lasted_s), 0.0)
    is_due = now.known and samples >= _SAMPLES and lasted_s >= _LEAST_S
    if not is_due or unfelt_k_s / lasted_s * _response(item, lasted_s) < _MISSING_K:
        is_over = now.known and pull_k <= 0
        return _AGREES if is_over else (samples, lasted_s, unfelt_k_s, began_c), ""
    return _AGREES, (
        f"The food read {face_c:.1f} °C and did not follow the {place} sensor, which was "
        f"{'warmer' if sign > 0 else 'colder'} and last read {t_c:.1f} °C. A sensor is stuck or "
        "out of place, or the food is better insulated than its settings say."
    )


def _response(item: Item, time_s: float) -> float:
    """About how far a face moves for each kelvin that the air is kept above it.

    A small food warms as a whole. A large one's skin warms first, by (h/k)·√(αt).
    """
    transfer = item.transfer
    skin = transfer.air_biot_per_m * math.sqrt(transfer.diffusivity_m2_per_s * time_s)
    return max(time_s / item.model.settling_s, skin)
