"""The result for one sample."""

from shared_models.probe.settings import Probe
from shared_models.verdict import SIGNIFICANT, UNCERTAIN, serialise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from shared_models.probe.composition import Composition
    from shared_models.probe.trace import Fitted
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
        self.fitted: Fitted | None = None
        self._probe = probe

    def trace(self) -> "Trace | None":
        from shared_models.probe.trace import trace_of  # Late, to spare a small heap.

        return self.fitted and trace_of(self._probe, self.power_w, self.values, self.fitted)

    def report(self, name: str, value: float, u95: float | None = None) -> None:
        """Give one of the measured properties, in SI."""
        self.values[name] = value
        if u95 is not None:
            self.u95[name] = u95

    def as_dict(self) -> dict[str, object]:
        measured: dict[str, object] = {}
        for name, unit in _MEASURED:
            measured[f"{name}_{unit}"] = self.values.get(name)
            measured[f"{name}_u95_{unit}"] = self.u95.get(name)
        measured["composition"] = self.composition.as_dict() if self.composition else None
        names = " ".join(measured) + " residual_k power_w kind"
        return serialise(self, [(names, SIGNIFICANT)], measured)
