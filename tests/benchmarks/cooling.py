"""One item's whole result from 60 s of surface at 4 Hz, beside SciPy's fit of the same model."""

import random

from hardware.simulated.cooling import cook_and_cool
from shared_models.cooling import Estimator, read_line
from tests.benchmarks.peers.cooling import SciPyCooling
from tests.benchmarks.tools.timing import PROPORTIONAL, errors, race
from tests.helpers.cooling_records import CHORIZO, WET_CHORIZO, settings_of

ABOUT = {
    "cooling_item_ms": "An item's result from 60 s at 4 Hz",
    "cooling_wet_item_ms": "The same with radiation and evaporation",
    "cooling_vs_scipy": "Times faster than SciPy's Bessel functions and `least_squares`",
    "cooling_error_k": "Our rms error at the core",
    "cooling_scipy_error_k": "SciPy's",
    "cooling_10x_samples_cost": "A sample's cost at 40 Hz, against 4 Hz",
}
AT_LEAST = {"cooling_vs_scipy": 10}
AT_MOST = {"cooling_item_ms": 1, "cooling_wet_item_ms": 1, "cooling_10x_samples_cost": PROPORTIONAL}

_CORES_C = [60 + step / 4 for step in range(100)]
_LAG_S, _DURATION_S, _NOISE_K = 8, 60, 0.15


def measure():
    dry, wet = (Estimator(read_line(settings_of(each))) for each in (CHORIZO, WET_CHORIZO))
    peer = SciPyCooling(CHORIZO)
    curves, dense, wet_curves = _curves(CHORIZO, 4), _curves(CHORIZO, 40), _curves(WET_CHORIZO, 4)

    def peers_c():
        return [peer.core_c(*curve) for curve in curves]

    our_error_k, peer_error_k = errors(_cores_c(dry, curves), peers_c(), _CORES_C)
    ours_s, peer_s, wet_s, dense_s = race(
        lambda: _cores_c(dry, curves),
        peers_c,
        lambda: _cores_c(wet, wet_curves),
        lambda: _cores_c(dry, dense),
        rounds=10,
    )
    return {
        "cooling_item_ms": 1000 * ours_s / len(curves),
        "cooling_wet_item_ms": 1000 * wet_s / len(curves),
        "cooling_vs_scipy": peer_s / ours_s,
        "cooling_error_k": our_error_k,
        "cooling_scipy_error_k": peer_error_k,
        "cooling_10x_samples_cost": dense_s / 10 / ours_s,
    }


def _curves(product, rate_hz):
    """From the finite-volume bench, which shares nothing with either fit."""
    noise = random.Random(0)
    ages_s = [_LAG_S + step / rate_hz for step in range(_DURATION_S * rate_hz)]
    histories = (cook_and_cool(product, core_c, _LAG_S + _DURATION_S) for core_c in _CORES_C)
    return [
        (ages_s, [noise.gauss(history.surface_c(age_s), _NOISE_K) for age_s in ages_s])
        for history in histories
    ]


def _cores_c(estimator, curves):
    cores_c = [estimator.estimate(*curve).core_c for curve in curves]
    assert None not in cores_c
    return cores_c
