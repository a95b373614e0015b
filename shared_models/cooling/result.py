"""The result for one item."""

from shared_models.cooling.line import Line
from shared_models.verdict import UNCERTAIN, serialise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.cooling.curve import SurfaceCurve
    from shared_models.cooling.fit import ProfileFit
    from shared_models.cooling.model import ItemModel
    from shared_models.cooling.reference import Reference
    from shared_models.trace import Trace

_KEYS = (
    ("core_c core_u95_k peak_core_c surface_c limit_c log_reduction organism", 3),
    ("size_m", 5),
    ("residual_k", 3),
)


class Result:
    """An estimate, its interval and its verdict. A number that could not be had is None."""

    def __init__(self, line: Line, size_m: float, reasons: list[str]) -> None:
        self.verdict = UNCERTAIN
        self.reasons = reasons
        self.core_c: float | None = None
        self.core_u95_k: float | None = None
        self.peak_core_c: float | None = None
        self.surface_c: float | None = None
        self.log_reduction: float | None = None
        self.residual_k: float | None = None
        self.rested = False  # If so, the figures are for the first reading and not for the exit.
        self.samples = 0  # How many were fitted, from the first.
        self.size_m = size_m
        self.limit_c = line.limit.temperature_c if line.limit else None
        self.organism = line.organism
        self.method = line.method
        self.revision = line.revision
        self._fitted: tuple[list[float], list[float], list[float]] | None = None
        self._place: tuple[Reference, tuple[float, float, float]] | None = None

    def note_fit(
        self,
        curve: "SurfaceCurve",
        residuals_k: list[float],
        residual_k: float,
        fit: "ProfileFit | None" = None,
    ) -> None:
        """Keep only what `model` and `trace` need, so that the samples can be freed."""
        self.residual_k, self.samples = residual_k, len(curve.ages_s)
        self._fitted = curve.mean_root_ages, curve.means_c, residuals_k
        self._place = (fit.reference, fit.steps) if fit else None

    def model(self) -> "ItemModel | None":
        """The fitted item, for whoever draws it. None without a fit, and for a rested one."""
        return self._place[0].model(*self._place[1]) if self._place else None

    def trace(self) -> "Trace | None":
        """The surface since the oven, and the profile on leaving it. None without a fit."""
        from shared_models.trace import DEPTHS, SURFACE_C, Trace  # Late, to spare a small heap.

        if self._fitted is None:
            return None
        root_ages, means_c, residuals_k = self._fitted
        inside_c = []
        if self._place and self.core_c is not None:
            profile = self._place[0].profile(*self._place[1])
            inside_c = [profile.at(1 - depth) for depth in DEPTHS]
        ages_s = [root * root for root in root_ages]
        return Trace(SURFACE_C, ages_s, means_c, residuals_k, self.size_m / 2, inside_c)

    def as_dict(self) -> dict[str, object]:
        return serialise(self, _KEYS)
