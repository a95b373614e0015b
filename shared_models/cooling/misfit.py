"""What a fit misses from bin to bin beyond the noise, and what that could do to the core.

No real curve matches the model. The fit takes up the part of any disturbance that looks like
another core, so the misses show only the rest, from which the hidden part has to be judged.
"""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.screening import MAX_NOISE_K
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The model's own tables and grid leave about this much.
_MODEL_K = 0.01
# Chance explains a miss of up to this many standard deviations.
_CHANCE = 2.5
# The 95 % bound of the hidden part, as a multiple of the part that shows. A steady drift or a
# wrong delay leaves only a slight bend. A step, a gust or a wandering sensor leaves about as much
# as it hides. Both figures come from disturbing simulated curves.
_HIDDEN_BY_BEND, _HIDDEN_BY_WANDER = 12.0, 2.5
# The misfits that rule out a pass, and an estimate: in kelvin, plus a share of the curve's fall.
_POOR, _NO_FOOD = (0.08, 0.01), (0.5, 0.15)
_MISSHAPEN = (
    "The curve does not have the shape of a cooling item (it is off by {:.2f} K): look for steam, "
    "a draught, or a wrong delay or wetness."
)


class Bins:
    """Splits values in a curve's bins into a level, a tilt and a bend against √age.

    The three shapes are orthogonal, each with a root mean square of 1 over the samples.
    """

    def __init__(self, curve: SurfaceCurve) -> None:
        self.samples = len(curve.ages_s)
        self.freedom = max(len(curve.counts) - 3, 1)
        self._shares = [count / self.samples for count in curve.counts]
        self._rows = [self._shares]
        shapes = [[1.0] * len(self._shares)]
        for _ in range(min(2, len(self._shares) - 1)):
            shape = [value * root for value, root in zip(shapes[-1], curve.mean_root_ages)]
            for row, earlier in zip(self._rows, shapes):
                part = dot(row, shape)
                shape = [value - part * other for value, other in zip(shape, earlier)]
            size = math.sqrt(self.mean_square(shape))
            shapes.append([value / size for value in shape])
            self._rows.append([a * b for a, b in zip(self._shares, shapes[-1])])

    def parts(self, values: "Sequence[float]") -> list[float]:
        """The level, the tilt and the bend."""
        return ([dot(row, values) for row in self._rows] + [0.0, 0.0])[:3]

    def mean_square(self, values: "Sequence[float]") -> float:
        return dot(self._shares, [value * value for value in values])

    def rest_k2(self, values_k: "Sequence[float]") -> float:
        """The mean square of what the three shapes leave."""
        parts_k = self.parts(values_k)
        return max(self.mean_square(values_k) - dot(parts_k, parts_k), 0.0)


class Misfit:
    """The misses that noise does not explain, as root mean squares over the samples.

    `bend_k` is positive where the curve bends more than its model, as one does that falls faster
    at first. `wander_k` is all the rest, and `size_k` is both. `doubt` says why the curve cannot
    pass, however wide its interval, and `fault` why no food explains it; each may be None.
    """

    def __init__(self, curve: SurfaceCurve, residuals_k: "Sequence[float]", noise_k: float) -> None:
        bins = Bins(curve)
        rest_k2, bend_k = bins.rest_k2(residuals_k), bins.parts(residuals_k)[2]
        each_k2 = noise_k * noise_k / bins.samples  # What noise adds to any one shape.
        # Chance moves both that rest, and the noise that was found from few samples.
        most = bins.freedom * (1 + _CHANCE * math.sqrt(2 / bins.freedom + 4 / bins.samples))
        self.wander_k = math.sqrt(max(rest_k2 - most * each_k2 - _MODEL_K**2, 0.0))
        chance_k = _CHANCE * math.sqrt(max(each_k2, rest_k2 / bins.freedom))
        self.bend_k = math.copysign(max(abs(bend_k) - chance_k - _MODEL_K, 0.0), bend_k)
        self.size_k = math.sqrt(max(bend_k**2 - chance_k**2, 0.0) + self.wander_k**2)
        fall_k = abs(curve.means_c[0] - curve.means_c[-1])
        self.doubt, self.fault = (
            _MISSHAPEN.format(self.size_k) if self.size_k > least_k + share * fall_k else None
            for least_k, share in (_POOR, _NO_FOOD)
        )

    def hidden_k(self) -> float:
        """The 95 % bound of the disturbance that the fit may have taken up."""
        return math.sqrt(
            (_HIDDEN_BY_BEND * self.bend_k) ** 2 + (_HIDDEN_BY_WANDER * self.wander_k) ** 2
        )


def noise_doubt(noise_k: float) -> str | None:
    if noise_k > MAX_NOISE_K:
        return f"The readings are too noisy: {noise_k:.1f} K from one to the next."
    return None
