"""Which of a simple probe's flaws a record is fitted with, and the other fits that it allows."""

import math

from shared_models.probe.simple_fit import (
    CAPACITY,
    CONTACT,
    DRIFT,
    EARLY,
    LAG,
    OFFSET,
    SimpleFit,
    unknowns_with,
)
from shared_models.probe.simple_model import SimpleModel

# The priors are standard deviations. The first two are those of 1 mm of steel and 0.08 mm of air.
_CAPACITY_PRIOR, _CONTACT_PRIOR, _OFFSET_K = {CAPACITY: 4000.0}, {CONTACT: 3e-3}, 0.005
_STARTS = (
    unknowns_with({CAPACITY: 1000.0, CONTACT: 7e-4}),
    unknowns_with({0: -0.2, CAPACITY: 2500.0, CONTACT: 2.5e-3}),
)
_LIGHT_START = unknowns_with({CAPACITY: 200.0, CONTACT: 1.5e-4, LAG: 0.5})
_KNOWN_CAPACITY_START = unknowns_with({CONTACT: 1e-3})
_KNOWN_CAPACITY_SIGMA = 0.025
# A usual probe has a wall of 0.2 mm of steel, behind 0.03 mm of air. These are judgements.
_USUAL = {CAPACITY: 800.0, CONTACT: 1e-3, LAG: 0.2}
_USUAL_PRIOR = {CAPACITY: 600.0, CONTACT: 1.5e-3, LAG: 0.5}
# A thin skin with both mass and resistance looks like more food. One this thick, as a share of
# the depth that heat has reached by the first reading, stays hidden in the noise.
_HIDDEN_SKIN = 0.15
_CLEAR_GAIN = 18.0  # In χ². Chance gives an ideal probe as much in under 1 record of 2000.
_TIE = 4.0
_STRAYING_GAIN = 14.0


