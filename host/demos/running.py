"""Runs a demonstration: the device in one thread, and a subscriber that prints what arrives."""

import json
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, Protocol

from edge.config import read_config, set_up
from edge.console import ANSWERED
from edge.delivery.broker import Broker
from edge.instruments import Instrument, Setup
from edge.runner import Runner, stop_on_signals
from hardware.simulated.clock import SimulatedClock
from host.fleet.connection import Connection, connect
from host.instruments import INSTRUMENTS
from shared_models.messages import RESULT, topic

RESULTS_LOST = 1

_LIVE_PACE = 8.0
_MOST_OWED_S = 0.2  # A slow computer falls behind, and does not race to catch up.
_PATIENCE_S = 5.0
_POLL_S = 0.05


class Demo(Protocol):
    instrument: Instrument
    once_s: float  # How much simulated time `--once` covers.
    heading: str

    def show(self, result: Mapping[str, Any]) -> str:
        """One line that sets a result beside the truth."""

    def summary(self) -> list[str]: ...


class PacedClock(SimulatedClock):
    """Fast, but slow enough to watch."""

    def __init__(self, pace: float) -> None:
        super().__init__()
        self.pace = pace
        self._due_s = time.monotonic()

    def sleep(self, duration_s: float) -> None:
        """The work since the last sleep counts as part of this one."""
        now_s = time.monotonic()
        self._due_s = max(self._due_s + max(duration_s, 0.0) / self.pace, now_s - _MOST_OWED_S)
        time.sleep(max(self._due_s - now_s, 0.0))
        super().sleep(duration_s)


class DemoDevice(NamedTuple):
    """A simulated device. The fields from `pace` on apply when it runs with all the others."""

    build: Callable[[Setup], Demo]
    config: Path
    pace: float  # Simulated seconds in each real one.
    lot_s: float = 3600.0  # Simulated time until the next lot.
    simulation: Mapping[str, object] = {}  # Changes to the configuration's table of that name.
    build_in_plant: Callable[[Setup], Demo] | None = None
    # Called with the demo between samples. It may return another pace for the next one.
    tend: Callable[[Any], float | None] | None = None
    hint: str = ""  # What to try on the page.


def demo_device(name: str) -> DemoDevice:
    owner = next(each for each in INSTRUMENTS if name in each.demos)
    device: DemoDevice = owner.load(owner.demos[name]).DEVICE
    return device


def run_demo(name: str, broker: Broker, once: bool) -> int:
    """Run one device as `demo-<name>`. Returns the exit status."""
    device = demo_device(name)
    with TemporaryDirectory(prefix="corecast-") as state:
        config = read_config(device.config, broker)
        config = config._replace(device=f"demo-{name}", state=Path(state))
        with set_up(config, SimulatedClock() if once else PacedClock(_LIVE_PACE)) as setup:
            demo = device.build(setup)
            runner = Runner(config, setup, demo.instrument, say=_ignore)
            return _watch(demo, runner, broker, config.device, once)


def _watch(demo: Demo, runner: Runner, broker: Broker, device: str, once: bool) -> int:
    with (
        connect(broker) as connection,
        connection.listening(topic(device, RESULT)),
        stop_on_signals() as stop,
        ThreadPoolExecutor(1) as pool,
    ):
        pace = "" if once else f", at up to {_LIVE_PACE:g} times real time. Ctrl-C stops it"
        print(f"Results arrive from {topic(device, RESULT)} on {broker}{pace}.\n{demo.heading}")
        running = pool.submit(runner.run, stop.is_set, demo.once_s if once else None)
        arrived = 0
        try:
            for result in _results(connection, runner, running):
                arrived += 1
                print(demo.show(result), flush=True)
        finally:
            stop.set()
        running.result()
    print("", *demo.summary(), sep="\n")
    sent = runner.posted[RESULT]
    if arrived < sent or (once and not arrived):
        print(f"corecast: only {arrived} of {sent} results arrived", file=sys.stderr)
        return RESULTS_LOST
    print(f"All {arrived} results came through the broker.")
    return ANSWERED


def _results(
    connection: Connection, runner: Runner, running: Future[None]
) -> Iterator[dict[str, Any]]:
    """This run's results, once each, until all are in or the rest are overdue."""
    seen: set[str] = set()
    waited_s = 0.0
    while not running.done() or (len(seen) < runner.posted[RESULT] and waited_s < _PATIENCE_S):
        waited_s += _POLL_S * running.done()
        for _, payload in connection.deliveries(_POLL_S):
            if runner.outbox.files.stream.encode() not in payload:  # Another demo's.
                continue
            result = json.loads(payload)
            if result["id"] not in seen:
                seen.add(result["id"])
                yield result


def _ignore(_line: str) -> None:
    """The device's own lines are left out: only what went through the broker is shown."""
