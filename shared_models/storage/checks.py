"""The storage method's check values: one made-up exposure, taken through the whole model."""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.storage.calibration import Calibration
from shared_models.storage.estimator import Estimator
from shared_models.storage.item import read_item

_SAMPLES = 10
_START_C = 5.0


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    calibration = Calibration(coefficients)
    if calibration.flaw:
        raise InputError(calibration.flaw)
    calibration.paper_tables()  # Refused now, if they are damaged.
    item = read_item({"initial": _START_C, "max_gap": "1d"}, None, calibration)
    estimator, step_s = Estimator(item), min(item.model.settling_s / _SAMPLES, 3600.0)
    for sample in range(_SAMPLES):
        readings_c = [_START_C + sample * rise_k for rise_k in (1.0, 1.5)]
        reading = estimator.step(step_s, *readings_c[: len(item.channels)])
    return {
        "core_c": reading.core_c,
        "mean_c": reading.mean_c,
        "upper_warmest_c": reading.warmest_c + reading.u95_k,
    }