class Explanation:
    """`best` has only the flaws that the record clearly shows, which keeps a good probe accurate.

    A record that `is_rough` could hide even a usual probe's flaws, so there it has all of them.
    `strays` says that the record needs more drift than `drift_sigma_k` allows.
    """

    def __init__(
        self,
        model: SimpleModel,
        drift_sigma_k: float,
        is_rough: bool = False,
        may_stray: bool = True,
    ) -> None:
        self.model = model
        self._baseline = {DRIFT: drift_sigma_k + 1e-6, OFFSET: _OFFSET_K}
        self.best = ideal = SimpleFit(model, {})
        self._tried: list[SimpleFit] = []
        self._usual: dict[int, float] = {}
        self.strays = False
        least_gain = _TIE if model.is_distant else _CLEAR_GAIN  # Its mass barely shows there.
        if is_rough:
            # A baseline of few readings has their noise, and the switching time is not logged.
            self._baseline[OFFSET] = max(_OFFSET_K, model.record.baseline.offset_sigma_k)
            self._baseline[EARLY] = model.record.step_s / 2
            flawed = self._take_as_usual(ideal)
        elif ideal.chi_square < least_gain:
            return
        else:
            flawed = self._choose(self._flawed(ideal), least_gain)
        if may_stray and self.best.chi_square > _STRAYING_GAIN:
            wide = self._baseline | {DRIFT: max(model.record.rise_k)}
            starts = [(flawed.priors, flawed.unknowns)]
            starts += [] if is_rough else [({}, ideal.unknowns), self._heavy()[0]]
            fits = [
                SimpleFit(model, own | wide, start, likeliest=self._usual) for own, start in starts
            ]
            unclaimed = max(self.best.chi_square - flawed.chi_square, 0.0)
            drifting = self._choose(fits, _STRAYING_GAIN + unclaimed)
            self.strays = drifting is self.best
            if drifting.chi_square < self.best.chi_square - unclaimed - _TIE:
                self._tried.append(drifting)  # Too little to doubt the record, but not to ignore.

    def bend(self) -> float:
        """The drift that it `strays` by, as a share of the curve's height."""
        return self.strays * self.best.unknowns[DRIFT] / max(self.model.record.rise_k)

    def alternatives(self) -> list[SimpleFit]:
        """Other fits as good as the best. The first has room for the flaws that could hide."""
        best, effusivity = self.best, self.best.value("effusivity")
        skin = _HIDDEN_SKIN * math.sqrt(self.model.record.times_s[0])
        skin += max(best.unknowns[CAPACITY] / effusivity, best.unknowns[CONTACT] * effusivity) / 4
        hidden = _CAPACITY_PRIOR[CAPACITY] if self.model.is_distant else skin * effusivity
        capacity = _KNOWN_CAPACITY_SIGMA * self.model.known_capacity or hidden
        hiding = {CAPACITY: capacity, CONTACT: skin / effusivity}
        priors, start = hiding | self._baseline | best.priors, list(best.unknowns)
        if not self.model.is_distant and not self.model.known_capacity:
            # Slopes taken at no contact make the skin seem plain to see, so put it on first.
            for flaw in hiding:
                start[flaw] += hiding[flaw]
        cautious = SimpleFit(self.model, priors, start, anchored=True)
        return [cautious] + [
            fit
            for fit in self._tried  # A flaw gains by chance, so a simpler fit gets more margin.
            if fit.chi_square < best.chi_square + _TIE * (1 + (len(fit.priors) < len(best.priors)))
        ]

    def _take_as_usual(self, ideal: SimpleFit) -> SimpleFit:
        model, priors, usual = self.model, _USUAL_PRIOR | self._baseline, self._usual
        usual.update(_USUAL)
        if model.known_capacity:
            priors[CAPACITY], usual[CAPACITY] = _KNOWN_CAPACITY_SIGMA * model.known_capacity, 0.0
        # A lag makes the food seem denser to an ideal probe, so the second keeps only its k.
        food = [ideal.unknowns[0] + ideal.unknowns[1] / 2, 0.0]
        starts = [ideal.unknowns[:2] + unknowns_with(usual)[2:], food + _LIGHT_START[2:]]
        self._tried = [SimpleFit(model, priors, start, likeliest=usual) for start in starts]
        self.best = min(self._tried, key=lambda fit: fit.chi_square)
        if self.best.excess > 1:  # It may be a much heavier one.
            heavy, start = self._heavy()[-1]
            self._choose([SimpleFit(model, priors | heavy, start, likeliest=usual)], _TIE)
        return self.best

    def _flawed(self, ideal: SimpleFit) -> list[SimpleFit]:
        """With each flaw alone, and with both."""
        model, baseline = self.model, self._baseline
        fits, starts = [], [(_CONTACT_PRIOR, ideal.unknowns)] + self._heavy()
        if not model.known_capacity:
            fits.append(SimpleFit(model, _CAPACITY_PRIOR | baseline, ideal.unknowns))
            light = list(fits[0].unknowns)
            if light[CAPACITY] > 0:  # A contact hides some of a light probe's mass, as food would.
                light[CAPACITY] *= 2
                light[CONTACT] = light[CAPACITY] / fits[0].value("effusivity") ** 2
                starts.append((_CAPACITY_PRIOR | _CONTACT_PRIOR, light))
        return fits + [SimpleFit(model, priors | baseline, start) for priors, start in starts]

    def _heavy(self) -> list[tuple[dict[int, float], list[float]]]:
        """Near zero the two flaws cannot be told apart, so together they start from real values."""
        if self.model.known_capacity:
            return [(_CONTACT_PRIOR, _KNOWN_CAPACITY_START)]
        return [(_CAPACITY_PRIOR | _CONTACT_PRIOR, start) for start in _STARTS]

    def _choose(self, fits: list[SimpleFit], least_gain: float) -> SimpleFit:
        """The best of these, which becomes `best` if it gains enough. Ties go to the simpler."""
        winner = min(fits, key=lambda fit: fit.chi_square + _TIE * len(fit.priors))
        if winner.chi_square < self.best.chi_square - least_gain:
            self.best, self._tried = winner, fits + [self.best]
        return winner
