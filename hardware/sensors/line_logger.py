"""Any logger or microcontroller that prints lines of numbers on a serial port."""

import math
import re

from hardware.buses import Serial
from hardware.errors import OutOfRangeError, SensorError
from hardware.interfaces import Clock
from hardware.sensors.latest import LatestReading
from hardware.sensors.out_of_range import beyond_range_c
from shared_models.errors import quoted
from shared_models.units import TEMPERATURE, VOLTAGE

MAX_LINE_BYTES = 1024

_LINE_END = re.compile(rb"[\r\n]")
_CELL = re.compile(r"(?:[A-Za-z]\w*\s*[:=]\s*)?([-+]?\d{1,9}(?:[.,]\d+)?(?:[eE][-+]?\d{1,2})?)")
_STALLED_READS = 10  # This many empty reads take half a second.
_BOOT_S = 3.0  # Opening its port restarts an Arduino.
_MOMENT_S = 0.2
_BELIEVABLE_C = (-100.0, 500.0)  # Loggers print -127, 999.9 and the like for a missing probe.


class LineLogger:
    """Listens all the time, or the lines waiting in the port could be of any age."""

    def __init__(self, port: Serial, clock: Clock, columns: int, name: str) -> None:
        self._port = port
        self._columns = columns
        self._name = name
        self._partial = b""
        self._is_whole = False  # Whether `_partial` is known to start where its line did.
        self._silences = 0
        self._was_there = True
        try:
            self._lines()
        except SensorError:
            self._was_there = False
        self._latest = LatestReading(self._fetch, clock, name)

    def wait(self, max_age_s: float) -> None:
        """Wait for the first line, unless the port is missing: other sensors must not wait."""
        self._latest.wait(_BOOT_S + 2 * max_age_s if self._was_there else _MOMENT_S)

    def read(self, column: int, max_age_s: float) -> float:
        """The latest number in `column`, which counts from 1."""
        cell = self._latest.get(max_age_s)[column - 1]
        number = _CELL.fullmatch(cell)
        if not number:
            text, beyond_c = (
                f"{self._name} prints {quoted(cell)} in column {column}",
                _beyond_c(cell),
            )
            raise OutOfRangeError(text, beyond_c) if math.isinf(beyond_c) else SensorError(text)
        return float(number[1].replace(",", "."))

    def close(self) -> None:
        self._latest.close()
        self._port.close()

    def _fetch(self) -> list[str] | None:
        lines = self._lines()
        for cells in map(split, reversed(lines)):
            if len(cells) == self._columns and any(map(_is_reading, cells)):
                return cells
        if lines:
            raise SensorError(
                f"{self._name} prints {quoted(lines[-1].decode('ascii', 'replace'))}, not "
                f"{self._columns} number(s); check baud and columns"
            )
        return None

    def _lines(self) -> list[bytes]:
        """The lines that have just ended, leaving out any whose start was missed."""
        try:
            data = self._port.read()
        except SensorError:
            self._partial, self._is_whole = b"", False
            raise
        self._silences = 0 if data else self._silences + 1
        *lines, self._partial = _LINE_END.split(self._partial + data)
        if lines and not self._is_whole:
            lines, self._is_whole = lines[1:], True
        # A logger that restarts in mid-line would join two numbers into one.
        has_stalled = self._partial and self._silences >= _STALLED_READS
        if has_stalled or len(self._partial) > MAX_LINE_BYTES:
            self._partial, self._is_whole = b"", False
            if not has_stalled:
                raise SensorError(f"{self._name} prints no line ends; check baud")
        return [line for line in lines if line]


class LoggedThermometer:
    def __init__(self, logger: LineLogger, column: int, unit: str, max_age_s: float) -> None:
        self._logger = logger
        self._column = column
        self._unit = unit
        self._max_age_s = max_age_s

    def read_c(self) -> float:
        number = self._logger.read(self._column, self._max_age_s)
        value_c = TEMPERATURE.convert(number, self._unit)
        if not _BELIEVABLE_C[0] <= value_c <= _BELIEVABLE_C[1]:
            raise SensorError(
                f"the logger prints {number:g} in column {self._column}; check that probe"
            )
        return value_c

    def close(self) -> None:
        self._logger.close()


class LoggedVoltage:
    def __init__(
        self, logger: LineLogger, column: int, unit: str, max_age_s: float, full_scale_v: float
    ) -> None:
        self.full_scale_v = full_scale_v
        self._logger = logger
        self._column = column
        self._unit = unit
        self._max_age_s = max_age_s

    def read_v(self) -> float:
        return VOLTAGE.convert(self._logger.read(self._column, self._max_age_s), self._unit)

    def close(self) -> None:
        self._logger.close()


def split(line: bytes) -> list[str]:
    """A line's cells; none if it is garbled. Beside `;` or tabs, a comma is a decimal mark.

    >>> split(b"21,5; 4,0"), split(b"top:21.5, 4"), split(b" 21.5  4"), split(b"2\\xff1")
    (['21,5', '4,0'], ['top:21.5', '4'], ['21.5', '4'], [])
    """
    text = line.decode("latin-1")
    if len(line) > MAX_LINE_BYTES or not (line.isascii() and text.replace("\t", "").isprintable()):
        return []
    separator = next((mark for mark in ";\t," if mark in text), None)
    return [cell.strip() for cell in text.removesuffix(separator or "").split(separator)]


def _beyond_c(cell: str) -> float:
    return beyond_range_c(re.sub(r"^[A-Za-z]\w*\s*[:=]\s*", "", cell))


def _is_reading(cell: str) -> bool:
    return bool(_CELL.fullmatch(cell)) or math.isinf(_beyond_c(cell))
