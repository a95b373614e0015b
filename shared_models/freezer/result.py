"""What is said of one pack."""

from shared_models.freezer.pack import Pack
from shared_models.verdict import UNCERTAIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.trace import Trace

# The numbers of a result, and the decimals that each is given with.
_DECIMALS = (
    ("core_c", 3),
    ("core_u95_k", 3),
    ("warmest_c", 3),
    ("warmest_u95_k", 3),
    ("front_depth_m", 4),
    ("surface_c", 3),
    ("surface_u95_k", 3),
    ("slope_k_per_m", 1),
    ("slope_u95_k_per_m", 1),
    ("contact_m2k_per_w", 6),
    ("contact_u95_m2k_per_w", 6),
    ("mean_slope_v_per_s", 8),
    ("residual_v", 7),
    ("limit_c", 3),
)


class Result:
    """The estimates, their intervals and the verdict. A number that could not be had is None.

    The verdict is on `warmest_c`: the core of a pack that is freezing, the surface of one that
    is thawing.
    """

    def __init__(self, pack: Pack, reasons: list[str]) -> None:
        self.verdict = UNCERTAIN
        self.reasons = reasons
        self.core_c: float | None = None
        self.core_u95_k: float | None = None
        self.warmest_c: float | None = None
        self.warmest_u95_k: float | None = None
        self.front_depth_m: float | None = None
        self.surface_c: float | None = None
        self.surface_u95_k: float | None = None
        self.slope_k_per_m: float | None = None
        self.slope_u95_k_per_m: float | None = None
        self.contact_m2k_per_w: float | None = None
        self.contact_u95_m2k_per_w: float | None = None
        self.mean_slope_v_per_s: float | None = None
        self.residual_v: float | None = None
        self.limit_c = pack.limit.temperature_c
        self.method = pack.method
        self.revision = pack.revision
        # Times, the signal and its residuals.
        self.fitted: tuple[Sequence[float], Sequence[float], Sequence[float]] | None = None
        self._size_m = pack.size_m

    def trace(self) -> "Trace | None":
        from shared_models.freezer.trace import trace_of  # Late, to spare a small heap.

        return trace_of(self, self._size_m)

    def as_dict(self) -> dict[str, object]:
        document: dict[str, object] = {"verdict": self.verdict, "reasons": list(self.reasons)}
        for name, decimals in _DECIMALS:
            value = getattr(self, name)
            document[name] = None if value is None else round(value, decimals)
        document["method"] = self.method
        document["revision"] = self.revision
        return document
