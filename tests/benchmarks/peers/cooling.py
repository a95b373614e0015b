"""The cooling model for a cylinder with a constant h, written with SciPy.

The oven leaves two Bessel terms, whose Biot number and cooking time are unknown. Lommel's
integral turns them into the modes of cooling (Carslaw and Jaeger, 7.7).
"""

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import j0, j1, jn_zeros

_TERMS = 25  # The last has decayed by exp(-16) at the first sample.
_START = (1.5, 0.6)  # The oven's Biot number and the cooking's Fourier number, for a sausage.
_TOLERANCE = 1e-3  # Tightening it moves the core by under 0.01 K.


class SciPyCooling:
    """Roots are found once, for the room and for a table of ovens."""

    def __init__(self, product):
        radius_m, conductivity = product.size_m / 2, product.conductivity_w_per_m_k
        capacity = product.density_kg_per_m3 * product.specific_heat_j_per_kg_k
        self._product = product
        self._biot = product.h_w_per_m2_k * radius_m / conductivity
        self._squares = _roots(self._biot, _TERMS) ** 2
        self._rates_per_s = self._squares * conductivity / capacity / radius_m**2
        self._norms = 2 * self._squares / (self._squares + self._biot**2)
        self._uniform = (product.oven_c - product.ambient_c) * self._biot / self._squares
        self._biots = np.geomspace(0.05, 50, 400)
        self._oven_roots = np.array([_roots(biot, 2) for biot in self._biots]).T.copy()

    def core_c(self, ages_s, surface_c):
        modes = np.exp(-np.outer(ages_s, self._rates_per_s)) * self._norms
        excess_k = np.asarray(surface_c) - self._product.ambient_c

        def residuals_k(unknowns):
            roots, depths_k = self._profile(*unknowns)
            overlaps = (self._biot - unknowns[0]) / (self._squares[:, None] - roots**2)
            return modes @ (self._uniform - overlaps @ (depths_k * j0(roots))) - excess_k

        fit = least_squares(residuals_k, _START, method="lm", xtol=_TOLERANCE, ftol=_TOLERANCE)
        return self._product.oven_c - self._profile(*fit.x)[1].sum()

    def _profile(self, biot, fourier):
        """The two roots, and how far each term holds the core below the oven."""
        roots = np.array([np.interp(biot, self._biots, column) for column in self._oven_roots])
        shares = 2 * biot / ((roots**2 + biot**2) * j0(roots))
        span_k = self._product.oven_c - self._product.initial_c
        return roots, span_k * shares * np.exp(-fourier * roots**2)


def _roots(biot, count):
    brackets = zip([0, *jn_zeros(1, count - 1)], jn_zeros(0, count), strict=True)
    return np.array([brentq(lambda x: x * j1(x) - biot * j0(x), *ends) for ends in brackets])
