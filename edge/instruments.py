"""What every instrument does, and the list of them."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from hardware.interfaces import Clock
from shared_models.fields import Field, Settings
from shared_models.messages import Message


class Instrument(Protocol):
    def step(self) -> list[Message]:
        """Take one sample, waiting a second or so at most. A sensor's fault goes into `status`."""

    def status(self) -> Mapping[str, object]:
        """At least `health` ("ok", or the trouble in words), `product` and `revision`."""

    def finish(self) -> list[Message]:
        """Report whatever is still being measured."""

    def close(self) -> None:
        """Switch every output off and release the sensors."""


class Kind(NamedTuple):
    """An instrument's template, its own tables in a configuration, and how to open it.

    `open` takes the settings, the folder that their file names start from, and the clock.
    """

    template: Path
    fields: Sequence[Field]
    open: Callable[[Settings, Path, Clock], Instrument]


# Each instrument's method, which names its package in every layer.
METHODS = {"station": "cooling", "handheld": "freezer"}


def kind_of(instrument: str) -> Kind:
    """Imported on demand, so that a device loads only its own instrument."""
    kind: Kind = importlib.import_module(f"edge.{METHODS[instrument]}.config").KIND
    return kind
