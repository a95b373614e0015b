"""The rows to use: in rising order, one for each moment, between --from and --to."""

from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from host.reading.dates import CLOCK, DAY_S, clock_s
from host.reading.table import Table
from host.reading.times import Times
from shared_models.errors import InputError, quoted
from shared_models.units import TIME

Rows = NDArray[np.intp]

_MOST_REPEATS = 0.05
_SLACK_S = 1e-6


def rising_rows(table: Table, times: Times, column: int, *, shuffled: bool) -> Rows:
    """A log may run newest first, and repeat a time now and then. Anything else is refused."""
    rows = np.argsort(times.seconds, kind="stable") if shuffled else np.arange(len(times.seconds))
    if times.seconds[rows[-1]] < times.seconds[rows[0]] and np.all(np.diff(times.seconds) <= 0):
        rows = rows[::-1]
    steps_s = np.diff(times.seconds[rows])
    repeats = np.flatnonzero(steps_s == 0)
    differing = [at for at in repeats if table.rows[rows[at]] != table.rows[rows[at + 1]]]
    if (back := np.flatnonzero(steps_s < 0)).size:
        at, fault = int(back[0]), "runs backward"
        advice = "sort the rows, or give --time-zone if the clocks changed"
    elif len(differing) > _MOST_REPEATS * len(rows):
        at, fault = int(differing[0]), "repeats"
        advice = "export finer times, or choose another column with --column time=NAME"
    else:
        if repeats.size:
            first = table.lines[rows[repeats[0] + 1]]
            table.note(f"Skipped {repeats.size} row(s) that repeat a time, from line {first}.")
        return np.delete(rows, repeats + 1)
    before, after = (quoted(table.cells(column)[row]) for row in rows[at : at + 2])
    raise table.refusal(int(rows[at + 1]), f"time {fault}, from {before} to {after}; {advice}")


def cut(table: Table, times: Times, rows: Rows) -> tuple[Rows, float]:
    """The rows within --from and --to, both included, and the time from which to count."""
    start, end, seconds = table.options.start, table.options.end, times.seconds[rows]
    start_s = _bound_s(table, times, rows, "--from", start, -np.inf) if start else -np.inf
    end_s = _bound_s(table, times, rows, "--to", end, start_s) if end else np.inf
    inside = rows[(seconds >= start_s - _SLACK_S) & (seconds <= end_s + _SLACK_S)]
    if not inside.size:
        raise InputError(
            f"{table.path} has no rows between --from and --to; it runs from {seconds[0]:g} s to "
            f"{seconds[-1]:g} s, and 'corecast inspect' shows its dates"
        )
    return inside, start_s if start else 0.0


def _bound_s(table: Table, times: Times, rows: Rows, flag: str, text: str, after_s: float) -> float:
    """A flag's time, counted as `times.seconds` are."""
    text, where = text.strip(), f"{flag}: {quoted(text)}"
    if ":" not in text and text.count("-") < 2:
        try:
            return TIME.parse(text)
        except InputError:
            raise InputError(f"{where} is not like 90s, 14:05 or '2025-03-31 14:05'") from None
    if times.written_s is None:
        raise InputError(f"{where} is a clock time, but {table.path} has none; write it like 90s")
    seconds, written_s = times.seconds[rows], times.written_s[rows]
    if CLOCK.fullmatch(text):
        wall_s = _clock_in(written_s[seconds >= min(after_s, seconds[-1])], where, text, after_s)
    else:
        wall_s = _date_s(times, where, text) + (DAY_S - 0.001) * (
            flag == "--to" and ":" not in text
        )
    near = int(np.argmax(written_s >= wall_s)) if wall_s <= written_s.max() else -1
    return float(seconds[near] + wall_s - written_s[near])


def _clock_in(written_s: NDArray[np.float64], where: str, text: str, after_s: float) -> float:
    """When the log's clock showed this: the only such time, or the first one after --from."""
    first_s, last_s, clock = float(written_s[0]), float(written_s[-1]), clock_s(text)
    if clock is None:
        raise InputError(f"{where} is not a clock time like 14:05 or 2:05 PM")
    next_s = first_s + (clock - first_s) % DAY_S
    if clock >= DAY_S:  # The log's clock is a stopwatch.
        return clock
    if next_s + DAY_S <= last_s and np.isinf(after_s):
        raise InputError(f"{where} comes on several days of the log; add the date, or write 26h")
    return next_s if next_s - last_s <= first_s - (next_s - DAY_S) else next_s - DAY_S


def _date_s(times: Times, where: str, text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo:
        raise InputError(f"{where} is not like '2025-03-31 14:05', on the log's clock with no zone")
    if times.kind != "dates":
        advice = "give --date-order" if times.kind == "unsettled dates" else "leave the date out"
        raise InputError(f"{where} has a date, but the file does not settle its own; {advice}")
    return moment.replace(tzinfo=UTC).timestamp()
