"""Crank-Nicolson conduction in a cylinder, box, slab or sphere between the air and a tray.

The grid is a product of axes, so its modes are products of theirs. In those modes the scheme's
linear system is diagonal: a step is one multiplication a node, and gives the same temperatures
as solving the system. A field is an array of the modes' amplitudes, and is never changed in place.
"""

import math
from array import array

from shared_models.numerics.vectors import dot
from shared_models.storage.axis import Axis
from shared_models.storage.geometry import Geometry, Transfer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

# Cells from the centre line outward, and from bottom to top.
_CELLS = {"cylinder": (6, 10), "box": (4, 8), "slab": (0, 16), "sphere": (12, 0)}
_LEVELS = 5
_CENTRE_LEVELS = 9


class Body:
    """Solves ∂T/∂t = α∇²T, with -∂T/∂n = (h/k)·(T - T_beyond) on every face.

    `shares` are the volume shares of the points of `profile`. `refine` multiplies the cells.
    """

    def __init__(self, geometry: Geometry, transfer: Transfer, refine: int = 1) -> None:
        self._geometry = geometry
        air, tray = transfer.air_biot_per_m, transfer.tray_biot_per_m
        out, up = _CELLS[geometry.shape]
        self._across = [
            Axis(d, reach_m, out * refine, (0.0, air)) for d, reach_m in geometry.across
        ]
        self._up = [Axis(1, geometry.height_m, up * refine, (tray, air))] if up else []
        axes = self._up + self._across
        rates = array("d", [0.0])
        for axis in axes:
            rates = array("d", (a + b for a in rates for b in axis.rates_per_m2))
        self._uniform = _product([axis.uniform for axis in axes])
        inflow = [self._up[0].inflow if up else [0.0]] + [axis.uniform for axis in self._across]
        # The steady field when the tray is 1 K warmer than the air.
        self._tray = array("d", (flow / rate for flow, rate in zip(_product(inflow), rates)))
        self._rates_per_s = array("d", (rate * transfer.diffusivity_m2_per_s for rate in rates))
        self.settling_s = 1 / self._rates_per_s[0]
        self._choose_points()

    def uniform(self, temperature_c: float) -> "array[float]":
        return array("d", (temperature_c * share for share in self._uniform))

    def at(self, place_m: tuple[float, float, float]) -> "array[float]":
        """The weights whose `dot` with a field is its temperature at a place."""
        outward = zip(self._across, self._geometry.outward_m(place_m))
        return _product([a.at(place_m[2]) for a in self._up] + [a.at(m) for a, m in outward])

    def step(self, step_s: float) -> "Step":
        """Crank-Nicolson over `step_s`, in as many equal parts as keep every mode from ringing."""
        parts = math.ceil(self._rates_per_s[-1] * step_s / 2)
        half_s = step_s / parts / 2
        kept = [((1 - rate * half_s) / (1 + rate * half_s)) ** parts for rate in self._rates_per_s]
        return Step(step_s, array("d", kept), self._uniform, self._tray)

    def profile(self, field: "array[float]") -> tuple[list[float], list[float]]:
        """Temperatures at the points, and up the centre line, whose middle one is the core."""
        width = len(self._rings[0])
        layers = [field[start : start + width] for start in range(0, len(field), width)]
        lines = [[dot(ring, layer) for layer in layers] for ring in self._rings]
        centre_c = [dot(level, lines[0]) for level in self._levels]
        levels = self._levels[::2]
        return centre_c[::2] + [dot(z, line) for line in lines[1:] for z in levels], centre_c

    def to_nodes(self, field: "Sequence[float]") -> "array[float]":
        """The nodes' temperatures. Unlike modes, they mean the same under any coefficients."""
        return self._along_axes(Axis.to_nodes, field)

    def from_nodes(self, nodes_c: "Sequence[float]") -> "array[float]":
        return self._along_axes(Axis.to_modes, nodes_c)

    def _along_axes(
        self, change: "Callable[[Axis, Sequence[float]], list[float]]", given: "Sequence[float]"
    ) -> "array[float]":
        values, stride = array("d", given), len(given)
        for axis in self._up + self._across:
            count = len(axis.uniform)
            stride //= count
            for first in range(len(values)):
                if first // stride % count == 0:
                    line = range(first, first + count * stride, stride)
                    for at, value in zip(line, change(axis, [values[at] for at in line])):
                        values[at] = value
        return values

    def _choose_points(self) -> None:
        """Rings from the centre line to the outermost edge, cut by levels from bottom to top."""
        across = list(zip(self._across, self._geometry.across))
        count = 1 if not across else 3 if self._up else _LEVELS
        reaches = [ring / max(count - 1, 1) for ring in range(count)]
        self._rings: list[array[float]] = []
        for reach in reaches:  # On a Pico's stack, a comprehension is one more call.
            self._rings.append(_product([a.at(reach * m) for a, (_, m) in across]))
        rise_m = self._geometry.height_m / (_CENTRE_LEVELS - 1)
        levels = [axis.at(n * rise_m) for axis in self._up for n in range(_CENTRE_LEVELS)]
        self._levels = levels or [array("d", [1.0])]
        # A box's rings lie on its diagonal, where each stands for both directions at once.
        rings = node_shares(count, self._geometry.across[0][0] if across else 1)
        self.shares = _product([rings, node_shares(_LEVELS if self._up else 1, 1)])


class Step:
    """A step of one length, under an air and a tray that are steady through it.

    `by_air` and `by_tray` are the fields that 1 °C of each leaves behind.
    """

    def __init__(
        self, step_s: float, kept: "array[float]", uniform: "array[float]", tray: "array[float]"
    ) -> None:
        self.step_s = step_s
        self.kept = kept
        self.by_air = array("d", [(1 - k) * (u - t) for k, u, t in zip(kept, uniform, tray)])
        self.by_tray = array("d", [(1 - k) * t for k, t in zip(kept, tray)])

    def take(self, field: "array[float]", air_c: float, tray_c: float) -> "array[float]":
        terms = zip(field, self.kept, self.by_air, self.by_tray)
        return array(
            "d", [old * kept + air * air_c + tray * tray_c for old, kept, air, tray in terms]
        )


def node_shares(count: int, dimensions: int) -> list[float]:
    """The share of the volume that is nearest to each of `count` even nodes, ends included.

    >>> node_shares(3, 2)
    [0.0625, 0.5, 0.4375]
    """
    inside = [0.0] + [((n + 0.5) / (count - 1)) ** dimensions for n in range(count - 1)] + [1.0]
    return [inside[n + 1] - inside[n] for n in range(count)]


def _product(factors: "Sequence[Sequence[float]]") -> "array[float]":
    """Every product of one value from each, the last changing fastest."""
    values = array("d", [1.0])
    for factor in factors:
        values = array("d", (a * b for a in values for b in factor))
    return values
