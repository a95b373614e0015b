"""A belt may stop while nothing in view shows it, and an item older than believed reads warm."""

from collections.abc import Callable, Sequence

from shared_models.cooling import Result

_STOPS_S = (3, 5, 8, 12, 18, 27, 40, 60, 90, 135, 200, 300)
# A rise in χ² that rules a stop out. Noise alone gives the true stop that in about 2 % of curves.
_RULED_OUT = 4.0

MAYBE_OLDER = (
    "The belt could have stopped unseen before this item came into view, and its core would then "
    "be too cold; check it with a probe, and mount the camera nearer the oven."
)


def could_be_older(
    estimate: Callable[[Sequence[float]], Result], ages_s: Sequence[float], unwatched_s: float
) -> bool:
    """Whether a stop of up to `unwatched_s` explains the curve too, with a core below the limit.

    A curve straightens with age, so a young one rules out a long stop by its bend.
    """
    if not unwatched_s:
        return False
    best_k = estimate(ages_s).residual_k or 0.0
    for stop_s in _STOPS_S:
        older = estimate([age_s + min(stop_s, unwatched_s) for age_s in ages_s])
        if older.core_c is not None and older.residual_k is not None:
            best_k = min(best_k, older.residual_k)
            fits = older.residual_k**2 <= best_k**2 * (1 + _RULED_OUT / (len(ages_s) - 2))
            if fits and older.limit_c is not None and older.core_c < older.limit_c:
                return True
        if stop_s >= unwatched_s:
            break
    return False
