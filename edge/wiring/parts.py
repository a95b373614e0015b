"""An instrument's parts: tables that name a driver, checked at once and opened on demand."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from hardware.buses import Buses, LinuxBuses
from hardware.errors import WarmingUpError
from hardware.interfaces import Camera, Clock
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Choice, Field, Settings

SIMULATED = "simulated"

_Device = TypeVar("_Device")


class Wiring(NamedTuple):
    """What a driver is opened with, besides its keys."""

    buses: Buses
    clock: Clock
    folder: Path  # File names in the configuration start from here.
    shared: dict[object, Any]  # What several parts have in common, such as one logger.


class Driver(NamedTuple, Generic[_Device]):
    """`open` raises `InputError` for what no waiting can mend, and leaves the rest to reading."""

    keys: Sequence[Field]
    open: Callable[[Settings, Wiring], _Device]
    place: Sequence[str] = ()  # The keys that tell one such device from another.
    extra: str = "pi"  # The extra that installs its libraries.


class Role(NamedTuple, Generic[_Device]):
    """A job that several drivers can do. All of them take `keys`, which `adjust` applies."""

    name: str
    drivers: Mapping[str, Driver[_Device]]
    keys: Sequence[Field] = ()
    adjust: Callable[[_Device, Settings, Wiring], _Device] | None = None


class Part(NamedTuple, Generic[_Device]):
    label: str  # Its table, as in `sensors.top`.
    role: Role[_Device]
    driver: str
    settings: Settings
    open: Callable[[], _Device]


class Parts:
    """All that an instrument has been given, in the order in which it was added."""

    def __init__(self, clock: Clock, folder: Path, buses: Buses | None = None) -> None:
        self._wiring = Wiring(buses or LinuxBuses(), clock, folder, {})
        self._parts: list[Part[Any]] = []
        self._places: dict[object, str] = {}

    def __iter__(self) -> Iterator[Part[Any]]:
        return iter(self._parts)

    def add(
        self,
        role: Role[_Device],
        label: str,
        table: Mapping[str, object],
        simulated: Callable[[Settings], _Device],
        own_keys: Sequence[Field] = (),
    ) -> Part[_Device]:
        """Check a table, touching no hardware. `own_keys` are the instrument's, in that table."""
        drivers = {SIMULATED: Driver((), lambda keys, _: simulated(keys)), **role.drivers}
        choice = Choice("driver", f"one of {', '.join(drivers)}", tuple(drivers), REQUIRED)
        name = Settings({"driver": table.get("driver")}, [choice], f"{label}.")["driver"]
        driver = drivers[name]
        settings = Settings(table, (choice, *driver.keys, *role.keys, *own_keys), f"{label}.")
        if driver.place:
            self._claim(label, driver.place, settings)

        def open_part() -> _Device:
            try:
                with from_extra(driver.extra, "this driver"):
                    device = driver.open(settings, self._wiring)
            except InputError as error:
                raise error if name == SIMULATED else InputError(f"{label}: {error}") from None
            return role.adjust(device, settings, self._wiring) if role.adjust else device

        part = Part(label, role, name, settings, open_part)
        self._parts.append(part)
        return part

    def refuse_mixture(self) -> None:
        """Refuse to mix real and simulated parts, which would put invented readings in results.

        Only outputs may be real beside simulated parts, so that a gate can be tried.
        """
        real = [each for each in self if each.driver != SIMULATED and each.role.name != "output"]
        simulated = [each.label for each in self if each.driver == SIMULATED]
        if real and simulated:
            raise InputError(
                f"{real[0].label} is real, but these are still simulated: {', '.join(simulated)}; "
                "give each its real driver, or remove its table"
            )

    def _claim(self, label: str, keys: Sequence[str], settings: Settings) -> None:
        """Refuse two tables that name one device: a sensor would silently answer for two places."""
        owner = self._places.setdefault(tuple((key, settings[key]) for key in keys), label)
        if owner != label:
            raise InputError(
                f"{label} is the same device as {owner}; give it its own {' or '.join(keys)}"
            )


@contextmanager
def from_extra(extra: str, user: str) -> Iterator[None]:
    """Turn a missing library into the command that installs it."""
    try:
        yield
    except ImportError as error:
        raise InputError(
            f'{user} needs {error.name}; run pip install ".[{extra}]" in the Corecast folder'
        ) from None


def open_within(stack: ExitStack, part: Part[Any]) -> Any:
    """The part's device, which `stack` will close if it has anything to release."""
    device = part.open()
    if hasattr(device, "close"):
        stack.callback(device.close)
    return device


def is_warming_up(camera: Camera) -> bool:
    """Whether it answers but holds its pictures back. Any other fault is raised."""
    try:
        camera.read()
    except WarmingUpError:
        return True
    return False
