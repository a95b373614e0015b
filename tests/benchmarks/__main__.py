"""`make bench`: measure speed on one core, and hold each figure against its goal."""

import importlib
import json
import platform
import sys
from pathlib import Path

AT_MOST, AT_LEAST = "at most", "at least"

# For each module with a `measure()`, the goals of the figures that it returns.
GOALS = {
    "cooling": {"cooling_item_ms": (AT_MOST, 1), "cooling_wet_item_ms": (AT_MOST, 1)},
    "station": {"realtime_32x24": (AT_LEAST, 100), "realtime_160x120": (AT_LEAST, 20)},
}
REPORT = Path("build/bench.json")


def main(names):
    if unknown := set(names) - set(GOALS):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(GOALS)}")
    print(f"Python {platform.python_version()} on {platform.machine()}")
    figures, all_met = {}, True
    for name in names or GOALS:
        figures |= importlib.import_module(f"tests.benchmarks.{name}").measure()
        for key, (side, goal) in GOALS[name].items():
            met = figures[key] <= goal if side == AT_MOST else figures[key] >= goal
            all_met &= met
            print(f"{key:28}{figures[key]:10.4g}   {side} {goal:<8}{'ok' if met else 'MISSED'}")
    REPORT.parent.mkdir(exist_ok=True)
    REPORT.write_text(json.dumps(figures, indent=2) + "\n")
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
