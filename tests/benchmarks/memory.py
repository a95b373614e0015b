"""A station's resident memory over 100,000 frames, connected to Mosquitto. Linux only.

It is `corecast-edge run` on the base install's imports, with the GY-MCU90640's driver reading a
tape of the template's three lanes as fast as it can.
"""

from edge.cooling.config import TEMPLATE
from hardware.simulated.clock import SimulatedClock
from hardware.simulated.line import SimulatedLine
from tests.benchmarks.tools.stations import run_apart, running_broker
from tests.fakes.gy_mcu90640 import frame_bytes

ABOUT = {
    "station_rss_mb": "A station's most resident memory over 100,000 frames",
    "station_growth_mb": "What that grows by after the first 10,000",
}
AT_MOST = {"station_rss_mb": 40, "station_growth_mb": 1}

_FRAMES, _SETTLED_FRAMES, _FPS = 100_000, 10_000, 8
_LOOP_S = 25  # From one item to the next in a lane, so the tape has no seam.
_CAMERA = '[camera]\ndriver = "gy-mcu90640"\nport = "tape"\nbaud = 460800\nrate = 8\nwarm_up = 0\n'
# It prints its resident kilobytes at every thousandth frame.
_PROGRAM = rf"""
import sys
sys.modules.update(numpy=None, scipy=None, amqtt=None, host=None)
from edge.cli import main
from edge.commands import run
from hardware import serial_port
from hardware.simulated.clock import SimulatedClock

class Tape:
    def __init__(self, port, baud):
        self.file, self.count = open(port, "rb"), 0
        self.write, self.close = len, self.file.close

    def read(self):
        clock.sleep(1 / {_FPS})
        self.file.seek(1544 * (self.count % {_LOOP_S * _FPS}))
        self.count += 1
        if self.count % 1000 == 0:
            with open("/proc/self/status") as status:
                print(*(line.split()[1] for line in status if "VmRSS" in line), file=sys.stderr)
        return b"\x5a\x5a\x64\x18" + self.file.read(1544)

clock = SimulatedClock()
run.SystemClock, serial_port.SerialPort = lambda: clock, Tape
sys.exit(main())
"""


def measure():
    with running_broker() as server:
        _write_station(server.folder)
        done = run_apart(server, _PROGRAM, 100, _FRAMES / _FPS)
    assert "Publishing to" in done.stdout, "the station never reached the broker"
    assert done.stdout.count("PASS") > _FRAMES / _FPS / _LOOP_S, "the belt was not followed"
    resident_mb = [int(kilobytes) * 1024 / 1e6 for kilobytes in done.stderr.split()]
    return {
        "station_rss_mb": max(resident_mb),
        "station_growth_mb": resident_mb[-1] - resident_mb[_SETTLED_FRAMES // 1000],
    }


def _write_station(folder):
    text = TEMPLATE.read_text("utf-8").partition("[camera]")[0] + _CAMERA
    (folder / "station.toml").write_text(text, "utf-8")
    world = {"core": 84, "core_spread": 0, "fps": _FPS}
    camera = SimulatedLine(world, SimulatedClock(100), 0.0075, 0.06, 0.006, 0, 100).camera()
    frames = (frame_bytes(camera.read().pixels_c) for _ in range(_LOOP_S * _FPS))
    (folder / "tape").write_bytes(b"".join(frames))
