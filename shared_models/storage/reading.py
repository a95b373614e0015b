"""What is said of a stored food at one moment."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Reading:
    """Temperatures inside, each within `u95_k`. Only if `known`: otherwise they are NaN.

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
