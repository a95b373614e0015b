"""A column of numbers, with a decimal point or a decimal comma."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from host.reading.headings import known_unit
from host.reading.table import Table

Floats = NDArray[np.float64]

_LARGEST = 1e30
_SPACES = " \u00a0\u202f'’"
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_DECIMAL = re.compile(rf"[-+−]?(?:\d[\d.,{_SPACES}]*)?([.,])\d+(?:[eE][-+]?\d+)?")
_NUMBER = {
    mark: re.compile(
        rf"(?:[-+−] ?)?(?:(?:[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+|\d+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_TO_PLAIN = {mark: str.maketrans(mark + "−", ".-", other + _SPACES) for mark, other in (".,", ",.")}
_NO_READING = re.compile(r"(?i)\D*|[#<>].*|-?1\.#.*|(?:e|err|error|fault)\W*\d+")
_EVIDENCE_ROWS = 1000


def read_numbers(table: Table, column: int) -> tuple[Floats, str]:
    """The column's numbers as written, NaN for blanks and words, and any unit that they carry.

    A cell with digits that is neither a number nor an error code is refused: it may be a reading.
    """
    cells = table.cells(column)
    mark = _decimal_mark(table, column, cells)
    numbers, unit = _plain_numbers(cells, mark), ""
    if numbers is None:
        numbers, unit = _mixed_numbers(table, column, cells, mark)
    numbers[np.abs(numbers) > _LARGEST] = np.nan
    if table.stops_in(column) and _looks_cut(
        [c.replace(mark, ".") for c in cells[-_EVIDENCE_ROWS:]]
    ):
        numbers[-1] = np.nan
    return numbers, unit


def _plain_numbers(cells: list[str], mark: str) -> Floats | None:
    """Read a column quickly if it holds nothing but plain numbers, and else return None."""
    if re.search(f"[^-+0-9eE{mark}]", "".join(cells)):
        return None
    try:
        return np.array([cell.replace(mark, ".") for cell in cells], dtype=np.float64)
    except ValueError:
        return None


def _mixed_numbers(table: Table, column: int, cells: list[str], mark: str) -> tuple[Floats, str]:
    numbers, unit = dict.fromkeys(cells, np.nan), ""
    for cell in numbers:
        text = unicodedata.normalize("NFKC", cell)
        if _NO_READING.fullmatch(text):
            continue
        number = _NUMBER[mark].match(text)
        suffix = text[number.end() :].strip(" °") if number else ""
        own_unit = known_unit(suffix) if re.fullmatch(r"[\w°% ]+", suffix) else None
        if not number or (suffix and not own_unit):
            problem = f"is not a number like 71{mark}5; correct it or delete the line"
            raise table.cell_refusal(cells.index(cell), column, problem)
        if own_unit and unit not in ("", own_unit):
            raise table.cell_refusal(cells.index(cell), column, "changes the unit; keep to one")
        numbers[cell], unit = float(number[0].translate(_TO_PLAIN[mark])), own_unit or unit
    return np.array([numbers[cell] for cell in cells]), unit


def _decimal_mark(table: Table, column: int, cells: list[str]) -> str:
    """The decimal mark that the column shows, or else the table. 1,234 alone shows none."""
    if table.options.decimal:
        return "," if table.options.decimal == "comma" else "."
    others = (cell for row in table.rows[:_EVIDENCE_ROWS] for cell in row)
    if mark := _first_sure_mark(dict.fromkeys(cells)) or _first_sure_mark(others):
        return mark
    for row, cell in enumerate(cells):
        if "," in cell and _THOUSANDS.fullmatch(cell):
            if table.separator == ";":  # Chosen by spreadsheets because the comma is taken.
                return ","
            problem = "may have a decimal comma or a thousands comma; give --decimal comma or point"
            raise table.cell_refusal(row, column, problem)
    return "."


def _first_sure_mark(cells: Iterable[str]) -> str | None:
    for cell in cells:
        cell = cell.rstrip(" °CFK℃℉%mV")
        match = _DECIMAL.fullmatch(cell) if len(cell) < 40 else None
        if match and not _THOUSANDS.fullmatch(cell) and _NUMBER[match[1]].fullmatch(cell):
            return match[1]
    return None


def _looks_cut(cells: list[str]) -> bool:
    """Whether the last number has fewer digits than those before it lead one to expect.

    >>> _looks_cut(["80.12", "79.95", "79.8"]), _looks_cut(["80.12", "79.9", "79.8"])
    (True, False)
    """
    last = cells[-1].lower()
    earlier = [cell.lower() for cell in cells[:-1] if cell[-1:].isdigit()]
    if not earlier:
        return False
    if "e" in earlier[-1]:
        return len(last.partition("e")[2]) < len(earlier[-1].partition("e")[2])
    decimals = [len(cell.partition(".")[2]) for cell in earlier]
    if min(decimals) or "." in last:
        return len(last.partition(".")[2]) < max(1, min(decimals))
    return len(last) < len(earlier[-1].partition(".")[0])
