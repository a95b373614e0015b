"""The whole station on a full belt: following, estimating, a gate, the outbox and MQTT."""

from functools import partial

from hardware.clock import SystemClock
from hardware.simulated.clock import SimulatedClock
from tests.belts import FINE, belt_for, replay
from tests.benchmarks.tools.stations import CORE_C, USUAL, full_belt, run_station, running_broker
from tests.benchmarks.tools.timing import PROPORTIONAL, cpu_s, race, rms_error

ABOUT = {
    "realtime_32x24": "Times real time: the whole station at 8 Hz, 12 items in view",
    "realtime_160x120": "The same at 9 Hz",
    "station_paced_percent": "Share of a core at 32x24 on the real clock, with the live picture",
    "station_10x_duration_cost": "A frame's cost over 1,000 s, against 100 s",
    "station_10x_items_cost": "An item's cost with 120 in view, against 12",
}
AT_LEAST = {"realtime_32x24": 100, "realtime_160x120": 20}
AT_MOST = {"station_10x_duration_cost": PROPORTIONAL, "station_10x_items_cost": PROPORTIONAL}

_DURATION_S, _PACED_S = 100.0, 20.0


def measure():
    fine = FINE._replace(fps=9.0)
    with running_broker() as server:
        usual = _times_real_time(server, USUAL, _DURATION_S, rounds=5)
        long = _times_real_time(server, USUAL, 10 * _DURATION_S, rounds=1)
        frames = full_belt(USUAL, _PACED_S)
        paced_s = cpu_s(partial(run_station, server, USUAL, frames, SystemClock()))
        return {
            "realtime_32x24": usual,
            "realtime_160x120": _times_real_time(server, fine, _DURATION_S, rounds=3),
            "station_paced_percent": 100 * paced_s / _PACED_S,
            "station_10x_duration_cost": usual / long,
            "station_10x_items_cost": _item_s(lanes=40) / _item_s(lanes=4),
        }


def _times_real_time(server, optics, duration_s, rounds):
    frames = full_belt(optics, duration_s)
    _check(replay(belt_for(optics), frames), lanes=4, duration_s=duration_s)
    [spent_s] = race(lambda: run_station(server, optics, frames, SimulatedClock()), rounds=rounds)
    return duration_s / spent_s


def _item_s(lanes):
    """On a belt as wide as the lanes need, with pixels of the usual size."""
    optics = USUAL._replace(rows=6 * lanes)
    frames = full_belt(optics, _DURATION_S, [0.03 + 0.06 * lane for lane in range(lanes)])
    _check(replay(belt_for(optics), frames), lanes, _DURATION_S)
    return race(lambda: replay(belt_for(optics), frames), rounds=2)[0] / lanes


def _check(items, lanes, duration_s):
    cores_c = [item.result.core_c for item in items if item.result.verdict == "pass"]
    assert len(cores_c) > lanes * duration_s / 20, "the belt was not followed"
    assert rms_error(cores_c, [CORE_C] * len(cores_c)) < 1.0
