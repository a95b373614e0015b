"""Check the reader against real loggers' files: python -m tests.outside.check_loggers FOLDER

Their licences keep the files out of this repository. For each, the layout is spelled out here, and
`corecast inspect`, which is told nothing, must agree with a plain reading of that layout.
"""

import csv
import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np

# Encoding, separator, lines above the readings, the time's column and form, temperatures, scale.
LAYOUTS = {
    "combustion_bread_F3C1_padded.csv": ("utf-8", ",", 11, 0, None, range(3, 15), "C"),
    "hobo_semicolon.txt": ("utf-8-sig", ";", 2, 1, "%y.%m.%d %H:%M:%S", [2], "C"),
    "hobo_two_temps.txt": ("utf-8-sig", ";", 1, 0, "%d.%m.%Y %H:%M:%S", [1, 2], "C"),
    "ibutton_1922T.csv": ("utf-8", ",", 20, 0, "%m/%d/%y %I:%M:%S %p", [2], "C"),
    "inkbird_ibbq4t_a.csv": ("utf-16", "\t", 1, 0, "%Y-%m-%d %I:%M:%S %p", [1], "F"),
    "labview_temperature.lvm": ("latin-1", "\t", 23, 0, None, [2], "C"),
    "lascar_cp1252.txt": ("cp1252", ",", 1, 1, "%Y-%m-%d %H:%M:%S", [2], "C"),
    "pico_4_thermocouples.csv": ("utf-8", ",", 1, 0, "%H:%M:%S", range(1, 6), "C"),
    "wellzion_mmdd.csv": ("utf-16", ",", 1, 1, "%m/%d/%Y %I:%M:%S %p", [2], "C"),
}


def expected(path):
    encoding, separator, above, time, form, columns, scale = LAYOUTS[path.name]
    rows = csv.reader(path.read_text(encoding).splitlines()[above:], delimiter=separator)
    rows = [row for row in rows if row and row[columns[0]] not in ("", "-270.0")]
    values = np.array([[float(row[column]) for column in columns] for row in rows])
    values_c = (values - 32) / 1.8 if scale == "F" else values
    first, last = rows[0][time], rows[-1][time]
    if form:
        span_s = (datetime.strptime(last, form) - datetime.strptime(first, form)).total_seconds()
    else:
        span_s = float(last) - float(first)
    return [len(rows), span_s, *values_c.min(axis=0), *values_c.max(axis=0)]


def found(path):
    program = Path(sys.executable).with_name("corecast")
    done = subprocess.run([program, "inspect", path, "--json"], stdout=subprocess.PIPE, check=True)
    told = json.loads(done.stdout)
    ends_c = [channel[key] for key in ("min_c", "max_c") for channel in told["channels"]]
    return [told["samples"], told["duration_s"], *ends_c]


def main(folder):
    misses = 0
    for name in LAYOUTS:
        right, read = expected(folder / name), found(folder / name)
        agrees = len(right) == len(read) and np.allclose(read, right, rtol=0, atol=1e-5)
        print(f"ok    {name}" if agrees else f"MISS  {name}: {read}, not {right}")
        misses += not agrees
    return misses > 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
