"""Runs any instrument: steps it, stamps and posts its messages, and keeps its status fresh."""

import json
import math
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime

from edge.changes import SettingChanges
from edge.config import Config
from edge.dates import date_fields
from edge.delivery.home_assistant import announcements
from edge.delivery.inbox import Inbox
from edge.delivery.link import Link
from edge.delivery.live_picture import LivePicture
from edge.delivery.losses import LossCounter
from edge.delivery.outbox import Outbox
from edge.delivery.worker import Worker
from edge.instruments import HasPanel, Instrument, Setup
from edge.products import products_json
from edge.reporter import Reporter, last_will
from shared_models.messages import Message, encode
from shared_models.trust import Identity

_HEARTBEAT_S = 10.0
# A closed terminal, Ctrl-\ and Ctrl-Z end or freeze a process on the spot. Windows has none.
_ABRUPT = [each for each in signal.Signals if each.name in ("SIGHUP", "SIGQUIT", "SIGTSTP")]


class Runner:
    """`run` is called on the sampling thread, and waits for nothing but the instrument."""

    def __init__(
        self, config: Config, setup: Setup, instrument: Instrument, say: Callable[[str], None]
    ) -> None:
        self.posted: Counter[str] = Counter()  # The instrument's messages, by topic.
        self.outbox = Outbox(setup.state, config.settings["outbox_mb"] * 1_000_000)
        self._config = config
        self._setup = setup
        self._instrument = instrument
        self._say = say
        identity = Identity(config.device, config.instrument, config.key)
        self._inbox = Inbox(identity, setup.products, setup.state)
        self._reporter = Reporter(
            identity, setup, instrument, self._inbox, self.outbox, self._read_time
        )
        self._link = Link(config.broker, config.device, say)
        changes = SettingChanges(config.table, config.folder, setup.products, setup.state)
        losses = LossCounter(setup.state.path, self.outbox)
        self._worker = Worker(
            self.outbox, self._link, self._inbox, changes, losses, self._reporter.stamped, say
        )
        self._live_picture = LivePicture(instrument, self._link, self._reporter.stamp)
        self._urgent: object = None  # The parts of the last status whose change is sent at once.
        self._last_health = "ok"
        self._status_due_s = 0.0

    def run(self, stopped: Callable[[], bool], duration_s: float | None = None) -> None:
        """Measure until `stopped()` or for `duration_s`, then report the rest and go offline."""
        clock = self._setup.clock
        end_s = clock.monotonic_s() + (duration_s or math.inf)
        self._go_online()
        health = "stopped by an error"
        try:
            while not stopped() and clock.monotonic_s() < end_s and not self._worker.failure:
                self._step()
            self._post(self._instrument.finish())
            health = health if self._worker.failure else "stopped"
        finally:
            self._instrument.close()  # Outputs go off before anything waits for the network.
            self._go_offline(health)
        if self._worker.failure:
            raise self._worker.failure

    def _step(self) -> None:
        wanted = self._setup.products.job
        if wanted is not self._reporter.job and not self._instrument.busy():
            self._post(self._instrument.use(wanted))
            self._reporter.job = wanted
        self._post(self._inbox.run_commands(self._instrument))
        self._post(self._instrument.step())
        self._refresh_status()

    def _post(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.posted[message.what] += 1
            self._worker.post(message)

    def _read_time(self) -> dict[str, object]:
        return {**date_fields(), "uptime_s": round(self._setup.clock.monotonic_s(), 3)}

    def _refresh_status(self) -> None:
        """Send the status at each heartbeat, and at once on request or on an urgent change."""
        now_s, health = self._setup.clock.monotonic_s(), self._health()
        urgent = (
            health,
            self._reporter.job.labels(),
            dict(self._setup.products.revisions),
            self._inbox.serial,
            self._inbox.status_requests,
        )
        if urgent == self._urgent and now_s < self._status_due_s:
            return
        if health != self._last_health:
            self._say(f"{datetime.now():%H:%M:%S}  Health: {health}")
            if isinstance(self._instrument, HasPanel):
                self._instrument.warn(self._worker.trouble)
        self._urgent, self._last_health, self._status_due_s = urgent, health, now_s + _HEARTBEAT_S
        self._link.set_status(encode(self._status("online", health)))

    def _health(self) -> str:
        return self._reporter.health(self._worker.trouble)

    def _status(self, state: str, health: str) -> dict[str, object]:
        products, present = self._setup.products.configured, self._reporter.job.product
        more = {
            "enrolled": self._config.key is not None,
            # A host starts a calibration from these two.
            "settings": json.dumps(products[present].table, default=str),
            "configured": products_json(products.values(), self._config.settings["foods"], present),
        }
        return self._reporter.status(state, health, more)

    def _go_online(self) -> None:
        config, status = self._config, self._status("online", self._health())
        self._link.open(
            encode(status),
            last_will(status),
            announcements(config.device, config.instrument) if config.home_assistant else {},
        )
        self._worker.start()
        self._live_picture.start()
        self._post(self._setup.products.alerts)

    def _go_offline(self, health: str) -> None:
        self._live_picture.stop()
        self._setup.state.flush()
        self._worker.stop(orderly=health == "stopped" and not self._setup.state.trouble)
        status = self._status("offline", health)
        self._link.set_status(encode(status))
        self._link.close()
        lost = f", and {status['dropped']} have been dropped" if status["dropped"] else ""
        self._say(f"Stopped. {status['outbox_depth']} messages wait in the outbox{lost}.")


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """Turn signals into a request to stop, so that no step is cut in half with an output on."""
    stop = threading.Event()
    numbers = [signal.SIGINT, signal.SIGTERM]
    # One that is ignored, as under nohup, stays so.
    numbers += [number for number in _ABRUPT if signal.getsignal(number) == signal.SIG_DFL]
    before = [signal.signal(number, lambda *_: stop.set()) for number in numbers]
    try:
        yield stop
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
