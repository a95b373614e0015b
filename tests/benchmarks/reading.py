"""A logger's file of a million rows, with dates, decimal commas and a few faults."""

import math
import tempfile
from functools import partial
from pathlib import Path

from host.reading import read_log
from tests.benchmarks.tools.timing import PROPORTIONAL, race

ABOUT = {
    "reading_million_rows_s": "Reading a logger's file of a million rows, on the host",
    "reading_10x_rows_cost": "A row's cost there, against 100,000 rows",
}
AT_MOST = {"reading_million_rows_s": 10, "reading_10x_rows_cost": PROPORTIONAL}

_CELLS = ["OPEN", *(f"4,{hundredths:02}" for hundredths in range(100))]


def measure():
    with tempfile.TemporaryDirectory() as folder:
        jobs = [partial(_read, _write(Path(folder), rows), rows) for rows in (10**5, 10**6)]
        short_s, long_s = race(*jobs, rounds=2)
    return {"reading_million_rows_s": long_s, "reading_10x_rows_cost": long_s / 10 / short_s}


def _write(folder, rows):
    clocks = [f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in range(86400)]
    lines = (
        f"{1 + s // 86400}.01.2025 {clocks[s % 86400]};{_CELLS[s % len(_CELLS)]}\n"
        for s in range(rows)
    )
    path = folder / f"{rows}.csv"
    path.write_text("Time;Top (°C)\n" + "".join(lines), encoding="utf-8")
    return path


def _read(path, rows):
    log = read_log(path)
    log.temperature_c("top")
    assert (log.times_s[-1], log.dropped()) == (rows - 1, math.ceil(rows / len(_CELLS)))
