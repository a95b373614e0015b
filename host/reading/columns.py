"""Which columns hold readings, and which of those are temperatures."""

from host.reading.cells import is_stamp, is_value
from host.reading.headings import known_unit
from host.reading.scales import unit_beside
from host.reading.table import Table
from shared_models.units import TEMPERATURE, Dimension


def reading_columns(table: Table, times: set[int]) -> list[int]:
    """The columns that hold numbers, other than times and counts of rows."""
    return [
        column
        for column, heading in enumerate(table.headings)
        if column not in times and not heading.is_time() and not _is_counter(table, column)
        if (first := _first_value(table, column)) and not is_stamp(first)
    ]


def temperature_columns(table: Table, columns: list[int]) -> list[int]:
    """The measured temperatures. Where some state their unit, others need a temperature's name."""
    stated, named, possible = [], [], []
    for column in columns:
        heading, units = table.headings[column], _units(table, column)
        if heading.is_derived():
            continue
        if units & TEMPERATURE.units.keys():
            stated.append(column)
        elif heading.may_be_temperature() and units <= heading.units:
            if heading.names_temperature():
                named.append(column)
            elif not units:
                possible.append(column)
    return sorted(named + (stated or possible))


def columns_in(table: Table, columns: list[int], dimension: Dimension) -> list[int]:
    """The columns that suit `dimension`; if none does, all, so that a refusal can say why."""
    if dimension is TEMPERATURE:
        return temperature_columns(table, columns) or [c for c in columns if _units(table, c)]
    return [c for c in columns if _units(table, c) & dimension.units.keys()] or columns


def _units(table: Table, column: int) -> set[str]:
    in_cell = known_unit(_first_value(table, column).lstrip("-+−.,0123456789 ")) or ""
    return {*table.headings[column].units, in_cell, unit_beside(table, column)} - {""}


def _first_value(table: Table, column: int) -> str:
    cells = (row[column] for row in table.rows if column < len(row))
    return next((cell for cell in cells if cell and is_value(cell)), "")


def _is_counter(table: Table, column: int) -> bool:
    """Whether the column counts rows: its heading says so, or it is first and goes up by one."""
    heading = table.headings[column]
    if heading.is_counter() or column or heading.units or heading.names_temperature():
        return heading.is_counter() and _first_value(table, column).isdigit()
    cells = [row[0] for row in table.rows[:10]]
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    return len(cells) > 1 and [int(c) - int(cells[0]) for c in cells] == list(range(len(cells)))
