"""The time of each row, from numbers, clock times or ISO dates."""

import re
from datetime import UTC, datetime

import numpy as np

from host.reading.numbers import Floats, read_numbers, to_si
from host.reading.table import Table, is_value
from shared_models.errors import InputError, quoted
from shared_models.units import TIME

_DAY_S = 86400.0
_SERIAL_DAYS = (25569, 73051)  # 1970 to 2100.
_LONGEST_STEP_OVER_MIDNIGHT_S = 7200.0
_CLOCK = re.compile(r"(?i)(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?\s?(?:([ap])m)?", re.ASCII)
_DATED = re.compile(r"(?i)(\d{4}-\d\d-\d\d)(?:[T ]+(\d[\d:.,]*(?: ?[ap]m)?) ?(Z|[-+][\d:]+)?)?")


def read_times(table: Table) -> Floats:
    """Strictly rising seconds. Clock times and dates count from the first row."""
    column, date_column = _time_columns(table)
    cells = table.cells(column)
    if date_column is not None and _CLOCK.fullmatch(cells[0]):
        dates = table.cells(date_column)
        if _DATED.fullmatch(dates[0]) or len(set(dates)) > 1:
            cells = [f"{date} {clock}" for date, clock in zip(dates, cells, strict=True)]
    if _CLOCK.fullmatch(cells[0]):
        times_s = _clock_times(table, column, cells)
    elif re.match(r"\d+[-/.]\d+[-/.]\d", cells[0]):
        times_s = _dated_times(table, column, cells)
    else:
        times_s = _elapsed_times(table, column)
    if ":" in cells[0] and len(cells[-1]) < max(map(len, cells[-2:])):
        table.refuse_if_cut(column)
    if (stalls := np.flatnonzero(np.diff(times_s) <= 0)).size:
        row = int(stalls[0]) + 1
        fault = "repeats" if times_s[row] == times_s[row - 1] else "runs backward"
        raise table.refusal(
            row,
            f"time {fault}, from {quoted(cells[row - 1])} to {quoted(cells[row])}; "
            "each row must be later than the one before",
        )
    return times_s


def _time_columns(table: Table) -> tuple[int, int | None]:
    """The column that gives the time, and the one that gives its date, if that is apart."""
    headings = table.headings
    named = [column for column, heading in enumerate(headings) if heading.is_time()]
    dates = [column for column in named if headings[column].is_date()]
    times = [column for column in named if column not in dates] or dates
    # Elapsed time is finer than a time stamp beside it, and no clock change disturbs it.
    times = [column for column in times if headings[column].has_time_unit()] or times
    if len(times) > 1:
        times = [column for column in times if any(map(is_value, table.cells(column)))] or times
    if len(times) > 1:
        names = " and ".join(quoted(headings[column].text) for column in times[:2])
        raise InputError(f"{table.path}: both {names} could be the time; rename or remove one")
    return times[0], dates[0] if dates else None


def _elapsed_times(table: Table, column: int) -> Floats:
    numbers = read_numbers(table, column)
    # A spreadsheet's unformatted dates and clock times are counts of days.
    like_days = _SERIAL_DAYS[0] <= numbers[0] <= _SERIAL_DAYS[1] or 0 < numbers[0] < numbers[-1] < 1
    if like_days and not table.headings[column].units:
        problem = "may be a spreadsheet's count of days; add (s) or (d) to the heading"
        raise table.cell_refusal(0, column, problem)
    return to_si(table, column, numbers, TIME, "")


def _clock_times(table: Table, column: int, cells: list[str]) -> Floats:
    short_unit_s = _short_clock_unit_s(table, column, cells)
    colons = cells[0].count(":")
    times_s = np.empty(len(cells))
    for row, cell in enumerate(cells):
        seconds = _clock_s(cell, short_unit_s)
        if seconds is None or (cell.count(":") != colons and short_unit_s != 1):
            raise table.cell_refusal(row, column, f"is not a time like {cells[0]}; correct it")
        times_s[row] = seconds
    steps_s = np.diff(times_s, prepend=times_s[0])
    midnights = (steps_s > -_DAY_S) & (steps_s <= _LONGEST_STEP_OVER_MIDNIGHT_S - _DAY_S)
    times_s += _DAY_S * np.cumsum(midnights)
    return _from_first(times_s)


def _short_clock_unit_s(table: Table, column: int, cells: list[str]) -> float:
    """What the last part of a time such as 01:30 counts: seconds (1) or minutes (60)."""
    heading = table.headings[column]
    said = " ".join((heading.text, *heading.units)).lower()
    if cells[0].count(":") == 2 or cells[0][-1] in "mM" or re.search(r"h:m", said):
        return 60.0
    if re.search(r"m(in)?:s", said) or any("." in cell or "," in cell for cell in cells):
        return 1.0
    problem = "may be hours or minutes; add (hh:mm) or (mm:ss) to the heading"
    raise table.cell_refusal(0, column, problem)


def _clock_s(text: str, short_unit_s: float = 60.0) -> float | None:
    """Seconds since midnight, or since the start.

    >>> _clock_s("12:00:01,5 AM"), _clock_s("01:30"), _clock_s("01:30", short_unit_s=1.0)
    (1.5, 5400.0, 90.0)
    """
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    first, second, third, fraction, half = match.groups()
    lead = int(first)
    if half:
        if not 1 <= lead <= 12:
            return None
        lead = lead % 12 + (12 if half in "pP" else 0)
    rest = float((third or "0") + (fraction or "").replace(",", "."))
    return (lead * 60 + int(second)) * (60.0 if third else short_unit_s) + rest


def _dated_times(table: Table, column: int, cells: list[str]) -> Floats:
    midnights: dict[tuple[str, str | None], float] = {}
    days_s, clocks_s = np.empty(len(cells)), np.empty(len(cells))
    zoned = None
    for row, cell in enumerate(cells):
        try:
            date, zone, clocks_s[row] = _split_stamp(cell)
            if (date, zone) not in midnights:
                midnight = datetime.fromisoformat(f"{date}T00:00{zone or ''}".upper())
                midnights[date, zone] = midnight.replace(tzinfo=midnight.tzinfo or UTC).timestamp()
        except ValueError:
            problem = f"{quoted(cell)} is not a date and time like 2025-03-31 14:05:00; correct it"
            raise table.refusal(row, problem) from None
        if zoned not in (None, bool(zone)):
            raise table.cell_refusal(row, column, "differs: give every time a zone, or none")
        zoned, days_s[row] = bool(zone), midnights[date, zone]
    return _from_first(days_s - float(days_s[0]) + clocks_s)


def _split_stamp(text: str) -> tuple[str, str | None, float]:
    """The date, the zone and the seconds since midnight, or `ValueError`."""
    match = _DATED.fullmatch(text)
    seconds = _clock_s(match[2] or "00:00") if match else None
    if not match or seconds is None or seconds > _DAY_S:
        raise ValueError(text)
    return match[1], match[3], seconds


def _from_first(times_s: Floats) -> Floats:
    """Rounded to the microsecond, which undoes the error of subtracting large numbers."""
    return (times_s - float(times_s[0])).round(6)
