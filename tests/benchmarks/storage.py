"""A stored food at 30 s steps: ten hours beside FiPy, then longer, and with growth and a rule."""

import math
import pickle
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from shared_models.holding import Watch, read_plan
from shared_models.numerics.shapes import SHAPES
from shared_models.storage import Estimator, read_item
from tests.benchmarks.peers.storage import fipy_cores_c
from tests.benchmarks.tools.timing import PROPORTIONAL, cpu_s, errors, race
from tests.helpers.storage_records import SAUSAGE, changing_air_c, known_settings_of, settings_of

ABOUT = {
    "storage_10_h_s": "Inner temperatures over ten hours at 30 s steps, from two sensors",
    "storage_vs_fipy": "Times faster than FiPy over ten hours, from the air's temperature",
    "storage_error_k": "Our rms error at the core",
    "storage_fipy_error_k": "FiPy's",
    "storage_10x_length_cost": "A step's cost over 100 hours, against ten",
    "storage_30_d_cost": "The same over 30 days",
    "storage_30_d_memory": "What the estimator holds after 30 days, against ten hours",
    "monitor_10_h_s": "Ten warm hours with growth, a rule and the forecast",
    "monitor_10_h_five_organisms_s": "The same with five organisms",
}
AT_LEAST = {"storage_vs_fipy": 30}
AT_MOST = {
    "storage_10_h_s": 0.5,
    "storage_10x_length_cost": PROPORTIONAL,
    "storage_30_d_cost": PROPORTIONAL,
    "storage_30_d_memory": 1.01,
    "monitor_10_h_s": 0.5,
    "monitor_10_h_five_organisms_s": 0.5,
}

_STEP_S, _TEN_HOURS, _THIRTY_DAYS = 30.0, 1200, 86400
_FIVE = "s-aureus,salmonella,e-coli,listeria,c-perfringens"
# With the same h on every face, there is an exact series to hold both against.
_HUNG = replace(SAUSAGE, tray_h_w_per_m2_k=SAUSAGE.h_w_per_m2_k)
_INITIAL_C = 6.0


def measure():
    one_s, five_s = race(partial(_watch, "s-aureus"), partial(_watch, _FIVE), rounds=5)
    monitor = {"monitor_10_h_s": one_s, "monitor_10_h_five_organisms_s": five_s}
    return _beside_fipy() | _longer() | monitor


def _beside_fipy():
    air_c = [changing_air_c(_STEP_S * step) for step in range(_TEN_HOURS + 1)]
    settings = known_settings_of(_HUNG) | {"sensors": "air", "initial": _INITIAL_C}
    peer, peers_c = partial(fipy_cores_c, _HUNG, _INITIAL_C, _STEP_S), []

    def ours_c():
        estimator = Estimator(read_item(settings))
        return [estimator.step(_STEP_S, at_c).core_c for at_c in air_c][1:]

    peer(air_c[:2])  # So that its import is not timed.
    ours_s, peer_s = race(ours_c, lambda: peers_c.append(peer(air_c)), rounds=1)
    our_error_k, peer_error_k = errors(ours_c(), peers_c[0], _exact_cores_c(air_c))
    return {
        "storage_vs_fipy": peer_s / ours_s,
        "storage_error_k": our_error_k,
        "storage_fipy_error_k": peer_error_k,
    }


def _exact_cores_c(air_c):
    """The product of a cylinder's and a slab's series, with the air straight between samples."""
    conductivity, shares, rates_per_m2 = _HUNG.conductivity_w_per_m_k, 1.0, 0.0
    for name, half_m in (("cylinder", _HUNG.size_m / 2), ("slab", _HUNG.height_m / 2)):
        roots = SHAPES[name].eigenvalues(_HUNG.h_w_per_m2_k * half_m / conductivity, 40)
        shares = np.multiply.outer(shares, [SHAPES[name].amplitudes(root)[0] for root in roots])
        rates_per_m2 = np.add.outer(rates_per_m2, (np.array(roots) / half_m) ** 2)
    decays = rates_per_m2 * conductivity / _HUNG.heat_capacity_j_per_m3_k * _STEP_S
    lags_k, cores_c = air_c[0] - _INITIAL_C, []
    for before_c, after_c in pairwise(air_c):
        lags_k = lags_k * np.exp(-decays) - (after_c - before_c) * np.expm1(-decays) / decays
        cores_c.append(after_c - np.sum(shares * lags_k))
    return cores_c


def _longer():
    short_bytes, long_bytes = _follow(_TEN_HOURS), []
    tens_s, hundred_s = race(
        lambda: [_follow(_TEN_HOURS) for _ in range(10)], lambda: _follow(10 * _TEN_HOURS), rounds=3
    )
    month_s = cpu_s(lambda: long_bytes.append(_follow(_THIRTY_DAYS)))
    return {
        "storage_10_h_s": tens_s / 10,
        "storage_10x_length_cost": hundred_s / tens_s,
        "storage_30_d_cost": month_s / _THIRTY_DAYS / (tens_s / 10 / _TEN_HOURS),
        "storage_30_d_memory": long_bytes[0] / short_bytes,
    }


def _follow(steps):
    """The size of all that the estimator holds at the end."""
    estimator = Estimator(read_item(settings_of(SAUSAGE)))
    assert all(estimator.step(_STEP_S, *_sensors_c(step)).known for step in range(steps))
    return len(pickle.dumps(estimator))


def _watch(organisms):
    plan = read_plan({"organism": organisms, "rule": "four-hour"})
    watch = Watch(read_item(settings_of(SAUSAGE)), plan)
    for step in range(_TEN_HOURS):
        watch.step(_STEP_S, *_sensors_c(step))
    assert watch.as_dict()["log_growth"] > 1


def _sensors_c(step):
    return 20 + 6 * math.sin(step / 100), 20 + 7 * math.sin(step / 100 + 0.2)
