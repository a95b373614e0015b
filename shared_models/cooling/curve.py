"""A measured surface curve, averaged in the bins of the stretch of time that was watched."""

import math

from shared_models.numerics.vectors import count_below, floats, frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Window:
    """The ages from `first_s` to `last_s`, in `bins` bins that are equally long in √age.

    `edges` are the values of √age between them. At a steady rate of sampling, each bin holds its
    `weights` of the samples, and their mean √age is its `root_ages`.

    >>> window = Window(0.0, 36.0, 2)
    >>> window.edges, window.weights, window.root_ages[0]
    ((3.0,), (0.25, 0.75), 2.0)
    """

    def __init__(self, first_s: float, last_s: float, bins: int) -> None:
        first, last = math.sqrt(first_s), math.sqrt(last_s)
        ends = [first + (last - first) / bins * index for index in range(bins + 1)]
        pairs = list(zip(ends, ends[1:]))
        self.first_s, self.last_s = first_s, last_s
        self.edges = frozen(ends[1:-1])
        self.weights = frozen((b * b - a * a) / (last_s - first_s) for a, b in pairs)
        self.root_ages = frozen((a * a + a * b + b * b) / (a + b) / 1.5 for a, b in pairs)

    def filled(self, filling: "Sequence[int]") -> "Window":
        """The same for sampling that is not steady, with this many samples in each bin."""
        roots = [root for root, count in zip(self.root_ages, filling) if count]
        return self.at(roots, [count for count in filling if count])

    def at(self, root_ages: "Sequence[float]", weights: "Sequence[float]") -> "Window":
        """The same ages, with the model read and weighed elsewhere. Only weights' ratios count."""
        window = Window(self.first_s, self.last_s, 1)
        window.root_ages, window.weights = frozen(root_ages), frozen(weights)
        return window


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
