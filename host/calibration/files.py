"""Reading a calibration's files, and saying what a wrong one seems to be."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from host.reading import Log
from shared_models.errors import InputError

_MM = r"(\d{1,4}(?:\.\d+)?)"
POINT = re.compile(rf"(?i)(?<![a-z])(?:r{_MM}[_ ]|x-?{_MM}[_ ]y-?{_MM}[_ ])?z{_MM}")
_LEAST_KELVIN = 260.0


class FileKind(NamedTuple):
    name: str
    columns: str
    matches: Callable[[Log], bool]


def _has_signal(log: Log) -> bool:
    return log.has("thermopile") or log.has("signal")


PROBED_RUN = FileKind(
    "a station's probed run",
    "time, surface and core",
    lambda log: log.has("surface") and log.has("core"),
)
HEATER_STEP = FileKind(
    "a handheld's heater step",
    "time, thermopile and face rise",
    lambda log: _has_signal(log) and log.has("face rise"),
)
PRESS = FileKind("a handheld's press", "time and thermopile", _has_signal)
MAPPING_RUN = FileKind(
    "a monitor's mapping run",
    "time, and points like r10_z40_c",
    lambda log: any(map(POINT.search, log.names())),
)
PROBE_RECORD = FileKind("a prober's record", "time and rise", lambda log: log.has("rise"))
# The first that matches names a file, so the more particular come first.
_KINDS = (
    PROBED_RUN,
    HEATER_STEP,
    PRESS,
    MAPPING_RUN,
    PROBE_RECORD,
    FileKind("a monitor's log", "", lambda log: log.has("top") and log.has("bottom")),
    FileKind("a cooling curve with no probe in the core", "", lambda log: log.has("surface")),
)


@contextmanager
def expecting(kind: FileKind, log: Log) -> Iterator[None]:
    """If reading `log` fails because it is another kind of file, say which kind it seems to be."""
    try:
        yield
    except InputError as error:
        seems = next((each for each in _KINDS if each.matches(log)), kind)
        if seems is kind or (kind.matches(log) and kind is not PROBE_RECORD):
            raise
        raise InputError(
            f"{log.path} looks like {seems.name}, not {kind.name}, whose columns are "
            f"{kind.columns}; choose the right file, or name its columns with --column"
        ) from error


def too_hot(file: object, column: str, reading: float, than: str = "moist food can be") -> str:
    """The message for a reading that is too hot. It shows no unit, since that is in doubt."""
    unit, name = ("K", "kelvin") if reading > _LEAST_KELVIN else ("F", "°F")
    return (
        f"{file}: the {column} reads {reading:.0f}, which in °C is hotter than {than}; the file is "
        f"probably in {name}, so give --unit {unit}, or put the unit in the column's heading"
    )
