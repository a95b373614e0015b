"""The paper's calibration: Method I's apparent diffusivities, their power law, and the offsets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.optimize import least_squares

from host.instruments.storage.calibration.runs import MappingRun, is_on_surface
from host.reading.numbers import Floats
from shared_models.storage import Item
from shared_models.storage.calibration import DIFFUSIVITIES
from shared_models.storage.geometry import Geometry
from shared_models.storage.paper import PaperGrid, PaperModel, is_lower
from shared_models.storage.paper_tables import EXPONENTS, EXPOSURES_C, PaperTables

_KNOTS = 16
_LEAST_SURFACE_POINTS = 3
_LEAST_RANGE_K = 3.0  # Exposures closer than this say nothing of the exponent.


class PaperFit(NamedTuple):
    tables: dict[str, object]
    reports: list[dict[str, object]]


class _Mapped:
    """One run, split into the surface points that drive the grid and the inner ones it predicts."""

    def __init__(self, geometry: Geometry, run: MappingRun, surface_mm: list[tuple[float, float]]):
        places_mm = _places_mm(run)
        inner = [n for n, place in enumerate(run.places_m) if not is_on_surface(geometry, place)]
        self.run, self._geometry = run, geometry
        self.surface_c = run.points_c[:, [places_mm.index(place) for place in surface_mm]]
        self._grid = PaperGrid(geometry, surface_mm)
        self._inner_c = run.points_c[:, inner]
        self._inner_m = [(places_mm[n][1] / 1e3, places_mm[n][0] / 1e3) for n in inner]
        self._start_c = float(run.points_c[0].mean())
        self._steps_s = np.diff(run.times_s).tolist()

    def method_1_errors_k(self, logs: Floats) -> Floats:
        fields: list[Sequence[float]] = [[self._start_c] * self._grid.count]
        for step_s, surface_c in zip(self._steps_s, self.surface_c[1:].tolist(), strict=True):
            fields.append(self._grid.step(fields[-1], surface_c, math.exp(logs[0]), step_s))
        return self._errors_k(np.array(fields))

    def method_2_errors_k(self, tables: PaperTables) -> Floats:
        model = PaperModel(self._geometry, tables, False, self.run.exposure_c)
        fields = [model.start(self._start_c)]
        for step_s, sample_c in zip(self._steps_s, self.run.sensors_c[1:].tolist(), strict=True):
            fields.append(model.hold(fields[-1], step_s, sample_c))
        return self._errors_k(np.array(fields)[:, :-1])

    def _errors_k(self, fields: Floats) -> Floats:
        grid = self._grid
        axes_m = (
            np.linspace(0, self._geometry.height_m, grid.levels + 1),
            np.linspace(0, self._geometry.size_m / 2, grid.width),
        )
        between = RegularGridInterpolator(axes_m, fields.T.reshape(-1, grid.width, len(fields)))
        errors_k: Floats = between(self._inner_m).T - self._inner_c
        return errors_k.ravel()


def fit_paper(item: Item, runs: Sequence[MappingRun]) -> PaperFit | None:
    """None unless the runs are like the paper's: a cylinder, two sensors, surface points."""
    geometry, exposures_c = item.geometry, [run.exposure_c for run in runs]
    surface_mm = _shared_surface_mm(geometry, runs)
    if (
        (geometry.shape, len(item.channels)) != ("cylinder", 2)
        or len(surface_mm) < _LEAST_SURFACE_POINTS
        or not EXPOSURES_C[0] <= min(exposures_c) <= max(exposures_c) <= EXPOSURES_C[1]
    ):
        return None
    mapped = [_Mapped(geometry, run, surface_mm) for run in runs]
    bounds = math.log(DIFFUSIVITIES[0]), math.log(DIFFUSIVITIES[1])
    fits = [
        least_squares(one.method_1_errors_k, [math.log(1e-7)], bounds=bounds, ftol=1e-2, xtol=1e-3)
        for one in mapped
    ]
    apparent = [math.exp(fit.x[0]) for fit in fits]
    tables = power_law(exposures_c, apparent) | _offsets(geometry, mapped, surface_mm)
    reports: list[dict[str, object]] = [
        {
            "exposure_c": one.run.exposure_c,
            "apparent_diffusivity_m2_per_s": diffusivity,
            "method_1_mse_k2": float(np.mean(fit.fun**2)),
            "method_2_mse_k2": float(np.mean(one.method_2_errors_k(PaperTables(tables)) ** 2)),
        }
        for one, fit, diffusivity in zip(mapped, fits, apparent, strict=True)
    ]
    return PaperFit(tables, reports)


def power_law(exposures_c: Sequence[float], diffusivities: Sequence[float]) -> dict[str, object]:
    """Eq. 3, A = factor·T^exponent in 1e-8 m²/s, by regression on the logarithms."""
    x, y = np.log(exposures_c), np.log(np.array(diffusivities) / 1e-8)
    exponent = 0.0
    if np.ptp(exposures_c) >= _LEAST_RANGE_K:
        exponent = float(np.clip(np.polyfit(x, y, 1)[0], *EXPONENTS))
    return {
        "factor": math.exp(np.mean(y - exponent * x)),
        "exponent": exponent,
        "coldest_c": min(exposures_c),
        "warmest_c": max(exposures_c),
    }


def _places_mm(run: MappingRun) -> list[tuple[float, float]]:
    return [(round(1e3 * math.hypot(x, y), 3), round(1e3 * z, 3)) for x, y, z in run.places_m]


def _shared_surface_mm(geometry: Geometry, runs: Sequence[MappingRun]) -> list[tuple[float, float]]:
    """The surface points that every run has, from the centre of the top down."""
    shared = set.intersection(*(set(_places_mm(run)) for run in runs))
    surface = [(r, z) for r, z in shared if is_on_surface(geometry, (r / 1e3, 0.0, z / 1e3))]
    return sorted(surface, key=lambda place: (-place[1], place[0]))


def _offsets(
    geometry: Geometry, mapped: Sequence[_Mapped], surface_mm: list[tuple[float, float]]
) -> dict[str, object]:
    """Each surface point less its standard point, averaged over the runs (Fig. 5)."""
    # The curves change fastest at first, so the knots are closer there.
    times_s = min(one.run.times_s[-1] for one in mapped) * np.linspace(0, 1, _KNOTS) ** 3
    standards = [int(is_lower(z_mm, geometry)) for _, z_mm in surface_mm]
    curves_k = [
        [np.interp(times_s, one.run.times_s, excess_k) for excess_k in excesses_k.T]
        for one in mapped
        for excesses_k in [one.surface_c - one.run.sensors_c[:, standards]]
    ]
    return {
        "r_mm": [r_mm for r_mm, _ in surface_mm],
        "z_mm": [z_mm for _, z_mm in surface_mm],
        "times_s": times_s.tolist(),
        "offsets_k": np.mean(curves_k, axis=0).T.round(3).ravel().tolist(),
    }
