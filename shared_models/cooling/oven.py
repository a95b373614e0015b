"""The temperature profile that an oven leaves, and how it would go on if the oven did.

Food put in at Ti and heated by air at To follows

    T(r, Fo) = To - (To - Ti)·Σ Cₙ·φ(μₙ·r)·exp(-μₙ²·Fo)

Neither the oven's Biot number nor the cooking time is known, which leaves a family of profiles
with two unknowns. Two terms are kept, enough once the core has begun to warm (Fo > 0.1). With
no oven temperature the family is the parabola of Macias Avila and Aguilar Diaz, Eq. 3, which
is the limit of a very hot oven.
"""

import math
from array import array

from shared_models.numerics.shapes import Shape
from shared_models.numerics.vectors import count_below, floats, frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_LEAST_BIOT, _BIOT_RATIO, _BIOTS = 0.01, 1.4, 34
# The second term is held at its size for this Fourier number, where two terms stop being enough.
_SHORTEST_COOK = 0.08
# Stands for μ² = 0, the parabola, without dividing by it.
_NO_DECAY = 1e-6


class Profile:
    """The profile on leaving the oven: `core_c`, `surface_c`, and the terms that bend it."""

    def __init__(self, shape: Shape, core_c: float, rate_k: float, decay: float) -> None:
        """One term, with μ² = `decay`, whose core warms by `rate_k` for each unit of Fo."""
        rise, inflow = _rise_and_inflow(shape.dimensions, decay)
        self._dimensions = shape.dimensions
        self.core_c = core_c
        self.surface_c = core_c + rate_k * rise
        self.biot = decay * inflow / max(1 - decay * rise, 1e-9)
        self._terms = [(rate_k, decay, 1 - decay * rise, inflow)]

    def add(self, depth_k: float, decay: float, at_surface: float) -> None:
        """Subtract `depth_k` of another mode of the same oven, with φ(μ) = `at_surface`."""
        self.core_c -= depth_k
        self.surface_c -= depth_k * at_surface
        self._terms.append((depth_k * decay, decay, at_surface, self.biot * at_surface / decay))

    def at(self, radius: float) -> float:
        """The temperature at this share of the way from the core to the surface."""
        square, at_c = radius * radius, self.core_c
        for rate_k, decay, _, _ in self._terms:
            at_c += rate_k * square * _rise_and_inflow(self._dimensions, decay * square)[0]
        return at_c

    def heating(self, fouriers: "Sequence[float]") -> tuple[list[float], list[float]]:
        """The surface temperature, and the flux inward, had the heating gone on."""
        surface, inward = [self.surface_c] * len(fouriers), [0.0] * len(fouriers)
        for rate_k, decay, at_surface, inflow in self._terms:
            faded = [math.expm1(-decay * fourier) for fourier in fouriers]
            reach_k, flux_k = rate_k * at_surface / decay, rate_k * inflow
            surface = floats([value - reach_k * fade for value, fade in zip(surface, faded)])
            inward = floats([value + flux_k + flux_k * fade for value, fade in zip(inward, faded)])
        return surface, inward

    def heated_core_c(self, fourier: float) -> float:
        """The core temperature, had the heating gone on."""
        core_c = self.core_c
        for rate_k, decay, _, _ in self._terms:
            core_c -= rate_k * math.expm1(-decay * fourier) / decay
        return core_c


class Oven:
    """The profiles that heating from `initial_c` at `oven_c` can leave."""

    def __init__(self, shape: Shape, oven_c: float | None, initial_c: float) -> None:
        self.shape = shape
        self.oven_c = oven_c
        self.initial_c = initial_c
        self._decays, *self._second_terms = shape.table(_second_terms)

    def felt(self, share: float) -> "Oven":
        """The oven for a wet surface, which evaporation holds to this share of the air's rise."""
        if self.oven_c is None or share == 1:
            return self
        felt_c = self.initial_c + share * (self.oven_c - self.initial_c)
        return Oven(self.shape, felt_c, self.initial_c)

    def profile(self, level_c: float, rate_k: float) -> Profile:
        """The profile whose first term has its core at `level_c`, warming at dT/dFo = `rate_k`.

        Any two numbers give an exact solution of the heat equation, also where no oven could
        have left it, so that a fit may pass through such values.
        """
        return self._profile(self.oven_c, level_c, rate_k)

    def _profile(self, oven_c: float | None, level_c: float, rate_k: float) -> Profile:
        if oven_c is None or rate_k <= 0:
            return Profile(self.shape, level_c, rate_k, _NO_DECAY)
        depth_k = oven_c - level_c
        if rate_k >= depth_k * self._decays[-1]:  # The surface is as hot as the oven.
            decay = self._decays[-1]
            depth_k = rate_k / decay
        else:
            decay = max(rate_k / depth_k, _NO_DECAY)
        profile = Profile(self.shape, level_c, rate_k, decay)
        if decay > self._decays[0]:
            first, second, second_decay, second_inflow = self._second_term(decay)
            span_k = oven_c - self.initial_c
            cooked = max(math.log(span_k * first / depth_k) / decay, _SHORTEST_COOK)
            second_depth_k = span_k * second * math.exp(-second_decay * cooked)
            profile.add(second_depth_k, second_decay, second_inflow / profile.biot)
        return profile

    def _second_term(self, decay: float) -> list[float]:
        above = count_below(self._decays, decay)
        low, high = self._decays[above - 1], self._decays[above]
        share = (decay - low) / (high - low)
        return [v[above - 1] + share * (v[above] - v[above - 1]) for v in self._second_terms]


def _rise_and_inflow(dimensions: int, decay: float) -> tuple[float, float]:
    """(1 - φ(μ))/μ² and -φ'(μ)/μ, from φ's power series, which has no trouble at μ = 0."""
    term = rise = inflow = 0.5 / dimensions
    for n in range(2, 12):
        term *= -decay / (2 * n * (dimensions + 2 * n - 2))
        rise += term
        inflow += n * term
    return rise, 2 * inflow


def _second_terms(shape: Shape) -> "tuple[Sequence[float], ...]":
    """μ₁² over the range of ovens, and for each C₁, C₂, μ₂² and -μ₂·φ'(μ₂)."""
    columns = [array("d") for _ in range(5)]
    for step in range(_BIOTS):
        first, second = shape.eigenvalues(_LEAST_BIOT * _BIOT_RATIO**step, 2)
        shares = shape.amplitudes(first)[0], shape.amplitudes(second)[0]
        row = (first * first,) + shares + (second * second, second * shape.mode(second)[1])
        for column, value in zip(columns, row):
            column.append(value)
    return tuple(map(frozen, columns))
