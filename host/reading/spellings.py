"""Adding the colons to times that lack them, such as 20250304T100000, 10.00.00 or 10h00."""

import re

import numpy as np

from host.reading.cells import is_stamp
from host.reading.dates import DAY_S, is_date
from host.reading.parts import part_columns
from host.reading.table import Table

_DAY = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d"
_HOUR, _SIXTY = r"([01]?\d|2[0-4])", r"([0-5]\d)"
_END = r"((?: ?[ap]\.?m\.?)?(?: ?(?:z|utc|[-+]\d\d:?\d\d))?)"
_SECONDS = r"([0-5]\d(?:[.,]\d+)?)"

# Each has five groups: the date, the hour, the minute, the second, and AM, PM or a zone.
_COMPACT = re.compile(rf"(?i)({_DAY})[-T _]?([0-2]\d){_SIXTY}{_SECONDS}?{_END}")
_DATED = re.compile(
    rf"(?i)(\d+[-./]\w+[-./]\d+)[T _,]+{_HOUR}[-.h]{_SIXTY}(?:[-.m]{_SECONDS}s?)?{_END}"
)
_LETTERED = re.compile(rf"(?i)(){_HOUR} ?h ?{_SIXTY}(?:m(?:in)?)?{_SECONDS}?s?()")
_DOTTED = re.compile(rf"(?i)(){_HOUR}\.{_SIXTY}\.{_SECONDS}{_END}")
_SIX_DIGITS = re.compile(rf"()([01]\d|2[0-4]){_SIXTY}{_SECONDS}()")
_SHORT = re.compile(rf"(){_HOUR}[.,]?{_SIXTY}()()")
_COMPACT_DAY = re.compile(_DAY)


def with_colons(table: Table) -> Table:
    """Add the missing colons. A column is read further only if its first time needs them."""
    for column, first in enumerate(table.first_cells()):
        if table.headings[column].mentions_date() and _COMPACT_DAY.fullmatch(first):
            days = {day: _dashed(day) for day in set(table.cells(column))}
            table = table.rewriting({column: [days[day] for day in table.cells(column)]})
    for column, first in enumerate(table.first_cells()):
        if spelling := _spelling(table, column, first):
            cells = [_plain(spelling, cell) for cell in table.cells(column)]
            table = table.rewriting({column: cells})
    return table


def _spelling(table: Table, column: int, first: str) -> re.Pattern[str] | None:
    heading = table.headings[column]
    if not (heading.is_time() or is_stamp(first)):
        return None
    if plain := next((p for p in (_COMPACT, _DATED, _LETTERED) if p.fullmatch(first)), None):
        return plain
    found = next((p for p in (_DOTTED, _SIX_DIGITS, _SHORT) if p.fullmatch(first)), None)
    if not found or heading.mentions_date():
        return None
    if re.search(r"hh\W?mm", f"{heading.text} {heading.units}".lower()):
        return found
    cells = [cell for cell in table.cells(column) if cell[:1].isdigit()]
    if found is _DOTTED:  # 14.03.25 may be a date.
        is_clock = heading.is_time() and _is_dated(table, column)
        return found if is_clock or _are_no_dates(cells) else None
    if heading.has_time_unit() or table.options.time_unit or not _is_dated(table, column):
        return None
    if not all(map(found.fullmatch, cells)):
        return None
    return found if found is _SIX_DIGITS or _runs_like_a_clock(cells) else None


def _is_dated(table: Table, column: int) -> bool:
    """Whether other columns hold the date alone."""
    dates = (at != column and is_date(first) for at, first in enumerate(table.first_cells()))
    return "year" in part_columns(table) or any(dates)


def _are_no_dates(cells: list[str]) -> bool:
    """Whether dotted cells are clock times. Typing errors never spoil a tenth of the dates."""
    return all(map(_DOTTED.fullmatch, cells)) and sum(map(is_date, cells)) < 0.9 * len(cells)


def _runs_like_a_clock(cells: list[str]) -> bool:
    """Whether the steps are more even with 60 to the hour than with 100.

    >>> [_runs_like_a_clock(cells.split()) for cells in ("9.30 9.45 10.00", "9.50 10.00 10.50")]
    [True, False]
    """
    numbers = np.array([int(re.sub(r"\D", "", cell)) for cell in cells])
    minutes = numbers // 100 * 60 + numbers % 100
    return len(set(np.diff(minutes) % (DAY_S / 60))) < len(set(np.diff(numbers)))


def _dashed(day: str) -> str:
    return f"{day[:4]}-{day[4:6]}-{day[6:]}" if _COMPACT_DAY.fullmatch(day) else day


def _plain(spelling: re.Pattern[str], cell: str) -> str:
    if not (match := spelling.fullmatch(cell)):
        return cell
    day, hour, minute, second, end = match.groups()
    return f"{_dashed(day)} {hour}:{minute}:{second or '00'}{end}".lstrip()
