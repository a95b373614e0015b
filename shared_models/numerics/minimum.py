"""Finding where a function of one variable is least."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_GOLDEN = 0.381966
_MAX_STEPS = 60


def find_minimum(
    function: "Callable[[float], float]", low: float, high: float, tolerance: float, scan: int = 8
) -> float:
    """The lowest point from `low` to `high`, to about `tolerance`.

    A scan of `scan` steps picks the deepest valley. Parabolas then close in on its bottom, with
    a golden section whenever they fail to shrink the bracket.

    >>> round(find_minimum(lambda x: (x * x - 2) ** 2, 0.0, 5.0, 1e-6), 5)
    1.41421
    """
    places = [low + (high - low) * step / scan for step in range(scan + 1)]
    points = [(function(x), x) for x in places]
    at = points.index(min(points))
    left, best, right = points[max(at - 1, 0)], points[at], points[min(at + 1, scan)]
    widths = [2 * (high - low)] * 2
    for _ in range(_MAX_STEPS):
        widths.append(right[1] - left[1])
        if widths[-1] <= 3 * tolerance:
            break
        x = _next_trial(left, best, right, tolerance, widths[-1] > 0.7 * widths[-3])
        trial = (function(x), x)
        if trial[0] < best[0]:
            best, trial = trial, best
        if trial[1] < best[1]:
            left = trial
        else:
            right = trial
    return best[1]


def _next_trial(
    left: tuple[float, float],
    best: tuple[float, float],
    right: tuple[float, float],
    tolerance: float,
    stalled: bool,
) -> float:
    """Each point is (value, place)."""
    below, above = left[1] - best[1], right[1] - best[1]
    wider = above if above > -below else below
    pull_down, pull_up = above * (left[0] - best[0]), -below * (right[0] - best[0])
    if stalled or not pull_down + pull_up > 0:
        return best[1] + _GOLDEN * wider
    step = (above * pull_down + below * pull_up) / (pull_down + pull_up) / 2
    if abs(step) < tolerance:
        step = tolerance if wider > 0 else -tolerance
    return best[1] + step
