"""Teaching a product, and a taught station on a full line of small pieces. Linux only.

The station is `corecast-edge run` on the base install's imports, with a gate, the outbox and MQTT.
Its camera reads a tape of the bench's 3-D pieces, of which no two are alike.
"""

import json
import subprocess
import sys
import time

from hardware.simulated.pieces.run import Run
from tests.benchmarks.tools.stations import run_apart, running_broker
from tests.helpers.teaching import taught_on

ABOUT = {
    "teach_60_pieces_s": "Seconds of `corecast calibrate belt` on 60 fillets at 160x120 and 9 Hz",
    "realtime_full_line": "Times real time: a taught station at 160x120, 9 Hz, ten pieces a second",
    "full_line_rss_mb": "Its most resident memory",
}
AT_MOST = {"teach_60_pieces_s": 60, "full_line_rss_mb": 60}
AT_LEAST = {"realtime_full_line": 10}

_CAMERA = {"rows": 120, "columns": 160, "fps": 9}
_NUGGETS = {"piece": "nugget", "lanes": 10, "gap": 0.015, **_CAMERA}
_VIEW = {"pixel_m": 0.005, "speed_m_per_s": 0.068}
_PIECES = 700
_CONFIG = """format = 1
instrument = "station"
device = "station-1"
camera = {driver = "simulated"}
view = {pixel = "5mm", belt_speed = "68mm/s", oven_distance = "100mm"}
products.nugget = {limit = "74C", calibration = "nugget.json"}
gate = [{driver = "simulated", distance = "1.2m", longest_item = "80mm"}]
"""
# It prints its processor time at each frame, and last the most resident kilobytes.
_PROGRAM = """
import sys, time, types
sys.modules.update(numpy=None, scipy=None, amqtt=None, host=None)
from array import array
from edge.cli import main
from edge.commands import run
from edge.cooling.config import Rig
from hardware.interfaces import Frame
from hardware.simulated.clock import SimulatedClock

class Tape:
    rows, columns, file = 120, 160, open("tape", "rb")
    close = file.close

    def read(self):
        clock.sleep(1 / 9)
        print(time.process_time(), file=sys.stderr)
        return Frame(clock.monotonic_s(), array("f", self.file.read(4 * 120 * 160)).tolist())

clock = SimulatedClock()
run.SystemClock, Rig.bench = lambda: clock, Tape()
Rig._simulated_gate = lambda *_: types.SimpleNamespace(set=lambda on: None)
status = main()
with open("/proc/self/status") as own:
    print(*(line.split()[1] for line in own if "VmHWM" in line), file=sys.stderr)
sys.exit(status)
"""


def measure():
    with running_broker() as server:
        return {"teach_60_pieces_s": _teaching_s(server.folder), **_full_line(server)}


def _teaching_s(folder):
    camera = [f"--{key}={value}" for key, value in _CAMERA.items()]
    _corecast(folder, "simulate belt --piece fillet --count 60 --teaching --out run", *camera)
    began_s = time.monotonic()
    _corecast(
        folder,
        "calibrate belt run/frames.npy --probed run/probed.csv --probe-delay 70s --fps 9 "
        "--pixel 7.5mm --belt-speed 20mm/s --oven-distance 100mm --food chicken-breast --out set",
    )
    return time.monotonic() - began_s


def _corecast(folder, words, *more):
    program = [sys.executable, "-c", "from host.cli import main; raise SystemExit(main())"]
    subprocess.run([*program, *words.split(), *more], cwd=folder, check=True, capture_output=True)


def _full_line(server):
    folder, run = server.folder, Run({**_NUGGETS, "seed": 2}, _PIECES, **_VIEW)
    taught = taught_on({**_NUGGETS, "seed": 1}, 60, **_VIEW)
    (folder / "nugget.json").write_text(json.dumps(taught.as_dict()))
    (folder / "station.toml").write_text(_CONFIG)
    run.frames_c.tofile(folder / "tape")
    done = run_apart(server, _PROGRAM, 1, run.times_s[-2])
    assert done.stdout.count(" ± ") > 0.95 * _PIECES, "the pieces were not estimated"
    *spent_s, kilobytes = map(float, done.stderr.split())
    # Only the time in which the whole picture is full counts.
    first_s, last_s = run.pieces[0].left_oven_s + 15, run.pieces[-1].left_oven_s
    within = [piece for piece in run.pieces if piece.left_oven_s > first_s]
    assert len(within) >= 10 * (last_s - first_s), "there are not ten pieces a second"
    full_s = spent_s[round(9 * last_s)] - spent_s[round(9 * first_s)]
    return {
        "realtime_full_line": (last_s - first_s) / full_s,
        "full_line_rss_mb": kilobytes * 1024 / 1e6,
    }
