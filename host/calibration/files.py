"""Reading a calibration's files, and saying what a wrong one seems to be."""

from collections.abc import Iterator
from contextlib import contextmanager

from host.descriptor import FileKind
from host.instruments import INSTRUMENTS
from host.reading import Log
from shared_models.errors import InputError

_LEAST_KELVIN = 260.0


@contextmanager
def expecting(kind: FileKind, log: Log) -> Iterator[None]:
    """If reading `log` fails because it is another kind of file, say which kind it seems to be."""
    try:
        yield
    except InputError as error:
        matching = [known for each in INSTRUMENTS for known in each.files if known.matches(log)]
        # A calibration's files have the more particular columns, so they are preferred.
        seems = min(matching, key=lambda each: not each.columns, default=kind)
        if seems is kind or (kind.matches(log) and kind.is_distinct):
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
