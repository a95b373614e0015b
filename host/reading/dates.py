"""Dates and clock times as loggers write them, with the order of day and month settled by data."""

import re
from contextlib import suppress
from datetime import date, datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from host.reading.cells import is_stamp
from host.reading.numbers import Floats
from host.reading.table import Table
from shared_models.errors import quoted

DAY_S = 86400.0
ORDERS = ("dmy", "mdy", "ymd")
CLOCK = re.compile(r"(?i)(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,:]\d+)?\s?(?:([ap])\.? ?m\.?)?")

_STAMP = re.compile(
    r"(?i)(.*?[^\d:]|)(\d\d?:\d\d[\d:.,]*(?:\s?[ap]\.? ?m\b\.?)?)"
    r" ?(z|[a-z]{3,4}\b|)(?: ?([-+]\d\d?)(?::?(\d\d))?)?(,? \d.*|)"
)
_NUMERIC = re.compile(
    r"(\d{4}|\d\d?)[-/.年] ?(\d\d?)[-/.月] ?(\d{4}|\d\d?)[.日]?|(\d{4})(\d\d)(\d\d)"
)
_ZONES_H = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3} | {
    f"{zone}{season}t": hours + (season == "d")
    for zone, hours in {"e": -5, "c": -6, "m": -7, "p": -8, "ae": 10, "nz": 12}.items()
    for season in "sd"
}
_HINTS = {"dmy": r"dd?\W?mm\W?yy", "mdy": r"mm\W?dd?\W?yy", "ymd": r"yy\W?mm\W?dd"}
_EPOCH = date(1970, 1, 1)


class Stamps(NamedTuple):
    """`written_s` counts from 1970 on the logger's own clock. `order` is empty if unsettled."""

    written_s: Floats
    offsets_s: Floats | None
    order: str


def clock_s(text: str, short_unit_s: float = 60.0) -> float | None:
    """Seconds since midnight, or since the start.

    >>> clock_s("12:00:01,5 AM"), clock_s("01:30"), clock_s("01:30", short_unit_s=1.0)
    (1.5, 5400.0, 90.0)
    """
    match = CLOCK.fullmatch(text)
    if not match:
        return None
    first, second, third, fraction, half = match.groups()
    lead = int(first)
    if half:
        if lead > 12:
            return None
        lead = lead % 12 + (12 if half in "pP" else 0)
    rest = float(f"{third or 0}.{(fraction or '.0')[1:]}")
    return (lead * 60 + int(second)) * (60.0 if third else short_unit_s) + rest


def is_date(text: str) -> bool:
    """Whether it is a day with its year and no clock time, in some order."""
    for order in ORDERS if is_stamp(text) and ":" not in text else ():
        with suppress(ValueError, OverflowError):
            return bool(_date(text, order))
    return False


def read_stamps(table: Table, cells: list[str], heading: str) -> Stamps:
    days: dict[str, int] = {}
    day_of, clocks_s, offsets_s = [], [], []
    seconds_of, offset_of = cache(clock_s), cache(_offset_s)
    for row, cell in enumerate(cells):
        match = _STAMP.fullmatch(cell) if len(cell) < 60 else None
        day, clock, zone, hours, minutes, year = (
            match.groups() if match else (cell, "0:00", *[""] * 4)
        )
        seconds = seconds_of(clock)
        if seconds is None or seconds > DAY_S:
            raise table.refusal(row, _not_a_date(cell))
        day_of.append(days.setdefault(day + year, len(days)))
        clocks_s.append(seconds)
        offsets_s.append(offset_of(zone, hours, minutes))
    zoned = ~np.isnan(offsets_s)
    if zoned.any() != zoned.all():
        row = int(np.argmax(zoned != zoned[0]))
        raise table.refusal(row, f"{quoted(cells[row])} differs: give every time a zone, or none")
    readings = _readings(table, cells, list(days), np.array(day_of), heading)
    order, written_s = _settle(table, cells, readings, np.array(clocks_s))
    return Stamps(written_s, np.array(offsets_s) if zoned.all() else None, order)


