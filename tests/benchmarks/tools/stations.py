"""A whole station, from frames to MQTT, on a film of a full belt."""

import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

from edge.config import read_config, set_up
from edge.cooling.belt import Belt, read_view
from edge.cooling.rejecting.gate import Gate
from edge.cooling.station import Station
from edge.runner import Runner
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.conveyor import Motion, stream
from tests.benchmarks.tools.timing import with_bytecode
from tests.helpers.belts import COARSE, LINE, SPEED_M_PER_S, film, sausage
from tests.helpers.brokers import Mosquitto

CORE_C = 75.0
LANES_M = (0.03, 0.09, 0.15, 0.21)  # With an item every 110 mm, twelve are in view.
USUAL = COARSE._replace(fps=8.0)
_GATE_M = 0.6
_CONFIG = 'format = 1\ninstrument = "station"\ndevice = "station-1"\n[camera]\n[view]\n'


@contextmanager
def running_broker():
    """Mosquitto on loopback, with the shipped queue. Its `folder` is for scratch files."""
    with tempfile.TemporaryDirectory() as folder:
        server = Mosquitto(Path(folder))
        server.start("allow_anonymous true", "max_queued_messages 100000", "set_tcp_nodelay true")
        try:
            yield server
        finally:
            server.stop()


def run_apart(server, program, warm_up_s, duration_s):
    """Run the `station.toml` in the server's folder through `program`, in a process of its own.

    Compiling takes memory, so a short run does that beforehand.
    """
    for each_s in (warm_up_s, duration_s):
        words = ["run", "station.toml", "--broker", server.url, "--duration", str(each_s)]
        done = subprocess.run(
            [sys.executable, "-c", program, *words],
            cwd=server.folder,
            env=with_bytecode(server.folder / "cache"),
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
    return done


def full_belt(optics, duration_s, lanes_m=LANES_M):
    items = stream(Motion(SPEED_M_PER_S), sausage(0.0, -40.0, CORE_C), lanes_m, 0.02, 0.0)
    return film(items, duration_s, optics)


def run_station(server, optics, frames, clock):
    """Show the frames, as `clock` reaches each, to all of a station but its drivers.

    Returns how many results the broker took.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "station.toml")
        product = "".join(f"{key} = {json.dumps(value)}\n" for key, value in LINE.items())
        path.write_text(f"{_CONFIG}[products.sausage]\n{product}")
        config = read_config(path, server.broker)
        with set_up(config, clock) as setup:
            camera = _Film(frames, clock)
            runner = Runner(config, setup, _station(setup, camera, optics), lambda _line: None)
            runner.run(camera.ended)
    assert runner.outbox.sent >= runner.posted["result"] > 0, "the results were not delivered"
    return runner.posted["result"]


def real_payloads():
    """A result and a status, as a station sends them."""
    with running_broker() as server:
        results, statuses = (
            server.listen(f"corecast/v1/+/{what}") for what in ("result", "status")
        )
        run_station(server, USUAL, full_belt(USUAL, 70.0), SimulatedClock())
        return results.next(verdict="pass"), statuses.next(state="online")


def _station(setup, camera, optics):
    start_m, pixel_m, job = optics.oven_distance_m, optics.pixel_m, setup.products.job
    view = read_view({"pixel": pixel_m, "belt_speed": SPEED_M_PER_S, "oven_distance": start_m})
    belt = Belt(view, job.model, optics.rows, optics.columns)
    gate = Gate(SimpleNamespace(set=lambda _on: None), _GATE_M, (0.0, optics.rows * pixel_m))
    return Station(camera, belt, [gate], setup.clock, job.product, "simulated")


class _Film:
    def __init__(self, frames, clock):
        self._left, self._clock, self._start_s = frames[::-1], clock, clock.monotonic_s()

    def read(self):
        self._clock.sleep(max(self._start_s + self._left[-1].time_s - self._clock.monotonic_s(), 0))
        return self._left.pop()

    def ended(self):
        return not self._left

    def close(self):
        self._left.clear()
