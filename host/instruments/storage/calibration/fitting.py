"""Fit a stored food's diffusivity and surface coefficients to mapping runs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from host.calibration.repeats import refuse_repeats
from host.instruments.storage.calibration.paper import fit_paper
from host.instruments.storage.calibration.runs import MappingRun, is_on_surface
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.storage import Item, screening
from shared_models.storage.calibration import BIOTS_PER_M, DIFFUSIVITIES, METHOD, absurd_diffusivity
from shared_models.storage.geometry import Transfer
from shared_models.storage.surroundings import Surroundings
from shared_models.verdict import COVERAGE_95

MAX_RUNS = 20
_NAMES = ("diffusivity_m2_per_s", "air_biot_per_m", "tray_biot_per_m")
_BOUNDS = np.log([DIFFUSIVITIES, BIOTS_PER_M, BIOTS_PER_M]).T + np.array([[1e-6], [-1e-6]])
# These priors on the logarithms fix what the runs do not show.
_PRIOR_DEVIATIONS = np.array([0.5, 1.5, 1.5])
_INDEPENDENT_ERRORS_A_RUN = 10  # A misplaced thermocouple is wrong all run long.
_NOISE_K = 0.05
_POOR_FIT = 0.25  # A residual above this share of the unrest is refused.
# What items, draughts and trays that differ from the mapped ones add to the error.
_VARIATION_U95 = {"top+bottom": 0.12, "top+tray": 0.2, "top": 0.15, "air": 0.2}


class _Replay(NamedTuple):
    """The model's error at each mapped point, and the unrest (the spread of temperatures)."""

    errors_k: Floats
    unrest_k: Floats


def calibrate(item: Item, runs: Sequence[MappingRun], old: Item) -> CoefficientSet:
    """The set with which `item`'s sensors best predict every mapped point."""
    refuse_repeats([run.logged for run in runs])
    transfer, u95 = _fit(item, runs)
    if flaw := absurd_diffusivity(transfer.diffusivity_m2_per_s):
        raise InputError(f"{', '.join(run.name for run in runs)}: {flaw}")
    replays = [replay_run(item, transfer, run) for run in runs]
    misfit = max(map(_misfit, runs, replays))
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
    reports = [
        {
            "name": run.name,
            "old_mse_k2": _inner_mse_k2(item, run, replay_run(item, old.transfer, run)),
            "mse_k2": _inner_mse_k2(item, run, replay),
        }
        for run, replay in zip(runs, replays, strict=True)
    ]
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
        parts = [replay_run(item, transfer, run).errors_k.ravel() for run in runs]
        weighted = [part * math.sqrt(_INDEPENDENT_ERRORS_A_RUN / part.size) for part in parts]
        return np.concatenate([*weighted, 0.1 * _NOISE_K * (logs - start) / _PRIOR_DEVIATIONS])

    found = least_squares(residuals_k, start, bounds=_BOUNDS, ftol=1e-4, xtol=1e-4, max_nfev=25)
    variance_k2 = max(2 * found.cost / (_INDEPENDENT_ERRORS_A_RUN * len(runs)), _NOISE_K**2)
    slopes = np.asarray(found.jac)
    information = slopes.T @ slopes / variance_k2 + np.diag(_PRIOR_DEVIATIONS**-2.0)
    values = np.exp(found.x)
    u95 = COVERAGE_95 * values * np.sqrt(np.diag(np.linalg.inv(information)))
    return Transfer(*values.tolist()), dict(zip(_NAMES, u95.tolist(), strict=True))


def replay_run(item: Item, transfer: Transfer, run: MappingRun) -> _Replay:
    """Drive the model by the sensors alone."""
    model = Surroundings(item.geometry, transfer, item.sensors)
    samples_c, means_c = run.sensors_c.tolist(), run.points_c.mean(axis=1)
    fields, airs_c = [model.start(float(means_c[0]))], [means_c[0]]
    for n, step_s in enumerate(np.diff(run.times_s).tolist()):
        field, drive_c = model.follow(fields[-1], step_s, samples_c[n], samples_c[n + 1])
        fields.append(field)
        airs_c.append(drive_c[0])
    unrest_k = np.ptp(run.points_c, axis=1)
    if len(item.channels) == 1:
        unrest_k = np.maximum(unrest_k, np.abs(airs_c - means_c))
    weights = np.array([model.body.at(place_m) for place_m in run.places_m])
    return _Replay(np.array(fields) @ weights.T - run.points_c, unrest_k)


def _misfit(run: MappingRun, replay: _Replay) -> float:
    """The worst point's error as a share of the unrest, both as root mean squares."""
    weights = replay.unrest_k**2 + _NOISE_K**2  # Once the food has settled, only noise is left.
    worst_k = np.sqrt(np.average(replay.errors_k**2, axis=0, weights=weights))
    unrest_k = math.sqrt(np.average(replay.unrest_k**2, weights=weights))
    misfit = float(worst_k.max()) / max(unrest_k, 1.0)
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


def _inner_mse_k2(item: Item, run: MappingRun, replay: _Replay) -> float:
    inner = [not is_on_surface(item.geometry, place_m) for place_m in run.places_m]
    return float(np.mean(replay.errors_k[:, inner] ** 2))
