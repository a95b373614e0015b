"""Finding where a function crosses zero."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MAX_STEPS = 100


def find_root(function: "Callable[[float], float]", low: float, high: float) -> float:
    """The root between two points of opposite sign, to the float's precision (Illinois method).

    >>> round(find_root(lambda x: x * x - 2, 0.0, 2.0), 12)
    1.414213562373
    """
    kept, newest = low, high
    at_kept, at_newest = function(low), function(high)
    if at_kept * at_newest > 0:
        raise ValueError(f"no change of sign between {low} and {high}")
    for _ in range(_MAX_STEPS):
        if at_newest == 0:
            break
        trial = newest - at_newest * (newest - kept) / (at_newest - at_kept)
        if trial == newest:
            break
        at_trial = function(trial)
        if at_trial * at_newest < 0:
            kept, at_kept = newest, at_newest
        else:
            at_kept /= 2
        newest, at_newest = trial, at_trial
    return newest
