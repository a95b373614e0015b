"""A food on a steel tray in changing air, by finite volumes with explicit steps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

_STABLE_SHARE = 0.5  # The time step is this share of the longest that is stable.


@dataclass(frozen=True)
class Portion:
    """The defaults are a 50 x 40 mm piece of sausage on 1.5 mm of steel, in still air.

    `size_m` is a diameter or a box's width; a slab's thickness is its `height_m`.
    `tray_spread` is the area of tray that exchanges heat with the air, over the food's footprint.
    """

    shape: str = "cylinder"
    size_m: float = 0.05
    height_m: float = 0.04
    length_m: float = 0.05
    conductivity_w_per_m_k: float = 0.42
    heat_capacity_j_per_m3_k: float = 3.4e6
    h_w_per_m2_k: float = 9.0
    tray_h_w_per_m2_k: float = 80.0
    tray_spread: float = 12.0
    tray_capacity_j_per_m2_k: float = 3000.0


class _Line(NamedTuple):
    """Nodes along one direction: each one's volume, and the area of each face and both ends."""

    cell_m: float
    volumes: list[float]
    areas: list[float]


def _line(power: int, length_m: float, cells: int) -> _Line:
    cell_m = length_m / cells
    faces_m = [0.0, *((n + 0.5) * cell_m for n in range(cells)), length_m]
    volumes = [(outer**power - inner**power) / power for inner, outer in pairwise(faces_m)]
    return _Line(cell_m, volumes, [face_m ** (power - 1) for face_m in faces_m])


class StoredFood:
    """Starts uniform. `cells` is their even number from the centre to the surface."""

    def __init__(self, portion: Portion, initial_c: float, cells: int = 10) -> None:
        self._portion = portion
        radius_m, upward = portion.size_m / 2, _line(1, portion.height_m, 2 * cells)
        self._lines = {
            "cylinder": [_line(2, radius_m, cells), upward],
            "box": [_line(1, radius_m, cells), _line(1, portion.length_m / 2, cells), upward],
            "slab": [upward],
            "sphere": [_line(3, radius_m, cells)],
        }[portion.shape]
        places = product(*(range(len(line.volumes)) for line in self._lines))
        self._nodes = {place: node for node, place in enumerate(places)}
        self._volumes = [self._volume(place) for place in self._nodes]
        self._links: list[tuple[int, int, float]] = []
        self._to_air = [0.0] * len(self._nodes)
        self._to_tray: dict[int, float] = {}
        for place in self._nodes:
            self._connect(place)
        self._capacities = [portion.heat_capacity_j_per_m3_k * volume for volume in self._volumes]
        self._step_s = _STABLE_SHARE * min(self._time_constants_s())
        self.field_c = [initial_c] * len(self._nodes)
        self.tray_c = initial_c

    @property
    def top_c(self) -> float:
        return self.at(0.0, 0.0, self._height_m)

    @property
    def bottom_c(self) -> float:
        return self.at(0.0, 0.0, 0.0)

    @property
    def core_c(self) -> float:
        return self.at(0.0, 0.0, self._height_m / 2)

    @property
    def mean_c(self) -> float:
        heat = sum(volume * c for volume, c in zip(self._volumes, self.field_c, strict=True))
        return heat / sum(self._volumes)

    def at(self, x_m: float, y_m: float, z_m: float) -> float:
        """The temperature at a place measured from the centre of the bottom, between nodes."""
        along_m = {
            "cylinder": [math.hypot(x_m, y_m), z_m],
            "box": [abs(x_m), abs(y_m), z_m],
            "slab": [z_m],
            "sphere": [math.hypot(x_m, y_m, z_m - self._height_m / 2)],
        }[self._portion.shape]
        sides = []
        for line, position_m in zip(self._lines, along_m, strict=True):
            below = min(int(position_m / line.cell_m), len(line.volumes) - 2)
            beyond = position_m / line.cell_m - below
            sides.append([(below, 1 - beyond), (below + 1, beyond)])
        return sum(
            self.field_c[self._nodes[tuple(index for index, _ in corner)]]
            * math.prod(weight for _, weight in corner)
            for corner in product(*sides)
        )

    def expose(self, air_c: float, duration_s: float) -> None:
        steps = math.ceil(duration_s / self._step_s)
        for _ in range(steps):
            self._step(air_c, duration_s / steps)

    @property
    def _height_m(self) -> float:
        return self._portion.size_m if self._portion.shape == "sphere" else self._portion.height_m

    def _volume(self, place: tuple[int, ...]) -> float:
        return math.prod(line.volumes[n] for line, n in zip(self._lines, place, strict=True))

    def _connect(self, place: tuple[int, ...]) -> None:
        """Join a node to the next in each direction, or to what lies beyond the surface."""
        portion, node = self._portion, self._nodes[place]
        for direction, (line, n) in enumerate(zip(self._lines, place, strict=True)):
            across = self._volumes[node] / line.volumes[n]
            area = across * line.areas[n + 1]
            beyond = self._nodes.get((*place[:direction], n + 1, *place[direction + 1 :]))
            if beyond is None:
                self._to_air[node] += portion.h_w_per_m2_k * area
            else:
                conductance = portion.conductivity_w_per_m_k * area / line.cell_m
                self._links.append((node, beyond, conductance))
            if n == 0 and line is self._lines[-1] and portion.shape != "sphere":
                self._to_tray[node] = portion.tray_h_w_per_m2_k * across

    def _time_constants_s(self) -> Iterator[float]:
        totals = [air + self._to_tray.get(node, 0.0) for node, air in enumerate(self._to_air)]
        for one, other, conductance in self._links:
            totals[one] += conductance
            totals[other] += conductance
        return (capacity / total for capacity, total in zip(self._capacities, totals, strict=True))

    def _step(self, air_c: float, step_s: float) -> None:
        field_c = self.field_c
        self._move_tray(air_c, step_s)
        gains = [link * (air_c - c) for link, c in zip(self._to_air, field_c, strict=True)]
        for node, conductance in self._to_tray.items():
            gains[node] += conductance * (self.tray_c - field_c[node])
        for one, other, conductance in self._links:
            flow = conductance * (field_c[other] - field_c[one])
            gains[one] += flow
            gains[other] -= flow
        self.field_c = [
            c + step_s * gain / capacity
            for c, gain, capacity in zip(field_c, gains, self._capacities, strict=True)
        ]

    def _move_tray(self, air_c: float, step_s: float) -> None:
        """The tray is one lump between the air and the food, stepped implicitly."""
        portion, contact = self._portion, sum(self._to_tray.values())
        footprint = contact / portion.tray_h_w_per_m2_k or 1.0
        held = footprint * portion.tray_spread * portion.tray_capacity_j_per_m2_k / step_s
        to_air = footprint * portion.tray_spread * portion.h_w_per_m2_k
        from_food = sum(link * self.field_c[node] for node, link in self._to_tray.items())
        self.tray_c = (held * self.tray_c + to_air * air_c + from_food) / (held + to_air + contact)
