"""The whole plant: every instrument, a recorder and the page, in a scratch folder."""

import itertools
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from edge.config import read_config, set_up
from edge.console import ANSWERED
from edge.delivery.broker import Broker
from edge.instruments import Setup, kind_of
from edge.runner import Runner, stop_on_signals
from edge.storage import monitor
from host.demos.running import Demo, PacedClock
from host.fleet.connection import connect
from host.fleet.devices import read_message
from host.fleet.keys import Keys
from host.fleet.recorder import Recorder
from host.instruments.cooling.demos import fillets
from host.instruments.cooling.demos.sausages import StationDemo
from host.instruments.freezer.demo import HandheldDemo
from host.instruments.probe.demo import ProberDemo
from host.instruments.storage.demo import HASTE, MonitorDemo
from host.records.store import Store
from host.web.server import Door, serving
from shared_models.messages import RESULT, set_topic, topic

_POLL_S = 0.1
_RECORDING_PACE = 1000.0  # Nobody wants to watch a sausage cool.
_LESSON_PACE = 25.0  # Each piece can just be followed.
_DAY_H, _DAYS = 12, 2000
_AIR = ((0, 3), (1, 22), (4, 30), (8, 3))  # From which hour of the monitor's day, and how warm.


class _LotsMonitor(MonitorDemo):
    """The monitor's own demo knows the truth about its first lot only."""

    def show(self, result: Mapping[str, Any]) -> str:
        return f"{monitor.describe(result)}  {result['alerts']}".rstrip()


class _Part(NamedTuple):
    build: Callable[[Setup], Demo]
    pace: float
    lot_s: float  # Simulated time until the next lot.
    world: Mapping[str, object] = {}  # What differs from the template's simulation.
    config: Path | None = None  # In place of the template.


_DAILY_AIR = [[f"{day * _DAY_H + h}h", air_c] for day in range(_DAYS) for h, air_c in _AIR]
_PARTS = {
    "belt": _Part(fillets.BeltDemo, 4.0, 3600.0, config=fillets.CONFIG),
    "station": _Part(StationDemo, 5.0, 3600.0, {"fps": 2, "core": "76C", "core_spread": "10K"}),
    "handheld": _Part(HandheldDemo, 8.0, 3600.0),
    "monitor": _Part(_LotsMonitor, 1.0, _DAY_H * 3600 / HASTE, {"air": _DAILY_AIR}),
    "prober": _Part(ProberDemo, 8.0, 3600.0),
}


class Device:
    """One of the parts, enrolled as `demo-<kind>`."""

    def __init__(self, kind: str, broker: Broker, keys: Keys, opened: ExitStack) -> None:
        self.name, self._part = f"demo-{kind}", _PARTS[kind]
        keys.enroll(self.name)
        config = read_config(self._part.config or kind_of(kind).template, broker)._replace(
            device=self.name, state=keys.folder.with_name(self.name), key=keys.key_of(self.name)
        )
        config.settings["simulation"].update(self._part.world)
        self._clock = PacedClock(self._part.pace)
        setup = opened.enter_context(set_up(config, self._clock))
        self.kind, self.products, self.demo = kind, setup.products, self._part.build(setup)
        self._lots, self._lot_due_s = itertools.count(101), 0.0
        self._tend()
        self.runner = Runner(config, setup, self.demo.instrument, say=lambda _line: None)

    def run(self, stop: threading.Event) -> None:
        def stopped() -> bool:
            self._tend()
            return stop.is_set()

        self.runner.run(stopped)

    def _tend(self) -> None:
        """What the plant's people do between samples."""
        if self._clock.monotonic_s() >= self._lot_due_s:
            self._lot_due_s += self._part.lot_s
            self.products.set_lot(f"{self.kind[0].upper()}-{next(self._lots)}")
        pace = self._part.pace
        if isinstance(self.demo, fillets.BeltDemo) and self.demo.tend():
            pace = _LESSON_PACE
        elif self.kind == "station" and self.demo.instrument.busy():
            pace = _RECORDING_PACE
        self._clock.pace = pace


class Plant(NamedTuple):
    url: str
    devices: dict[str, Device]  # By the name of the stream that each sends.
    running: list[Future[None]]


@contextmanager
def open_plant(broker: Broker, door: Door) -> Iterator[Plant]:
    stop = threading.Event()
    with ExitStack() as opened:
        folder = Path(opened.enter_context(TemporaryDirectory(prefix="corecast-")))
        keys, store = Keys(folder / "keys"), opened.enter_context(Store(folder / "records.sqlite"))
        recorder = Recorder(store, broker, say=lambda _line: None)
        url = opened.enter_context(serving(door, store, broker, keys, recorder))
        opened.enter_context(recorder.in_background())
        devices = [Device(kind, broker, keys, opened) for kind in _PARTS]
        pool = opened.enter_context(ThreadPoolExecutor(len(devices)))
        opened.callback(stop.set)
        running = [pool.submit(device.run, stop) for device in devices]
        yield Plant(url, {each.runner.outbox.files.stream: each for each in devices}, running)
    for each in running:
        each.result()


def run(broker: Broker, port: int) -> int:
    with (
        connect(broker) as connection,
        connection.listening(topic("+", RESULT)),
        stop_on_signals() as stop,
        open_plant(broker, Door(port=port)) as plant,
    ):
        print(
            f"The page is at {plant.url}\n\n"
            "It opens on a taught line of fillets. To teach that line another product, open Teach "
            "and choose patty.\nFive simulated devices are running, faster than real time. Nothing "
            f"is kept; Ctrl-C stops them.\nResults arrive through {broker}.\n",
            flush=True,
        )
        shown = dict.fromkeys(plant.devices, 0)  # Each stream's last sequence.
        while not stop.is_set() and not any(each.done() for each in plant.running):
            for _, payload in connection.deliveries(_POLL_S):
                result = read_message(payload)
                stream = result.get("stream")
                if stream in shown and result["sequence"] > shown[stream]:
                    shown[stream], device = result["sequence"], plant.devices[stream]
                    lines = device.demo.show(result).replace("\n", "\n" + " " * 10)
                    print(f"{device.kind:10}{lines}", flush=True)
        # On a lasting broker, the next run's new keys would refuse this run's sets.
        for device in plant.devices.values():
            for product in device.products.names:
                connection.publish(set_topic(device.name, product), b"", retain=True)
    return ANSWERED
