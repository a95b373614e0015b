"""A probed run, and its model."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from host.calibration.repeats import noise_of
from host.reading.numbers import Floats
from shared_models.cooling import Line
from shared_models.cooling.curve import SurfaceCurve, Window
from shared_models.cooling.forward_model import Cooling
from shared_models.cooling.response import FluxResponse, Stencil
from shared_models.cooling.surface import SurfaceLoss

_BINS = 40
# No averaging takes a bin's error below this: the model itself is no better.
_MODEL_ERROR_K = 0.05
# A misfit is smooth, so about this many neighbouring bins share one error.
_ALIKE_BINS = 8
MOST_LATE_S = 2.0
PER_LINE, PER_RUN = 8, 9


class ProbedRun(NamedTuple):
    name: str
    ages_s: Floats
    surface_c: Floats
    core_c: Floats


class RunModel:
    """A run in bins, and how far the model misses them for given values of line and run."""

    def __init__(self, line: Line, run: ProbedRun) -> None:
        self._line = line
        ages_s = run.ages_s.tolist()
        window = Window(ages_s[0], ages_s[-1], _BINS)
        surface, core = (
            SurfaceCurve(ages_s, t.tolist(), window) for t in (run.surface_c, run.core_c)
        )
        self._ages_s = np.square(surface.mean_root_ages)
        self._may_shift = self._ages_s[0] > MOST_LATE_S  # The model has no time before the exit.
        self.means_c = np.array([surface.means_c, core.means_c])
        noise_k = np.array([[noise_of(run.surface_c)], [noise_of(run.core_c)]])
        self.noises_k2 = noise_k**2 / surface.counts
        self.errors_k = np.sqrt(self.noises_k2 + _MODEL_ERROR_K**2)
        # The Jacobian varies one run's values at a time, and the others then repeat.
        self.misses_k = lru_cache(maxsize=32)(self._misses_k)

    def allow_for(self, misfit_k2: float) -> None:
        self.errors_k = np.sqrt(self.noises_k2 + max(_ALIKE_BINS * misfit_k2, _MODEL_ERROR_K**2))

    def first_guess(self) -> list[float]:
        surface_c, core_c = self.means_c[:, 0]
        return [core_c, 2 * self._line.geometry.dimensions * (surface_c - core_c)] + [0.0] * (
            PER_RUN - 2
        )

    def _misses_k(self, *values: float) -> Floats:
        """The measured less the modelled temperatures, for the surface's bins and the core's."""
        ln_h, wet, ln_k, ln_capacity, offset_k, flow, drying_per_s, felt = values[:PER_LINE]
        level_c, rate_k, by_h, by_wet, by_size, by_k, air_k, sensor_k, late_s = values[PER_LINE:]
        ln_k, offset_k = ln_k + by_k, offset_k + sensor_k
        line, usual = self._line, self._line.loss
        radius_m = line.size_m / 2 * math.exp(by_size)
        loss = SurfaceLoss(
            math.exp(ln_h + by_h),
            usual.emissivity,
            wet * math.exp(by_wet),
            usual.ambient_c + air_k,
            usual.humidity,
            flow,
            drying_per_s,
        )
        profile = line.oven.felt(felt).profile(level_c, rate_k)
        s_per_fourier = radius_m**2 * math.exp(ln_capacity - ln_k)
        cooling = Cooling(
            line.geometry.table(FluxResponse),
            loss,
            radius_m / math.exp(ln_k),
            profile,
            s_per_fourier,
        )
        stencil = Stencil(
            np.sqrt((self._ages_s + self._may_shift * late_s) / s_per_fourier).tolist()
        )
        cooling.advance(stencil.nodes)
        core_c = stencil.read([cooling.core_c(node) for node in range(stencil.nodes)])
        read_c = [surface_c + offset_k for surface_c in stencil.read(cooling.surface_c)]
        misses_k: Floats = self.means_c - np.array([read_c, core_c])
        return misses_k
