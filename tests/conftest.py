import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from host.cli import main
from tests.helpers.brokers import Mosquitto

ROOT = Path(__file__).parent.parent
# As on a board: otherwise the garbage from compiling leaves the heap in small pieces.
_COLLECT_OFTEN = "import gc; gc.threshold(4096)\n"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI everything is installed, so a skipped test is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"skipped in CI: {report.longrepr}"
    return report


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refusal(self):
        """The one line with which the input was refused."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self
        return self.err


@pytest.fixture
def corecast(capsys):
    """Run `corecast` with the given words."""

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def micropython():
    """Run a program under the real MicroPython, in a Pico's heap, and return what it prints."""
    interpreter = Path(sys.executable).with_name("micropython")
    if not interpreter.exists():
        pytest.skip("MicroPython's wheel exists only for Linux on x86-64")

    def run(program, heap_kb=192):
        done = subprocess.run(
            [interpreter, "-X", f"heapsize={heap_kb}k", "-c", _COLLECT_OFTEN + program],
            env={"MICROPYPATH": f".frozen:{ROOT}"},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


@pytest.fixture
def idle_mosquitto(tmp_path):
    """A Mosquitto for the test to start."""
    server = Mosquitto(tmp_path)
    yield server
    server.stop()


@pytest.fixture
def mosquitto(idle_mosquitto):
    idle_mosquitto.start()
    return idle_mosquitto
