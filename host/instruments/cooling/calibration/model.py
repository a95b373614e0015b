"""The fit of Macias Avila and Aguilar Diaz (Eq. 19), extended to several runs of unlike items.

The line has five coefficients, and up to three more for a wet surface and a humid oven. Each run
has its own oven profile, and its own small departures in h, wetness and size. Without those,
thousands of samples would make the line seem far better known than a few items can show.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import approx_fprime, least_squares

from host.instruments.cooling.calibration.run import (
    MOST_LATE_S,
    PER_LINE,
    PER_RUN,
    ProbedRun,
    RunModel,
)
from host.reading.numbers import Floats
from shared_models.cooling import Line
from shared_models.cooling.calibration import DRYINGS_PER_S, FELT_SHARES, OFFSETS_K, WET_FRACTIONS
from shared_models.cooling.line import CONDUCTIVITY_U95, HEAT_CAPACITY_U95, SENSOR_U95_K
from shared_models.cooling.settings import H_VALUES
from shared_models.verdict import COVERAGE_95

# These are the prior standard deviations of ln h, the wet share, ln k, ln ρc and the offset, and
# then of the vapour's flow, the drying and the share of the oven's heat that the item feels.
_LINE_DEVIATIONS = (
    np.array([3.0, 1.0, CONDUCTIVITY_U95, HEAT_CAPACITY_U95, SENSOR_U95_K, 2.0, 0.02, 1.0])
    / COVERAGE_95
)
# The last three keep their plain values, unless the runs put them this many deviations away.
PLAIN_EXTRAS = {"vapour_flow": 0.0, "drying_per_s": 0.0, "oven_felt": 1.0}
_FIRST_EXTRAS = np.array([0.3, 0.0005, 0.85])
_CLEAR = 3.0
_SURELY_TOO_WET = 1.15
# Standard deviations of h, wetness and size between items, as shares: assumed until there are
# enough runs to show them, and then added to what they show, in case the runs agree by chance.
_ASSUMED_DEVIATIONS = np.array([0.04, 0.1, 0.02])
ADDED_DEVIATIONS = np.array([0.007, 0.007, 0.005])
# These are the standard deviations of a run's ln k, air, sensor and delay. Every interval already
# allows for the last three. If they were left out here, they would pass for large departures in h
# and wetness.
_INCIDENTAL_DEVIATIONS = np.array([0.02, 0.5, 0.1, 0.25])
ENOUGH_RUNS = 3
_MAIN = PER_LINE - len(PLAIN_EXTRAS)


class LineFit(NamedTuple):
    """`coefficients` are ln h, wet, ln k, ln ρc and the sensor's offset.

    `extras` holds those of `PLAIN_EXTRAS` that the runs call for. `departures` has a row for each
    run: how its ln h, ln wet and ln size differ from the line's. The wet share is at most 1, and
    `needs_more_than_wet` says whether the runs ask for clearly more.
    """

    coefficients: Floats
    extras: dict[str, float]
    departures: Floats
    needs_more_than_wet: bool
    covariance: Floats
    item_deviations: Floats
    exit_cores_c: list[float]
    surface_rms_k: list[float]
    core_rms_k: list[float]


def fit_line(line: Line, runs: Sequence[ProbedRun]) -> LineFit:
    """The most likely line, starting from the one described and held near its food's values."""
    models = [RunModel(line, run) for run in runs]
    listed = line.properties
    heat_capacity = listed.density_kg_per_m3 * listed.specific_heat_j_per_kg_k
    h, conductivity = line.loss.h_w_per_m2_k, listed.conductivity_w_per_m_k
    main = np.log(h), line.loss.wet, np.log(conductivity), np.log(heat_capacity), 0
    described = np.array([*main, *PLAIN_EXTRAS.values()])
    values = np.concatenate([described, *(model.first_guess() for model in models)])
    values[1] += 0.01  # The search could not leave its bound if it began there.
    values = _choose_extras(models, described, values)
    _allow_for_misfit(models, values)

    needs_more_than_wet = bool(values[1] > _SURELY_TOO_WET)
    departures = _by_run(values)[:, 2:5]
    shown = np.sum(departures**2, axis=0) / max(len(runs) - 1, 1)
    added = ADDED_DEVIATIONS if len(runs) >= ENOUGH_RUNS else _ASSUMED_DEVIATIONS
    used = values[_MAIN:PER_LINE] != described[_MAIN:]
    item_deviations = np.sqrt(shown + added**2)
    values, jacobian, _ = _solve(models, described, item_deviations, values, used, 1.0)

    # The extras are taken as known: what they leave open, the others make up for.
    jacobian = np.delete(jacobian, np.s_[_MAIN:PER_LINE], axis=1)
    covariance = np.linalg.inv(jacobian.T @ jacobian)[:_MAIN, :_MAIN]
    rms_k = np.array([np.sqrt(np.mean(miss**2, axis=1)) for miss in _misses_k(models, values)])
    extras = zip(PLAIN_EXTRAS, values[_MAIN:PER_LINE].tolist(), used, strict=True)
    oven = line.oven.felt(values[PER_LINE - 1])
    return LineFit(
        coefficients=values[:_MAIN],
        extras={name: value for name, value, is_used in extras if is_used},
        departures=departures,
        needs_more_than_wet=needs_more_than_wet,
        covariance=(covariance + covariance.T) / 2,
        item_deviations=item_deviations,
        exit_cores_c=[float(oven.profile(*own[:2]).core_c) for own in _by_run(values).tolist()],
        surface_rms_k=rms_k[:, 0].tolist(),
        core_rms_k=rms_k[:, 1].tolist(),
    )


