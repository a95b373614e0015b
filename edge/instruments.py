"""What every instrument does, and how shared code finds one by its name."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

from edge.products import Job, Products, ReadProduct
from edge.state import StateFolder
from edge.wiring.parts import Parts
from hardware.interfaces import RepeatingClock
from shared_models.fields import Field, Settings
from shared_models.instruments import METHODS
from shared_models.messages import Message

CORE_TEMPERATURE = ("core", "Core temperature")


class Instrument(Protocol):
    """Called from one thread. The runner stamps product, revision, lot and operator."""

    def step(self) -> list[Message]:
        """Take one sample, waiting a second or so at most. A sensor's fault goes into `status`."""

    def status(self) -> Mapping[str, object]:
        """At least `health` ("ok", or the trouble in words) and `sensor` (the driver's name)."""

    def busy(self) -> bool:
        """Whether a measurement is under way that a new job must wait for."""

    def use(self, job: Job) -> list[Message]:
        """Switch product, set or lot. Returns whatever this ends of the old job."""

    def measure(self) -> None:
        """Start a measurement as its button would, or raise `InputError` to say why not."""

    def record(self, count: int, duration_s: float | None) -> None:
        """Have `step` give `count` of `messages.recording`, or raise `InputError`."""

    def finish(self) -> list[Message]:
        """Report whatever is still being measured."""

    def close(self) -> None:
        """Switch every output off and release the sensors."""


@runtime_checkable
class HasPanel(Protocol):
    """An instrument whose operator watches a panel, and so misses the terminal and the status."""

    def warn(self, trouble: str) -> None:
        """Show that its messages are not being stored. An empty `trouble` clears the warning."""


class Setup(NamedTuple):
    """All that an instrument is opened with. It starts on `products.job`."""

    settings: Settings  # The whole configuration, with the instrument's own tables unread.
    folder: Path  # File names in the configuration start from here.
    clock: RepeatingClock
    products: Products
    state: StateFolder


class Rig(Protocol):
    """An instrument's checked settings. Its parts can be opened singly, without running it."""

    parts: Parts

    def open(self) -> Instrument: ...


class Kind(NamedTuple):
    """All that shared code knows of one instrument. Each has a `KIND` in its `config.py`."""

    template: Path
    fields: Sequence[Field]  # Its own keys and tables in a configuration.
    read_product: ReadProduct
    rig: Callable[..., Rig]  # Takes a `Setup`, and optionally `Buses` in place of the computer's.
    # Raises `InputError` if a product's model does not suit the rest of the configuration.
    check_model: Callable[[Settings, Path, Any], None] | None = None
    # The temperatures that Home Assistant shows: each result key without its `_c`, and a label.
    temperatures: Sequence[tuple[str, str]] = (CORE_TEMPERATURE,)
    record_every_s: float = 1.0  # The default time between the rows of `corecast-edge record`.
    display_keys: Sequence[str] = ()  # These bear on no verdict, so changes are not announced.
    file_keys: Sequence[str] = ()  # These name a file, whose changes are announced too.


def kind_of(instrument: str) -> Kind:
    """Imported on demand, so that a device loads only its own instrument."""
    kind: Kind = importlib.import_module(f"edge.{METHODS[instrument]}.config").KIND
    return kind