def _offset_s(zone: str, hours: str | None, minutes: str | None) -> float:
    """The seconds ahead of UTC, or NaN where the stamp does not say."""
    if hours:
        return int(hours) * 3600 + int(hours[0] + (minutes or "0")) * 60
    return _ZONES_H.get(zone.lower(), np.nan) * 3600


def _readings(
    table: Table, cells: list[str], days: list[str], day_of: np.ndarray, heading: str
) -> dict[str, Floats]:
    """Each row's midnight, for each order in which every date exists."""
    hinted = [order for order, hint in _HINTS.items() if re.search(hint, heading.lower())]
    said = table.options.date_order or "".join(hinted[:1])
    readings, sound_days = {}, 0
    for order in [said] if said else ORDERS:
        midnights_s: list[float] = []
        try:
            midnights_s.extend((_date(day, order) - _EPOCH).days * DAY_S for day in days)
            readings[order] = np.array(midnights_s)[day_of]
        except (ValueError, OverflowError):
            sound_days = max(sound_days, len(midnights_s))
    if not readings:
        row = int(np.argmax(day_of == sound_days))
        raise table.refusal(row, _not_a_date(cells[row], said))
    return readings


def _date(text: str, order: str) -> date:
    """`order` matters only where the text leaves room for it.

    >>> [str(_date(text, "dmy")) for text in ("21.04.08", "2021/04/08 ", "Thu, 8 Apr 2021")]
    ['2008-04-21', '2021-04-08', '2021-04-08']
    """
    text = text.rstrip(" ,-_T@").lstrip(" ,")
    if match := _NUMERIC.fullmatch(text):
        numbers = [number for number in match.groups() if number]
        parts = dict(zip("ymd" if len(numbers[0]) == 4 else order, numbers, strict=True))
        year = int(parts["y"])
        if len(parts["y"]) < 2 or year > 2200:
            raise ValueError(text)
        return date(year + (0 if year > 99 else 2000), int(parts["m"]), int(parts["d"]))
    if not re.search(r"[A-Za-z]{3}", text) or len(re.findall(r"\d+", text)) != 2:
        raise ValueError(text)  # The library would make up what is missing.
    from dateutil.parser import parse

    return parse(text, default=datetime(2000, 1, 1), yearfirst=order == "ymd").date()


def _settle(
    table: Table, cells: list[str], midnights_s: dict[str, Floats], clocks_s: Floats
) -> tuple[str, Floats]:
    """The order in which the log runs on through midnight at its usual pace, or runs one way."""
    steps_s = {order: np.diff(days_s + clocks_s) for order, days_s in midnights_s.items()}
    orders = list(steps_s)
    disputed = np.ptp(list(steps_s.values()), axis=0) > 1
    if disputed.any():
        within_day = np.diff(midnights_s[orders[0]]) == 0
        usual_s = np.abs(steps_s[orders[0]][within_day])
        most_s = max(3 * float(np.median(usual_s)), 3600) if usual_s.size else 0
        seams = {o: int(np.sum(np.abs(steps_s[o][disputed]) <= most_s)) for o in orders}
        one_way = [o for o in orders if steps_s[o].min() >= -3600 or steps_s[o].max() <= 3600]
        orders = [o for o in orders if 0 < seams[o] == max(seams.values())] or one_way or orders
    first = midnights_s[orders[0]]
    if any(np.ptp(midnights_s[order] - first) for order in orders):
        row = int(np.argmax(disputed)) + 1
        choices = " or ".join(f"--date-order {order}" for order in orders)
        raise table.refusal(row, f"{quoted(cells[row])} can be read two ways; give {choices}")
    if any(midnights_s[order][0] != first[0] for order in orders):
        return "", first + clocks_s
    return orders[0], first + clocks_s


def _not_a_date(cell: str, order: str = "") -> str:
    advice = f"is not in the order {order}; check --date-order, or " if order else ""
    problem = advice or "is not a date and time like 2025-03-31 14:05:00; "
    return f"{quoted(cell)} {problem}correct it"
