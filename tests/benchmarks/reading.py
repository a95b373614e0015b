"""A logger's file of a million rows, with dates, decimal commas and a few faults."""

import tempfile
import time
from pathlib import Path

from host.reading import read_log

AT_MOST = {"reading_million_rows_s": 10}


def measure():
    clocks = [f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in range(86400)]
    cells = ["OPEN", *(f"4,{hundredths:02}" for hundredths in range(100))]
    rows = (
        f"{1 + s // 86400}.01.2025 {clocks[s % 86400]};{cells[s % 101]}\n" for s in range(10**6)
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        path.write_text("Time;Top (°C)\n" + "".join(rows), encoding="utf-8")
        start_s = time.process_time()
        log = read_log(path)
        log.temperature_c("top")
        spent_s = time.process_time() - start_s
    assert (log.times_s[-1], log.dropped()) == (999_999, 9901)
    return {"reading_million_rows_s": spent_s}
