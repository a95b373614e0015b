"""The whole plant: every instrument, a recorder and the page, in a scratch folder."""

import itertools
import threading
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from edge.config import read_config, set_up
from edge.console import ANSWERED
from edge.delivery.broker import Broker
from edge.runner import Runner, stop_on_signals
from host.demos.running import PacedClock, demo_device
from host.fleet.connection import connect
from host.fleet.devices import read_message
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.instruments import INSTRUMENTS
from host.records.store import Store
from host.web.server import PageAccess, serving
from shared_models.messages import RESULT, set_topic, topic

_POLL_S = 0.1


class Device:
    """A simulated device, enrolled as `demo-<kind>`."""

    def __init__(self, kind: str, broker: Broker, keys: Keys, opened: ExitStack) -> None:
        self.name, self.plan = f"demo-{kind}", demo_device(kind)
        keys.enroll(self.name)
        config = read_config(self.plan.config, broker)._replace(
            device=self.name, state=keys.folder.with_name(self.name), key=keys.key_of(self.name)
        )
        config.settings["simulation"].update(self.plan.simulation)
        self._clock = PacedClock(self.plan.pace)
        setup = opened.enter_context(set_up(config, self._clock))
        build = self.plan.build_in_plant or self.plan.build
        self.kind, self.products, self.demo = kind, setup.products, build(setup)
        self._lots, self._lot_due_s, self._last_printed = itertools.count(101), 0.0, 0
        self._tend()
        self.runner = Runner(config, setup, self.demo.instrument, say=lambda _line: None)

    def run(self, stop: threading.Event) -> None:
        def stopped() -> bool:
            self._tend()
            return stop.is_set()

        self.runner.run(stopped)

    def print_if_new(self, result: Mapping[str, Any]) -> None:
        is_own = result.get("stream") == self.runner.outbox.files.stream
        if is_own and result["sequence"] > self._last_printed:
            self._last_printed = result["sequence"]
            lines = self.demo.show(result).replace("\n", "\n" + " " * 10)
            print(f"{self.kind:10}{lines}", flush=True)

    def _tend(self) -> None:
        """Between samples, start the next lot when it is due, and set the pace."""
        if self._clock.monotonic_s() >= self._lot_due_s:
            self._lot_due_s += self.plan.lot_s
            self.products.set_lot(f"{self.kind[0].upper()}-{next(self._lots)}")
        pace = self.plan.tend(self.demo) if self.plan.tend else None
        self._clock.pace = pace or self.plan.pace


def run(broker: Broker, port: int) -> int:
    with ExitStack() as opened:
        connection = opened.enter_context(connect(broker))
        opened.enter_context(connection.listening(topic("+", RESULT)))
        stop = opened.enter_context(stop_on_signals())
        folder = Path(opened.enter_context(TemporaryDirectory(prefix="corecast-")))
        keys, store = Keys(folder / "keys"), opened.enter_context(Store(folder / "records.sqlite"))
        recorder = Recorder(store, broker, say=lambda _line: None)
        url = opened.enter_context(serving(PageAccess(port=port), store, broker, keys, recorder))
        opened.enter_context(recorder.in_background())
        kinds = [kind for each in INSTRUMENTS for kind in each.demos]
        devices = [Device(kind, broker, keys, opened) for kind in kinds]
        pool = opened.enter_context(ThreadPoolExecutor(len(devices)))
        opened.callback(stop.set)
        running = [pool.submit(device.run, stop) for device in devices]
        print(
            f"The page is at {url}\n\n{''.join(each.plan.hint for each in devices)}"
            f"{len(devices)} simulated devices are running, faster than real time. Nothing "
            f"is kept; Ctrl-C stops them.\nResults arrive through {broker}.\n",
            flush=True,
        )
        while not stop.is_set() and not any(each.done() for each in running):
            for _, payload in connection.deliveries(_POLL_S):
                result = read_message(payload)
                for device in devices:
                    device.print_if_new(result)
        # On a lasting broker, the next run's new keys would refuse this run's sets.
        for device in devices:
            for product in device.products.names:
                connection.publish(set_topic(device.name, product), b"", retain=True)
    for each in running:
        each.result()
    return ANSWERED
