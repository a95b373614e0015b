"""A measured surface curve, boiled down to a few averages."""

import math

from shared_models.numerics.vectors import count_below

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Curve:
    """Samples at rising ages, averaged in up to `bins` runs that are equally long in √age.

    The surface is nearly straight in √age, so the averages lose almost nothing, and a fit costs
    the same however fast the sensor samples. Bin i holds the samples `spans[i]`.
    """

    def __init__(self, ages_s: "Sequence[float]", surface_c: "Sequence[float]", bins: int) -> None:
        self.ages_s = ages_s
        self.surface_c = surface_c
        self.root_ages = roots = list(map(math.sqrt, ages_s))
        width = (roots[-1] - roots[0]) / bins
        inner = [count_below(roots, roots[0] + width * index) for index in range(1, bins)]
        self.spans = [(a, b) for a, b in zip([0] + inner, inner + [len(roots)]) if b > a]
        self.counts = [b - a for a, b in self.spans]
        self.mean_root_ages = [sum(roots[a:b]) / (b - a) for a, b in self.spans]
        self.means_c = [sum(surface_c[a:b]) / (b - a) for a, b in self.spans]
