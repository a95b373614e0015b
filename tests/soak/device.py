"""The real runner and outbox around an instrument that makes numbered results on demand.

As a program, it writes each line that the device reports to its standard output, unbuffered.
"""

import os
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path

from edge.config import read_config, set_up
from edge.runner import Runner, stop_on_signals
from hardware.clock import SystemClock
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.messages import RESULT, Message, recording

PRODUCTS = ("sausage", "burger")

_VALUES = {
    "wet": 0.0,
    "conductivity_w_per_m_k": 0.42,
    "heat_capacity_j_per_m3_k": 3.4e6,
    "surface_offset_k": 0.0,
    "covariance": [[1e-4 * (row == column) for column in range(5)] for row in range(5)],
    "item_h_u95": 0.05,
    "item_wet_u95": 0.01,
    "item_size_u95": 0.02,
    "probe_u95_k": 0.5,
    "shape": "cylinder",
    "size_m": 0.037,
    "ambient_c": 18.0,
    "humidity": 0.5,
    "emissivity": 0.0,
    "initial_c": 10.0,
    "listed_conductivity_w_per_m_k": 0.42,
    "listed_heat_capacity_j_per_m3_k": 3.4e6,
    "warmest_core_c": 80.0,
}
_PRODUCT = """
[products.{}]
conductivity = 0.42
density = 1000
specific_heat = 3400
shape = "cylinder"
size = "37mm"
limit = "71C"
ambient = 18
h = 10
"""
_STATION = """
[view]
pixel = "7.5mm"
belt_speed = "6mm/s"
oven_distance = "60mm"

[camera]
driver = "simulated"
"""


def write_config(folder, device, broker_lines):
    path = folder / f"{device}.toml"
    head = f'format = 1\ninstrument = "station"\ndevice = "{device}"\n[broker]\n{broker_lines}\n'
    path.write_text(head + "".join(map(_PRODUCT.format, PRODUCTS)) + _STATION)
    return path


def set_with(h_w_per_m2_k, **changes):
    """A valid set, told from others by its h."""
    return CoefficientSet("cooling", 1, _VALUES | {"h_w_per_m2_k": h_w_per_m2_k} | changes)


class Tally:
    """Each result has a name of its own, and the h of the model that was really in use."""

    def __init__(self, setup, per_s):
        self.job = setup.products.job
        self.measured = []  # The lot at each `measure`.
        self._per_s = per_s
        self.due = []  # Messages for the next steps.

    @property
    def h(self):
        return self.job.model.line.loss.h_w_per_m2_k

    def step(self):
        time.sleep(1 / (self._per_s or 100))
        if self.due:
            return [self.due.pop()]
        if not self._per_s:
            return []
        name = uuid.uuid4().hex
        return [Message(RESULT, {"verdict": "pass", "item": name, "h": self.h}, f"item {name}")]

    def use(self, job):
        self.job = job
        return []

    def measure(self):
        self.measured.append(self.job.lot)

    def record(self, count, duration_s):
        if duration_s:
            raise InputError("it has no choice of duration")
        self.due += [recording([("time_s", [0, 1]), ("surface_c", [80, n])]) for n in range(count)]

    def status(self):
        return {"health": "ok", "sensor": "simulated"}

    def busy(self):
        return False

    def finish(self):
        return []

    def close(self):
        pass


@contextmanager
def tally_runner(path, per_s, say):
    config = read_config(path)
    with set_up(config, SystemClock()) as setup:
        tally = Tally(setup, per_s)
        yield tally, Runner(config, setup, tally, say)


def say(line):
    os.write(sys.stdout.fileno(), f"{line}\n".encode())


def main(path, per_s):
    with stop_on_signals() as stop, tally_runner(Path(path), float(per_s), say) as (_, runner):
        runner.run(stop.is_set)


if __name__ == "__main__":
    main(*sys.argv[1:])
