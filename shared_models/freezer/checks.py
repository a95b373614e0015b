"""The freezer method's check values: the sensor on a made-up food, in the Laplace domain.

Inverting them would not do: Stehfest's order depends on the width of the device's floats.
"""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.freezer.calibration import Calibration

_RATES_PER_S = (("slow", 0.02), ("fast", 1.0))
_CONDUCTIVITY_W_PER_M_K = 1.5
_EFFUSIVITY = 1800.0


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    calibration = Calibration(coefficients)
    if calibration.flaw:
        raise InputError(calibration.flaw)
    sensor = calibration.sensor
    values = {}
    for name, p in _RATES_PER_S:
        flux_w_per_v, face_k_per_v = sensor.element.transfer(p)
        values[name + "_flux_w_per_m2_v"] = flux_w_per_v / sensor.area_m2
        values[name + "_face_k_per_v"] = face_k_per_v
        values[name + "_food_w_per_m2_k"] = sensor.admittance(
            p, _CONDUCTIVITY_W_PER_M_K, _EFFUSIVITY
        )
    return values
