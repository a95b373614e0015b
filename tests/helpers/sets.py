"""Plausible coefficient sets for the templates' products, and a key to sign them with."""

from shared_models.coefficients import CoefficientSet
from shared_models.freezer.calibration import element_values
from shared_models.freezer.sensor import PUBLISHED

KEY = bytes(range(32))
FAR_FUTURE_S = 4_000_000_000

_DEVIATIONS = (0.02, 0.01, 0.03, 0.03, 0.1)
_VALUES = {
    "h_w_per_m2_k": 10.0,
    "wet": 0.0,
    "conductivity_w_per_m_k": 0.38,
    "heat_capacity_j_per_m3_k": 3.58e6,
    "surface_offset_k": 0.0,
    "covariance": [[d * d * (i == j) for j in range(5)] for i, d in enumerate(_DEVIATIONS)],
    "item_h_u95": 0.05,
    "item_wet_u95": 0.0,
    "item_size_u95": 0.02,
    "probe_u95_k": 0.5,
    "shape": "cylinder",
    "size_m": 0.036,
    "ambient_c": 20.0,
    "humidity": 0.5,
    "emissivity": 0.95,
    "oven_c": 90.0,
    "initial_c": 10.0,
    "listed_conductivity_w_per_m_k": 0.38,
    "listed_heat_capacity_j_per_m3_k": 3.58e6,
    "warmest_core_c": 84.0,
}


def sausage_set(**changes):
    return CoefficientSet("cooling", 1, _VALUES | changes)


def handheld_set():
    values = element_values(PUBLISHED.element) | {"side_m": 0.015, "constriction": 1.0}
    values |= dict.fromkeys(("flux_u95", "face_u95", "constriction_u95"), 0.03)
    return CoefficientSet("freezer", 1, values)
