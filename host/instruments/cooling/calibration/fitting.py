"""Calibrating a conveyor line from runs with a thermocouple in the core."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from host.calibration.files import expecting, too_hot
from host.calibration.repeats import RunReadings, refuse_repeats
from host.instruments.cooling import PROBED_RUN
from host.instruments.cooling.calibration.model import LineFit, fit_line
from host.instruments.cooling.calibration.run import ProbedRun
from host.instruments.cooling.calibration.spread import estimate_run, item_spreads
from host.instruments.cooling.flags import lag_of
from host.reading import Log
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Calibration, Estimator, Line, read_line
from shared_models.cooling.calibration import METHOD
from shared_models.cooling.response import FOURIERS
from shared_models.cooling.screening import HOTTEST_CORE_C, misreading, unusable
from shared_models.cooling.suitability import TOO_MUCH_LOSS, absurd_food, absurd_loss
from shared_models.errors import InputError
from shared_models.verdict import COVERAGE_95

MAX_RUNS = 40
_MIN_SAMPLES = 30
_ABOVE_OVEN_K = 25.0  # A grill's glow can lift a surface a little above its air.
# The core must be followed until it has felt the cooling, and within the model's span, with
# room for the fit to change the diffusivity.
_MIN_FOURIER, _MAX_FOURIER = 0.05, 0.7 * FOURIERS[-1]
_MAX_MISFIT_K = 1.0
# A run may depart this far from the median run in ln h, ln wet and ln size. Wetness counts only on
# a line that has some.
_MOST_DEPARTURES, _SOME_WET = np.array([0.5, 0.9, 0.3]), 0.02
_PARTS = "air", "wetness", "size"


def read_run(log: Log, lag_s: float | None = None) -> ProbedRun:
    lag_s = lag_of(log, lag_s)
    with expecting(PROBED_RUN, log):
        times_s, surface_c, core_c = log.sound(*map(log.temperature_c, ("surface", "core")))
    return ProbedRun(log.path.name, times_s - log.times_s[0] + lag_s, surface_c, core_c)


def calibrate(
    line: Line, runs: Sequence[ProbedRun], probe_u95_k: float, old: Line | None = None
) -> CoefficientSet:
    """A set for the line as described, with a report on each run in its `fit`.

    The report also says how `old` does on the same runs: by default, the line as described.
    """
    if len(runs) > MAX_RUNS:
        raise InputError(f"{len(runs)} runs are more than the limit of {MAX_RUNS}")
    refuse_repeats(
        [RunReadings(run.name, run.ages_s, {0: run.surface_c, 1: run.core_c}) for run in runs]
    )
    runs = [_usable_part(line, run) for run in runs]
    fit = fit_line(line, runs)
    values = _fitted_values(fit) | _conditions(line, fit) | {"probe_u95_k": probe_u95_k}
    refuse_absurd(values, fit, runs)
    errors_k = [entry["error_k"] for entry in _check_runs(values, fit, runs)]
    values |= item_spreads(values, runs, fit.departures, errors_k)
    report = _check_runs(values, fit, runs)

    # If the surface alone misses these same runs by more than the interval allows, widen it.
    excess = np.mean([(COVERAGE_95 * r["error_k"]) ** 2 - r["core_u95_k"] ** 2 for r in report])
    values["probe_u95_k"] = math.sqrt(probe_u95_k**2 + max(float(excess), 0.0))
    report, old = _check_runs(values, fit, runs), old or line
    for entry, run in zip(report, runs, strict=True):
        entry |= _old_answer(old, run, entry["probed_core_c"])
    summary = {"u95": _half_widths(fit, values), "old_revision": old.revision, "runs": report}
    return CoefficientSet(METHOD, 1, values, summary)


def _usable_part(line: Line, run: ProbedRun) -> ProbedRun:
    for column, readings_c in (("core", run.core_c), ("surface", run.surface_c)):
        listed_c = readings_c.tolist()
        if column == "core" and max(listed_c) > HOTTEST_CORE_C:
            raise InputError(too_hot(run.name, "core", max(listed_c)))
        if fault := unusable(run.ages_s.tolist(), listed_c) or misreading(listed_c):
            raise InputError(f"{run.name}, {column}: {fault}")
    if line.oven_c is not None and run.surface_c.max() > line.oven_c + _ABOVE_OVEN_K:
        raise InputError(too_hot(run.name, "surface", run.surface_c.max(), "the oven's air"))
    s_per_fourier = 1 / line.fourier_per_s(line.size_m)
    needed_s = run.ages_s[0] + _MIN_FOURIER * s_per_fourier
    used = run.ages_s <= _MAX_FOURIER * s_per_fourier
    if run.ages_s[-1] < needed_s:
        raise InputError(
            f"{run.name} ends {run.ages_s[-1]:.0f} s after the oven; an item of this size must be "
            f"recorded for at least {needed_s:.0f} s, and best until its core has peaked"
        )
    if used.sum() < _MIN_SAMPLES:
        raise InputError(
            f"{run.name} has {used.sum()} readings in the {_MAX_FOURIER * s_per_fourier:.0f} s "
            f"after the oven, where {_MIN_SAMPLES} are needed; check the size and the unit of time"
        )
    run = ProbedRun(run.name, run.ages_s[used], run.surface_c[used], run.core_c[used])
    if run.core_c[-1] < run.surface_c[-1] - 2 and run.core_c[0] > run.surface_c[0]:
        raise InputError(f"{run.name}: the core cools like a surface; are the columns swapped?")
    return run


def _fitted_values(fit: LineFit) -> dict[str, Any]:
    ln_h, wet, ln_k, ln_capacity, offset_k = fit.coefficients.tolist()
    item_h, item_wet, item_size = (COVERAGE_95 * fit.item_deviations).tolist()
    return {
        "h_w_per_m2_k": math.exp(ln_h),
        "wet": wet,
        "conductivity_w_per_m_k": math.exp(ln_k),
        "heat_capacity_j_per_m3_k": math.exp(ln_capacity),
        "surface_offset_k": offset_k,
        "covariance": fit.covariance.tolist(),
        "item_h_u95": item_h,
        "item_wet_u95": item_wet * wet,
        "item_size_u95": item_size,
    } | fit.extras


def _conditions(line: Line, fit: LineFit) -> dict[str, Any]:
    listed = line.properties
    heat_capacity = listed.density_kg_per_m3 * listed.specific_heat_j_per_kg_k
    return {
        "shape": line.shape,
        "size_m": line.size_m,
        "ambient_c": line.ambient_c,
        "humidity": line.loss.humidity,
        "emissivity": line.loss.emissivity,
        "oven_c": line.oven.oven_c,
        "initial_c": line.oven.initial_c,
        "listed_conductivity_w_per_m_k": listed.conductivity_w_per_m_k,
        "listed_heat_capacity_j_per_m3_k": heat_capacity,
        "warmest_core_c": max(fit.exit_cores_c),
    }


def _half_widths(fit: LineFit, values: Mapping[str, Any]) -> dict[str, float]:
    h, wet, k, capacity, offset_k = (COVERAGE_95 * np.sqrt(np.diag(fit.covariance))).tolist()
    shares = {"h_w_per_m2_k": h, "conductivity_w_per_m_k": k, "heat_capacity_j_per_m3_k": capacity}
    scaled = {name: share * values[name] for name, share in shares.items()}
    return scaled | {"wet": wet, "surface_offset_k": offset_k}


def _check_runs(
    values: dict[str, Any], fit: LineFit, runs: Sequence[ProbedRun]
) -> list[dict[str, Any]]:
    try:
        calibration = Calibration(CoefficientSet(METHOD, 1, values))
    except InputError as error:
        names = ", ".join(run.name for run in runs)
        raise InputError(
            f"no real line gives {names}; check that their readings are not in °F, and the food, "
            "shape, size and unit of time"
        ) from error
    estimator = Estimator(read_line({}, calibration=calibration))
    report = []
    for index, run in enumerate(runs):
        result = estimate_run(estimator, run)
        if result.core_c is None or result.rested:
            raise InputError(f"{run.name} is spoiled; leave it out. {result.reasons[-1]}")
        report.append(
            {
                "name": run.name,
                "probed_core_c": fit.exit_cores_c[index],
                "core_c": result.core_c,
                "core_u95_k": result.core_u95_k,
                "error_k": result.core_c - fit.exit_cores_c[index],
                "surface_residual_k": fit.surface_rms_k[index],
                "core_residual_k": fit.core_rms_k[index],
            }
        )
    return report


def _old_answer(old: Line, run: ProbedRun, probed_core_c: float) -> dict[str, float | None]:
    result = estimate_run(Estimator(old), run)
    if result.rested:  # Its figures are not for the oven's exit.
        result.core_c = result.core_u95_k = None
    return {
        "old_core_c": result.core_c,
        "old_core_u95_k": result.core_u95_k,
        "old_error_k": None if result.core_c is None else result.core_c - probed_core_c,
    }


def refuse_absurd(values: Mapping[str, Any], fit: LineFit, runs: Sequence[ProbedRun]) -> None:
    """Refuse a fit that no real line has. A bad run distorts everything, so runs come first."""
    cause = _misfit(fit, runs) or _stray(fit, runs) or absurd_loss(values)
    cause = cause or (TOO_MUCH_LOSS if fit.needs_more_than_wet else absurd_food(values))
    if cause:
        raise InputError(cause)


def _misfit(fit: LineFit, runs: Sequence[ProbedRun]) -> str | None:
    misses_k = np.maximum(fit.surface_rms_k, fit.core_rms_k)
    worst = int(np.argmax(misses_k))
    if misses_k[worst] <= _MAX_MISFIT_K:
        return None
    return (
        f"{runs[worst].name} does not fit a cooling item: the surface is off by "
        f"{fit.surface_rms_k[worst]:.1f} K and the core by {fit.core_rms_k[worst]:.1f} K; "
        "check that neither column is in °F, the shape, size and lag, and that the probe was in "
        "the centre"
    )


def _stray(fit: LineFit, runs: Sequence[ProbedRun]) -> str | None:
    shares = np.abs(fit.departures - np.median(fit.departures, axis=0)) / _MOST_DEPARTURES
    shares[:, 1] *= fit.coefficients[1] > _SOME_WET
    worst, part = divmod(int(np.argmax(shares)), len(_PARTS))
    if shares[worst, part] <= 1:
        return None
    return (
        f"{runs[worst].name} is too unlike the other runs in its {_PARTS[part]} to be from the "
        "same line; check it and leave it out, or calibrate each product apart"
    )
