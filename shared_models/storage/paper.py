"""Methods I and II of Fujikawa and Kano (2008), as published, for comparison.

Both solve their Eq. 2 inside a cylinder whose surface temperatures are given. The paper fixes
Δr/2r at 1 on the axis and 0.5 elsewhere, which is not the cylinder's heat equation; its apparent
diffusivity makes up for that, and so is not the food's.
"""

import math
from array import array

from shared_models.storage.body import node_shares
from shared_models.storage.geometry import Geometry
from shared_models.storage.paper_tables import PaperTables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_CELL_M = 0.005
_MAX_CELLS = 10
_TOLERANCE_K = 1e-4
_MAX_SWEEPS = 40
_MAX_PARTS = 200
_LAST_OFFSET_S = 1e6  # The clock stops here, while single precision can still count it.


class PaperGrid:
    """Nodes about 5 mm apart, row by row from the bottom. `places_mm` are the measured ones."""

    def __init__(self, geometry: Geometry, places_mm: "Sequence[tuple[float, float]]") -> None:
        self._radius_m, self._height_m = geometry.size_m / 2, geometry.height_m
        self.rings = min(max(round(self._radius_m / _CELL_M), 2), _MAX_CELLS)
        self.levels = 2 * min(max(round(self._height_m / _CELL_M / 2), 1), _MAX_CELLS)
        self._dr_m, self._dz_m = self._radius_m / self.rings, self._height_m / self.levels
        self.width = self.rings + 1
        self.count = self.width * (self.levels + 1)
        self._inner = [j * self.width + i for j in range(1, self.levels) for i in range(self.rings)]
        known = sorted(
            [(self._around_m(r / 1e3, z / 1e3), n) for n, (r, z) in enumerate(places_mm)]
        )
        self._surface = [
            (node, _neighbours(known, self._around_m(*self.place_m(node))))
            for node in range(self.count)
            if node not in self._inner
        ]

    def place_m(self, node: int) -> tuple[float, float]:
        return node % self.width * self._dr_m, node // self.width * self._dz_m

    def step(
        self,
        old: "Sequence[float]",
        surface_c: "Sequence[float]",
        diffusivity: float,
        step_s: float,
    ) -> "array[float]":
        """The nodes after `step_s`, in which the measured points moved evenly to `surface_c`."""
        c_r, c_z = diffusivity * step_s / self._dr_m**2, diffusivity * step_s / self._dz_m**2
        parts = min(math.ceil(c_r + c_z), _MAX_PARTS)
        scale = min(1 / parts, 1 / (c_r + c_z))  # Beyond `_MAX_PARTS` it has long since settled.
        field = array("d", old)
        for left in range(parts, 0, -1):
            new = array("d", field)
            for node, (one, other, share) in self._surface:
                end_c = surface_c[one] + (surface_c[other] - surface_c[one]) * share
                new[node] += (end_c - new[node]) / left
            self._relax(field, new, c_r * scale, c_z * scale)
            field = new
        return field

    def _relax(self, old: "array[float]", new: "array[float]", c_r: float, c_z: float) -> None:
        """Eq. 2, repeated until it holds at every inner node (Gauss-Seidel)."""
        width, kept, divisor = self.width, 2 * (1 - c_r - c_z), 2 * (1 + c_r + c_z)
        for _ in range(_MAX_SWEEPS):
            moved_k = 0.0
            for n in self._inner:
                outer, inner = new[n + 1] + old[n + 1], new[n - 1] + old[n - 1]
                radial = 1.5 * outer + 0.5 * inner if n % width else 2 * outer
                axial = new[n + width] + new[n - width] + old[n + width] + old[n - width]
                value = (c_r * radial + c_z * axial + kept * old[n]) / divisor
                moved_k += abs(value - new[n])
                new[n] = value
            if moved_k < _TOLERANCE_K * len(self._inner):
                break

    def _around_m(self, r_m: float, z_m: float) -> float:
        """The way over the surface from the centre of the bottom."""
        if z_m > self._height_m - self._dz_m / 10:
            return 2 * self._radius_m + self._height_m - r_m
        return r_m + z_m


class PaperModel:
    """Method I reads `every_point` of the tables; Method II reads two and adds the offsets.

    It is used as `Surroundings` is. A field is the grid's nodes, then the time since exposure.
    """

    def __init__(
        self, geometry: Geometry, tables: PaperTables, every_point: bool, ambient_c: float | None
    ) -> None:
        self._grid = grid = PaperGrid(geometry, tables.places_mm)
        self._tables, self._every_point, self._ambient_c = tables, every_point, ambient_c
        self._lower = [is_lower(z_mm, geometry) for _, z_mm in tables.places_mm]
        rings, levels = node_shares(grid.width, 2), node_shares(grid.levels + 1, 1)
        self.shares = array("d", [level * ring for level in levels for ring in rings])
        slowest_per_m2 = (4.81 / geometry.size_m) ** 2 + (math.pi / geometry.height_m) ** 2
        self.settling_s = 1 / (slowest_per_m2 * tables.diffusivity_m2_per_s(0.0))

    def start(self, temperature_c: float) -> "array[float]":
        return array("d", [temperature_c] * self._grid.count + [0.0])

    def to_nodes(self, field: "Sequence[float]") -> "array[float]":
        return array("d", field)

    from_nodes = to_nodes

    def drive_at_rest(self, readings_c: "Sequence[float]") -> "Sequence[float]":
        return readings_c

    def follow(
        self,
        field: "array[float]",
        step_s: float,
        _before_c: "Sequence[float]",
        after_c: "Sequence[float]",
        _bounds_c: tuple[float, float],
    ) -> "tuple[array[float], Sequence[float]]":
        return self.hold(field, step_s, after_c), after_c

    def miss_k(self, field: "array[float]", on_food_c: "Sequence[float]") -> float:
        """The readings are this model's surface, so it misses none."""
        return 0.0

    def hold(
        self, field: "array[float]", step_s: float, drive: "Sequence[float]"
    ) -> "array[float]":
        exposed_s, surface_c = min(field[-1] + step_s, _LAST_OFFSET_S), drive
        if not self._every_point:
            offsets = zip(self._lower, self._tables.offsets_k(exposed_s))
            surface_c = [drive[1 if lower else 0] + offset_k for lower, offset_k in offsets]
        diffusivity = self._tables.diffusivity_m2_per_s(self._ambient_c or drive[0])
        new = self._grid.step(field, surface_c, diffusivity, step_s)
        new[-1] = exposed_s
        return new

    def profile(self, field: "array[float]") -> tuple[list[float], list[float]]:
        points_c = list(field[:-1])
        return points_c, points_c[:: self._grid.width]


def is_lower(z_mm: float, geometry: Geometry) -> bool:
    """Whether a surface point goes by the lower sensor. The middle plane goes by the top one."""
    return z_mm / 1e3 < 0.45 * geometry.height_m


def _neighbours(known: list[tuple[float, int]], around_m: float) -> tuple[int, int, float]:
    """The measured points on either side along the surface, and the share of the second."""
    before = ([point for point in known if point[0] <= around_m] or known[:1])[-1]
    after = ([point for point in known if point[0] > around_m] or known[-1:])[0]
    apart_m = after[0] - before[0]
    return before[1], after[1], (around_m - before[0]) / apart_m if apart_m else 0.0
