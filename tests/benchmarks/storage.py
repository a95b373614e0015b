"""A stored food's inner temperatures: ten hours at 30 s steps, and then thirty days."""

import math
import time
import tracemalloc

from shared_models.storage import Estimator, read_item
from tests.storage_records import SAUSAGE, settings_of

AT_MOST = {"storage_10_h_s": 0.5, "storage_30_d_cost_ratio": 1.3, "storage_30_d_memory_ratio": 1.1}
_TEN_HOURS, _THIRTY_DAYS = 1200, 86400


def measure():
    short_s = min(_seconds(_TEN_HOURS) for _ in range(5))
    return {
        "storage_10_h_s": short_s,
        "storage_30_d_cost_ratio": _seconds(_THIRTY_DAYS) / short_s * _TEN_HOURS / _THIRTY_DAYS,
        "storage_30_d_memory_ratio": _peak_bytes(_THIRTY_DAYS) / _peak_bytes(_TEN_HOURS),
    }


def _follow(samples):
    estimator = Estimator(read_item(settings_of(SAUSAGE)))
    for n in range(samples):
        reading = estimator.step(30.0, 12 + 6 * math.sin(n / 100), 12 + 7 * math.sin(n / 100 + 0.2))
    assert reading.known


def _seconds(samples):
    start_s = time.process_time()
    _follow(samples)
    return time.process_time() - start_s


def _peak_bytes(samples):
    tracemalloc.start()
    _follow(samples)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
