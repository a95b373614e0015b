"""What Voudouris and Hayakawa (1994) study, for any design: contact, and the smallest sample."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from host.instruments.probe.design import REFERENCES, Design, Material
from host.instruments.probe.simulator import Simulator
from shared_models.errors import InputError
from shared_models.probe.point_paper import Line, straight_line

CONTACTS_W_PER_M2_K = (1e7, 1e5, 1e4, 1e3, 500.0, 300.0, 100.0)
_GOOD_CONTACT_M2K_PER_W = 1e-5
_SAMPLES = 875  # The paper's: 0.4 s apart for 350 s.

# The paper sizes the sample for agar, in moderate contact.
_SIZING_CONTACT_M2K_PER_W = 1 / 500
_MOST_WALL_EFFECT = 0.01
_SIZING_FINENESS = 0.5  # A coarse grid will do, since only differences matter.
_BISECTIONS = 7


class Errors(NamedTuple):
    """The published method's errors, as shares of the true values."""

    conductivity: float
    diffusivity: float


@dataclass(frozen=True)
class Sample:
    radius_m: float
    height_m: float


class PaperStudy:
    """The published method, tried on simulated records of one design."""

    def __init__(self, design: Design, duration_s: float, reduction: str) -> None:
        self._simulator = Simulator(design)
        self._times_s = np.linspace(0, duration_s, _SAMPLES + 1)[1:]
        self._reduction = reduction
        self.radii_m = {
            name: self._line(food, _GOOD_CONTACT_M2K_PER_W).radius_m(1, food.conductivity_w_per_m_k)
            for name, food in REFERENCES.items()
        }

    def errors(self, food: Material, contact_m2k_per_w: float = _GOOD_CONTACT_M2K_PER_W) -> Errors:
        """The errors with the mean effective radius of glycerol and agar in good contact."""
        line = self._line(food, contact_m2k_per_w)
        conductivity, diffusivity = line.properties(1, fmean(self.radii_m.values()))
        return Errors(
            conductivity / food.conductivity_w_per_m_k - 1,
            diffusivity / food.diffusivity_m2_per_s - 1,
        )

    def rise_k_per_w(self, food: Material) -> float:
        """The rise for one watt at the end of the record, in good contact."""
        response = self._simulator.response(food, _GOOD_CONTACT_M2K_PER_W)
        return float(response.rise_k(self._times_s[-1], 1))

    def _line(self, food: Material, contact_m2k_per_w: float) -> Line:
        rise_k = self._simulator.response(food, contact_m2k_per_w).rise_k(self._times_s, 1)
        line = straight_line(
            self._reduction, self._times_s.tolist(), rise_k.tolist(), (0, _SAMPLES), 0.0
        )
        if line is None:
            raise InputError(
                f"this design's curve has no straight part within {self._times_s[-1]:g} s; "
                "try a longer --duration, or a larger sample"
            )
        return line


def smallest_sample(design: Design, duration_s: float) -> Sample:
    """The radius, and the height, at which the holder changes the last reading in agar by 1 %."""
    food = REFERENCES["agar"]
    reach_m = 3 * (food.diffusivity_m2_per_s * duration_s) ** 0.5
    least = Sample(1.2 * design.probe_radius_m, 1.2 * design.filler_length_m)
    ample = Sample(least.radius_m + reach_m, least.height_m + 2 * reach_m)

    def rise_k(radius_m: float, height_m: float) -> float:
        simulator = Simulator(design.with_sample(radius_m, height_m), _SIZING_FINENESS)
        return float(simulator.response(food, _SIZING_CONTACT_M2K_PER_W).rise_k(duration_s, 1))

    unbounded_k = rise_k(ample.radius_m, ample.height_m)

    def is_enough(radius_m: float, height_m: float) -> bool:
        return abs(rise_k(radius_m, height_m) / unbounded_k - 1) < _MOST_WALL_EFFECT

    return Sample(
        _least(lambda size: is_enough(size, ample.height_m), least.radius_m, ample.radius_m),
        _least(lambda size: is_enough(ample.radius_m, size), least.height_m, ample.height_m),
    )


def _least(is_enough: Callable[[float], bool], low_m: float, high_m: float) -> float:
    for _ in range(_BISECTIONS):
        middle_m = (low_m + high_m) / 2
        low_m, high_m = (low_m, middle_m) if is_enough(middle_m) else (middle_m, high_m)
    return high_m
