"""The foods that explain a point probe's curve. They lie along a bent valley of χ².

A poorer contact with a denser food gives nearly the same curve. The slopes at the lowest point say
little of how far that goes, so the valley is walked, with the contact held at each stride.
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

_FIRST_STEPS = 5  # From each contact; only the better goes on.
_LAST_STEPS = 10
_HELD_STEPS = 4
_STRIDE_DEVIATIONS = 2.2  # So that one stride each way crosses a straight valley's interval.
_SHORTEST_STRIDE, _LONGEST_STRIDE = 0.01, 0.25
_MOST_STRIDES = 6


class Place:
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
        """Of what moves by `slopes` with each unknown, from those that are free."""
        return self._solution.deviation([slopes[at] for at in self._free])

    def _with(self, moved: "Sequence[float]") -> list[float]:
        unknowns = list(self._start)
        for at, value in zip(self._free, moved):
            unknowns[at] = value
        return unknowns


def valley(residuals: "Residuals", freedom: int) -> list[Place]:
    """Places out to the 95 % limit either way, the lowest first. `freedom` is χ²'s usual size."""
    # A light food in good contact can pass for a dense one in poor contact, so both are tried.
    found, rival = _by_depth([_descend(residuals, each) for each in (GOOD_CONTACT, _POOR_CONTACT)])
    if not found.settled:
        found = Place(residuals, found.unknowns, _ALL, _LAST_STEPS)
    stride = _STRIDE_DEVIATIONS * found.deviation([float(at == _CONTACT) for at in _ALL])
    stride = min(max(stride, _SHORTEST_STRIDE), _LONGEST_STRIDE)
    places = [_hold(residuals, found.unknowns, 0.0)]
    for way in (-stride, stride):
        place = places[0]
        for _ in range(_MOST_STRIDES):
            if _stepped(place.unknowns, way) == place.unknowns[_CONTACT]:
                break
            place = _hold(residuals, place.unknowns, way)
            places.append(place)
            if not _is_likely(place, places, freedom):
                break
    if _is_likely(rival, places, freedom) and rival.unknowns[_CONTACT] > _PERFECT_CONTACT:
        places.append(_hold(residuals, rival.unknowns, 0.0))
    return _by_depth(places)


def _descend(residuals: "Residuals", contact: float) -> Place:
    """From the food that best suits this contact, with nothing else free to move."""

    def chi_square(unknowns: "Sequence[float]") -> float:
        misfits = residuals(unknowns)
        return dot(misfits, misfits)

    starts = [food + [contact] + AS_CALIBRATED for food in (MOIST_FOOD, _DRY_FOOD)]
    rough = Place(residuals, min(starts, key=chi_square), _FOOD, _FIRST_STEPS)
    return Place(residuals, rough.unknowns, _ALL, _FIRST_STEPS)


def _hold(residuals: "Residuals", unknowns: "Sequence[float]", stride: float) -> Place:
    start = list(unknowns)
    start[_CONTACT] = _stepped(unknowns, stride)
    return Place(residuals, start, _BUT_CONTACT, _HELD_STEPS)


def _stepped(unknowns: "Sequence[float]", stride: float) -> float:
    """Noise may ask for a contact better than perfect, which would make the food seem lighter."""
    return min(max(unknowns[_CONTACT] + stride, _PERFECT_CONTACT), EDGE)


def _is_likely(place: Place, places: list[Place], freedom: int) -> bool:
    least = _by_depth(places)[0].chi_square
    return place.chi_square < least + COVERAGE_95**2 * max(least / freedom, 1.0)


def _by_depth(places: list[Place]) -> list[Place]:
    return sorted(places, key=lambda place: place.chi_square)
