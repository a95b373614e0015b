"""Joining a date or a clock time that is spread over columns, such as year, month and day."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from host.reading.cells import is_stamp
from host.reading.dates import is_date
from host.reading.table import Table

_NAMES = {
    "year": "year yr yyyy yy jahr año ano année anno jaar 年",
    "month": "month mon mo mm monat mes mois mese maand 月",
    "day": "day dd dy tag día dia jour giorno dag 日",
    "day of year": "doy dayofyear julianday jday yday",
    "hour": "hour hr hh stunde hora heure ora uur 時 时",
    "minute": "minute min mi mn minuto minuut 分",
    "second": "second sec ss sekunde segundo seconde secondo 秒",
}
_PARTS = {name: part for part, names in _NAMES.items() for name in names.split()}
_ENDS = {"hour": 24, "minute": 60, "second": 60}


def joined(table: Table) -> Table:
    """Put each joined time in its first part's column, and leave the other parts blank."""
    parts, firsts = part_columns(table), table.first_cells()
    if table.chosen("date") is None and not any(map(is_date, firsts)):
        table = _with_date(table, parts)
    if table.chosen("time") is None and not any(":" in cell and is_stamp(cell) for cell in firsts):
        table = _with_clock(table, parts)
    for column, cell in enumerate(table.first_cells()[:-1]):
        if ":" in cell and is_stamp(cell) and _holds_halves(table, column + 1):
            pairs = zip(table.cells(column), table.cells(column + 1), strict=True)
            table = _put(table, [column, column + 1], [" ".join(pair).strip() for pair in pairs])
    return table


def part_columns(table: Table) -> dict[str, int]:
    names = [re.sub(r"\(.*|\[.*|[\W_]", "", heading.text.lower()) for heading in table.headings]
    parts: dict[str, int] = {}
    for column, name in enumerate(names):
        part = "minute" if name == "mm" and parts.get("hour") == column - 1 else _PARTS.get(name)
        heading = table.headings[column]
        if part and heading.words != ("minimum",) and not heading.has_scale():
            parts.setdefault(part, column)
    return parts


def _with_date(table: Table, parts: dict[str, int]) -> Table:
    for names in (("year", "month", "day"), ("year", "day of year")):
        if parts.keys() >= set(names):
            columns = [parts[name] for name in names]
            return _put(table, columns, _wholes(table, columns, _date), "date")
    return table


def _date(year: str, *rest: str) -> str:
    """Join a date. Text that is no date is kept, to be skipped or refused later.

    >>> _date("25", "3", "4"), _date("2025", "Mar", "4"), _date("2024", "60")
    ('2025-3-4', '4 Mar 2025', '2024-02-29')
    """
    if not re.fullmatch(r"(19|20)?\d\d", year, re.ASCII):
        return year
    year = year if len(year) == 4 else f"20{year}"
    if len(rest) == 2:
        month, day = rest
        return f"{year}-{month}-{day}" if month.isdigit() else f"{day} {month} {year}"
    if re.fullmatch(r"\d{1,3}", rest[0]) and 1 <= int(rest[0]) <= 366:
        return str(date(int(year), 1, 1) + timedelta(int(rest[0]) - 1))
    return f"{year} {rest[0]}"


def _with_clock(table: Table, parts: dict[str, int]) -> Table:
    """Join a clock time, unless the columns have fractions or large values, as elapsed times do."""
    is_dated = "day" in parts or any(map(is_date, table.first_cells()))
    is_sure = is_dated and parts.keys() >= {"hour", "minute"}  # A slip is then refused by its line.
    columns = []
    for name in _ENDS:
        if name not in parts or not (is_sure or _counts_below(table, parts[name], name)):
            break
        columns.append(parts[name])
    if len(columns) < (1 if is_dated else 2):
        return table
    return _put(table, columns, _wholes(table, columns, _clock), "time")


def _wholes(table: Table, columns: list[int], join: Callable[..., str]) -> list[str]:
    """Join each row's parts. A spreadsheet may write 3 as 3.0, so such zeros are dropped."""
    bare = cache(lambda cell: re.sub(r"[.,]0+$", "", cell))
    return list(map(cache(join), *(map(bare, table.cells(column)) for column in columns)))


def _counts_below(table: Table, column: int, name: str) -> bool:
    form = re.compile(r"(\d\d?)([.,]\d+)?" if name == "second" else r"(\d\d?)([.,]0+)?")
    found = [form.fullmatch(cell) for cell in set(table.cells(column)) if cell[:1].isdigit()]
    return bool(found) and all(match and int(match[1]) < _ENDS[name] for match in found)


def _clock(hour: str, minute: str = "0", second: str = "0") -> str:
    seconds = re.sub(r"^\d\b", r"0\g<0>", second)
    clock = f"{hour}:{minute.zfill(2) if minute else ''}:{seconds}"
    return clock if hour.isdigit() else hour


def _holds_halves(table: Table, column: int) -> bool:
    cells = (row[column].lower() for row in table.rows[:20] if column < len(row))
    return any(cell in ("am", "pm", "a.m.", "p.m.") for cell in cells)


def _put(table: Table, columns: list[int], cells: list[str], word: str = "") -> Table:
    """`word` is what the columns' headings are to mean from now on."""
    first, *others = sorted(columns)
    headings = [
        heading._replace(words=(word,), units=frozenset()) if word and at in columns else heading
        for at, heading in enumerate(table.headings)
    ]
    table = table.rewriting({first: cells} | {column: [""] * len(cells) for column in others})
    return replace(table, headings=headings, joined=(*table.joined, *others))
