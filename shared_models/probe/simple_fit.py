"""A food's properties, fitted to a simple probe's whole curve, with the flaws that it shows."""

import math

from shared_models.numerics.least_squares import Solution
from shared_models.numerics.stehfest import ACCURACY
from shared_models.numerics.vectors import dot
from shared_models.numerics.wander import Linearised, Wander
from shared_models.probe.simple_model import SimpleModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The unknowns: ln effusivity and ln diffusivity, from a typical food's, then the flaws in SI.
_EFFUSIVITY, _DIFFUSIVITY, CAPACITY, CONTACT, LAG, EARLY, DRIFT, OFFSET = range(8)
# Each property's slopes with the first two.
POWERS = {
    "conductivity": (1.0, 0.5),
    "diffusivity": (0.0, 1.0),
    "heat_capacity": (1.0, -0.5),
    "effusivity": (1.0, 0.0),
}

_TYPICAL = (math.log(1300.0), math.log(1.3e-7))
_NUDGE = 1e-3 if ACCURACY < 1e-3 else 0.05  # Well clear of the inversion's rounding.
_SCALES = (1.0, 1.0, 300.0, 2e-4, 0.5, 0.1, 1.0, 1.0)
_FOOD_PRIOR = {_EFFUSIVITY: 100.0, _DIFFUSIVITY: 0.8}  # In standard deviations.
_MOST_TRIALS = 130  # A fit that is going to succeed has settled by then.
_HOPELESS = 1e9
_NEGATIVE_COST = 300.0


class SimpleFit:
    """The likeliest food, with the flaws in `priors`, which gives their standard deviations.

    Flaws are drawn toward `likeliest`, or zero, and kept from going below zero. With `anchored`,
    they are drawn toward `start`'s and may go either way.
    """

    def __init__(
        self,
        model: SimpleModel,
        priors: dict[int, float],
        start: list[float] | None = None,
        anchored: bool = False,
        likeliest: dict[int, float] | None = None,
    ) -> None:
        self._model = model
        self.priors = priors
        self._free = sorted(priors) + [_EFFUSIVITY, _DIFFUSIVITY]  # The slowest to vary is last.
        first = start or self._first_guess()
        self._anchored = anchored
        self._likeliest = [0.0, 0.0] + first[2:] if anchored else unknowns_with(likeliest or {})
        self._trials_left = _MOST_TRIALS * (2 if LAG in priors else 1)
        self._nudges = nudges = [_NUDGE * _SCALES[at] for at in self._free]
        self._solution = Solution(self._residuals, [first[at] for at in self._free], nudges)
        self.unknowns = self._all(self._solution.unknowns)
        self.chi_square = self._solution.chi_square
        self.excess = self.chi_square / max(len(model.record.times_s) - 2, 1)

    def value(self, name: str) -> float:
        """One of `POWERS`, in SI."""
        return _value(name, self.unknowns)

    def sigma(self, slopes: "Sequence[float]") -> float:
        """The deviation of a figure with these `slopes` by the unknowns, widened by a poor fit."""
        own = [slopes[at] if at < len(slopes) else 0.0 for at in self._free]
        return self._solution.deviation(own) * math.sqrt(max(self.excess, 1.0))

    def misses_k(
        self, model: SimpleModel, unknowns: "Sequence[float] | None" = None
    ) -> list[float]:
        """How far each of a record's averages lies above this fit."""
        unknowns, record = list(unknowns or self.unknowns), model.record
        food = _value("conductivity", unknowns), _value("diffusivity", unknowns)
        rises_k = model.rises_k(*food, *unknowns[CAPACITY:DRIFT])
        drift_k_per_s = unknowns[DRIFT] / self._model.record.end_s
        return [
            seen_k - rise_k - drift_k_per_s * time_s - unknowns[OFFSET]
            for time_s, seen_k, rise_k in zip(record.times_s, record.rise_k, rises_k)
        ]

    def wander(self, model: SimpleModel) -> Wander | None:
        """What a record's averages stray from this fit by, if it is more than their noise."""
        free, nudges, record = self._solution.unknowns, self._nudges, model.record
        food = len(free) - 2, len(free) - 1
        near = Linearised(lambda at: self._misfits(model, at), free, nudges, record.sigmas_k, food)
        return near.wander(record.times_s)

    def _all(self, free: "Sequence[float]") -> list[float]:
        return unknowns_with(dict(zip(self._free, free)))

    def _first_guess(self) -> list[float]:
        guess = self._all(())
        seen_k = sum(self._model.record.rise_k)
        typical_k = seen_k - sum(self.misses_k(self._model, guess))
        if typical_k > 0 and seen_k > 0:
            guess[_EFFUSIVITY] = math.log(typical_k / seen_k)
        return guess

    def _residuals(self, free: "Sequence[float]") -> list[float]:
        self._trials_left -= 1
        if self._trials_left < 0 and not self._anchored:  # This ends the search where it is.
            return [_HOPELESS] * (len(self._model.record.times_s) + len(free))
        return self._misfits(self._model, free)

    def _misfits(self, model: SimpleModel, free: "Sequence[float]") -> list[float]:
        residuals = model.record.standardised(self.misses_k(model, self._all(free)))
        for at, unknown in zip(self._free, free):
            if at in (CAPACITY, CONTACT, LAG) and unknown < 0 and not self._anchored:
                unknown *= _NEGATIVE_COST
            unknown -= self._likeliest[at]
            residuals.append(unknown / (_FOOD_PRIOR.get(at) or self.priors[at]))
        return residuals


def unknowns_with(given: dict[int, float]) -> list[float]:
    """A typical food and an ideal probe, but for what is given."""
    return [given.get(at, 0.0) for at in range(len(_SCALES))]


def _value(name: str, unknowns: "Sequence[float]") -> float:
    logarithms = [usual + min(max(own, -12.0), 12.0) for usual, own in zip(_TYPICAL, unknowns)]
    return math.exp(dot(POWERS[name], logarithms))
