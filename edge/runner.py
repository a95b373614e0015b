"""Runs any instrument: steps it, stamps and posts its messages, and keeps its status fresh."""

import math
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime

from edge.changes import Changes
from edge.config import Config
from edge.configured import told_products
from edge.dates import date_fields
from edge.delivery.broadcast import Broadcast
from edge.delivery.home_assistant import announcements
from edge.delivery.inbox import Desk
from edge.delivery.link import Link
from edge.delivery.losses import Losses
from edge.delivery.outbox import Outbox
from edge.delivery.worker import Courier
from edge.instruments import Attended, Instrument, Setup
from shared_models import __version__
from shared_models.messages import RECORDING, Message, encode
from shared_models.trust import Identity

_HEARTBEAT_S = 10.0
# A closed terminal, Ctrl-\ and Ctrl-Z end or freeze a process on the spot. Windows has none.
_ABRUPT = [each for each in signal.Signals if each.name in ("SIGHUP", "SIGQUIT", "SIGTSTP")]


class Runner:
    """`run` is the sampling thread. It waits for nothing but the instrument."""

    def __init__(
        self, config: Config, setup: Setup, instrument: Instrument, say: Callable[[str], None]
    ) -> None:
        self.posted: Counter[str] = Counter()  # The instrument's messages, by topic.
        self.outbox = Outbox(setup.state, config.settings["outbox_mb"] * 1_000_000)
        self._config = config
        self._setup = setup
        self._instrument = instrument
        self._say = say
        self._job = setup.products.job
        self._names = {"device": config.device, "instrument": config.instrument}
        self._sensor = instrument.status().get("sensor")
        identity = Identity(config.device, config.instrument, config.key)
        self._desk = Desk(identity, setup.products, setup.state)
        self._link = Link(config.broker, config.device, say)
        changes = Changes(config.table, config.folder, setup.products, setup.state)
        losses = Losses(setup.state.path, self.outbox)
        self._courier = Courier(
            self.outbox, self._link, self._desk, changes, losses, self._stamped, say
        )
        self._broadcast = Broadcast(instrument, self._link, self._stamp)
        self._news: dict[str, object] = {"health": "ok"}
        self._status_due_s = 0.0
        self._roll_calls = 0

    def run(self, stopped: Callable[[], bool], duration_s: float | None = None) -> None:
        """Measure until `stopped()` or for `duration_s`, then report the rest and sign off."""
        clock = self._setup.clock
        end_s = clock.monotonic_s() + (duration_s or math.inf)
        self._sign_on()
        health = "stopped by an error"
        try:
            while not stopped() and clock.monotonic_s() < end_s and not self._courier.failure:
                self._step()
            self._post(self._instrument.finish())
            health = health if self._courier.failure else "stopped"
        finally:
            self._instrument.close()  # Outputs go off before anything waits for the network.
            self._sign_off(health)
        if self._courier.failure:
            raise self._courier.failure

    def _step(self) -> None:
        wanted = self._setup.products.job
        if wanted is not self._job and not self._instrument.busy():
            self._post(self._instrument.use(wanted))
            self._job = wanted
        self._post(self._desk.obey(self._instrument))
        self._post(self._instrument.step())
        self._refresh_status()

    def _post(self, messages: Iterable[Message]) -> None:
        for message in messages:
            self.posted[message.what] += 1
            self._courier.post(message)

    def _stamped(self, message: Message) -> Message:
        fields = {"sensor": self._sensor, **self._job.labelled(message), **self._stamp()}
        if message.what == RECORDING:
            fields["request"] = self._desk.recording_request
        return Message(message.what, fields, message.summary)

    def _stamp(self) -> dict[str, object]:
        uptime_s = round(self._setup.clock.monotonic_s(), 3)
        return {**self._names, **date_fields(), "uptime_s": uptime_s}

    def _refresh_status(self) -> None:
        now_s, news = self._setup.clock.monotonic_s(), self._headlines()
        is_asked, self._roll_calls = self._desk.roll_calls > self._roll_calls, self._desk.roll_calls
        if news == self._news and now_s < self._status_due_s and not is_asked:
            return
        if news["health"] != self._news["health"]:
            self._say(f"{datetime.now():%H:%M:%S}  Health: {news['health']}")
            if isinstance(self._instrument, Attended):
                self._instrument.warn(self._courier.trouble)
        self._news, self._status_due_s = news, now_s + _HEARTBEAT_S
        self._link.set_status(encode(self._status("online")))

    def _headlines(self) -> dict[str, object]:
        """The part of the status whose change is sent at once."""
        own = self._instrument.status()["health"]
        troubles = [
            "" if own == "ok" else str(own),
            self._courier.trouble,
            self._setup.state.trouble,
        ]
        return {
            "health": "; ".join(filter(None, troubles)) or "ok",
            **self._job.labels(),
            "revisions": [f"{name}={at}" for name, at in self._setup.products.revisions.items()],
            "command_serial": self._desk.serial,
        }

    def _status(self, state: str) -> dict[str, object]:
        return {
            "state": state,
            "version": __version__,
            "enrolled": self._config.key is not None,
            "settings": self._setup.products.settings_of(self._job.product),
            "configured": told_products(
                self._setup.products.described.values(),
                self._config.settings["foods"],
                self._job.product,
            ),
            **self._instrument.status(),
            **self._headlines(),
            **self.outbox.status(),
            **self._stamp(),
        }

    def _sign_on(self) -> None:
        config, status = self._config, self._status("online")
        lost = {"state": "offline", "version": __version__, "health": "the connection was lost"}
        self._link.open(
            encode(status),
            encode(dict.fromkeys(status) | self._names | lost),
            announcements(config.device, config.instrument) if config.home_assistant else {},
        )
        self._courier.start()
        self._broadcast.start()
        self._post(self._setup.products.alerts)

    def _sign_off(self, health: str) -> None:
        self._broadcast.stop()
        self._setup.state.flush()
        self._courier.stop(orderly=health == "stopped" and not self._setup.state.trouble)
        status = self._status("offline")
        self._link.set_status(encode(status | {"health": health}))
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
