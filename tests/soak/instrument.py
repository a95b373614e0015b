"""A real instrument on its bench, as a program that runs faster than real time until it is killed.

Each start brings other food, and other shutters, dropouts and belt stops.
"""

import random
import sys
import time
import uuid
from contextlib import closing
from functools import partial
from pathlib import Path

from edge.config import read_config, set_up
from edge.runner import Runner
from hardware.simulated.clock import SimulatedClock
from shared_models.messages import RESULT
from tests.safety.computer import Computer, RunClock
from tests.safety.handheld import HandheldBench
from tests.safety.monitor import MonitorBench
from tests.safety.prober import ProberBench
from tests.safety.station import StationBench
from tests.soak.device import say, set_with

PRODUCTS = StationBench.products
QUIET = "quiet"  # While the configuration's folder has a file of this name, nothing is measured.

_ROUNDS = 30
_SIZE_M = 0.03
# Each instrument's bench, and at most how many times faster than real time it runs.
_BENCHES = {
    "station": (partial(StationBench, quick=False, size_m=_SIZE_M, shape="cylinder"), 20),
    "handheld": (HandheldBench, 150),
    "monitor": (partial(MonitorBench, report_every="1min"), 3000),
    "prober": (ProberBench, 150),
}


def set_near_the_truth(chance):
    """One for the station, told from others by its h."""
    capacities = dict.fromkeys(
        ("heat_capacity_j_per_m3_k", "listed_heat_capacity_j_per_m3_k"), 1050 * 3400.0
    )
    line = {"size_m": _SIZE_M, "oven_c": 90.0, "ambient_c": 20.0, "emissivity": 0.95}
    line["warmest_core_c"] = 88.0
    return set_with(round(chance.uniform(9.8, 10.2), 4), **capacities, **line)


def _paced(step, bench, speed, quiet):
    start_s = time.monotonic()

    def paced_step():
        if quiet.exists():
            time.sleep(0.05)
            bench.clock.sleep(0.5)  # For the heartbeat.
            return []
        time.sleep(max(start_s + bench.clock.monotonic_s() / speed - time.monotonic(), 0.0))
        return step()

    return paced_step


def _with_h(station):
    """Its results tell the h of the model that was really in use."""
    step = station.step

    def told_step():
        messages = step()
        for result in (each for each in messages if each.what == RESULT):
            result.fields["h"] = station._belt.estimator.line.loss.h_w_per_m2_k
        return messages

    return told_step


def main(folder, name, broker_lines, seed):
    folder, (bench_of, speed) = Path(folder), _BENCHES[name]
    starts = (folder / f"{name}.log").read_text().count("Starting.")
    say("Starting.")
    computer = Computer(SimulatedClock())
    bench = bench_of(random.Random(f"{seed} {starts}"), computer.world, _ROUNDS)
    config = read_config(bench.write_config(folder, name, broker_lines))
    with set_up(config, RunClock(computer)) as setup, closing(bench.open(setup)) as instrument:
        step = _with_h(instrument) if name == "station" else instrument.step
        instrument.step = _paced(step, bench, speed, folder / QUIET)
        runner = Runner(config, setup, instrument, say)
        setup.products.choose(bench.product, f"lot-{uuid.uuid4().hex}")

        def stopped():
            bench.watch(instrument)
            while bench.faults:
                say(f"FAULT {bench.faults.pop()}")
            return False

        runner.run(stopped)


if __name__ == "__main__":
    main(*sys.argv[1:])
