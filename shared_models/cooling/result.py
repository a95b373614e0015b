"""What is said of one item."""

from shared_models.cooling.line import Line
from shared_models.verdict import UNCERTAIN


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
        self.size_m = size_m
        self.limit_c = line.limit.temperature_c if line.limit else None
        self.organism = line.organism
        self.method = line.method
        self.revision = line.revision

    def as_dict(self) -> dict[str, object]:
        return {
            "verdict": self.verdict,
            "reasons": list(self.reasons),
            "core_c": _rounded(self.core_c, 3),
            "core_u95_k": _rounded(self.core_u95_k, 3),
            "peak_core_c": _rounded(self.peak_core_c, 3),
            "surface_c": _rounded(self.surface_c, 3),
            "limit_c": _rounded(self.limit_c, 3),
            "log_reduction": _rounded(self.log_reduction, 3),
            "organism": self.organism,
            "size_m": _rounded(self.size_m, 5),
            "residual_k": _rounded(self.residual_k, 3),
            "method": self.method,
            "revision": self.revision,
        }


def _rounded(value: float | None, digits: int) -> float | None:
    return None if value is None else round(value, digits)