def _choose_extras(models: list[RunModel], described: Floats, start: Floats) -> Floats:
    """Fit with all the extras, then drop those that stay near their plain values."""
    extras, used = np.s_[_MAIN:PER_LINE], np.full(len(PLAIN_EXTRAS), True)
    values, jacobian, misses = _solve(models, described, _ASSUMED_DEVIATIONS, start, ~used)
    # Most lines need none. How far each would move, in deviations, shows from here (a score test).
    others = np.delete(jacobian, extras, axis=1)
    own = jacobian[:, extras] - others @ np.linalg.lstsq(others, jacobian[:, extras], rcond=None)[0]
    pulls = -(misses @ own) / np.linalg.norm(own, axis=0) * np.sign(_FIRST_EXTRAS - values[extras])
    if pulls.max() < _CLEAR / 2 and misses @ misses < len(misses):
        return values
    values = start.copy()
    values[extras] = _FIRST_EXTRAS
    while True:
        values, jacobian, _ = _solve(models, described, _ASSUMED_DEVIATIONS, values, used)
        deviations = np.sqrt(np.diag(np.linalg.inv(jacobian.T @ jacobian)))[extras]
        clear = used & (np.abs(values[extras] - described[extras]) > _CLEAR * deviations)
        if (clear == used).all():
            return values
        values[extras], used = np.where(clear, values[extras], described[extras]), clear


def _allow_for_misfit(models: list[RunModel], values: Floats) -> None:
    """Give the bins less weight if the model misses them, so that they distort no coefficient."""
    misses = zip(_misses_k(models, values), models, strict=True)
    excess_k2 = np.mean([np.mean(miss**2 - model.noises_k2) for miss, model in misses])
    for model in models:
        model.allow_for(float(excess_k2))


def _solve(
    models: list[RunModel],
    described: Floats,
    item_deviations: Floats,
    start: Floats,
    used: NDArray[np.bool_],
    most_wet: float = WET_FRACTIONS[1],
) -> tuple[Floats, Floats, Floats]:
    """The best values, their Jacobian and their residuals. Extras that are not `used` stay put."""
    deviations = np.concatenate([item_deviations, _INCIDENTAL_DEVIATIONS])

    def residuals(values: Floats) -> Floats:
        misses = zip(_misses_k(models, values), models, strict=True)
        beliefs = [
            (values[:PER_LINE] - described) / _LINE_DEVIATIONS,
            (_by_run(values)[:, 2:] / deviations).ravel(),
        ]
        return np.concatenate([*((miss / run.errors_k).ravel() for miss, run in misses), *beliefs])

    def with_free(free_values: Floats) -> Floats:
        values = start.copy()
        values[free] = free_values
        return values

    def free_residuals(free_values: Floats) -> Floats:
        return residuals(with_free(free_values))

    ln_k, ln_capacity = described[2:4]
    line_bounds = [np.log(H_VALUES), (0, most_wet), (ln_k - 0.7, ln_k + 0.7)]
    line_bounds += [(ln_capacity - 0.7, ln_capacity + 0.7), OFFSETS_K]
    line_bounds += [(0, 1), DRYINGS_PER_S, FELT_SHARES]
    run_bounds = [(-100, 300), (-3000, 3000), (-1, 1), (-1, 1), (-0.5, 0.5)]
    run_bounds += [(-0.5, 0.5), (-10, 10), OFFSETS_K, (-MOST_LATE_S, MOST_LATE_S)]
    free = np.full(len(start), True)
    free[_MAIN:PER_LINE] = used
    low, high = np.array(line_bounds + run_bounds * len(models))[free].T
    solved = least_squares(
        free_residuals,
        np.clip(start[free], low, high),
        bounds=(low, high),
        x_scale="jac",
        ftol=1e-4,
        max_nfev=60 if used.any() else 20,
    )
    return with_free(solved.x), _slopes(residuals, with_free(solved.x)), solved.fun


def _slopes(residuals: Callable[[Floats], Floats], values: Floats) -> Floats:
    """The Jacobian, with each column from the smaller of its two one-sided differences.

    The model has tiny steps where a bin changes nodes, and a search tends to end on one. A
    difference across it is huge, and would make that coefficient seem exactly known.
    """
    ahead, behind = (approx_fprime(values, residuals, step) for step in (1e-6, -1e-6))
    return np.where(np.linalg.norm(ahead, axis=0) < np.linalg.norm(behind, axis=0), ahead, behind)


def _by_run(values: Floats) -> Floats:
    return values[PER_LINE:].reshape(-1, PER_RUN)


def _misses_k(models: list[RunModel], values: Floats) -> list[Floats]:
    shared, own = values[:PER_LINE].tolist(), _by_run(values).tolist()
    return [model.misses_k(*shared, *run) for model, run in zip(models, own, strict=True)]
