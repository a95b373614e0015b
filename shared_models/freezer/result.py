"""The result for one pack."""

from shared_models.freezer.pack import Pack
from shared_models.verdict import UNCERTAIN, serialise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.trace import Trace

_KEYS = (
    ("core_c core_u95_k warmest_c warmest_u95_k", 3),
    ("front_depth_m", 4),
    ("surface_c surface_u95_k", 3),
    ("slope_k_per_m slope_u95_k_per_m", 1),
    ("contact_m2k_per_w contact_u95_m2k_per_w", 6),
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
        """The signal and its fit, and a sketch of the pack's inside. None without a fit."""
        from shared_models.trace import DEPTHS, SIGNAL_V, Trace  # Late, to spare a small heap.

        if self.fitted is None:
            return None
        times_s, levels_v, residuals_v = self.fitted
        surface_c, core_c, front_m = self.surface_c, self.core_c, self.front_depth_m
        if surface_c is None or core_c is None or not self._size_m:
            return Trace(SIGNAL_V, times_s, levels_v, residuals_v)
        # Only the two ends are estimated. Ice conducts in a straight line to a front, and a pack
        # that cools evenly is a parabola.
        radius_m = self._size_m / 2
        shares = [min(at * radius_m / front_m, 1.0) if front_m else at * (2 - at) for at in DEPTHS]
        inside_c = [surface_c + (core_c - surface_c) * share for share in shares]
        return Trace(SIGNAL_V, times_s, levels_v, residuals_v, radius_m, inside_c)

    def as_dict(self) -> dict[str, object]:
        return serialise(self, _KEYS)
