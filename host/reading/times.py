"""The time of each row, from numbers, clock times or dates."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from host.reading.cells import is_stamp, is_value
from host.reading.dates import CLOCK, DAY_S, clock_s, read_stamps
from host.reading.days import check_days
from host.reading.numbers import Floats, read_numbers
from host.reading.parts import part_columns
from host.reading.scales import to_si, unit_of
from host.reading.table import Table
from host.reading.zones import offsets_s
from shared_models.errors import InputError
from shared_models.units import TIME

_SERIAL_DAYS = (25569, 73051)  # 1970 to 2100.
_UNIX_S = (1e9, 4e9)  # 2001 to 2096.
_LONGEST_STEP_OVER_MIDNIGHT_S = 7200.0
_LOOKED_AT = 20


class Times(NamedTuple):
    """`written_s` is what the clock showed, if one did: since 1970, or since the first midnight.

    `kind` is numbers, bare numbers (taken as seconds), clock, dates or unsettled dates.
    """

    seconds: Floats
    kind: str
    written_s: Floats | None = None


def time_columns(table: Table) -> list[list[int]]:
    """Each way to tell the time, best first: a column, or a clock's column and then its date's."""
    headings, top = table.headings, table.keeping(list(range(min(len(table.rows), _LOOKED_AT))))
    firsts = [next(filter(is_value, top.cells(at)), "") for at in range(len(headings))]
    named = [at for at, heading in enumerate(headings) if heading.is_time()]
    stamped = [at for at, first in enumerate(firsts) if is_stamp(first)]
    days = [at for at in named if headings[at].is_date() and firsts[at]]
    days = [at for at in days if not CLOCK.fullmatch(firsts[at])]
    days += [at for at in stamped if ":" not in firsts[at] and at not in days]
    if (day := table.chosen("date")) is not None:
        days = [day]
    times = [at for at in named if firsts[at] and at not in days]
    times = times or [at for at in stamped if at not in days] or days or named
    if any(CLOCK.fullmatch(firsts[at]) for at in times):
        times = [at for at in times if not _only_names_the_day(table, at)]
    if (chosen := table.chosen("time")) is not None:
        times = [chosen]
    if not times:
        raise InputError(f"{table.path} has no column of times; give --column time=NAME")
    # Elapsed time is finer than a time stamp beside it, and no clock change disturbs it.
    times.sort(key=lambda at: not headings[at].has_time_unit() or at in stamped)
    return [[at, *days[:1]] if CLOCK.fullmatch(firsts[at]) else [at] for at in times]


def _only_names_the_day(table: Table, column: int) -> bool:
    """A "Day" that several rows share is no elapsed time."""
    is_day = column == part_columns(table).get("day")
    return is_day and len(set(table.cells(column))) < len(table.rows)


def read_times(table: Table, ways: list[list[int]]) -> Times:
    """Seconds in the order of the rows. Several ways must agree, unless one is elapsed time."""
    if len(ways) == 1:
        return _read(table, ways[0])
    found: list[Times] = []
    for way in ways:
        with suppress(InputError):
            times = _read(table, way)
            steps_s = np.diff(times.seconds)
            if np.all(steps_s > 0) or np.all(steps_s < 0) or times.written_s is not None:
                found.append(times)
    elapsed = [times for times in found if times.kind == "numbers"]
    best, *others = elapsed or found or [_read(table, ways[0])]
    if any(np.ptp(other.seconds - best.seconds) > 1 for other in others):
        raise InputError(
            f"{table.path}: any of {table.names([way[0] for way in ways])} could be the time; "
            "choose with --column time=NAME"
        )
    clocks = [t for t in found if t.written_s is not None and np.ptp(t.seconds - best.seconds) < 61]
    return Times(best.seconds, *clocks[0][1:]) if clocks and elapsed else best


def _read(table: Table, way: list[int]) -> Times:
    column, cells = way[0], table.cells(way[0])
    if not is_stamp(cells[0]):
        return _elapsed_times(table, column)
    table.refuse_cut_time(column)
    if len(way) == 2:
        days = {day: re.sub(r"[T ]\d+:.*", "", day) for day in set(table.cells(way[1]))}
        pairs = zip(table.cells(way[1]), cells, strict=True)
        cells = [f"{days[day]} {clock or '?'}" for day, clock in pairs]
    elif CLOCK.fullmatch(cells[0]):
        return _clock_times(table, column, cells)
    heading = " ".join(" ".join((table.name(at), *table.headings[at].units)) for at in way)
    written_s, zones_s, order = read_stamps(table, cells, heading)
    if zones_s is None and written_s[-1] < written_s[0] - 3600:  # Newest first.
        backward = table.keeping(list(range(len(cells)))[::-1])
        zones_s = offsets_s(backward, written_s[::-1], heading)[::-1]
    elif zones_s is None:
        zones_s = offsets_s(table, written_s, heading)
    if not order and table.options.time_zone:
        raise table.cell_refusal(0, way[-1], "can be read two ways; --time-zone needs --date-order")
    return Times(
        _from_first(written_s - zones_s), "dates" if order else "unsettled dates", written_s
    )


def _elapsed_times(table: Table, column: int) -> Times:
    numbers, _ = read_numbers(table, column)
    if np.isnan(numbers).any():
        problem = "is not a number like 71.5, or is cut short; correct it or delete the line"
        raise table.cell_refusal(int(np.argmax(np.isnan(numbers))), column, problem)
    unit = unit_of(table, column, TIME) or _unit_shown(table, column, numbers)
    seconds = to_si(numbers, TIME, unit)
    if unit == "d" and _SERIAL_DAYS[0] <= numbers[0] <= _SERIAL_DAYS[1]:
        written_s = (seconds - _SERIAL_DAYS[0] * DAY_S).round(2)
        return Times(_from_first(written_s - offsets_s(table, written_s, "")), "dates", written_s)
    if _UNIX_S[0] <= seconds[0] <= _UNIX_S[1] and seconds.max() <= _UNIX_S[1]:
        return Times(_from_first(seconds), "dates", seconds)
    if not unit:
        table.note("Times have no unit and were taken as seconds; if not, give --time-unit.")
    return Times(seconds, "numbers" if unit else "bare numbers")


def _unit_shown(table: Table, column: int, numbers: Floats) -> str:
    """The unit of bare numbers, where their size settles it or casts doubt on seconds."""
    first = float(numbers[0])
    if _UNIX_S[0] <= first / 1000 <= _UNIX_S[1]:
        return "ms"
    if first > _UNIX_S[1]:
        raise table.cell_refusal(0, column, "is not a time known here; write 2025-03-31 14:05:00")
    serial = _SERIAL_DAYS[0] <= first <= _SERIAL_DAYS[1]
    if serial and "date" in table.name(column).lower():
        return "d"
    if serial or 0 < first < numbers[-1] < 1:
        problem = "may be a spreadsheet's count of days; give --time-unit d, or --time-unit s"
        raise table.cell_refusal(0, column, problem)
    step = float(numbers[1] - first) if len(numbers) > 1 else 0.0
    if abs(step * 60 - round(step * 60)) < 0.01 and round(step * 60) % 3:  # Such as 0.16667.
        raise table.cell_refusal(1, column, "may be hours or minutes; give --time-unit")
    return ""


def _clock_times(table: Table, column: int, cells: list[str]) -> Times:
    short_unit_s = _short_clock_unit_s(table, column, cells)
    colons = cells[0].count(":")
    times_s = np.empty(len(cells))
    for row, cell in enumerate(cells):
        seconds = clock_s(cell, short_unit_s)
        if seconds is None or (cell.count(":") != colons and short_unit_s != 1):
            raise table.cell_refusal(row, column, f"is not a time like {cells[0]}; correct it")
        times_s[row] = seconds
    steps_s = np.diff(times_s, prepend=times_s[0])
    longest_s = max(_LONGEST_STEP_OVER_MIDNIGHT_S, float(np.median(steps_s)))
    midnights = np.cumsum((steps_s > -DAY_S) & (steps_s <= longest_s - DAY_S), dtype=float)
    if times_s.max() < DAY_S:  # Only a stopwatch goes beyond 24 hours.
        check_days(table, column, midnights)
    times_s += DAY_S * midnights
    return Times(_from_first(times_s), "clock", times_s)


def _short_clock_unit_s(table: Table, column: int, cells: list[str]) -> float:
    """What the last part of a time such as 01:30 counts: seconds (1) or minutes (60)."""
    heading = table.headings[column]
    said = " ".join((heading.text, *heading.units)).lower()
    if cells[0].count(":") >= 2 or cells[0][-1] in "mM." or re.search(r"h:m", said):
        return 60.0
    if re.search(r"m(in)?:s", said) or any("." in cell or "," in cell for cell in cells):
        return 1.0
    if table.options.time_unit in ("min", "s"):
        return TIME.units[table.options.time_unit]
    problem = "may be hours or minutes; give --time-unit min for hh:mm, or --time-unit s for mm:ss"
    raise table.cell_refusal(0, column, problem)


def _from_first(times_s: Floats) -> Floats:
    """Seconds from the first time. Rounding undoes the error of subtracting large numbers."""
    return (times_s - float(times_s.min())).round(6)
