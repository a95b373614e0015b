"""A built bundle, run by the unix MicroPython on a fake board, in a Pico's heap."""

import subprocess
import sys
from pathlib import Path

import pytest

from edge.config import read_config
from host.firmware.bundle import build, compiled
from tests.helpers.brokers import wait_until

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "hardware" / "pico"
INTERPRETER = Path(sys.executable).with_name("micropython")
HEAP = "heapsize=192k"
COUNT_V = 0.256 / 32768


class Pico:
    def __init__(self, config, broker=None):
        if not INTERPRETER.exists():
            pytest.skip("MicroPython's wheel exists only for Linux on x86-64")
        self.flash = config.parent / "flash"
        self.process = None
        build(read_config(config, broker), ("plant", "secret"), self.flash)
        board = (ROOT / "tests" / "fakes" / "pico.py").read_text()
        (self.flash / "board.mpy").write_bytes(compiled(board))
        self.feel(3.0)

    def feel(self, celsius, signal_v=()):
        (self.flash / "draft").write_text(str(celsius))
        (self.flash / "draft").replace(self.flash / "celsius.txt")
        counts = "".join(f"{round(volts / COUNT_V)}\n" for volts in signal_v)
        (self.flash / "signal.txt").write_text(counts)

    def start(self, speed, leap_h=0):
        with (self.flash / "console.txt").open("w") as console:
            self.process = subprocess.Popen(
                [INTERPRETER, "-X", HEAP, "-c", "import board, main", str(leap_h), str(speed)],
                cwd=self.flash,
                env={"MICROPYPATH": ""},
                stdout=console,
                stderr=console,
            )

    def console(self):
        return (self.flash / "console.txt").read_text()

    def wait_for(self, text):
        wait_until(lambda: text in self.console() or self.process.poll() is not None)
        assert self.process.poll() is None, self.console()

    def cut_power(self):
        if self.process:
            self.process.kill()
            self.process.wait()
