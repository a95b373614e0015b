"""The cooling method's check values: one made-up item, taken through the whole model."""

from shared_models.coefficients import CoefficientSet
from shared_models.cooling.calibration import Calibration
from shared_models.cooling.curve import Curve
from shared_models.cooling.fit import Fit
from shared_models.cooling.interval import error_budget
from shared_models.cooling.line import read_line

_SAMPLES = 8
_FOURIER_STEP = 0.003
_NOISE_K = 0.1


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    line = read_line({}, None, Calibration(coefficients))
    step_s = _FOURIER_STEP * (line.size_m / 2) ** 2 / line.properties.diffusivity_m2_per_s
    ages_s = [step_s * (sample + 1) for sample in range(_SAMPLES)]
    surface_c = [line.ambient_c + 50.0 - 0.5 * sample for sample in range(_SAMPLES)]
    fit = Fit(line, line.size_m, Curve(ages_s, surface_c, _SAMPLES))
    budget = error_budget(line, fit, _NOISE_K, line.tolerance.size, line.tolerance.lag_s)
    return {
        "loss_w_per_m2": line.loss.flux(surface_c[0])[0],
        "core_c": fit.cooling.profile.core_c,
        "upper_core_c": fit.cooling.profile.core_c + sum([part**2 for part, _ in budget]) ** 0.5,
    }
