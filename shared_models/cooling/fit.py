"""The inverse problem: the oven profile whose cooling best matches a measured surface."""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.line import Line
from shared_models.cooling.reference import REACH, SIZE_STEP, Figures, Reference
from shared_models.cooling.uncertainty import Interval
from shared_models.numerics.vectors import dot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MAX_MOVES = 12
# Off the grid, a fit has settled when it moves by less than this many steps.
_SETTLED = 0.05
# No food is this many steps from any other.
_FARTHEST = 1000
# The first readings are rounded up to this, so that most of a line's fits start alike.
_START_STEP_K = 12.0


class ProfileFit:
    """A curve's item, which is `steps` away from a `reference`, in size, level and rate.

    Within each of the curve's bins the model is `bases_c + reference.slopes·√age`, and leaves
    `residuals_k`. `square_k2` is the sum of their squares, each counted for each of its samples.
    """

    def __init__(
        self, curve: SurfaceCurve, reference: Reference, steps: tuple[float, float, float]
    ) -> None:
        self.curve, self.reference, self.steps = curve, reference, steps
        sizes, levels, rates = steps
        self.bases_c = [
            offset_c + sizes * a + levels * b + rates * c
            for offset_c, a, b, c in zip(
                reference.offsets_c, reference.by_size, reference.by_level, reference.by_rate
            )
        ]
        self.residuals_k = [
            mean_c - base_c - slope * root
            for mean_c, root, base_c, slope in zip(
                curve.means_c, curve.mean_root_ages, self.bases_c, reference.slopes
            )
        ]
        self.square_k2 = dot(curve.counts, [miss_k * miss_k for miss_k in self.residuals_k])

    def assess(
        self, noise_k: float, size_u95: float, lag_u95_s: float, blur_k: float = 0.0
    ) -> tuple[Figures, Interval]:
        """The item's figures, and its core's interval. `size_u95` is a share of the size."""
        figures, budget = self.reference.examine(*self.steps)
        # The bins' own scatter counts as noise if it is the larger.
        noise_k2 = max(noise_k * noise_k, self.square_k2 / max(len(self.curve.counts) - 2, 1))
        half_widths_k = figures.line_k, abs(figures.per_size_k * size_u95), blur_k
        return figures, Interval(budget, self.curve, noise_k2, lag_u95_s, half_widths_k)


def settle(
    line: Line,
    size_m: float,
    curve: SurfaceCurve,
    nearest: "Callable[[float, float], Reference]",
    reach: float = REACH,
) -> ProfileFit | None:
    """Gauss-Newton on the oven profile's level and rate. None if it does not converge.

    `nearest(level_c, rate_k)` gives a reference near those. The search moves from one to the next
    until it stays within `reach` steps.
    """
    level_c, rate_k = _start(line, curve)
    reference: Reference | None
    for _ in range(_MAX_MOVES):
        reference = nearest(level_c, rate_k)
        _, levels, rates = steps = _regress(curve, size_m, reference)
        if abs(levels) <= reach and abs(rates) <= reach:
            return ProfileFit(curve, reference, steps)
        if not abs(levels) + abs(rates) < _FARTHEST:
            break
        level_c, rate_k = reference.moved(levels, rates)
        reference = None  # A microcontroller has no room for two.
    return None


def fit_off_grid(line: Line, size_m: float, curve: SurfaceCurve) -> ProfileFit | None:
    """A slow fit that rounds nothing: the model is read at the curve's own ages."""
    window = curve.window.at(curve.mean_root_ages, curve.counts)

    def exactly(level_c: float, rate_k: float) -> Reference:
        return Reference(line, window, size_m, level_c, rate_k)

    return settle(line, size_m, curve, exactly, _SETTLED)


def _regress(curve: SurfaceCurve, size_m: float, near: Reference) -> tuple[float, float, float]:
    sizes = math.log(size_m / near.size_m) / SIZE_STEP
    misses_k = [
        mean_c - offset_c - slope * root - sizes * by_size
        for mean_c, root, offset_c, slope, by_size in zip(
            curve.means_c, curve.mean_root_ages, near.offsets_c, near.slopes, near.by_size
        )
    ]
    return sizes, dot(near.to_level, misses_k), dot(near.to_rate, misses_k)


def _start(line: Line, curve: SurfaceCurve) -> tuple[float, float]:
    """Level and rate of a typical profile, under a surface a little above the first readings."""
    surface_c = _START_STEP_K * math.ceil(curve.means_c[0] / _START_STEP_K)
    oven_c = line.oven.oven_c
    rise_k = 10.0 if oven_c is None else min(max(0.6 * (oven_c - surface_c), 1.0), 20.0)
    return surface_c - rise_k, 1.8 * line.geometry.dimensions * rise_k
