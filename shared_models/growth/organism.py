"""One parameter set: an organism in a food, and what to assume where it was not measured."""

from shared_models.growth.curves import LN_10, NO_LAG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping
    from typing import Any

    from shared_models.growth.laws import Law

UNITS = {"ln/h": 1.0, "log/h": LN_10, "ln/day": 1 / 24, "log/day": LN_10 / 24}

_DEFAULTS = {
    "m": 1.0,
    "model": NO_LAG,
    "max_count": 9.0,
    "toxin_count": None,
    "limit": 1.0,
    "rate_u95": 0.2,
    "verified": False,
    "lag_assumed": False,
}


class Organism:
    """`facts` has the keys of an `[organisms.NAME]` table, with `lag` as h0. Rates are in ln/h."""

    def __init__(self, name: str, law: "Law", facts: "Mapping[str, Any]") -> None:
        self.name = name
        self.facts: dict[str, Any] = dict(_DEFAULTS)
        self.facts.update(facts)
        self._law = law
        self._scale = UNITS[facts["unit"]]
        self._t_min: float = facts["t_min"]
        self._t_max: float = facts["t_max"]
        self._from_c: float = facts["range_from"]
        self._to_c: float = facts["range_to"]
        # Growth may have been seen below the fitted `t_min`, as it has for Salmonella.
        self._grows_c: float = min(facts.get("grows_from", self._t_min), self._from_c)
        step_k = (self._t_max - self._t_min) / 500
        self._peak_c = max((self._t_min + step_k * i for i in range(1, 501)), key=self.rate_per_h)

    def rate_per_h(self, t_c: float) -> float:
        """Where it may grow but was not measured, no less than at the nearest end of the range."""
        if self._from_c <= t_c <= self._to_c:
            return self._scale * self._law(t_c)
        if (t_c <= self._t_min and t_c < self._grows_c) or t_c > self._t_max:
            return 0.0
        if t_c > self._to_c:
            return self._scale * max(self._law(t_c), self._law(self._to_c))
        return self._scale * self._law(self._from_c if t_c >= self._grows_c else t_c)

    def fastest(self, low_c: float, high_c: float) -> float:
        """The highest rate between two temperatures."""
        peak_c = self._peak_c
        return self.rate_per_h(high_c if high_c < peak_c else low_c if low_c > peak_c else peak_c)

    def slowest(self, low_c: float, high_c: float) -> float:
        """The rate that is sure between two temperatures."""
        if high_c < self._peak_c and high_c <= self._to_c:
            return self._sure(low_c)
        return min(self._sure(low_c), self._sure(high_c))

    def extrapolates(self, low_c: float, high_c: float) -> bool:
        """Whether it may grow between two temperatures at a rate that was not measured."""
        too_cold = max(low_c, self._grows_c) < min(high_c + 1e-3, self._from_c)
        return too_cold or (high_c > self._to_c and low_c < self._t_max)

    def _sure(self, t_c: float) -> float:
        if t_c <= self._grows_c or not self._t_min < t_c < self._t_max:
            return 0.0
        if t_c <= self._to_c:
            return self._scale * self._law(t_c)
        # The curve is concave up there, so its chord lies below it.
        return self.rate_per_h(self._to_c) * (self._t_max - t_c) / (self._t_max - self._to_c)
