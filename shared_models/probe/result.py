"""What is said of one sample."""

from shared_models.probe.settings import Probe
from shared_models.verdict import UNCERTAIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from shared_models.probe.composition import Composition
    from shared_models.trace import Trace

# Names and units. A value's key is name_unit, and that of its 95 % half-width name_u95_unit.
_MEASURED = (
    ("conductivity", "w_per_m_k"),
    ("diffusivity", "m2_per_s"),
    ("heat_capacity", "j_per_m3_k"),
    ("effusivity", "w_s05_per_m2_k"),
    ("contact", "m2k_per_w"),
)


class Result:
    """A sample's properties. `values` and `u95` hold, by name, only those that could be had.

    A probe judges no limit: `pass` says that the measurement is sound, `uncertain` that it is not.
    """

    def __init__(self, probe: Probe, power_w: float, reasons: list[str]) -> None:
        self.verdict = UNCERTAIN
        self.reasons = reasons
        self.values: dict[str, float] = {}
        self.u95: dict[str, float] = {}
        self.composition: Composition | None = None
        self.residual_k: float | None = None
        self.wanders = False  # Whether the intervals allow for a misfit beyond the noise.
        self.power_w = power_w
        self.kind = probe.kind
        self.method = probe.method
        self.revision = probe.revision
        # Times, the rise and its residuals; then how long the heater was on.
        self.fitted: tuple[Sequence[float], Sequence[float], Sequence[float], float] | None = None
        self._probe = probe

    def trace(self) -> "Trace | None":
        from shared_models.probe.trace import trace_of  # Late, to spare a small heap.

        return trace_of(self._probe, self)

    def report(self, name: str, value: float, u95: float | None = None) -> None:
        """Give one of the measured properties, in SI."""
        self.values[name] = value
        if u95 is not None:
            self.u95[name] = u95

    def as_dict(self) -> dict[str, object]:
        document: dict[str, object] = {"verdict": self.verdict, "reasons": list(self.reasons)}
        for name, unit in _MEASURED:
            document[f"{name}_{unit}"] = _rounded(self.values.get(name))
            document[f"{name}_u95_{unit}"] = _rounded(self.u95.get(name))
        document["composition"] = self.composition.as_dict() if self.composition else None
        document["residual_k"] = _rounded(self.residual_k)
        document["power_w"] = _rounded(self.power_w)
        document["kind"] = self.kind
        document["method"] = self.method
        document["revision"] = self.revision
        return document


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.5g}")
