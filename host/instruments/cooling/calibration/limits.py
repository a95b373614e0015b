"""Fits that no real line has. Each is refused with its likely cause, and no set is written."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from host.instruments.cooling.calibration.model import LineFit
from host.instruments.cooling.calibration.run import ProbedRun
from shared_models.cooling.plausibility import TOO_MUCH_LOSS, absurd_food, absurd_loss
from shared_models.errors import InputError

_MAX_MISFIT_K = 1.0
# In ln h, ln wet and ln size, from the median run. Wetness counts only on a line that has some.
_MOST_DEPARTURES, _SOME_WET = np.array([0.5, 0.9, 0.3]), 0.02
_PARTS = "air", "wetness", "size"


def refuse_absurd(values: Mapping[str, Any], fit: LineFit, runs: Sequence[ProbedRun]) -> None:
    """One bad run bends every coefficient, so the runs are looked at first."""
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
