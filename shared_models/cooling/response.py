"""How surface and core answer a flux through the surface, worked out once for each shape.

Time is the Fourier number Fo = α·t/R² and a flux is q·R/k, in kelvin. In these terms the
answer depends on neither the food, its size nor its loss, so every item shares one table.
The nodes are spaced in √Fo, along which a surface that starts to cool is nearly straight.
"""

import math
from array import array

from shared_models.numerics.cache import Cache
from shared_models.numerics.shapes import Shape
from shared_models.numerics.vectors import count_below, floats, frozen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# The table is within 0.04 K of the exact series at Bi = 1.5, and 0.15 K at Bi = 5.
_FIRST_STEP, _STEP_GROWTH, _LARGEST_STEP = 0.006, 0.002, 0.03
_TERMS = 100
# A term is dropped once it has decayed by exp(-this).
_DECAYED = 18.0
# Before this Fourier number nothing has reached the core, and its series converges badly.
_CORE_DELAY = 0.008


def _nodes() -> list[float]:
    roots, step = [0.0], _FIRST_STEP
    while roots[-1] < 1.0:
        roots.append(roots[-1] + step)
        step = min(step + _STEP_GROWTH, _LARGEST_STEP)
    return roots


ROOT_FOURIERS = array("d", _nodes())
FOURIERS = array("d", [root * root for root in ROOT_FOURIERS])


class FluxResponse:
    """`dot(surface[j], fluxes)` is the surface's fall at node j, given the flux at each node.

    The flux is taken as linear between nodes (Duhamel's theorem). Rows have single precision,
    so that they fit a microcontroller. Get it with `Shape.table`.
    """

    def __init__(self, shape: Shape) -> None:
        roots = shape.eigenvalues(0.0, _TERMS + 1)[1:]
        d = shape.dimensions
        at_surface = array("d", (2 / (root * root) for root in roots))
        at_core = array("d", (2 / (root * root * shape.mode(root)[0]) for root in roots))
        surface = _Step(d, 1 / (d + 2), roots, at_surface, 0.0)
        self._core = _Step(d, -d / (2 * d + 4), roots, at_core, _CORE_DELAY)
        self.surface = tuple([_weights(surface, node) for node in range(len(FOURIERS))])
        self._core_rows = Cache(len(FOURIERS))

    def core(self, node: int) -> "Sequence[float]":
        """The same row for the core. A microcontroller has no room to keep these."""
        return self._core_rows.get(node) or self._core_rows.keep(node, _weights(self._core, node))


class Stencil:
    """Reads values given at the nodes at other values of √Fo, by parabolas through three nodes."""

    def __init__(self, root_fouriers: "Sequence[float]") -> None:
        self._places = root_fouriers
        self._middles: list[int] = []
        self._before: list[float] = floats()  # The weights of the nodes beside each middle one.
        self._after: list[float] = floats()
        nodes, last = ROOT_FOURIERS, len(ROOT_FOURIERS) - 2
        middle = min(max(count_below(nodes, root_fouriers[0]) - 1, 1), last)
        for at in root_fouriers:
            while middle < last and 2 * at > nodes[middle] + nodes[middle + 1]:
                middle += 1
            a, b, c = nodes[middle - 1], nodes[middle], nodes[middle + 1]
            self._middles.append(middle)
            self._before.append((at - b) * (at - c) / ((a - b) * (a - c)))
            self._after.append((at - a) * (at - b) / ((c - a) * (c - b)))
        self.nodes = middle + 2

    def read(self, v: "Sequence[float]") -> list[float]:
        points = zip(self._middles, self._before, self._after)
        return [v[j] + a * (v[j - 1] - v[j]) + c * (v[j + 1] - v[j]) for j, a, c in points]

    def slopes(self, v: "Sequence[float]") -> list[float]:
        """How `read(v)` changes with √Fo."""
        slopes = []
        for at, j in zip(self._places, self._middles):
            a, b, c = ROOT_FOURIERS[j - 1], ROOT_FOURIERS[j], ROOT_FOURIERS[j + 1]
            before, after = (v[j] - v[j - 1]) / (b - a), (v[j + 1] - v[j]) / (c - b)
            slopes.append(before + (after - before) * (2 * at - a - b) / (c - a))
        return slopes

    def spread(self, weights: "Sequence[float]") -> list[float]:
        """Weights at the nodes such that `dot(spread(w), v) == dot(w, read(v))`."""
        at_nodes = [0.0] * self.nodes
        for weight, j, a, c in zip(weights, self._middles, self._before, self._after):
            at_nodes[j - 1] += a * weight
            at_nodes[j] += (1 - a - c) * weight
            at_nodes[j + 1] += c * weight
        return at_nodes


class _Step:
    """The fall after a unit flux starts: d·Fo + offset - Σ size·exp(-root²·Fo).

    Source: Carslaw and Jaeger, sections 3.8, 7.8 and 9.7.
    """

    def __init__(
        self,
        dimensions: int,
        offset: float,
        roots: "Sequence[float]",
        sizes: "Sequence[float]",
        delay: float,
    ) -> None:
        self._dimensions = dimensions
        self._offset = offset
        self._roots = roots
        self._sizes = sizes
        self._delay = delay

    def mean(self, start: float, width: float) -> float:
        """Its mean over `width` from Fo = `start`; with no width, its value there."""
        if start + width <= self._delay:
            return 0.0
        total = self._dimensions * (start + width / 2) + self._offset
        for root, size in zip(self._roots, self._sizes):
            rate = root * root
            if rate * start > _DECAYED:
                break
            averaged = -math.expm1(-rate * width) / (rate * width) if width else 1.0
            total -= size * math.exp(-rate * start) * averaged
        return total


def _weights(step: _Step, node: int) -> "Sequence[float]":
    now = FOURIERS[node]
    means = [step.mean(now, 0.0)]
    for index in range(node):
        means.append(step.mean(now - FOURIERS[index + 1], FOURIERS[index + 1] - FOURIERS[index]))
    means.append(0.0)
    row = array("f", [means[index] - means[index + 1] for index in range(node + 1)])
    return tuple(row) if frozen is tuple else row
