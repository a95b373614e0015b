"""How many times faster than real time the station follows a full belt, on one core."""

import time

from hardware.simulated.conveyor import Motion, stream
from tests.belts import COARSE, FINE, SPEED_M_PER_S, belt_for, film, replay, sausage

_LANES_M = (0.03, 0.09, 0.15, 0.21)  # With an item every 110 mm, about twelve are in view.
_DURATION_S = 100.0


AT_LEAST = {"realtime_32x24": 100, "realtime_160x120": 20}


def measure():
    return {
        "realtime_32x24": _times_real_time(COARSE._replace(fps=8.0)),
        "realtime_160x120": _times_real_time(FINE._replace(fps=9.0)),
    }


def _times_real_time(optics):
    items = stream(Motion(SPEED_M_PER_S), sausage(0.0, -40.0, 75.0), _LANES_M, 0.02, 1.0)
    frames = film(items, _DURATION_S, optics)
    belt = belt_for(optics)
    start_s = time.process_time()
    found = replay(belt, frames)
    spent_s = time.process_time() - start_s
    assert len(found) > 30, "the belt was not followed"
    return _DURATION_S / spent_s
