"""What every instrument does, and the list of them."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

from edge.products import Job, Products, ReadProduct
from edge.state import StateFolder
from hardware.interfaces import RepeatingClock
from shared_models.fields import Field, Settings
from shared_models.messages import Message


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
class Attended(Protocol):
    """An instrument whose operator sees its panel, and neither terminal nor status."""

    def warn(self, trouble: str) -> None:
        """Why its messages are not being stored; empty if they are."""


class Setup(NamedTuple):
    """All that an instrument is opened with. It starts on `products.job`."""

    settings: Settings  # The whole configuration, with the instrument's own tables unread.
    folder: Path  # File names in the configuration start from here.
    clock: RepeatingClock
    products: Products
    state: StateFolder


class Kind(NamedTuple):
    """An instrument's template, its own tables in a configuration, and how to open it."""

    template: Path
    fields: Sequence[Field]
    read_product: ReadProduct
    open: Callable[[Setup], Instrument]
    # Raises `InputError` if a product's model does not suit the rest of the configuration.
    check_model: Callable[[Settings, Path, Any], None] | None = None


# Each instrument's method, which names its package in every layer.
METHODS = {"station": "cooling", "handheld": "freezer", "monitor": "storage", "prober": "probe"}


def kind_of(instrument: str) -> Kind:
    """Imported on demand, so that a device loads only its own instrument."""
    kind: Kind = importlib.import_module(f"edge.{METHODS[instrument]}.config").KIND
    return kind
