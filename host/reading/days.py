"""Days without a year, such as 14/03 or Friday. They give no date, but they can show a gap."""

import re
from itertools import pairwise

import numpy as np

from host.reading.numbers import Floats
from host.reading.parts import part_columns
from host.reading.table import Table
from shared_models.errors import quoted

_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_YEARLESS = re.compile(r"\d\d?/\d\d?|\d\d?\.\d\d?\.|\d\d?[- ][A-Za-z]{3}|[A-Za-z]{3}[- ]\d\d?")
_SHORTEST_MONTH = 28


def check_days(table: Table, clock: int, midnights: Floats) -> None:
    """Refuse unless the day turns, by one, exactly where the clock passes midnight."""
    for column in _day_columns(table, clock):
        days = table.cells(column)
        named = np.flatnonzero([bool(day) for day in days]).tolist()  # Some name it only once.
        for before, row in pairwise(named):
            nights, turns = midnights[row] - midnights[before], days[row] != days[before]
            if nights != turns or (turns and not _follows(days[before], days[row])):
                raise table.refusal(
                    row,
                    f"the day goes from {quoted(days[before])} to {quoted(days[row])}, but the "
                    "clock does not show how long that took; write whole dates, like 2025-03-31",
                )


def _day_columns(table: Table, clock: int) -> list[int]:
    parts = part_columns(table)
    named = {parts.get("day"), parts.get("day of year")}
    return [
        column
        for column, first in enumerate(table.rows[0][: len(table.headings)])
        if column != clock and first
        if _weekday(first) is not None
        or (column in named and (first.isdecimal() or _YEARLESS.fullmatch(first)))
        or (column == clock - 1 and _YEARLESS.fullmatch(first))
        or table.headings[column].is_date()
    ]


def _weekday(text: str) -> int | None:
    found = re.fullmatch(r"(?i)([a-z]{3})(?:\.?|[a-z]{0,3}day)", text)
    return _WEEKDAYS.index(found[1].lower()) if found and found[1].lower() in _WEEKDAYS else None


def _follows(before: str, after: str) -> bool:
    """
    >>> _follows("31/03", "01/04"), _follows("Sun", "Monday"), _follows("14-Mar", "16-Mar")
    (True, True, False)
    """
    if (weekday := _weekday(before)) is not None:
        return _weekday(after) == (weekday + 1) % 7
    pairs = zip(*(map(int, re.findall(r"\d{1,9}", day)) for day in (before, after)), strict=False)
    changes = [(old, new) for old, new in pairs if old != new]
    if len(changes) == 1 and changes[0][1] == changes[0][0] + 1:
        return True
    return not changes or any(old >= _SHORTEST_MONTH and new == 1 for old, new in changes)
