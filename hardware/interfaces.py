"""What the instruments need of their parts. Real drivers and the simulated bench both fit."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from hardware.errors import SensorError as SensorError


class Clock(Protocol):
    def monotonic_s(self) -> float:
        """Seconds from an arbitrary start; never runs backward."""

    def sleep(self, duration_s: float) -> None: ...


class RepeatingClock(Clock, Protocol):
    def repeat(self, period_s: float, action: Callable[[], None]) -> Callable[[], None]:
        """Call `action` that often, also while the caller waits. Returns what stops that."""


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


class Encoder(Protocol):
    def read_m(self) -> float:
        """How far the belt has run, from an arbitrary start. A dead encoder just stands still."""

    def close(self) -> None: ...


class Output(Protocol):
    """A switch, such as the reject gate. Off unless driven."""

    def set(self, on: bool) -> None: ...


class Heater(Output, Protocol):
    """A heater that measures what it draws. `set` may be called from any thread."""

    def read_w(self) -> float:
        """The power now, or `SensorError`. Never hangs."""

    def close(self) -> None: ...


class VoltageInput(Protocol):
    @property
    def full_scale_v(self) -> float:
        """A reading this large, of either sign, is clipped."""

    def read_v(self) -> float:
        """The voltage now, or `SensorError`. Never hangs."""

    def close(self) -> None: ...


class Thermometer(Protocol):
    def read_c(self) -> float:
        """The latest temperature, without waiting for a new one, or `SensorError`."""

    def close(self) -> None: ...


class Screen(NamedTuple):
    """What an operator should know now."""

    word: str  # WAIT, READY, HOLD, PASS, FAIL, RETRY, or DONE after a recording.
    detail: str
    product: str
    lot: str
    seconds_left: int | None = None


# What a panel's button enters.
BUTTON = "/button"


class Panel(Protocol):
    """Where an operator looks and answers. No method waits for a display or a person."""

    def show(self, screen: Screen) -> None:
        """Called when the screen changes."""

    def entries(self) -> list[str]:
        """The lines typed or scanned since the last call, and `BUTTON` for each press.

        Raises `SensorError` while the panel is not working.
        """

    def close(self) -> None: ...
