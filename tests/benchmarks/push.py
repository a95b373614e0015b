"""How long a push takes to be acknowledged, through Mosquitto to the real device code."""

import statistics
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from host.fleet.connection import connect
from host.fleet.sets import SetSender
from host.records.store import Store
from tests.benchmarks.tools.stations import running_broker
from tests.helpers.plants import DEVICE, Plant
from tests.soak.device import set_with

ABOUT = {
    "push_median_s": "A push, from connecting until its acknowledgement is stored",
    "push_slowest_s": "The slowest of 20",
    "push_command_s": "The whole of `corecast push`, with Python's start",
}
AT_MOST = {"push_slowest_s": 1.0}

_PUSHES = 20


def measure():
    with running_broker() as server, ExitStack() as stack:
        plant = Plant(server.folder, server.broker)
        stack.callback(plant.stop)
        plant.start()
        store = stack.enter_context(Store(plant.database))
        times_s = [_push_s(plant, store, 10.0 + number) for number in range(_PUSHES)]
        return {
            "push_median_s": statistics.median(times_s),
            "push_slowest_s": max(times_s),
            "push_command_s": _command_s(plant),
        }


def _push_s(plant, store, h):
    """From connecting, until the set and its ack are in the records."""
    start_s = time.perf_counter()
    with connect(plant.broker) as connection:
        pushed = SetSender(connection, plant.keys, store, DEVICE).push(set_with(h))
    assert pushed.answer.outcome == "accepted", pushed
    return time.perf_counter() - start_s


def _command_s(plant):
    """The whole command, with Python's start-up."""
    words = [Path(sys.executable).with_name("corecast"), "push", plant.write_set(50)]
    words += ["--device", DEVICE, "--broker", str(plant.broker)]
    words += ["--keys", plant.keys.folder, "--database", plant.database]
    start_s = time.perf_counter()
    subprocess.run(words, check=True, capture_output=True)
    return time.perf_counter() - start_s
