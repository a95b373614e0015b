"""The freezer model for the published sensor on cordierite, written with numpy and mpmath."""

import mpmath
import numpy as np
from scipy.optimize import least_squares

from shared_models.numerics.stehfest import WEIGHTS
from tests.helpers.freezer_records import transform

_ORDERS = np.arange(1, len(WEIGHTS) + 1)
_WEIGHTS = np.array(WEIGHTS) / _ORDERS  # With the transform's 1/p.
_START = (-5.0, 0.0, 1e-3)  # The step in K, the slope in K/m and the contact in m²K/W.
_TOLERANCE = 1e-4


def scipy_inversion(times_s, signal_v):
    """Step, slope and contact. What depends on none of them is worked out once a record.

    The derivatives are exact, since Stehfest's sum is too noisy for differences.
    """
    times_s, signal_v = np.asarray(times_s), np.asarray(signal_v)
    used = times_s >= 1
    times_s, signal_v = times_s[used], signal_v[used]
    p = np.outer(np.log(2) / times_s, _ORDERS)
    per_flux = 2.25e-4 / (7.722 * np.exp(0.2 * p) * (1 + p * (18.75 + 10 * p)))
    food = 1 / (1100 * np.sqrt(p) + 108 * 1.49)
    total, drag = food + 100.1 * (1 + 1.2 * p) * per_flux, -1.49 * food

    def residuals_v(unknowns):
        step_k, slope, contact = unknowns
        return (per_flux * (step_k + slope * drag) / (total + contact)) @ _WEIGHTS - signal_v

    def jacobian(unknowns):
        step_k, slope, contact = unknowns
        per_k = per_flux / (total + contact)
        per_contact = -per_k * (step_k + slope * drag) / (total + contact)
        return np.column_stack([each @ _WEIGHTS for each in (per_k, per_k * drag, per_contact)])

    return least_squares(
        residuals_v, _START, jacobian, method="lm", x_scale="jac", xtol=_TOLERANCE, ftol=_TOLERANCE
    ).x


def mpmath_curve(times_s, step_k, slope, contact, **method):
    def laplace(p):
        return transform(p, step_k, slope, contact)

    return [float(mpmath.invertlaplace(laplace, time_s, **method)) for time_s in times_s]
