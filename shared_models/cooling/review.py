"""A closer look at a curve that is not plainly that of an item fresh from the oven."""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.fit import ProfileFit
from shared_models.cooling.line import Line
from shared_models.cooling.misfit import Misfit, noise_doubt
from shared_models.cooling.reference import Figures
from shared_models.cooling.result import Result
from shared_models.cooling.screening import CHECK_UNIT, HOTTEST_CORE_C
from shared_models.cooling.uncertainty import Interval

# A profile that carries out this share of the surface's loss is nearer to rested than to fresh.
_RESTED_SHARE = 0.5
# Misfits that differ by less are alike. A poor fit gives way only to one so many times better.
_ALIKE_K, _BETTER = 0.02, 3.0
_WARMER_INSIDE = (
    "The core comes out warmer than the surface, which no oven leaves; check h, the wetness, "
    "the delay and the unit."
)


def review(
    result: Result,
    line: Line,
    fit: ProfileFit,
    figures: Figures,
    interval: Interval,
    noise_k: float,
    own_u95: tuple[float, float, float],
) -> str | None:
    """Why no food explains the curve, if so.

    Otherwise `result` is filled in for a rested item, or gains its doubts while `interval` is
    widened for the misfit. That comes last, so that a misfit never excuses anything.
    """
    curve, u95_k = fit.curve, interval.u95_k
    misfit = Misfit(curve, fit.residuals_k, noise_k)
    fault = _warming(curve, noise_k) or misfit.fault or _impossibility(line, figures, u95_k)
    is_warmer_inside = figures.core_c - u95_k / 2 > figures.surface_c + 2.0
    worst_k = 0.0  # The most that a rested item may misfit by, to be the better answer.
    if is_warmer_inside or _is_shedding(line, result.size_m, curve, figures):
        worst_k = math.inf if fault else misfit.size_k / (_BETTER if misfit.doubt else 1) + _ALIKE_K
    elif misfit.doubt and misfit.bend_k < 0:
        worst_k = misfit.size_k / _BETTER
    if worst_k:
        from shared_models.cooling.rested import take_as_rested  # Late, to spare a small heap.

        if take_as_rested(result, line, curve, noise_k, own_u95, worst_k):
            return None
    if not fault:
        doubts = noise_doubt(noise_k), misfit.doubt, _WARMER_INSIDE if is_warmer_inside else None
        result.reasons += [doubt for doubt in doubts if doubt]
        interval.widen(misfit.hidden_k())
    return fault


def _warming(curve: SurfaceCurve, noise_k: float) -> str | None:
    if curve.means_c[-1] - curve.means_c[0] >= 2 * noise_k / math.sqrt(curve.counts[0]):
        return "The surface does not cool during the record, as it must after an oven."
    return None


def _is_shedding(line: Line, size_m: float, curve: SurfaceCurve, figures: Figures) -> bool:
    """Whether the fitted profile already carries out much of the heat that the surface loses.

    A curve that starts long after the oven tells too little of that.
    """
    core_c, surface_c = figures.core_c, figures.surface_c
    if core_c <= surface_c or 3 * curve.ages_s[0] > curve.ages_s[-1]:
        return False
    resistance = size_m / 2 / line.properties.conductivity_w_per_m_k
    steady_k = line.loss.flux(surface_c)[0] * resistance / 2  # For a parabola that carries it all.
    return core_c - surface_c > _RESTED_SHARE * steady_k


def _impossibility(line: Line, figures: Figures, u95_k: float) -> str | None:
    """Why the fitted exit temperatures cannot be true, if so."""
    core_c, surface_c, oven_c = figures.core_c, figures.surface_c, line.oven_c
    if core_c > HOTTEST_CORE_C:
        return f"The core comes out at {core_c:.0f} °C, too hot for moist food; {CHECK_UNIT}"
    if oven_c is not None and min(surface_c - 5.0, core_c + u95_k) > oven_c:
        return (
            f"The surface left at {surface_c:.0f} °C, hotter than the oven's {oven_c:.0f} °C; "
            f"check the oven setting, and {CHECK_UNIT}"
        )
    if core_c + u95_k < min(line.oven.initial_c, 0.0):
        return "The surface cools too fast for any core temperature; check h and the wetness."
    return None
