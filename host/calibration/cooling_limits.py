"""Fits that no real line has. Each is refused with its likely cause, and no set is written."""

from collections.abc import Sequence

import numpy as np

from host.calibration.cooling_model import LineFit
from host.calibration.cooling_run import ProbedRun
from shared_models.cooling import Line
from shared_models.cooling.settings import H_VALUES
from shared_models.errors import InputError

_MAX_MISFIT_K = 1.0
# Still air alone takes 4 W/m²K or more from a hot item.
_LEAST_H_W_PER_M2_K, _MOST_H_W_PER_M2_K = 2.5, 0.99 * H_VALUES[1]
_MOST_OFFSET_K = 4.0
# A food's tables are within this factor, and no food holds or conducts heat much better than water.
_FOOD_FACTOR = 1.6
_MOST_CONDUCTIVITY_W_PER_M_K, _MOST_HEAT_CAPACITY_J_PER_M3_K = 0.75, 4.5e6
# In ln h, ln wet and ln size, from the median run. Wetness counts only on a line that has some.
_MOST_DEPARTURES, _SOME_WET = np.array([0.5, 0.9, 0.3]), 0.02
_PARTS = "air", "wetness", "size"
_OTHER_SHAPES = "for pieces that are no slab, cylinder or sphere, use 'corecast calibrate belt'"


def refuse_absurd(line: Line, fit: LineFit, runs: Sequence[ProbedRun]) -> None:
    """One bad run bends every coefficient, so the runs are looked at first."""
    cause = _misfit(fit, runs) or _stray(fit, runs) or _absurd_loss(fit) or _absurd_food(line, fit)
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
        "check the units, the shape, size and lag, and that the probe was in the centre"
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


def _absurd_loss(fit: LineFit) -> str | None:
    h, offset_k = np.exp(fit.coefficients[0]), fit.coefficients[4]
    if abs(offset_k) > _MOST_OFFSET_K:
        return (
            f"the surface sensor would have to read {abs(offset_k):.1f} K too "
            f"{'warm' if offset_k > 0 else 'cold'}; check its emissivity, that it sees only food, "
            "and the probe against a reference"
        )
    if h < _LEAST_H_W_PER_M2_K:
        return (
            f"the runs lose less heat to the air than still air takes (h = {h:.1f} W/m²K); check "
            f"the air's temperature, the size, the unit of time and the lag; {_OTHER_SHAPES}"
        )
    if h > _MOST_H_W_PER_M2_K or fit.needs_more_than_wet:
        return (
            "the runs lose more heat than air can take from a surface that is wet all over; check "
            "the air's temperature and humidity, the size and the unit of time, and keep the items "
            "off cold metal and out of any spray"
        )
    return None


def _absurd_food(line: Line, fit: LineFit) -> str | None:
    listed = line.properties
    capacity = listed.density_kg_per_m3 * listed.specific_heat_j_per_kg_k
    for name, found, usual, most in zip(
        ("conductivity", "heat capacity"),
        np.exp(fit.coefficients[2:4]),
        (listed.conductivity_w_per_m_k, capacity),
        (_MOST_CONDUCTIVITY_W_PER_M_K, _MOST_HEAT_CAPACITY_J_PER_M3_K),
        strict=True,
    ):
        if not usual / _FOOD_FACTOR <= found <= min(usual * _FOOD_FACTOR, max(most, 1.1 * usual)):
            return (
                f"the runs need {found / usual:.0%} of the food's {name}; check the food, the "
                "shape, that the size is the diameter or the whole thickness, and that the probe "
                f"was in the centre; {_OTHER_SHAPES}"
            )
    return None
