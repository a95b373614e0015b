"""An axisymmetric grid that is fine at the probe's tip and has a line on every interface."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from host.instruments.probe.design import Design
from host.reading.numbers import Floats

PARTS = ("bath", "holder", "food", "rod", "filler", "insulation", "wire", "heater")
BATH, HOLDER, FOOD, ROD, FILLER, INSULATION, WIRE, HEATER = range(len(PARTS))

_FINEST = 0.04  # The smallest cell is this share of the probe's radius.
_GROWTH = 0.12  # A cell widens by this share of its distance from the tip's surface.
_SAME_LINE_M = 1e-7


class Grid:
    """Cell (i, j) lies between `r_m[i : i + 2]` and `z_m[j : j + 2]`, and is made of `parts[i, j]`.

    z rises from the probe's tip. A layer of bath surrounds everything. A `fineness` of 2 halves
    every cell.
    """

    def __init__(self, design: Design, fineness: float = 1.0) -> None:
        boxes = _boxes(design)
        finest_m = _FINEST * design.probe_radius_m
        radii = [0.0] + [radius for _, radius, _, _ in boxes]
        heights = [z for _, _, low, high in boxes for z in (low, high)]
        self.r_m = _lines(radii, [design.probe_radius_m], finest_m, fineness)
        self.z_m = _lines(heights, [0.0, design.filler_length_m], finest_m, fineness)
        self.middle_r_m = (self.r_m[1:] + self.r_m[:-1]) / 2
        self.middle_z_m = (self.z_m[1:] + self.z_m[:-1]) / 2
        self.parts = np.zeros((len(self.middle_r_m), len(self.middle_z_m)), int)
        for part, radius, low, high in boxes:
            within = (low < self.middle_z_m) & (self.middle_z_m < high)
            self.parts[np.ix_(self.middle_r_m < radius, within)] = part
        self.rings_m2 = np.pi * np.diff(self.r_m**2)
        self.volumes_m3 = np.outer(self.rings_m2, np.diff(self.z_m))


def _boxes(design: Design) -> list[tuple[int, float, float, float]]:
    """Cylinders as (part, radius, bottom, top). Each is set into those before it."""
    wall, top, end = design.wall_thickness_m, design.immersion_m, design.probe_length_m
    bottom = top - design.sample_height_m
    heater_bottom = (design.filler_length_m - design.heater_length_m) / 2
    heater_top = heater_bottom + design.heater_length_m
    skin = design.probe_radius_m * _FINEST
    return [
        (BATH, design.sample_radius_m + wall + skin, bottom - wall - skin, end + skin),
        (HOLDER, design.sample_radius_m + wall, bottom - wall, top + wall),
        (FOOD, design.sample_radius_m, bottom, top),
        (ROD, design.probe_radius_m, 0.0, end),
        (FILLER, design.probe_radius_m, 0.0, design.filler_length_m),
        (INSULATION, design.wire_radius_m + design.insulation_thickness_m, heater_top, end),
        (WIRE, design.wire_radius_m, heater_top, end),
        (HEATER, design.heater_radius_m, heater_bottom, heater_top),
    ]


def _lines(
    interfaces: Sequence[float], foci: Sequence[float], finest_m: float, fineness: float
) -> Floats:
    """Grid lines through every interface, with cells that widen away from the nearest focus."""
    lines = [min(interfaces)]
    for low, high in pairwise(sorted(interfaces)):
        if high - low < _SAME_LINE_M:
            continue
        places = np.linspace(low, high, 2001)
        distances = np.abs(np.subtract.outer((places[1:] + places[:-1]) / 2, foci)).min(axis=1)
        cells = np.append(0.0, np.cumsum(np.diff(places) / (finest_m + _GROWTH * distances)))
        count = int(np.ceil(np.ceil(cells[-1]) * fineness))
        lines.extend(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, places))
    return np.array(lines)
