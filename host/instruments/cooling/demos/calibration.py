"""The whole loop: a station that believes the wrong thing is recorded, fitted and pushed a set."""

import math
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any

from edge.config import Config, read_config, set_up
from edge.console import ANSWERED, NOT_PASSED
from edge.delivery.broker import Broker
from edge.files import write_text
from edge.instruments import Setup, kind_of
from edge.runner import Runner
from hardware.simulated.clock import SimulatedClock
from host.fleet.answers import ACCEPTED
from host.fleet.commands import record
from host.fleet.connection import Connection, connect
from host.fleet.console import describe
from host.fleet.devices import read_message
from host.fleet.keys import Keys
from host.fleet.sets import SetSender
from host.instruments.cooling.calibration.fitting import calibrate, read_run
from host.instruments.cooling.calibration.run import ProbedRun
from host.instruments.cooling.demos.sausages import StationDemo
from host.reading import read_log
from host.records.store import Store
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Line
from shared_models.errors import InputError
from shared_models.messages import RESULT, set_topic, topic

_DEVICE = "demo-calibration"
_TRUE_H_W_PER_M2_K = 16.0
_FPS = 2  # Enough for this slow belt, and quick to simulate.
_RUNS, _RUN_S, _PROBE_U95_K = 3, 240.0, 0.3
_ITEMS_ONCE, _ITEMS = 6, 20
_PATIENCE_S = 120.0


class _Bench(StationDemo):
    def error_k(self, result: Mapping[str, Any]) -> float:
        return float(result["core_c"] - self._truth(result).core_c)


def run(broker: Broker, once: bool) -> int:
    with TemporaryDirectory(prefix="corecast-") as scratch:
        keys = Keys(Path(scratch))
        keys.enroll(_DEVICE)
        with (
            set_up(config := _config(broker, keys), SimulatedClock()) as setup,
            connect(broker) as connection,
            Store(keys.folder / "records.sqlite") as store,
        ):
            loop = _Loop(connection, keys, store, setup, _ITEMS_ONCE if once else _ITEMS)
            try:
                return loop.run(config)
            finally:  # On a lasting broker, the next run's new key would refuse this run's set.
                connection.publish(set_topic(_DEVICE, setup.products.job.product), b"", retain=True)


class _Loop:
    def __init__(
        self, connection: Connection, keys: Keys, store: Store, setup: Setup, items: int
    ) -> None:
        self._connection = connection
        self._keys = keys
        self._store = store
        self._setup = setup
        self._items = items
        self._bench = _Bench(setup)

    def run(self, config: Config) -> int:
        line: Line = self._setup.products.job.model.line
        print(
            f"A fan now blows over a simulated sausage line: h is {_TRUE_H_W_PER_M2_K:g} W/m²K, "
            f"and its station still believes {line.loss.h_w_per_m2_k:g}.\n"
            f"Everything below goes through {self._connection.broker}.\n\n1. The station as it is."
        )
        runner = Runner(config, self._setup, self._bench.instrument, say=lambda _line: None)
        with _in_background(runner):
            before_k = self._watch(0, -math.inf)
            fitted = self._fit(line)
            print("\n4. corecast push: the set is signed, sent and checked.")
            pushed = SetSender(self._connection, self._keys, self._store, _DEVICE).push(fitted)
            print("  ", describe(_DEVICE, f"revision {pushed.revision}", pushed.answer))
            if pushed.answer.outcome != ACCEPTED:
                return NOT_PASSED
            print("\n5. The same station, without a restart.")
            # Items that left the oven during the probed runs were not followed.
            after_k = self._watch(pushed.revision, self._setup.clock.monotonic_s())
        print(f"\nMean error: {before_k:.2f} K before the push, {after_k:.2f} K after.")
        return ANSWERED

    def _watch(self, revision: int, left_after_s: float) -> float:
        """Show the next estimates made with `revision`, and give their mean error."""
        errors_k = {}
        with self._connection.listening(topic(_DEVICE, RESULT)):
            for delivery in self._connection.deliveries(_PATIENCE_S):
                result = read_message(delivery.payload)
                if result.get("revision") != revision or result.get("core_c") is None:
                    continue
                if result["left_oven_s"] < left_after_s:
                    continue
                errors_k[result["id"]] = error_k = self._bench.error_k(result)
                print(
                    f"   core {result['core_c']:5.1f} ± {result['core_u95_k']:3.1f} °C  "
                    f"true {result['core_c'] - error_k:5.1f} °C  error {error_k:+5.1f} K  "
                    f"{result['verdict'].upper()}",
                    flush=True,
                )
                if len(errors_k) == self._items:
                    return fmean(map(abs, errors_k.values()))
        raise InputError(f"the station's results did not come through {self._connection.broker}")

    def _fit(self, line: Line) -> CoefficientSet:
        print(f"\n2. corecast record: {_RUNS} items cool under the camera, with a probe in each.")
        runs: list[ProbedRun] = []
        for made in record(self._connection, self._keys, _DEVICE, _RUNS, _RUN_S, _PATIENCE_S):
            path = self._keys.folder / f"run-{len(runs) + 1}.csv"
            write_text(path, made.csv)
            runs.append(read_run(read_log(path)))
            print(f"   {path.name}: {made.samples} samples", flush=True)
        fitted = calibrate(line, runs, _PROBE_U95_K)
        h, u95 = fitted.values["h_w_per_m2_k"], fitted.fit["u95"]["h_w_per_m2_k"]
        print(f"\n3. corecast calibrate: h is {h:.1f} ± {u95:.1f} W/m²K.")
        for each in fitted.fit["runs"]:
            print(
                f"   {each['name']}: old error {each['old_error_k']:+.1f} K, "
                f"new {each['error_k']:+.1f} K"
            )
        return fitted


def _config(broker: Broker, keys: Keys) -> Config:
    config = read_config(kind_of("station").template, broker)
    config.settings["simulation"].update(h=_TRUE_H_W_PER_M2_K, fps=_FPS)
    return config._replace(device=_DEVICE, state=keys.folder / "state", key=keys.key_of(_DEVICE))


@contextmanager
def _in_background(runner: Runner) -> Iterator[None]:
    stop = Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(runner.run, stop.is_set)
        try:
            yield
        finally:
            stop.set()
            running.result()
