"""A stored food's inner temperatures: ten hours at 30 s steps, and then thirty days."""

import math
import pickle
import time

from shared_models.storage import Estimator, read_item
from tests.storage_records import SAUSAGE, settings_of

AT_MOST = {"storage_10_h_s": 0.5, "storage_30_d_cost_ratio": 1.3, "storage_30_d_memory_ratio": 1.01}
_TEN_HOURS, _THIRTY_DAYS = 1200, 86400


def measure():
    short_s, short_bytes = sorted(_follow(_TEN_HOURS) for _ in range(5))[2]
    long_s, long_bytes = _follow(_THIRTY_DAYS)
    return {
        "storage_10_h_s": short_s,
        "storage_30_d_cost_ratio": long_s / short_s * _TEN_HOURS / _THIRTY_DAYS,
        "storage_30_d_memory_ratio": long_bytes / short_bytes,
    }


def _follow(samples):
    """The time taken, and the size of all that the estimator holds at the end."""
    start_s = time.process_time()
    estimator = Estimator(read_item(settings_of(SAUSAGE)))
    for n in range(samples):
        reading = estimator.step(30.0, 12 + 6 * math.sin(n / 100), 12 + 7 * math.sin(n / 100 + 0.2))
    assert reading.known
    return time.process_time() - start_s, len(pickle.dumps(estimator))
