"""What the instruments need of their parts. Real drivers and the simulated bench both fit."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol


class SensorError(Exception):
    """A sensor gave no usable reading. The message says why, in words for the status topic."""


class Clock(Protocol):
    def monotonic_s(self) -> float:
        """Seconds from an arbitrary start; never runs backward."""

    def sleep(self, duration_s: float) -> None: ...


class Frame(NamedTuple):
    """One thermal picture, row after row. A pixel with no reading is NaN."""

    time_s: float  # When it was taken, on the monotonic clock.
    pixels_c: Sequence[float]


class Camera(Protocol):
    @property
    def rows(self) -> int: ...

    @property
    def columns(self) -> int: ...

    def read(self) -> Frame:
        """Wait for the next frame, or raise `SensorError`. Never hangs."""

    def close(self) -> None: ...


class Output(Protocol):
    """A switch, such as the reject gate. Off unless driven."""

    def set(self, on: bool) -> None: ...
