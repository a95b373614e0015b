"""One item's whole result, from 60 s of surface at 4 Hz."""

import time
import timeit

from shared_models.cooling import Estimator, read_line
from tests.cooling_records import CHORIZO, WET_CHORIZO, settings_of, surface_curve

AT_MOST = {"cooling_item_ms": 1, "cooling_wet_item_ms": 1}


def measure():
    return {"cooling_item_ms": _item_ms(CHORIZO), "cooling_wet_item_ms": _item_ms(WET_CHORIZO)}


def _item_ms(product):
    estimator = Estimator(read_line(settings_of(product)))
    curves = [surface_curve(product, core_c, 8, 60, 0.15) for core_c in range(60, 85, 2)]

    def estimate_all():
        assert all(estimator.estimate(*curve).core_c for curve in curves)

    return min(timeit.repeat(estimate_all, timer=time.process_time, number=5)) * 200 / len(curves)
