"""A measured surface curve, boiled down to a few averages."""

import math

from shared_models.cooling.window import Window
from shared_models.numerics.vectors import count_below, floats

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class SurfaceCurve:
    """Samples at rising ages, averaged in a window's bins. The outer ones take what lies beyond.

    The surface is nearly straight in √age, so the averages lose almost nothing, and a fit costs
    the same however fast the sensor samples. `filling` counts the samples in every bin. The other
    lists leave out empty bins; the i-th that remains holds the samples `spans[i]`.
    """

    def __init__(
        self, ages_s: "Sequence[float]", surface_c: "Sequence[float]", window: Window
    ) -> None:
        self.ages_s = ages_s
        self.surface_c = surface_c
        self.window = window
        self.root_ages = roots = floats(map(math.sqrt, ages_s))
        self.filling: list[int] = []
        self.spans: list[tuple[int, int]] = []
        self.counts: list[int] = []
        self.mean_root_ages: list[float] = floats()
        self.means_c: list[float] = floats()
        a = 0
        for b in [count_below(roots, edge) for edge in window.edges] + [len(roots)]:
            count = b - a
            self.filling.append(count)
            if count:
                self.spans.append((a, b))
                self.counts.append(count)
                self.mean_root_ages.append(sum(roots[a:b]) / count)
                self.means_c.append(sum(surface_c[a:b]) / count)
                a = b
