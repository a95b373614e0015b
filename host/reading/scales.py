"""The unit of a column, from wherever the file or the user states it."""

import re

from host.reading.headings import is_known, known_unit
from host.reading.numbers import Floats
from host.reading.table import Table
from shared_models.errors import InputError, quoted
from shared_models.units import TIME, Dimension

_NOT_CELSIUS = re.compile(r"(?i)[°º] ?F\b|℉|\bdeg ?F\b|fahrenheit|kelvin|\bunits?\W+[FK]\b")
_CELSIUS = re.compile(r"(?i)[°º] ?C\b|℃|\bdeg ?C\b|celsius")
_DECLARED = re.compile(r"(?i)\b(?:units?|scale)\W+(?:deg(?:rees)? ?)?(f|k|fahrenheit|kelvin)\b")


def unit_of(table: Table, column: int, dimension: Dimension, in_cells: str = "") -> str:
    """The one unit that heading, cells, a unit column and the flag agree on; empty if none says."""
    flag, given = "--unit", table.options.unit
    if dimension is TIME:
        flag, given = "--time-unit", table.options.time_unit
    units = {*table.headings[column].units, in_cells}
    if dimension is not TIME:
        units.add(unit_beside(table, column))
    # The flag explains a note such as "(fridge)", but overrules no unit.
    if given in dimension.units:
        units = {given, *filter(is_known, units)}
    units.discard("")
    where = f"{table.path}, column {quoted(table.name(column))}"
    if len(units) > 1:
        both = " and ".join(map(quoted, sorted(units)))
        raise InputError(f"{where}: the unit is both {both}; keep one")
    unit = "".join(units)
    if unit and unit not in dimension.units:
        raise InputError(
            f"{where}: {quoted(unit)} is not a unit for this column; state one of "
            f"{', '.join(dimension.units)} in the heading or with {flag}, or give --column"
        )
    return unit


def scale_in_title(table: Table, column: int) -> str:
    """The scale that the title declares. If it only mentions one, the file is refused."""
    if not (mention := _NOT_CELSIUS.search(table.title)):
        return ""
    if (declared := _DECLARED.search(table.title)) and not _CELSIUS.search(table.title):
        return declared[1][0].lower()
    raise InputError(
        f"{table.path} mentions {quoted(mention[0])}, but the heading "
        f"{quoted(table.name(column))} has no unit; give --unit C, F or K"
    )


def unit_beside(table: Table, column: int) -> str:
    """The unit that some loggers repeat on every row, in a column of its own."""
    beside = _unit_column(table, column)
    if beside is None:
        return ""
    cells = table.cells(beside)
    units = {cell: known_unit(cell) for cell in dict.fromkeys(cells) if cell}
    unit = next(filter(None, units.values()), None)
    for cell, other in units.items():
        if other not in (unit, None):
            problem = "changes the unit; keep to one, with --from and --to"
            raise table.cell_refusal(cells.index(cell), beside, problem)
    return unit or ""


def _unit_column(table: Table, column: int) -> int | None:
    """A lone unit column serves every channel. Several all follow their values, or all lead."""
    headings = table.headings
    marked = [
        at
        for at, (heading, cell) in enumerate(zip(headings, table.rows[0], strict=False))
        if heading.is_unit() or (not heading.text and "°" in cell and known_unit(cell))
    ]
    if len(marked) == 1:
        own = headings[column]
        serves = abs(marked[0] - column) == 1 or (not own.units and own.may_be_temperature())
        return marked[0] if serves else None
    leading = bool(marked) and (marked[0] == 0 or headings[marked[0] - 1].is_time())
    beside = column - 1 if leading else column + 1
    return beside if beside in marked else None


def to_si(numbers: Floats, dimension: Dimension, unit: str) -> Floats:
    """No unit means SI already."""
    return (numbers - dimension.zeros.get(unit, 0.0)) * dimension.units.get(unit, 1.0)
