"""A belt may stop while nothing in view shows it, and an item older than believed reads warm."""

import math
from collections.abc import Callable, Sequence

from shared_models.cooling import Result
from shared_models.numerics.vectors import count_below, dot

# From 3 s to five minutes, so close that a stop between two fits one of them.
_STOPS_S = [3 * 1.2**step for step in range(26)] + [300]
# A rise in χ² that rules a stop out. Noise alone gives the true stop that in about 2 % of curves.
_RULED_OUT = 4.0
# One that rules out every longer stop too, since their curves are straighter still.
_HOPELESS = 50.0

MAYBE_OLDER = (
    "The belt could have stopped unseen before this item came into view, and its core would then "
    "be too cold; check it with a probe, and mount the camera nearer the oven."
)


def could_be_older(
    result: Result,
    estimate: Callable[[Sequence[float]], Result],
    ages_s: Sequence[float],
    surface_c: Sequence[float],
    unwatched_s: float,
) -> bool:
    """Whether a stop of up to `unwatched_s` explains the curve too, with a core below the limit.

    `result` is `estimate(ages_s)`. A curve straightens with age, so a young one rules out a long
    stop by its bend.
    """
    if not unwatched_s:
        return False
    tried = [_misses_k(result, ages_s, surface_c)]
    for stop_s in _STOPS_S:
        older_s = [age_s + min(stop_s, unwatched_s) for age_s in ages_s]
        older = estimate(older_s)
        if older.samples:
            tried.append(_misses_k(older, older_s, surface_c))
            rise = _rise_of_last(tried)
            core_c, limit_c = older.core_c, older.limit_c
            if rise <= _RULED_OUT and core_c is not None and limit_c and core_c < limit_c:
                return True
            if rise > _HOPELESS:
                break
        if stop_s >= unwatched_s:
            break
    return False


def _rise_of_last(tried: Sequence[Sequence[float]]) -> float:
    """Its χ² above the best one's, on its own samples: an older item is fitted on fewer."""
    used = len(tried[-1])
    squares_k2 = [dot(misses_k[:used], misses_k) for misses_k in tried]
    best_k2 = min(squares_k2)
    return (squares_k2[-1] - best_k2) / (best_k2 or 1.0) * (used - 2)


def _misses_k(result: Result, ages_s: Sequence[float], surface_c: Sequence[float]) -> list[float]:
    """Of each sample that was fitted. `residual_k` depends too much on where the bins fall."""
    trace = result.trace()
    assert trace is not None
    roots, fitted_c = [math.sqrt(age_s) for age_s in trace.times_s], trace.fitted
    misses_k = []
    for age_s, reading_c in zip(ages_s[: result.samples], surface_c, strict=False):
        root = math.sqrt(age_s)
        at = min(max(count_below(roots, root), 1), len(roots) - 1)
        slope = (fitted_c[at] - fitted_c[at - 1]) / (roots[at] - roots[at - 1])
        misses_k.append(reading_c - fitted_c[at] - slope * (root - roots[at]))
    return misses_k
