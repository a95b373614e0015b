"""How far a line's items vary, judged by what that does to their estimates.

The fit finds each run's own h, wetness and size, but a higher h and a drier surface cool much
alike. Taken one by one, those departures overstate the spread of the core. So they give its
proportions, and its size comes from their joint effect, or from how the estimates of the runs
scatter about their probes, whichever is larger.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from host.instruments.cooling.calibration.model import ADDED_DEVIATIONS, ENOUGH_RUNS
from host.instruments.cooling.calibration.run import ProbedRun
from host.reading.numbers import Floats
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Calibration, Estimator, Result, read_line
from shared_models.cooling.calibration import METHOD
from shared_models.verdict import COVERAGE_95

_CHECKED_S = 60.0
# Departures that cancel in one stretch of a curve may not in another, so this share of their
# variance always counts.
_KEPT = 0.7
_SPREADS = ("item_h_u95", "item_wet_u95", "item_size_u95")


def estimate_run(estimator: Estimator, run: ProbedRun) -> Result:
    """Estimate from the first minute of the run's surface alone, as the station would."""
    early = max(int(np.searchsorted(run.ages_s, run.ages_s[0] + _CHECKED_S)), 10)
    return estimator.estimate(run.ages_s[:early].tolist(), run.surface_c[:early].tolist())


def item_spreads(
    values: Mapping[str, Any],
    runs: Sequence[ProbedRun],
    departures: Floats,
    errors_k: Sequence[float],
) -> dict[str, float]:
    """The set's item-to-item half-widths, scaled to the runs' `departures` and `errors_k`."""
    count, spreads = len(runs), np.array([values[name] for name in _SPREADS])
    if count < ENOUGH_RUNS:
        return {}
    # Noise, air and sensor scatter the runs too, and every interval counts those already.
    counted_k2 = _square_k2(values, runs, spreads * 0)
    size_k2 = _square_k2(values, runs, spreads * (0, 0, 1)) - counted_k2
    loss_k2 = _square_k2(values, runs, spreads * (1, 1, 0)) - counted_k2
    shown_k2 = COVERAGE_95**2 * np.sum(np.square(errors_k)) / (count - 1) - counted_k2
    effects_k = [_effect_k(values, *each) for each in zip(runs, departures, strict=True)]
    # A few runs show a spread only roughly, and the next item may lie beyond them all.
    wanted_k2 = max(
        shown_k2 * ((count + 1) / (count - 1)) ** 1.5,
        COVERAGE_95**2 * np.var(effects_k, ddof=1) * count / (count - 1),
        _KEPT * (size_k2 + loss_k2),
    )
    if wanted_k2 < size_k2 + loss_k2:
        spreads *= np.sqrt(wanted_k2 / (size_k2 + loss_k2))
    elif loss_k2 > 0:  # A camera that measures items replaces the size's part, so this is safer.
        spreads[:2] *= np.sqrt((wanted_k2 - size_k2) / loss_k2)
    least = COVERAGE_95 * ADDED_DEVIATIONS * (1, values["wet"], 1)
    return dict(zip(_SPREADS, np.maximum(spreads, least).tolist(), strict=True))


def _effect_k(values: Mapping[str, Any], run: ProbedRun, departure: Floats) -> float:
    """What a run's departures in h, wetness and size do to its estimate, all together."""
    names = "h_w_per_m2_k", "wet", "size_m"
    departed = {
        name: values[name] * math.exp(by) for name, by in zip(names, departure, strict=True)
    }
    usual, own = (
        estimate_run(_estimator(each), run).core_c for each in (values, {**values, **departed})
    )
    return 0.0 if usual is None or own is None else usual - own


def _estimator(values: Mapping[str, Any]) -> Estimator:
    calibration = Calibration(CoefficientSet(METHOD, 1, dict(values)))
    return Estimator(read_line({"lag_u95": 0}, calibration=calibration))


def _square_k2(values: Mapping[str, Any], runs: Sequence[ProbedRun], spreads: Floats) -> float:
    """The runs' mean squared half-width, without what they share or what their delay may add."""
    changes = dict(zip(_SPREADS, spreads.tolist(), strict=True))
    changes |= {"probe_u95_k": 0.0, "covariance": (1e-12 * np.eye(5)).tolist()}
    estimator = _estimator({**values, **changes})
    return float(np.mean([(estimate_run(estimator, run).core_u95_k or 0.0) ** 2 for run in runs]))
