"""Stamps a device's messages and composes its status, on a Raspberry Pi and on a Pico alike."""

from collections.abc import Callable, Mapping

from edge.delivery.inbox import Inbox
from edge.delivery.outbox import Outbox
from edge.instruments import Instrument, Setup
from shared_models import __version__
from shared_models.messages import RECORDING, RESULT, Message, encode
from shared_models.trust import Identity


class Reporter:
    """`job` is the one that `instrument` is measuring. `read_time` gives a stamp's time fields."""

    def __init__(
        self,
        identity: Identity,
        setup: Setup,
        instrument: Instrument,
        inbox: Inbox,
        outbox: Outbox,
        read_time: Callable[[], dict[str, object]],
    ) -> None:
        self.instrument = instrument
        self.job = setup.products.job
        self._identity = identity
        self._setup = setup
        self._inbox = inbox
        self._outbox = outbox
        self._read_time = read_time
        self._sensor = instrument.status().get("sensor")

    def stamp(self) -> dict[str, object]:
        """The fields that say which device is speaking, and when."""
        fields = self._read_time()
        fields.update(device=self._identity.device, instrument=self._identity.instrument)
        return fields

    def stamped(self, message: Message) -> Message:
        fields = self.job.labels()
        fields["sensor"] = self._sensor
        fields.update(message.fields)
        fields.update(self.stamp())
        if message.what == RESULT and not fields["revision"]:
            # An uncalibrated model reports revision 0 even when its food came in a pushed set.
            fields["revision"] = self.job.revision
        if message.what == RECORDING:
            fields["request"] = self._inbox.recording_request
        return Message(message.what, fields, message.summary)

    def health(self, outbox_trouble: str) -> str:
        own = self.instrument.status()["health"]
        troubles = "" if own == "ok" else str(own), outbox_trouble, self._setup.state.trouble
        return "; ".join([each for each in troubles if each]) or "ok"

    def status(self, state: str, health: str, more: Mapping[str, object]) -> dict[str, object]:
        """`more` has the fields that a Pi and a Pico each take from their own configuration."""
        status = self.job.labels()
        for fields in (more, self.instrument.status(), self._outbox.status(), self.stamp()):
            status.update(fields)
        status.update(
            state=state,
            version=__version__,
            health=health,
            revisions=[f"{name}={at}" for name, at in self._setup.products.revisions.items()],
            command_serial=self._inbox.serial,
        )
        return status


def last_will(status: dict[str, object]) -> bytes:
    """What the broker publishes if the device vanishes. It empties what would be out of date."""
    will = {
        key: status[key] if key in ("device", "instrument", "version") else None for key in status
    }
    will.update(state="offline", health="the connection was lost")
    return encode(will)
