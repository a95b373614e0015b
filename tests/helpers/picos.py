"""A built bundle, run by the unix MicroPython on a fake board, in a Pico's heap."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from edge.config import read_config
from hardware.simulated.slab import LEAN_MEAT, Slab
from host.firmware.bundle import build, compiled
from tests.helpers.brokers import wait_until
from tests.helpers.presses import press

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "hardware" / "pico"
ON_ARM = os.environ.get("CORECAST_ARM_MICROPYTHON")  # From `make stack`.
INTERPRETER = Path(ON_ARM or Path(sys.executable).with_name("micropython"))
COUNT_V = 0.256 / 32768


def pressed_v(rest_s):
    """A cold pack's signal, in the converter's steps."""
    signal_v = press(Slab(LEAN_MEAT, 0.06, -25.0), -28.0, noise_v=2e-5, duration_s=62).signal_v
    return [0.0] * rest_s * 10 + [round(volts / COUNT_V) * COUNT_V for volts in signal_v]


class Pico:
    def __init__(self, config, broker=None):
        if not INTERPRETER.exists():
            pytest.skip("MicroPython's wheel exists only for Linux on x86-64")
        self.flash = config.parent / "flash"
        self.process = None
        build(read_config(config, broker), ("plant", "secret"), self.flash)
        for name, fake in (("board", "pico.py"), ("gauge", "gauge.py")):
            text = (ROOT / "tests" / "fakes" / fake).read_text()
            (self.flash / f"{name}.mpy").write_bytes(compiled(text))
        self.feel(3.0)

    def feel(self, celsius, signal_v=()):
        (self.flash / "draft").write_text(str(celsius))
        (self.flash / "draft").replace(self.flash / "celsius.txt")
        counts = "".join(f"{round(volts / COUNT_V)}\n" for volts in signal_v)
        (self.flash / "signal.txt").write_text(counts)

    def start(self, speed, leap_h=0, heap="192k"):
        main = "import board\n" + (self.flash / "main.py").read_text()
        with (self.flash / "console.txt").open("w") as console:
            self.process = subprocess.Popen(
                [INTERPRETER, "-X", f"heapsize={heap}", "-c", main, str(leap_h), str(speed)],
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
