"""A 60 s record at 10 Hz inverted beside SciPy, and one forward curve beside mpmath."""

import random
from functools import partial

import numpy as np
from scipy.interpolate import CubicSpline

from shared_models.freezer import Estimator, read_pack
from shared_models.freezer.response import Response
from shared_models.freezer.sensor import PUBLISHED
from tests.benchmarks.peers.freezer import mpmath_curve, scipy_inversion
from tests.benchmarks.tools.timing import PROPORTIONAL, errors, race, rms_error
from tests.helpers.freezer_records import CORDIERITE, NOISE_V, TIMES_S

ABOUT = {
    "freezer_record_ms": "A pack's result from 60 s at 10 Hz",
    "freezer_named_food_ms": "The same for a food whose properties vary, which is fitted again",
    "freezer_vs_scipy": "Times faster than numpy Stehfest and `least_squares`",
    "freezer_error_k": "Our rms error at the surface",
    "freezer_scipy_error_k": "SciPy's",
    "freezer_10x_samples_cost": "A sample's cost at 100 Hz, against 10 Hz",
    "stehfest_curve_ms": "One forward curve of 60 points",
    "stehfest_vs_mpmath": "Times faster than `invertlaplace` by the same method and degree",
    "stehfest_vs_talbot": "Times faster than its Talbot method, at the least degree as accurate",
    "stehfest_error_uv": "Our rms error, and that of mpmath's Stehfest, on a signal of millivolts",
}
AT_LEAST = {"freezer_vs_scipy": 1, "stehfest_vs_mpmath": 100}
AT_MOST = {
    "freezer_record_ms": 20,
    "freezer_named_food_ms": 20,
    "freezer_10x_samples_cost": PROPORTIONAL,
}

_REFERENCE_C, _STEP_K, _SLOPE, _CONTACT = -34.0, -4.0, 100.0, 5e-4
_TRUE = (_STEP_K, _SLOPE, _CONTACT)
_RECORDS = 100


def measure():
    return _inversion() | _forward()


def _inversion():
    cordierite, beef = (
        Estimator(read_pack(food | {"size": "100mm"})) for food in (CORDIERITE, {"food": "beef"})
    )
    knots_s = np.geomspace(0.9, 61, 60)
    true_v = CubicSpline(knots_s, mpmath_curve(knots_s, *_TRUE, method="dehoog"))
    records = _records(true_v, TIMES_S, _RECORDS)
    dense = _records(true_v, [step / 100 for step in range(1, 6001)], _RECORDS // 10)
    beef_v = Response(PUBLISHED, *beef.pack.properties(-30.0), knots_s.tolist()).signal_v(*_TRUE)
    beef_records = _records(CubicSpline(knots_s, beef_v), TIMES_S, _RECORDS)

    def peers():
        return [scipy_inversion(*record) for record in records]

    ours, (steps_k, slopes, _) = _results(cordierite, records), np.transpose(peers())
    errors([each.slope_k_per_m for each in ours], slopes, [_SLOPE] * _RECORDS)
    our_steps_k = [_REFERENCE_C - each.surface_c for each in ours]
    our_error_k, peer_error_k = errors(our_steps_k, steps_k, [_STEP_K] * _RECORDS)
    jobs = (cordierite, records), (beef, beef_records), (cordierite, dense)
    peer_s, ours_s, beef_s, dense_s = race(
        peers, *(partial(_results, *job) for job in jobs), rounds=5
    )
    return {
        "freezer_record_ms": 1000 * ours_s / _RECORDS,
        "freezer_named_food_ms": 1000 * beef_s / _RECORDS,
        "freezer_vs_scipy": peer_s / ours_s,
        "freezer_error_k": our_error_k,
        "freezer_scipy_error_k": peer_error_k,
        "freezer_10x_samples_cost": dense_s / ours_s,
    }


def _records(true_v, times_s, count):
    """Neither fit uses the first second."""
    noise, clean_v = random.Random(0), true_v(np.maximum(times_s, 0.9)).tolist()
    return [(times_s, [noise.gauss(volts, NOISE_V) for volts in clean_v]) for _ in range(count)]


def _results(estimator, records):
    results = [estimator.estimate(*record, _REFERENCE_C) for record in records]
    assert all(result.core_c is not None for result in results)
    return results


def _forward():
    times_s = TIMES_S[9::10]

    def ours():
        return Response(PUBLISHED, 1.49, 1100.0, times_s).signal_v(*_TRUE)

    peer = partial(mpmath_curve, times_s, *_TRUE)
    true_v = peer(method="dehoog")
    stehfest = partial(peer, method="stehfest", degree=14)
    error_v, _ = errors(ours(), stehfest(), true_v)
    talbots = (partial(peer, method="talbot", degree=degree) for degree in range(4, 30))
    talbot = next(each for each in talbots if rms_error(each(), true_v) <= error_v)
    # Ours runs as long as theirs, since a short run is likelier to meet a quiet moment.
    hundred_s, stehfest_s, talbot_s = race(lambda: [ours() for _ in range(100)], stehfest, talbot)
    ours_s = hundred_s / 100
    return {
        "stehfest_curve_ms": 1000 * ours_s,
        "stehfest_vs_mpmath": stehfest_s / ours_s,
        "stehfest_vs_talbot": talbot_s / ours_s,
        "stehfest_error_uv": 1e6 * error_v,
    }
