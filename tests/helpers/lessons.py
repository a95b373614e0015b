"""The demo's belt of patties as a real device, which hurries until a piece is to be probed."""

import threading
from contextlib import contextmanager

from edge.config import read_config, set_up
from edge.cooling.config import Rig
from edge.runner import Runner
from host.demos.running import PacedClock
from host.fleet.connection import connect
from host.fleet.devices import find_device
from host.instruments.cooling.demos.fillets import CONFIG
from tests.helpers.brokers import wait_until

DEVICE = "line-2"
_HURRY = 1000.0


class Belt:
    def __init__(self, rig, clock):
        self.station, self._line, self._clock = rig.open(), rig.simulation, clock
        self.due = None  # The piece to be probed now, and what a hand probe reads in it.

    def tend(self):
        lesson = self.station._lesson
        told = lesson.pointer().teaching if lesson and lesson.is_running else {"piece": None}
        piece, self.due = told["piece"], None
        if piece and piece["probe_in_s"] <= 0 and not told["thermocouple"]:
            delay_s = told["probe_delay_s"]
            left_s = self._clock.monotonic_s() + piece["probe_in_s"] - delay_s
            self.due = piece["number"], self._line.probe_c(piece["across_m"], left_s, delay_s)
        self._clock.pace = _HURRY if "wanted" in told and not self.due else 1.0

    def next_due(self, after=0):
        seen = []
        wait_until(lambda: (due := self.due) and due[0] > after and not seen.append(due))
        return seen[-1]


@contextmanager
def running_belt(broker, keys, thermocouple=False, seed=1):
    """Run again with the same keys, it is the same device after a restart; give it another seed."""
    if DEVICE not in keys.devices():
        keys.enroll(DEVICE)
    config = read_config(CONFIG, broker)._replace(
        device=DEVICE, state=keys.folder / "state", key=keys.key_of(DEVICE)
    )
    config.settings["simulation"].update(piece="patty", fps=1, gap="150mm", seed=seed)
    for name in ("fillet", "drumstick"):
        del config.settings["products"][name]
    if not thermocouple:
        config.settings._values["core"] = None
    clock, stop = PacedClock(1.0), threading.Event()
    with set_up(config, clock) as setup:
        belt = Belt(Rig(setup), clock)
        runner = Runner(config, setup, belt.station, lambda _line: None)
        thread = threading.Thread(target=runner.run, args=[lambda: belt.tend() or stop.is_set()])
        thread.start()
        try:
            with connect(broker) as connection:
                wait_until(lambda: find_device(connection, keys, DEVICE).online)
            yield belt
        finally:
            stop.set()
            thread.join()
