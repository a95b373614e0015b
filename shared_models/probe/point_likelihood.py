"""The profile likelihood of a point probe's contact resistance.

A poorer contact with a denser food gives nearly the same curve. The derivatives at the best fit say
little of how far that goes, so the food is refitted with the contact held at a series of values.
"""

from shared_models.numerics.least_squares import Solution
from shared_models.numerics.vectors import dot
from shared_models.probe.calibration import DEPARTURES
from shared_models.probe.point_model import COORDINATES, EDGE, ERRORS
from shared_models.verdict import COVERAGE_95

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.numerics.least_squares import Residuals

AS_CALIBRATED = [0.0] * (ERRORS + len(DEPARTURES))
NUDGES = [2e-3] * COORDINATES + [0.1] * len(AS_CALIBRATED)
MOIST_FOOD, GOOD_CONTACT = [-0.2, 0.3], -0.8
_DRY_FOOD, _POOR_CONTACT, _PERFECT_CONTACT = [-0.7, -0.4], 0.3, -1.0

# Places among the unknowns.
_FOOD, _CONTACT = (0, 1), 2
_ALL = range(len(NUDGES))
_BUT_CONTACT = [at for at in _ALL if at != _CONTACT]

_FIRST_STEPS = 5  # So many are taken from each contact, and only the better fit goes on.
_LAST_STEPS = 10
_HELD_STEPS = 4
_STRIDE_DEVIATIONS = 2.2  # If the model is linear, one stride each way crosses the interval.
_SHORTEST_STRIDE, _LONGEST_STRIDE = 0.01, 0.25
_MOST_STRIDES = 6


class ConstrainedFit:
    """The least χ² near `start`, when only the unknowns in `free` may move."""

    def __init__(
        self, residuals: "Residuals", start: "Sequence[float]", free: "Sequence[int]", steps: int
    ) -> None:
        self._start, self._free = start, free
        self._solution = solution = Solution(
            lambda moved: residuals(self._with(moved)),
            [start[at] for at in free],
            [NUDGES[at] for at in free],
            steps,
        )
        self.unknowns = self._with(solution.unknowns)
        self.chi_square, self.settled = solution.chi_square, solution.settled

    def deviation(self, slopes: "Sequence[float]") -> float:
        """The standard deviation of a figure that moves by `slopes` with each unknown."""
        return self._solution.deviation([slopes[at] for at in self._free])

    def _with(self, moved: "Sequence[float]") -> list[float]:
        unknowns = list(self._start)
        for at, value in zip(self._free, moved):
            unknowns[at] = value
        return unknowns


def profile_likelihood(residuals: "Residuals", freedom: int) -> list[ConstrainedFit]:
    """The fits out to the 95 % limit either way, the best first. `freedom` is χ²'s usual size."""
    # A light food in good contact can pass for a dense one in poor contact, so both are tried.
    found, other = _best_first([_descend(residuals, at) for at in (GOOD_CONTACT, _POOR_CONTACT)])
    if not found.settled:
        found = ConstrainedFit(residuals, found.unknowns, _ALL, _LAST_STEPS)
    stride = _STRIDE_DEVIATIONS * found.deviation([float(at == _CONTACT) for at in _ALL])
    stride = min(max(stride, _SHORTEST_STRIDE), _LONGEST_STRIDE)
    fits = [_hold(residuals, found.unknowns, 0.0)]
    for way in (-stride, stride):
        fit = fits[0]
        for _ in range(_MOST_STRIDES):
            if _stepped(fit.unknowns, way) == fit.unknowns[_CONTACT]:
                break
            fit = _hold(residuals, fit.unknowns, way)
            fits.append(fit)
            if not _is_likely(fit, fits, freedom):
                break
    if _is_likely(other, fits, freedom) and other.unknowns[_CONTACT] > _PERFECT_CONTACT:
        fits.append(_hold(residuals, other.unknowns, 0.0))
    return _best_first(fits)


def _descend(residuals: "Residuals", contact: float) -> ConstrainedFit:
    """Fit the food alone for this contact, and from there fit all the unknowns."""

    def chi_square(unknowns: "Sequence[float]") -> float:
        misfits = residuals(unknowns)
        return dot(misfits, misfits)

    starts = [food + [contact] + AS_CALIBRATED for food in (MOIST_FOOD, _DRY_FOOD)]
    rough = ConstrainedFit(residuals, min(starts, key=chi_square), _FOOD, _FIRST_STEPS)
    return ConstrainedFit(residuals, rough.unknowns, _ALL, _FIRST_STEPS)


def _hold(residuals: "Residuals", unknowns: "Sequence[float]", stride: float) -> ConstrainedFit:
    start = list(unknowns)
    start[_CONTACT] = _stepped(unknowns, stride)
    return ConstrainedFit(residuals, start, _BUT_CONTACT, _HELD_STEPS)


def _stepped(unknowns: "Sequence[float]", stride: float) -> float:
    """Noise may ask for a contact better than perfect, which would make the food seem lighter."""
    return min(max(unknowns[_CONTACT] + stride, _PERFECT_CONTACT), EDGE)


def _is_likely(fit: ConstrainedFit, fits: list[ConstrainedFit], freedom: int) -> bool:
    least = _best_first(fits)[0].chi_square
    return fit.chi_square < least + COVERAGE_95**2 * max(least / freedom, 1.0)


def _best_first(fits: list[ConstrainedFit]) -> list[ConstrainedFit]:
    return sorted(fits, key=lambda fit: fit.chi_square)
