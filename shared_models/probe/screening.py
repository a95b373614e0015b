"""What makes a record unusable, whatever the probe's kind."""

import math

from shared_models.numerics.vectors import are_finite, count_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_FEWEST_SAMPLES = 20
_LEAST_NOISE_K = 0.001
_LEAST_RISE_K = 0.02
_LEAST_RISE_IN_NOISES = 8
_MOST_RISE_K = 150.0
_NOISE_PASSES = 6
_FIRST_STEPS = 5
_FEWEST_MOVES = 5


def unusable(times_s: "Sequence[float]", rise_k: "Sequence[float]", heating_s: float | None) -> str:
    """Why nothing can be had from the record; empty if something can."""
    if len(times_s) != len(rise_k) or not are_finite(rise_k):
        return "Some readings are missing or are not numbers; check the sensor."
    if not (
        are_finite(times_s) and all(times_s[at - 1] < times_s[at] for at in range(1, len(times_s)))
    ):
        return "The times do not rise from each sample to the next; check the clock."
    first, end = heated_span(times_s, heating_s)
    if end - first < _FEWEST_SAMPLES:
        return (
            f"The record has {end - first} samples with the heater on, and needs "
            f"{_FEWEST_SAMPLES}; record for longer, with time 0 where the heater goes on."
        )
    if max(map(abs, rise_k)) > _MOST_RISE_K:
        return f"The readings move by over {_MOST_RISE_K:.0f} K; check the sensor and the unit."
    middle = (first + end) // 2
    gain_k = sum(rise_k[middle:end]) / (end - middle) - rise_k[0]
    if gain_k < max(_LEAST_RISE_K, _LEAST_RISE_IN_NOISES * noise_k(rise_k)):
        return "There is no heating in the record; check the heater and its leads."
    return ""


def heated_span(times_s: "Sequence[float]", heating_s: float | None) -> tuple[int, int]:
    """The first sample with the heater on, and the one after the last."""
    end = len(times_s) if heating_s is None else count_below(times_s, heating_s + 1e-4)
    return count_below(times_s, 1e-6), end


def step_s(times_s: "Sequence[float]") -> float:
    """The time between readings as the heater goes on."""
    first = count_below(times_s, 1e-6)
    return (times_s[first + _FIRST_STEPS] - times_s[first]) / _FIRST_STEPS


def noise_k(rise_k: "Sequence[float]") -> float:
    """One reading's standard deviation, from second differences, which a smooth curve lacks.

    Those beyond 3 σ are left out, so that a spike or the heater's switching does not count. The
    rest of a normal distribution has 0.973 of its variance.
    """
    variance = float("inf")
    for _ in range(_NOISE_PASSES):
        total, count = 0.0, 0
        for at in range(1, len(rise_k) - 1):
            square = (rise_k[at - 1] - 2 * rise_k[at] + rise_k[at + 1]) ** 2 / 6
            if square <= 9 * variance:
                total, count = total + square, count + 1
        variance = total / count / 0.973
    return max(math.sqrt(variance), _resolution_k(rise_k) / math.sqrt(12), _LEAST_NOISE_K)


def _resolution_k(rise_k: "Sequence[float]") -> float:
    """A coarse logger's resolution, which shows in readings that often repeat; else 0."""
    least_k, moves = float("inf"), 0
    for at in range(1, len(rise_k)):
        if move_k := abs(rise_k[at] - rise_k[at - 1]):
            least_k, moves = min(least_k, move_k), moves + 1
    return least_k if _FEWEST_MOVES <= moves < 0.7 * len(rise_k) else 0.0
