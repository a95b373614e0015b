"""Fit a stored food's diffusivity and surface coefficients to mapping runs."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import least_squares

from host.calibration.storage_paper import fit_paper
from host.calibration.storage_runs import MappingRun, is_on_surface
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.storage import Item, screening
from shared_models.storage.calibration import BIOTS_PER_M, DIFFUSIVITIES, METHOD
from shared_models.storage.geometry import Transfer
from shared_models.storage.surroundings import Surroundings
from shared_models.verdict import COVERAGE_95

MAX_RUNS = 20
_NAMES = ("diffusivity_m2_per_s", "air_biot_per_m", "tray_biot_per_m")
_BOUNDS = np.log([DIFFUSIVITIES, BIOTS_PER_M, BIOTS_PER_M]).T + np.array([[1e-6], [-1e-6]])
_PRIOR_DEVIATIONS = np.array([0.5, 1.5, 1.5])  # Of the logarithms: enough to hold what is unseen.
_INDEPENDENT_ERRORS_A_RUN = 10  # A misplaced thermocouple is wrong all run long.
_NOISE_K = 0.05
_POOR_FIT = 0.25  # The residual, as a share of the differences within the food.
# What items, draughts and trays that differ from the mapped ones add to the error.
_VARIATION_U95 = {"top+bottom": 0.12, "top+tray": 0.2, "top": 0.15, "air": 0.2}


def calibrate(item: Item, runs: Sequence[MappingRun], old: Item) -> CoefficientSet:
    """The set with which `item`'s sensors best predict every mapped point."""
    transfer, u95 = _fit(item, runs)
    errors_k = [_errors_k(item, transfer, run) for run in runs]
    misfit = max(
        _misfit(run, run_errors_k) for run, run_errors_k in zip(runs, errors_k, strict=True)
    )
    geometry, settings = item.geometry, item.settings
    values = {name: getattr(transfer, name) for name in _NAMES} | {
        "model_u95": math.hypot(_VARIATION_U95[item.sensors], COVERAGE_95 * misfit),
        "sensors": item.sensors,
        "bottom_leads": item.sensors == "top+bottom" and all(map(_bottom_leads, runs)),
        "shape": geometry.shape,
        "size_m": geometry.size_m,
        "height_m": settings["height"],
        "length_m": settings["length"],
        "food": item.food,
    }
    reports = [_report(item, run, new_k, old) for run, new_k in zip(runs, errors_k, strict=True)]
    if paper := fit_paper(item, runs):
        values["paper"] = paper.tables
        reports = [ours | theirs for ours, theirs in zip(reports, paper.reports, strict=True)]
    fit = {"u95": u95, "old_revision": old.revision, "runs": reports}
    return CoefficientSet(METHOD, 1, values, fit)


def _fit(item: Item, runs: Sequence[MappingRun]) -> tuple[Transfer, dict[str, float]]:
    """Least squares on the logarithms, and each value's 95 % half-width."""
    start = np.clip(np.log([getattr(item.transfer, name) for name in _NAMES]), *_BOUNDS)

    def residuals_k(logs: Floats) -> Floats:
        transfer = Transfer(*np.exp(logs).tolist())
        parts = [_errors_k(item, transfer, run).ravel() for run in runs]
        weighted = [part * math.sqrt(_INDEPENDENT_ERRORS_A_RUN / part.size) for part in parts]
        return np.concatenate([*weighted, 0.1 * _NOISE_K * (logs - start) / _PRIOR_DEVIATIONS])

    found = least_squares(residuals_k, start, bounds=_BOUNDS, ftol=1e-4, xtol=1e-4, max_nfev=25)
    variance_k2 = max(2 * found.cost / (_INDEPENDENT_ERRORS_A_RUN * len(runs)), _NOISE_K**2)
    slopes = np.asarray(found.jac)
    information = slopes.T @ slopes / variance_k2 + np.diag(_PRIOR_DEVIATIONS**-2.0)
    values = np.exp(found.x)
    u95 = COVERAGE_95 * values * np.sqrt(np.diag(np.linalg.inv(information)))
    return Transfer(*values.tolist()), dict(zip(_NAMES, u95.tolist(), strict=True))


def _errors_k(item: Item, transfer: Transfer, run: MappingRun) -> Floats:
    """The model, driven by the sensors alone, less each mapped point at each time."""
    model = Surroundings(item.geometry, transfer, item.sensors)
    samples_c = run.sensors_c.tolist()
    fields = [model.start(float(run.points_c[0].mean()))]
    for n, step_s in enumerate(np.diff(run.times_s).tolist()):
        fields.append(model.follow(fields[-1], step_s, samples_c[n], samples_c[n + 1])[0])
    weights = np.array([model.body.at(place_m) for place_m in run.places_m])
    errors_k: Floats = np.array(fields) @ weights.T - run.points_c
    return errors_k


def _misfit(run: MappingRun, errors_k: Floats) -> float:
    """The worst point's error as a share of the differences within the food, both as rms."""
    spreads_k = np.ptp(run.points_c, axis=1)
    weights = spreads_k**2  # Once the food has settled, only noise is left.
    worst_k = np.sqrt(np.average(errors_k**2, axis=0, weights=weights + 1e-12))
    misfit = float(
        worst_k.max() / max(np.sqrt(np.average(spreads_k**2, weights=weights + 1e-12)), 1)
    )
    if not misfit < _POOR_FIT:
        x_mm, y_mm, z_mm = (1e3 * metres for metres in run.places_m[int(worst_k.argmax())])
        raise InputError(
            f"{run.name}: conduction does not explain the point {math.hypot(x_mm, y_mm):.4g} mm "
            f"out and {z_mm:.4g} mm up, which is {worst_k.max():.1f} K off; check the size, "
            "and whether columns are swapped or a thermocouple has slipped"
        )
    return misfit


def _bottom_leads(run: MappingRun) -> bool:
    """Whether the bottom kept ahead of the top, so that the opposite will mean a swap."""
    leads_k = [0.0]
    changes_k = np.diff(run.points_c.mean(axis=1)).tolist()
    for sample_c, change_k in zip(run.sensors_c[1:].tolist(), changes_k, strict=True):
        leads_k.append(screening.bottom_lead_k(leads_k[-1], sample_c, change_k))
    return max(leads_k) > 0 and min(leads_k) > -0.1 * max(leads_k)


def _report(item: Item, run: MappingRun, errors_k: Floats, old: Item) -> dict[str, object]:
    inner = [not is_on_surface(item.geometry, place_m) for place_m in run.places_m]
    return {
        "name": run.name,
        "old_mse_k2": float(np.mean(_errors_k(item, old.transfer, run)[:, inner] ** 2)),
        "mse_k2": float(np.mean(errors_k[:, inner] ** 2)),
    }
