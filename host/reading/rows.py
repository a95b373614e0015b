"""Leaving out remarks and events, and giving each sensor its own column."""

import re
from dataclasses import replace
from functools import lru_cache

from host.reading.cells import is_value
from host.reading.headings import read_heading
from host.reading.table import MAX_CELLS, Table
from shared_models.errors import InputError

ABSENT = "\0"  # This marks a sensor that was not due, which is no fault. No file holds it.

_MOST_SENSORS = 100
_SUMMARY = re.compile(r"(?i)\W*(totals?|sum|average|avg|mean|min(imum)?|max(imum)?|count)\W*")
_SENSOR_WORDS = {"entity", "sensor", "channel", "probe", "device", "tag", "location", "logger"}
_EVENT = "Logged"  # HOBOware's mark on a row for a button or a coupler.


def samples_only(table: Table, time: int) -> Table:
    """The table without its remarks, events and footer. The other rows must have a time."""
    cells = table.cells(time)
    end = len(cells)
    while end > 1 and _is_closing(table.rows[end - 1], cells[end - 1]):
        end -= 1
    wordy = (at for at in range(end) if not cells[at][:1].isdigit())
    remarks = {at for at in wordy if not any(map(is_value, table.rows[at]))}
    if 2 * (len(remarks) + len(cells) - end) > len(cells) + 20 or len(remarks) == end:
        raise InputError(f"{table.path} is mostly text, not readings; export the readings alone")
    _refuse_headings(table, sorted(remarks))
    events = {at for at, row in enumerate(table.rows) if _EVENT in row and _is_event(table, row)}
    kept = [at for at in range(end) if at not in remarks and at not in events]
    if not kept:
        raise InputError(f"{table.path} has events but no readings; export it again")
    if skipped := sorted(remarks | events | set(range(end, len(cells)))):
        first = table.lines[skipped[0]]
        table.note(f"Skipped {len(skipped)} line(s) of remarks or events, from line {first}.")
    return table.keeping(kept) if skipped else table


def side_by_side(table: Table, times: list[int]) -> Table | None:
    """A table with a row for each sensor's reading, turned into one with a column for each."""
    others = [at for at in range(len(table.headings)) if at not in times]
    keys = [at for at in others if _names_sensors(table, at)]
    values = [at for at in others if at not in keys and table.headings[at].may_be_temperature()]
    values = [at for at in values if any(map(is_value, table.cells(at)))]
    units = [at for at in others if table.headings[at].is_unit()]
    if not keys or len(values) != 1:
        return None
    heading, blanks = table.headings[values[0]], [""] * len(table.rows)
    sensors = list(
        zip(table.cells(keys[0]), table.cells(units[0]) if units else blanks, strict=True)
    )
    columns = {sensor: at for at, sensor in enumerate(dict.fromkeys(sensors), len(times))}
    fewest = 1 if "entity" in table.headings[keys[0]].words else 2  # It names the quantity.
    if not fewest <= len(columns) <= min(_MOST_SENSORS, MAX_CELLS / len(sensors), len(sensors) / 2):
        return None
    rows: dict[tuple[str, ...], list[str]] = {}
    lines: dict[tuple[str, ...], int] = {}
    moments = zip(*map(table.cells, times), strict=True)
    for at, (moment, cell) in enumerate(zip(moments, table.cells(values[0]), strict=True)):
        row = rows.setdefault(moment, [*moment, *[ABSENT] * len(columns)])
        if row[columns[sensors[at]]] not in (ABSENT, cell):
            raise table.refusal(at, "this sensor has two readings at one time; export finer times")
        row[columns[sensors[at]]] = cell
        lines.setdefault(moment, table.lines[at])
    headings = [table.headings[at] for at in times]
    headings += [read_heading(name, unit or "".join(heading.units)) for name, unit in columns]
    table = replace(table, headings=headings, joined=())
    return replace(table, rows=list(rows.values()), lines=list(lines.values()))


def _names_sensors(table: Table, column: int) -> bool:
    heading = table.headings[column]
    words = set(heading.words) - {"id", "name"}
    if heading.units or len(words) != 1 or not words <= _SENSOR_WORDS:
        return False
    names = set(table.cells(column))
    return "" not in names and (len(heading.words) > 1 or not any(map(is_value, names)))


def _is_closing(row: list[str], time: str) -> bool:
    if is_value(time):
        return bool(_SUMMARY.fullmatch(row[0]))
    return bool(row[0]) and not row[0][0].isdigit() and row[0][0] != "#"


def _refuse_headings(table: Table, remarks: list[int]) -> None:
    """New headings may bring a new unit or order of columns."""
    read = lru_cache(maxsize=4096)(read_heading)  # Loggers repeat their remarks.
    for at in remarks:
        cells = [cell for cell in table.rows[at] if cell]
        if len(cells) > 1 and any(h.is_time() or h.has_scale() for h in map(read, cells)):
            raise table.refusal(at, "a second table starts here; save each in a file of its own")


def _is_event(table: Table, row: list[str]) -> bool:
    pairs = zip(table.headings, row, strict=False)
    return not any(cell and heading.has_scale() for heading, cell in pairs) and "" in row[1:3]
