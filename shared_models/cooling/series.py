"""The series for an item that starts as a parabola and cools with a constant h.

Source: Macias Avila and Aguilar Diaz (2020), Eqs. 14 to 18.
"""

import math
from array import array

from shared_models.numerics.shapes import Shape

# The series is cut where a term has decayed by exp(-this), so early times take more terms.
_DECAYED = 16.0


class Series:
    """Σ aₙ·φ(λₙ·r)·exp(-λₙ²·Fo), for the starting profiles 1 and r², in air at 0."""

    def __init__(self, shape: Shape, biot: float, terms: int) -> None:
        roots = shape.eigenvalues(biot, terms)
        self._terms = (
            array("d", (root * root for root in roots)),
            array("d", (shape.amplitudes(root)[0] for root in roots)),
            array("d", (shape.amplitudes(root)[1] for root in roots)),
            array("d", (shape.mode(root)[0] for root in roots)),
        )

    def sums(self, fourier: float, *, at_surface: bool) -> tuple[float, float]:
        """What is left of each of the two profiles, at the surface or at the core."""
        first = second = 0.0
        slowest = self._terms[0][0]
        for rate, uniform, parabolic, surface in zip(*self._terms):
            if (rate - slowest) * fourier > _DECAYED:
                break
            weight = math.exp(-rate * fourier) * (surface if at_surface else 1.0)
            first += uniform * weight
            second += parabolic * weight
        return first, second
