"""A device's fit of a simple probe: ideal, with mass and contact, and in too small a sample."""

import time
import timeit

from tests.simple_probes import PROBES, estimate, record, response

_FLAWS = {
    "simple_probe_ideal_s": {},
    "simple_probe_real_s": {"capacity_j_per_m2_k": 900, "contact_m2k_per_w": 5e-4},
    "simple_probe_refusal_s": {"reach_m": 2e-3},
}
AT_MOST = dict.fromkeys(_FLAWS, 0.5)


def measure():
    return {key: max(_fit_s(name, flaws) for name in PROBES) for key, flaws in _FLAWS.items()}


def _fit_s(name, flaws):
    curve = record(response(name, **flaws), PROBES[name][1])
    return min(timeit.repeat(lambda: estimate(name, curve), timer=time.process_time, number=1))
