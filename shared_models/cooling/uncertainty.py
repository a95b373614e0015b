"""The 95 % interval of a core: the error budget of the line, and the errors of one item."""

import math

from shared_models.cooling.curve import SurfaceCurve
from shared_models.cooling.forward_model import Cooling
from shared_models.cooling.line import Line
from shared_models.cooling.model import ItemModel
from shared_models.cooling.oven import Oven
from shared_models.cooling.response import FOURIERS
from shared_models.numerics.covariance import deviation
from shared_models.numerics.vectors import dot, frozen
from shared_models.verdict import COVERAGE_95

# An oven has zones, and a wet surface feels less than its air temperature.
_OVEN_U95 = 0.1
_INITIAL_U95_K = 10.0


class Budget:
    """What each independent source adds to the 95 % half-width of a modelled item's core.

    `line_k` is all that the line's settings and calibration add, and `widest` its largest part,
    with a name. Each item also has errors of its own: in its size, as a share; in each bin's √age;
    and in each bin's reading. They count by `per_size_k`, `timing` and `gain`.

    To first order, an error that moves the modelled surface by δ moves the core by -dot(gain, δ).
    """

    def __init__(self, model: ItemModel) -> None:
        line, window, cooling = model.line, model.window, model.cooling
        roots, tolerance = window.root_ages, line.tolerance
        self.gain = gain = frozen(model.gain())
        of_heated, of_flux = cooling.influence(model.stencil.spread(gain))
        profile_k = _profile_u95_k(model, of_heated, of_flux)
        self.timing = frozen(weight * slope for weight, slope in zip(gain, model.slopes()))
        # Kelvin of core for each unit of: ln(loss), ln(Fo), the sensor's offset, and so on.
        by_loss = -dot(of_flux, cooling.loss_k)
        by_fourier = -dot(self.timing, roots) / 2
        by_offset = -sum(gain)
        by_flux = [-weight * model.resistance_m2_k_per_w for weight in of_flux]
        by_h, by_wet, by_ambient = _by_surface_loss(line, cooling, by_flux)
        by_coefficient = (by_h, by_wet, by_fourier - by_loss, -by_fourier, by_offset)
        ramp = [(r * r - window.first_s) / (window.last_s - window.first_s) - 0.5 for r in roots]
        coefficients_k = COVERAGE_95 * deviation(tolerance.covariance, by_coefficient)
        parts = [
            (coefficients_k, tolerance.covariance_name),
            (by_h * tolerance.h, "the surface coefficient h"),
            (by_wet * tolerance.wet, "the surface's wetness"),
            (by_ambient * tolerance.ambient_k, "the air temperature"),
            (by_offset * tolerance.sensor_k, "the sensor's accuracy"),
            (dot(gain, ramp) * tolerance.drift_k, "the sensor's drift"),
            (profile_k, "the profile that the oven leaves"),
            (tolerance.probe_k, "the probe used for calibration"),
        ]
        self.line_k = math.sqrt(sum([part * part for part, _ in parts]))
        self.widest = max([(abs(part), name) for part, name in parts])
        self.per_size_k = by_loss - 2 * by_fourier


class Interval:
    """`u95_k` joins the line's errors and one item's own, which are all independent.

    `noise_k2` is one sample's variance. `half_widths_k` are what the line, the item's size and the
    camera's blur each do to the core.
    """

    def __init__(
        self,
        budget: Budget,
        curve: SurfaceCurve,
        noise_k2: float,
        lag_u95_s: float,
        half_widths_k: tuple[float, float, float],
    ) -> None:
        line_k, self._size_k, self._blur_k = half_widths_k
        self._widest_of_line, self._misfit_k = budget.widest, 0.0
        spread = sum([gain * gain / count for gain, count in zip(budget.gain, curve.counts)])
        self._per_disturbance = math.sqrt(spread * len(curve.ages_s))
        student = COVERAGE_95 + 3.0 / (len(curve.ages_s) - 2)  # It is wider for few samples.
        self._noise_k = student * math.sqrt(noise_k2 * spread)
        delays = [math.sqrt(root * root + lag_u95_s) - root for root in curve.mean_root_ages]
        self._lag_k = abs(dot(budget.timing, delays))
        self.u95_k = math.sqrt(
            line_k**2 + self._noise_k**2 + self._size_k**2 + self._lag_k**2 + self._blur_k**2
        )

    def widen(self, disturbance_k: float) -> None:
        """Allow for a disturbance of this root mean square, in its most harmful shape."""
        self._misfit_k = disturbance_k * self._per_disturbance
        self.u95_k = math.sqrt(self.u95_k**2 + self._misfit_k**2)

    def widest(self) -> str:
        """The name of its largest part."""
        return max(
            self._widest_of_line,
            (self._noise_k, "the noise in the readings"),
            (self._misfit_k, "the curve's departure from the model"),
            (self._size_k, "the item's size"),
            (self._lag_k, "the delay after the oven"),
            (self._blur_k, "the camera's blur"),
        )[1]


def _by_surface_loss(
    line: Line, cooling: Cooling, by_flux: list[float]
) -> tuple[float, float, float]:
    """Kelvin of core for each unit of ln(h), wet fraction, and kelvin of air."""
    loss, surface_c = line.loss, cooling.surface_c
    ages_s = (fourier * cooling.s_per_fourier for fourier in FOURIERS)
    by_wet = dot(by_flux, [loss.evaporation(*node)[0] for node in zip(surface_c, ages_s)])
    by_convection = loss.h_w_per_m2_k * (dot(by_flux, surface_c) - loss.ambient_c * sum(by_flux))
    unsaturated = (1 - loss.humidity) * loss.wet * loss.evaporation(loss.ambient_c)[1]
    by_ambient = (unsaturated - loss.flux(loss.ambient_c)[1]) * sum(by_flux)
    return by_convection + loss.wet * by_wet, by_wet, by_ambient


def _profile_u95_k(model: ItemModel, of_heated: list[float], of_flux: list[float]) -> float:
    """From the oven's and the raw item's temperatures, and from profiles outside the family."""
    line, profile, oven = model.line, model.profile, model.line.oven
    square = (line.tolerance.profile * (profile.surface_c - profile.core_c)) ** 2
    if oven.oven_c is not None:
        hotter_c = oven.oven_c + _OVEN_U95 * (oven.oven_c - oven.initial_c)
        for other in (
            Oven(line.geometry, hotter_c, oven.initial_c),
            Oven(line.geometry, oven.oven_c, oven.initial_c - _INITIAL_U95_K),
        ):
            changed = other.profile(model.level_c, model.rate_k)
            heated, inward = model.cooling.profile_change(changed)
            seen_k = dot(of_heated, heated) + dot(of_flux, inward)
            square += (changed.core_c - profile.core_c - seen_k) ** 2
    return math.sqrt(square)
