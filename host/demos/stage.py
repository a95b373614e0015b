"""Runs a demonstration: the device in one thread, and a subscriber that prints what arrives."""

import json
import queue
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Protocol

from edge.broker import Broker, connection_trouble
from edge.config import read_config, set_up
from edge.console import ANSWERED
from edge.instruments import Instrument, Setup, kind_of
from edge.runner import Runner, stop_on_signals
from hardware.simulated.clock import SimulatedClock
from shared_models.errors import InputError
from shared_models.messages import RESULT, topic

RESULTS_LOST = 1

_LIVE_PACE = 8.0
_PATIENCE_S = 5.0
_POLL_S = 0.05


class Demo(Protocol):
    instrument: Instrument
    once_s: float  # How much simulated time `--once` covers.
    heading: str

    def show(self, result: Mapping[str, Any]) -> str:
        """One line that sets a result beside the truth."""

    def summary(self) -> list[str]: ...


class _PacedClock(SimulatedClock):
    """Fast, but slow enough to watch."""

    def sleep(self, duration_s: float) -> None:
        time.sleep(max(duration_s, 0.0) / _LIVE_PACE)
        super().sleep(duration_s)


def perform(kind: str, build: Callable[[Setup], Demo], broker: Broker, once: bool) -> int:
    """Run the instrument's own template as the device `demo-<kind>`. Returns the exit status."""
    with TemporaryDirectory(prefix="corecast-") as state:
        config = read_config(kind_of(kind).template, broker)
        config = config._replace(device=f"demo-{kind}", state=Path(state))
        with set_up(config, SimulatedClock() if once else _PacedClock()) as setup:
            demo = build(setup)
            runner = Runner(config, setup, demo.instrument, say=_ignore)
            return _watch(demo, runner, broker, config.device, once)


def _watch(demo: Demo, runner: Runner, broker: Broker, device: str, once: bool) -> int:
    with (
        _subscription(broker, topic(device, RESULT)) as inbox,
        stop_on_signals() as stop,
        ThreadPoolExecutor(1) as pool,
    ):
        pace = "" if once else f", at up to {_LIVE_PACE:g} times real time. Ctrl-C stops it"
        print(f"Results arrive from {topic(device, RESULT)} on {broker}{pace}.\n{demo.heading}")
        running = pool.submit(runner.run, stop.is_set, demo.once_s if once else None)
        arrived = 0
        try:
            for result in _results(inbox, runner, running):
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
    inbox: queue.SimpleQueue[bytes], runner: Runner, running: Future[None]
) -> Iterator[dict[str, Any]]:
    """This run's results, once each, until all are in or the rest are overdue."""
    seen: set[str] = set()
    waited_s = 0.0
    while not running.done() or (len(seen) < runner.posted[RESULT] and waited_s < _PATIENCE_S):
        try:
            payload = inbox.get(timeout=_POLL_S)
        except queue.Empty:
            waited_s += _POLL_S * running.done()
            continue
        if runner.outbox.files.stream.encode() in payload:  # Others may use the same topic.
            result = json.loads(payload)
            if result["id"] not in seen:
                seen.add(result["id"])
                yield result


@contextmanager
def _subscription(broker: Broker, name: str) -> Iterator[queue.SimpleQueue[bytes]]:
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    troubles: queue.SimpleQueue[str] = queue.SimpleQueue()  # Empty text: subscribed.
    client = broker.client()

    def on_connect(_client: object, _data: object, _flags: object, reason: Any, _more: Any) -> None:
        if reason.is_failure:
            troubles.put(str(reason))
        else:
            client.subscribe(name, qos=1)

    client.on_connect = on_connect
    client.on_connect_fail = lambda *_: troubles.put(connection_trouble())
    client.on_subscribe = lambda _client, _data, _mid, reasons, _more: troubles.put(
        "it refused the subscription" if reasons[0].is_failure else ""
    )
    client.on_message = lambda _client, _data, message: inbox.put(bytes(message.payload))
    client.loop_start()
    try:
        trouble = "no answer"
        with suppress(queue.Empty):
            trouble = troubles.get(timeout=_PATIENCE_S)
        if trouble:
            raise InputError(
                f"cannot use the broker at {broker} ({trouble}); check its address, user and "
                "password, or leave out --broker to use a built-in one"
            )
        yield inbox
    finally:
        client.disconnect()
        client.loop_stop()


def _ignore(_line: str) -> None:
    """The device's own lines are left out: only what went through the broker is shown."""
