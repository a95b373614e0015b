"""A column of numbers, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from host.reading.table import Table
from shared_models.errors import InputError, quoted
from shared_models.units import Dimension

Floats = NDArray[np.float64]

_LARGEST = 1e30
_SPACES = " \u00a0\u202f'’"
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_DECIMAL = re.compile(rf"[-+−]?(?:\d[\d.,{_SPACES}]*)?([.,])\d+(?:[eE][-+]?\d+)?")
_NUMBER = {
    mark: re.compile(
        rf"[-+−]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TO_PLAIN = {mark: str.maketrans(mark + "−", ".-", other + _SPACES) for mark, other in (".,", ",.")}
_EVIDENCE_ROWS = 1000


def read_numbers(table: Table, column: int) -> Floats:
    """The column's finite numbers, as written."""
    cells = table.cells(column)
    mark = _decimal_mark(table, column, cells)
    for row, cell in enumerate(cells):
        if not _NUMBER[mark].fullmatch(cell):
            problem = f"is not a number like 71{mark}5; correct it or delete the line"
            raise table.cell_refusal(row, column, problem)
    plain = "\n".join(cells).translate(_TO_PLAIN[mark]).split("\n")
    numbers = np.array(plain, dtype=np.float64)
    if (huge := np.flatnonzero(np.abs(numbers) > _LARGEST)).size:
        raise table.cell_refusal(int(huge[0]), column, "is too large to be a reading; correct it")
    if _looks_cut(plain):
        table.refuse_if_cut(column)
    return numbers


def to_si(table: Table, column: int, numbers: Floats, dimension: Dimension, unit: str) -> Floats:
    """`numbers` from the unit that the heading states, or from `unit`. Neither means SI."""
    heading = table.headings[column]
    where = f"{table.path}, column {quoted(heading.text)}"
    units = sorted({*heading.units, unit} - {""})
    if len(units) > 1:
        raise InputError(f"{where}: the unit is both {' and '.join(map(quoted, units))}; keep one")
    if not units:
        return numbers
    if units[0] not in dimension.units:
        raise InputError(
            f"{where}: {quoted(units[0])} is not a unit for this column; "
            f"state one of {', '.join(dimension.units) or 'none'} in the heading"
        )
    return (numbers - dimension.zeros.get(units[0], 0.0)) * dimension.units[units[0]]


def _decimal_mark(table: Table, column: int, cells: list[str]) -> str:
    """What the column settles, else what the table does. 1,234 alone settles nothing."""
    others = (cell for row in table.rows[:_EVIDENCE_ROWS] for cell in row)
    if mark := _first_sure_mark(cells) or _first_sure_mark(others):
        return mark
    for row, cell in enumerate(cells):
        if "," in cell and _THOUSANDS.fullmatch(cell):
            if table.separator == ";":  # Chosen by spreadsheets because the comma is taken.
                return ","
            problem = "may have a decimal comma or a thousands comma; save it with decimal points"
            raise table.cell_refusal(row, column, problem)
    return "."


def _first_sure_mark(cells: Iterable[str]) -> str | None:
    for cell in cells:
        match = _DECIMAL.fullmatch(cell) if len(cell) < 40 else None
        if match and not _THOUSANDS.fullmatch(cell) and _NUMBER[match[1]].fullmatch(cell):
            return match[1]
    return None


def _looks_cut(cells: list[str]) -> bool:
    """Whether the last number has fewer digits than those before it lead one to expect.

    >>> _looks_cut(["80.12", "79.95", "79.8"]), _looks_cut(["80.12", "79.9", "79.8"])
    (True, False)
    """
    *earlier, last = (cell.lower() for cell in cells[-_EVIDENCE_ROWS:])
    if not earlier:
        return False
    if "e" in earlier[-1]:
        return len(last.partition("e")[2]) < len(earlier[-1].partition("e")[2])
    decimals = [len(cell.partition(".")[2]) for cell in earlier]
    if max(decimals):
        return len(last.partition(".")[2]) < max(1, min(decimals))
    return len(last) < len(earlier[-1])
