"""How long the two commands take to answer `--help`, by the wall clock, with Python's start."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.tools.timing import with_bytecode

ABOUT = {
    "startup_edge_s": "`corecast-edge --help`",
    "startup_edge_run_s": "`corecast-edge run --help`, which loads the runner and MQTT",
    "startup_help_s": "`corecast --help`",
}
AT_MOST = {"startup_edge_s": 0.3, "startup_edge_run_s": 0.3, "startup_help_s": 0.5}


def measure():
    with tempfile.TemporaryDirectory() as cache:
        return {
            "startup_edge_s": _quickest_s(cache, "corecast-edge"),
            "startup_edge_run_s": _quickest_s(cache, "corecast-edge", "run"),
            "startup_help_s": _quickest_s(cache, "corecast"),
        }


def _quickest_s(cache, program, *words):
    command = [Path(sys.executable).with_name(program), *words, "--help"]
    times_s = []
    for _ in range(10):
        start_s = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, env=with_bytecode(cache))
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)
