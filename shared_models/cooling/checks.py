"""The cooling method's check values: one made-up item, taken through the whole model.

It is fitted off the reference grid, where host and device might round to different references.
"""

from shared_models.coefficients import CoefficientSet
from shared_models.cooling.calibration import Calibration
from shared_models.cooling.curve import SurfaceCurve, Window
from shared_models.cooling.fit import fit_off_grid
from shared_models.cooling.line import read_line
from shared_models.errors import InputError
from shared_models.taught import is_taught

_SAMPLES = 8
_FOURIER_STEP = 0.003
_NOISE_K = 0.1


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    if is_taught(coefficients):
        from shared_models.taught.model import Model  # Late, to spare a small heap.

        return Model(coefficients).check_values()
    calibration = Calibration(coefficients)
    try:
        return _of_made_up_item(calibration)
    finally:
        # This comes last, when a small heap has room for it. A flaw also explains a failed fit.
        from shared_models.cooling.suitability import absurd_line

        flaw = absurd_line(calibration.values)
        if flaw:
            raise InputError(flaw)


def _of_made_up_item(calibration: Calibration) -> dict[str, float]:
    line = read_line({}, None, calibration)
    step_s = _FOURIER_STEP / line.fourier_per_s(line.size_m)
    ages_s = [step_s * (sample + 1) for sample in range(_SAMPLES)]
    surface_c = [line.ambient_c + 50.0 - 0.5 * sample for sample in range(_SAMPLES)]
    curve = SurfaceCurve(ages_s, surface_c, Window(ages_s[0], ages_s[-1], _SAMPLES))
    fit = fit_off_grid(line, line.size_m, curve)
    if fit is None:
        raise ArithmeticError
    figures, interval = fit.assess(_NOISE_K, line.tolerance.size, line.tolerance.lag_s)
    return {
        "loss_w_per_m2": line.loss.flux(surface_c[0])[0],
        "core_c": figures.core_c,
        "upper_core_c": figures.core_c + interval.u95_k,
    }
