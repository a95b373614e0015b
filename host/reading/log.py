"""A table of readings over time, with its columns found by name."""

import re
from pathlib import Path

from host.reading.headings import known_unit
from host.reading.numbers import Floats, read_numbers, to_si
from host.reading.table import Table, is_value, read_table
from host.reading.times import read_times
from shared_models.errors import InputError, quoted
from shared_models.units import TEMPERATURE, Dimension

_NAMES_SHOWN = 8
_NOT_CELSIUS = re.compile(r"(?i)[°º] ?F\b|\bdeg ?F\b|fahrenheit|kelvin|\bunits?\W+[FK]\b")


class Log:
    """Readings at `times_s`. Only the columns asked for are checked."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.times_s = read_times(table)

    def has(self, name: str) -> bool:
        return bool(self._called(name))

    def temperature_c(self, name: str, *, sole: bool = False) -> Floats:
        """The column `name` in °C, which is also what a column without a unit is taken to hold."""
        return self.column(name, TEMPERATURE, sole=sole)

    def column(self, name: str, dimension: Dimension, *, sole: bool = False) -> Floats:
        """The column `name` in SI. With `sole`, the only column of readings serves by any name."""
        table, column = self._table, self._find(name, sole)
        unit = self._unit_beside(column)
        stated = unit or table.headings[column].units
        if dimension is TEMPERATURE and not stated and (note := _NOT_CELSIUS.search(table.title)):
            raise InputError(
                f"{table.path} mentions {quoted(note[0])}, but the heading "
                f"{quoted(table.headings[column].text)} has no unit; add (°C), (°F) or (K) to it"
            )
        return to_si(table, column, read_numbers(table, column), dimension, unit)

    def _called(self, name: str) -> list[int]:
        return [at for at, heading in enumerate(self._table.headings) if heading.is_called(name)]

    def _find(self, name: str, sole: bool) -> int:
        table, columns = self._table, self._called(name)
        if len(columns) > 1:
            both = " and ".join(quoted(table.headings[column].text) for column in columns[:2])
            raise InputError(f"{table.path}: both {both} could be the {name}; rename or remove one")
        if not columns and sole:
            columns = self._columns_of_readings()
        if len(columns) != 1:
            names = ", ".join(quoted(heading.text) for heading in table.headings[:_NAMES_SHOWN])
            more = ", ..." if len(table.headings) > _NAMES_SHOWN else ""
            raise InputError(
                f"{table.path} has no column called {name}, only {names}{more}; "
                f"put {name} in the heading of the right one"
            )
        return columns[0]

    def _columns_of_readings(self) -> list[int]:
        table = self._table
        others = [
            column
            for column, heading in enumerate(table.headings)
            if not heading.is_time() and not heading.is_counter()
        ]
        return [column for column in others if any(map(is_value, table.cells(column)))] or others

    def _unit_beside(self, column: int) -> str:
        """The unit that some loggers repeat on every row, in the column before or after."""
        table = self._table
        for beside in (column + 1, column - 1):
            if 0 <= beside < len(table.headings):
                if table.headings[beside].words not in (("unit",), ("units",)):
                    continue
                cells = table.cells(beside)
                if not (unit := known_unit(cells[0])):
                    continue  # Perhaps the number of a machine.
                for row, cell in enumerate(cells):
                    if cell != cells[0]:
                        raise table.cell_refusal(row, beside, "changes the unit; keep to one")
                return unit
        return ""


def read_log(path: Path) -> Log:
    """Read a CSV or similar text file, or refuse it in one line that names the place."""
    return Log(read_table(path))
