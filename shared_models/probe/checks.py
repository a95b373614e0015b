"""The probe method's check values: one made-up food, taken through the table and its scaling."""

from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.probe.calibration import DEPARTURES, Calibration
from shared_models.probe.point_model import ERRORS, PointModel, RiseCurve, properties

_FOOD = [0.2, 0.7, -0.6] + [0.0] * ERRORS
_TIMES_S = (3.0, 10.0, 60.0, 300.0)


def check_values(coefficients: CoefficientSet) -> dict[str, float]:
    calibration = Calibration(coefficients)
    departures = calibration.departures([1.0] * len(DEPARTURES))
    flat = RiseCurve(_TIMES_S, [0.0] * len(_TIMES_S), None, 0.0)
    model = PointModel(calibration.values["table"], flat, 1.0, 0.0, 0.0)
    rises = [-miss for miss in model.misses_k(_FOOD, departures)]
    if rises != sorted(rises):
        raise InputError("values.table: its probe cools while it is heated; calibrate again")
    values = {f"rise_{time_s:.0f}s_k_per_w": rise for time_s, rise in zip(_TIMES_S, rises)}
    values["heat_capacity_j_per_m3_k"] = properties(_FOOD, departures)[1]
    return values
