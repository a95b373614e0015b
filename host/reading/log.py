"""A table of readings over time, with its columns found by name."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from host.reading.columns import columns_in, reading_columns
from host.reading.faults import is_code, is_temperature_fault
from host.reading.headings import read_heading
from host.reading.numbers import Floats, read_numbers
from host.reading.parts import joined
from host.reading.rows import ABSENT, samples_only, side_by_side
from host.reading.scales import scale_in_title, to_si, unit_of
from host.reading.spellings import with_colons
from host.reading.table import Options, Table, read_table
from host.reading.times import read_times, time_columns
from host.reading.window import cut, rising_rows
from shared_models.errors import InputError, quoted
from shared_models.units import TEMPERATURE, TEMPERATURE_DIFFERENCE, Dimension


class Log:
    """Readings at `times_s`, which rise. Only the columns asked for are checked.

    A column holds NaN where its sensor failed: pass it to `sound`, or treat NaN as silence.
    Times count from --from if given; else numbers keep their zero, and clocks start at the first.
    """

    def __init__(self, table: Table, *, events: bool = False) -> None:
        """With `events`, the rows are separate events, so their times may repeat, in any order.

        The times of events also keep their zero, whatever --from says.
        """
        table = joined(with_colons(table))
        ways = time_columns(table)
        table = samples_only(table, ways[0][0])
        if wide := not events and side_by_side(table, ways[0]):
            table, ways = wide, [list(range(len(ways[0])))]
        times = read_times(table, ways)
        if events:
            rising = np.argsort(times.seconds, kind="stable")
        else:
            rising = rising_rows(table, times, ways[0][0], shuffled=bool(wide))
        rows, zero_s = cut(table, times, rising)
        self.path = table.path
        self.table = table.keeping(rows.tolist())
        self.times_s: Floats = (times.seconds[rows] - (0.0 if events else zero_s)).round(9)
        self.skipped_s = float(times.seconds[rows[0]] - times.seconds[rising[0]])
        self.time_kind = times.kind
        self.time_columns = [*ways[0], *table.joined]
        self.written_s = None if times.written_s is None else times.written_s[rows]
        self.units: dict[int, str] = {}
        self.faults: dict[int, NDArray[np.intp]] = {}
        self._chosen = _chosen_columns(table)

    def has(self, name: str) -> bool:
        return bool(self.called(name))

    def require_time_unit(self) -> None:
        """Refuse times with no unit. In a long log they are as likely to be minutes or hours."""
        if self.time_kind == "bare numbers":
            raise InputError(f"{self.path} has times with no unit; give --time-unit s, min or h")

    def names(self) -> list[str]:
        """Each column's heading, or the role that --column gave it."""
        roles = {column: role for role, column in self._chosen.items()}
        return [roles.get(at, heading.text) for at, heading in enumerate(self.table.headings)]

    def readings(self) -> list[int]:
        return reading_columns(self.table, set(self.time_columns))

    def temperature_c(self, name: str, *, sole: bool = False) -> Floats:
        """The column `name` in °C, which is also what a column without a unit is taken to hold."""
        return self.column(name, TEMPERATURE, sole=sole)

    def column(self, name: str, dimension: Dimension, *, sole: bool = False) -> Floats:
        """The column `name` in SI. With `sole`, the only column of its kind serves by any name."""
        column = self.find(name, dimension, sole=sole)
        values = self.values(column, dimension)
        self.refuse_if_dead(column, values)
        return values

    def values(self, column: int, dimension: Dimension) -> Floats:
        table = self.table
        numbers, in_cells = read_numbers(table, column)
        unit = unit_of(table, column, dimension, in_cells) if dimension.units else ""
        if not unit and dimension in (TEMPERATURE, TEMPERATURE_DIFFERENCE):
            unit = scale_in_title(table, column)
        if not unit and dimension.units:
            table.note(
                f"Readings with no unit were taken as {dimension.symbol}; if not, give --unit."
            )
        values = to_si(numbers, dimension, unit)
        if dimension in (TEMPERATURE, TEMPERATURE_DIFFERENCE):
            faults = is_temperature_fault(numbers, values)
        else:
            faults = is_code(numbers) | np.isnan(numbers)
        cells, rows = table.cells(column), np.flatnonzero(faults)
        self.units[column] = unit
        self.faults[column] = rows[[cells[row] != ABSENT for row in rows]] if rows.size else rows
        return np.where(faults, np.nan, values)

    def refuse_if_dead(self, column: int, values: Floats) -> None:
        faults, sound = self.faults[column], int(np.isfinite(values).sum())
        if len(faults) > sound or not sound:
            raise InputError(
                f"{self.path}: {quoted(self.table.name(column))} is mostly faults or text"
                f"{self._first_fault(column)}, with {sound} reading(s) in {len(values)} rows; "
                "check the sensor, or choose with --column, --from and --to"
            )

    def sound(self, *columns: Floats) -> list[Floats]:
        """The times, then each of `columns`, without the rows where any of them has a fault."""
        kept = np.isfinite(columns).all(axis=0)
        if not kept.any():
            raise InputError(f"{self.path} has no row in which every sensor needed has a reading")
        return [values[kept] for values in (self.times_s, *columns)]

    def dropped(self) -> int:
        """How many fault values there are in the columns read so far."""
        return sum(map(len, self.faults.values()))

    def notes(self) -> list[str]:
        """What was dropped, skipped or assumed so far, in sentences."""
        return [
            f"Dropped {len(rows)} fault value(s) under {quoted(self.table.name(column))}"
            f"{self._first_fault(column)}."
            for column, rows in self.faults.items()
            if len(rows)
        ] + self.table.notes

    def _first_fault(self, column: int) -> str:
        if not len(rows := self.faults[column]):
            return ""
        cell = self.table.cells(column)[rows[0]]
        return f" (first {quoted(cell) if cell else 'a blank'} on line {self.table.lines[rows[0]]})"

    def called(self, name: str) -> list[int]:
        """The columns of that name or role."""
        chosen = [at for role, at in self._chosen.items() if read_heading(role).is_called(name)]
        return chosen or [
            at
            for at, heading in enumerate(self.table.headings)
            if heading.is_called(name) and at not in self._chosen.values()
        ]

    def find(self, name: str, dimension: Dimension, *, sole: bool) -> int:
        """The one column that `column` reads."""
        table, columns = self.table, self.called(name)
        advice = f"choose with --column {name.replace(' ', '_')}=NAME"
        if len(columns) > 1:
            raise InputError(f"{self.path}: {table.names(columns)} could be the {name}; {advice}")
        if not columns and sole:
            free = [column for column in self.readings() if column not in self._chosen.values()]
            columns = columns_in(table, free, dimension)
            if len(columns) == 1 < len(free):
                table.note(f"Took {quoted(table.name(columns[0]))} as the {name}.")
        if len(columns) != 1:
            raise InputError(
                f"{self.path} has no column called {name}, only {table.names(columns)}; {advice}"
            )
        return columns[0]


def read_log(path: Path, options: Options | None = None) -> Log:
    """Read a text table or a workbook, or refuse it in one line that names the place."""
    return Log(read_table(path, options or Options()))


def _chosen_columns(table: Table) -> dict[str, int]:
    roles = [role for role in table.options.columns if role not in ("time", "date")]
    chosen = {role: column for role in roles if (column := table.chosen(role)) is not None}
    if len(set(chosen.values())) < len(chosen):
        raise InputError(f"--column gives one column of {table.path} two roles; give each its own")
    return chosen
