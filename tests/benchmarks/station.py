"""The whole station on a full belt: following, estimating, a gate, the outbox and MQTT."""

from functools import partial

from hardware.clock import SystemClock
from hardware.simulated.clock import SimulatedClock
from tests.benchmarks.tools.stations import (
    CORE_C,
    LANES_M,
    USUAL,
    full_belt,
    run_station,
    running_broker,
)
from tests.benchmarks.tools.timing import PROPORTIONAL, cpu_s, race, rms_error
from tests.helpers.belts import FINE, belt_for, replay

ABOUT = {
    "realtime_32x24": "Times real time: the whole station at 8 Hz, 12 items in view",
    "realtime_160x120": "The same at 9 Hz",
    "station_error_k": "The larger rms error at the core, of the two",
    "station_paced_percent": "Share of a core at 32x24 on the real clock, with the live picture",
    "station_10x_duration_cost": "A frame's cost over ten minutes, against one",
    "station_10x_items_cost": "An item's cost with 120 in view, against 12",
}
AT_LEAST = {"realtime_32x24": 100, "realtime_160x120": 20}
AT_MOST = {
    "station_error_k": 1,
    "station_10x_duration_cost": PROPORTIONAL,
    "station_10x_items_cost": PROPORTIONAL,
}

_DURATION_S, _PACED_S = 60.0, 15.0
_SPACING_S = 13.75  # From one item to the next in a lane.


def measure():
    fine = FINE._replace(fps=9.0)
    frames, fine_frames = full_belt(USUAL, 10 * _DURATION_S), full_belt(fine, _DURATION_S)
    short, paced = (frames[: round(span_s * USUAL.fps)] for span_s in (_DURATION_S, _PACED_S))
    with running_broker() as server:
        jobs = (USUAL, short), (USUAL, frames), (fine, fine_frames)
        short_s, long_s, fine_s = race(*(partial(_run, server, *job) for job in jobs), rounds=2)
        paced_s = cpu_s(partial(run_station, server, USUAL, paced, SystemClock()))
    return {
        "realtime_32x24": 10 * _DURATION_S / long_s,
        "realtime_160x120": _DURATION_S / fine_s,
        "station_error_k": max(_error_k(USUAL, short), _error_k(fine, fine_frames)),
        "station_paced_percent": 100 * paced_s / _PACED_S,
        "station_10x_duration_cost": long_s / 10 / short_s,
        "station_10x_items_cost": _ten_times_the_items(short),
    }


def _run(server, optics, frames):
    results = run_station(server, optics, frames, SimulatedClock())
    assert results >= len(LANES_M) * frames[-1].time_s / _SPACING_S, "the belt was not followed"


def _ten_times_the_items(frames):
    """Following and estimating on a belt with ten times the lanes, and the same pixels."""
    wide = USUAL._replace(rows=10 * USUAL.rows)
    lanes_m = [LANES_M[0] + (LANES_M[1] - LANES_M[0]) * lane for lane in range(10 * len(LANES_M))]
    wide_frames = full_belt(wide, _DURATION_S, lanes_m)
    usual_s, wide_s = race(
        partial(_error_k, USUAL, frames),
        partial(_error_k, wide, wide_frames),
        rounds=2,
    )
    return wide_s / 10 / usual_s


def _error_k(optics, frames):
    results = [item.result for item in replay(belt_for(optics), frames)]
    cores_c = [result.core_c for result in results if result.verdict == "pass"]
    assert len(cores_c) > len(results) / 3, "too few items passed"
    return rms_error(cores_c, [CORE_C] * len(cores_c))
