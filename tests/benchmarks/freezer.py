"""A whole 60 s record at 10 Hz inverted, and one forward curve at as many times."""

import time
import timeit
from operator import add

from shared_models.freezer import Estimator, read_pack
from shared_models.freezer.response import Response
from shared_models.freezer.sensor import PUBLISHED
from tests.freezer_records import CORDIERITE, TIMES_S, published_signal

AT_MOST = {"freezer_record_ms": 20, "freezer_named_food_ms": 20}


def measure():
    return {
        "freezer_record_ms": _record_ms(CORDIERITE),
        "freezer_named_food_ms": _record_ms({"food": "beef"}),
        "freezer_curve_ms": _best_ms(
            lambda: Response(PUBLISHED, 1.49, 1100.0, TIMES_S[9:]).signal_v(15.0, 100.0, 5e-4)
        ),
    }


def _record_ms(food):
    estimator = Estimator(read_pack(food | {"size": "100mm"}))
    response = Response(PUBLISHED, *estimator.pack.properties(-30.0), TIMES_S[4:])
    noise_v = published_signal(0.0, 0.0)
    signal_v = list(map(add, [0.0] * 4 + response.signal_v(-4.0, 100.0, 5e-4), noise_v))

    def estimate():
        assert estimator.estimate(TIMES_S, signal_v, -34.0).core_c

    return _best_ms(estimate)


def _best_ms(work):
    return min(timeit.repeat(work, timer=time.process_time, number=10)) * 100
