"""A product that was taught with probe readings, and the result for one of its pieces."""

from shared_models.taught.model import Model
from shared_models.trace import Trace
from shared_models.verdict import FAIL, UNCERTAIN, Limit, judge, serialise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

METHOD = "taught"

NOT_TAUGHT = "This product is neither taught nor described, so nothing passes; teach it first."
NOT_HELD = (
    "The cold spot has reached {:.1f} °C or more, but may not have been above {:.1f} °C for "
    "{:.0f} s by then; check with a probe, or teach the product with a longer probe delay."
)
# These include every key of a described product's result, so that no reader misses one.
_KEYS = (
    ("reached_c reached_u95_k probe_delay_s surface_c limit_c residual_k", 3),
    ("core_c core_u95_k peak_core_c log_reduction organism size_m", 3),
)


class Product:
    """`model` is None until the product has been taught."""

    def __init__(self, model: Model | None, limit: Limit | None) -> None:
        self.model = model
        self.limit = limit
        self.revision = model.revision if model else 0
        self.unsuited: list[str] = []  # How it is not what its set was taught for.


class Result:
    """It starts without an estimate, and `judge` gives it one."""

    # Probe readings tell nothing of these, which only a described product has.
    core_c = core_u95_k = peak_core_c = log_reduction = organism = size_m = None

    def __init__(self, product: Product, reasons: "Sequence[str]") -> None:
        self.verdict = UNCERTAIN
        self.reasons = list(reasons)
        self.reached_c: float | None = None
        self.reached_u95_k: float | None = None
        self.residual_k: float | None = None
        self.surface: Trace | None = None
        self.limit_c = product.limit.temperature_c if product.limit else None
        self.probe_delay_s = product.model.probe_delay_s if product.model else None
        self.method, self.revision = METHOD, product.revision
        self._product = product

    def judge(self, reached_c: float, u95_k: float) -> None:
        """Any reason so far is a doubt. A hold must be over by the probe's delay."""
        limit, model, doubts = self._product.limit, self._product.model, self.reasons
        self.reached_c, self.reached_u95_k = reached_c, u95_k
        low_c = reached_c - u95_k
        self.verdict, self.reasons = judge(low_c, reached_c + u95_k, limit, doubts)
        if not (limit and limit.hold_s and model) or self.verdict in (FAIL, UNCERTAIN):
            return
        drop_k = model.hold_drop_k(limit.hold_s)
        if drop_k is None or low_c - drop_k < limit.temperature_c:
            self.verdict = UNCERTAIN
            self.reasons = [NOT_HELD.format(low_c, limit.temperature_c, limit.hold_s)]
        else:
            self.reasons.append(f"It has been so for at least {limit.hold_s:.0f} s.")

    def trace(self) -> Trace | None:
        return self.surface

    def as_dict(self) -> dict[str, object]:
        surface_c = self.surface.measured[0] if self.surface else None
        return serialise(self, _KEYS, {"surface_c": surface_c})
