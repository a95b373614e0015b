"""A product that is judged by what a probe taught, and what is said of one of its pieces."""

from shared_models.taught.model import Model
from shared_models.trace import Trace
from shared_models.verdict import FAIL, UNCERTAIN, Limit, judge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

METHOD = "taught"

NOT_TAUGHT = "This product is neither taught nor described, so nothing passes; teach it first."
NOT_HELD = (
    "The cold spot has reached {:.1f} °C or more, but may not have been above {:.1f} °C for "
    "{:.0f} s by then; check with a probe, or teach the product with a longer probe delay."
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

    # A probe teaches nothing of the core on leaving the oven.
    core_c = core_u95_k = None

    def __init__(self, product: Product, reasons: "Sequence[str]") -> None:
        self.verdict = UNCERTAIN
        self.reasons = list(reasons)
        self.reached_c: float | None = None
        self.reached_u95_k: float | None = None
        self.residual_k: float | None = None
        self.surface: Trace | None = None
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
        """With every key of a described product's result, so that no reader misses one."""
        limit, model = self._product.limit, self._product.model
        numbers = {
            "reached_c": self.reached_c,
            "reached_u95_k": self.reached_u95_k,
            "probe_delay_s": model.probe_delay_s if model else None,
            "surface_c": self.surface.measured[0] if self.surface else None,
            "limit_c": limit.temperature_c if limit else None,
            "residual_k": self.residual_k,
        }
        told: dict[str, object] = {"verdict": self.verdict, "reasons": list(self.reasons)}
        told.update({key: None if n is None else round(n, 3) for key, n in numbers.items()})
        unknown = ("core_c", "core_u95_k", "peak_core_c", "log_reduction", "organism", "size_m")
        told.update(dict.fromkeys(unknown))
        told.update({"method": METHOD, "revision": self._product.revision})
        return told
