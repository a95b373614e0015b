"""Daylight saving: the true time of a clock that was put forward or back during a log."""

import re
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from host.reading.numbers import Floats
from host.reading.table import Table
from shared_models.errors import InputError, quoted

# One zone for each wall-clock moment at which much of the world changes its clocks.
_USUAL_ZONES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Athens",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
)
_FIXED = re.compile(r"(?i)\b(utc|gmt)\b")
_HALF_HOUR_S = 1800
_HOUR_S = 3600


def offsets_s(table: Table, written_s: Floats, heading: str) -> Floats:
    """The offset to subtract from each rising time as written, so that it counts true seconds."""
    if name := table.options.time_zone:
        found_s = _offsets_in(_zone(name), written_s)
        if np.isnan(found_s).any():
            problem = f"clocks in {name} skipped this time; if the logger's did not, "
            raise table.refusal(int(np.argmax(np.isnan(found_s))), f"{problem}give --time-zone UTC")
        return found_s
    if _FIXED.search(heading) or len(written_s) < 3:
        return np.zeros_like(written_s)
    return _offsets_shown(table, written_s)


def _zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"--time-zone: {quoted(name)} is not a zone like Europe/Madrid, America/Chicago or UTC"
        ) from None


def _offsets_shown(table: Table, written_s: Floats) -> Floats:
    """A change is believed where real clocks made one and it restores the log's usual pace."""
    steps_s = np.diff(written_s)
    usual_s = float(np.median(steps_s))
    if not np.any((steps_s <= 0) | (np.abs(steps_s - usual_s) > _HOUR_S / 2)):
        return np.zeros_like(written_s)
    for name in _USUAL_ZONES:
        found_s = _offsets_in(ZoneInfo(name), written_s)
        if np.isnan(found_s).any() or not (changes := np.flatnonzero(np.diff(found_s))).size:
            continue
        old_s, new_s = steps_s[changes], np.diff(written_s - found_s)[changes]
        paced = (np.abs(new_s - usual_s) < np.abs(old_s - usual_s)) & (new_s <= 1.5 * usual_s)
        where = f"before line {table.lines[changes[0] + 1]}"
        if np.all((new_s > 0) & (paced | (old_s <= 0))):
            table.note(
                f"The clock changed for daylight saving {where}, and that was allowed for; "
                "if it did not, give --time-zone UTC."
            )
            return found_s
        if np.all(old_s > max(_HOUR_S, 1.5 * usual_s)):
            table.note(
                f"The gap {where} spans a daylight-saving change; --time-zone allows for it."
            )
    return np.zeros_like(written_s)


def _offsets_in(zone: ZoneInfo, written_s: Floats) -> Floats:
    """The zone's offsets, with NaN for a skipped time. A step back starts a repeated hour again."""
    slots, slot_of = np.unique(written_s // _HALF_HOUR_S, return_inverse=True)
    walls = [datetime(1970, 1, 1) + timedelta(seconds=slot * _HALF_HOUR_S) for slot in slots]
    before_s, after_s = (
        np.array([_offset_s(zone, wall.replace(fold=fold)) for wall in walls])[slot_of]
        for fold in (0, 1)
    )
    found_s: Floats = np.where(before_s < after_s, np.nan, before_s)
    twice = np.flatnonzero(before_s > after_s)
    for rows in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1) if twice.size else []:
        steps_s = np.diff(written_s[rows])
        if steps_s.size and steps_s.min() <= 0:
            rows = rows[np.argmin(steps_s) + 1 :]
        elif rows[0] > 0:
            continue
        found_s[rows] = after_s[rows]
    return found_s


def _offset_s(zone: ZoneInfo, wall: datetime) -> float:
    return (zone.utcoffset(wall) or timedelta()).total_seconds()
