"""Check the probe method on a real needle: python -m tests.outside.check_needles FOLDER

The records are from J. Holbrook's thesis work (github.com/jfhbrook/anisotropy), whose licence keeps
them out of this repository. The references are what he finds in his other runs of each material.
"""

import json
import subprocess
import sys
from pathlib import Path

NEEDLE = ["--kind", "needle", "--radius", "0.75mm", "--length", "120mm"]
# The power in W, and the conductivity in W/mK. Sugar's is the middle of 0.09 to 0.11.
RUNS = {"needle-salt.csv": (0.0446, 0.22), "needle-sugar.csv": (0.0098, 0.10)}
WITHIN = 0.12


def found(path, power_w):
    program = Path(sys.executable).with_name("corecast")
    command = [program, "probe", path, *NEEDLE, "--power", str(power_w), "--json"]
    told = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return told["conductivity_w_per_m_k"], told["conductivity_u95_w_per_m_k"]


def main(folder):
    misses = 0
    for name, (power_w, reference) in RUNS.items():
        value, u95 = found(folder / name, power_w)
        agrees = value is not None and abs(value - reference) <= min(WITHIN * reference, u95)
        print(f"{'ok  ' if agrees else 'MISS'}  {name}: {value} ± {u95} W/mK, against {reference}")
        misses += not agrees
    return misses > 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
