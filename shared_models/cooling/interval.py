"""The 95 % interval of an estimate: noise, settings and calibration, to first order."""

import math

from shared_models.cooling.fit import Fit
from shared_models.cooling.line import Line
from shared_models.cooling.oven import Oven
from shared_models.numerics.covariance import deviation
from shared_models.numerics.vectors import dot
from shared_models.verdict import COVERAGE_95

# An oven has zones, and a wet surface feels less than its air temperature.
_OVEN_U95 = 0.1
_INITIAL_U95_K = 10.0


def error_budget(
    line: Line, fit: Fit, noise_k: float, size_u95: float, lag_u95_s: float
) -> list[tuple[float, str]]:
    """What each independent source adds to the core's 95 % half-width, in K, and its name.

    An error that moves the modelled surface by δ moves the estimate by -dot(gain, δ).
    `size_u95` is a share of the size.
    """
    curve, cooling, tolerance = fit.curve, fit.cooling, line.tolerance
    of_heated, of_flux = cooling.influence(fit.stencil.spread(fit.gain))
    timing = [gain * slope for gain, slope in zip(fit.gain, fit.slopes)]
    # Kelvin of core for each unit of: ln(loss), ln(Fo), the sensor's offset, and so on.
    by_loss = -dot(of_flux, cooling.loss_k)
    by_fourier = -dot(timing, curve.mean_root_ages) / 2
    by_offset = -sum(fit.gain)
    by_flux = [-weight * fit.resistance_m2_k_per_w for weight in of_flux]
    by_h, by_wet, by_ambient = _by_surface_loss(line, cooling.surface_c, by_flux)
    by_coefficient = (by_h, by_wet, by_fourier - by_loss, -by_fourier, by_offset)
    delays = [math.sqrt(root * root + lag_u95_s) - root for root in curve.mean_root_ages]
    first_s, last_s = curve.ages_s[0], curve.ages_s[-1]
    ramp = [(root * root - first_s) / (last_s - first_s) - 0.5 for root in curve.mean_root_ages]
    return [
        (_noise_u95_k(fit, noise_k), "the noise in the readings"),
        (COVERAGE_95 * deviation(tolerance.covariance, by_coefficient), tolerance.covariance_name),
        (by_h * tolerance.h, "the surface coefficient h"),
        (by_wet * tolerance.wet, "the surface's wetness"),
        ((by_loss - 2 * by_fourier) * size_u95, "the item's size"),
        (by_ambient * tolerance.ambient_k, "the air temperature"),
        (dot(timing, delays), "the delay after the oven"),
        (by_offset * tolerance.sensor_k, "the sensor's accuracy"),
        (dot(fit.gain, ramp) * tolerance.drift_k, "the sensor's drift"),
        (_profile_u95_k(line, fit, of_heated, of_flux), "the profile that the oven leaves"),
        (tolerance.probe_k, "the probe used for calibration"),
    ]


def _noise_u95_k(fit: Fit, noise_k: float) -> float:
    """From the noise or the bins' own scatter, whichever is larger, widened for few samples."""
    counts = fit.curve.counts
    scatter = dot(counts, [miss * miss for miss in fit.residuals_k]) / max(len(counts) - 2, 1)
    spread = sum([gain * gain / count for gain, count in zip(fit.gain, counts)])
    student = COVERAGE_95 + 3.0 / (sum(counts) - 2)
    return student * math.sqrt(max(noise_k * noise_k, scatter) * spread)


def _by_surface_loss(
    line: Line, surface_c: list[float], by_flux: list[float]
) -> tuple[float, float, float]:
    """Kelvin of core for each unit of ln(h), wet fraction, and kelvin of air."""
    loss = line.loss
    by_wet = dot(by_flux, [loss.evaporation(at_c)[0] for at_c in surface_c])
    by_convection = loss.h_w_per_m2_k * (dot(by_flux, surface_c) - loss.ambient_c * sum(by_flux))
    unsaturated = (1 - loss.humidity) * loss.wet * loss.evaporation(loss.ambient_c)[1]
    by_ambient = (unsaturated - loss.flux(loss.ambient_c)[1]) * sum(by_flux)
    return by_convection + loss.wet * by_wet, by_wet, by_ambient


def _profile_u95_k(line: Line, fit: Fit, of_heated: list[float], of_flux: list[float]) -> float:
    """From the oven's and the raw item's temperatures, and from profiles outside the family."""
    profile, oven = fit.cooling.profile, line.oven
    square = (line.tolerance.profile * (profile.surface_c - profile.core_c)) ** 2
    if oven.oven_c is not None:
        hotter_c = oven.oven_c + _OVEN_U95 * (oven.oven_c - oven.initial_c)
        for other in (
            Oven(line.geometry, hotter_c, oven.initial_c),
            Oven(line.geometry, oven.oven_c, oven.initial_c - _INITIAL_U95_K),
        ):
            changed = other.profile(fit.level_c, fit.rate_k)
            heated, inward = fit.cooling.profile_change(changed)
            seen_k = dot(of_heated, heated) + dot(of_flux, inward)
            square += (changed.core_c - profile.core_c - seen_k) ** 2
    return math.sqrt(square)
