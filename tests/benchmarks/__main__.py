"""`make bench`: measure speed on one core, and hold each figure against its goal.

A benchmark is a module here with `measure() -> {key: figure}`, and goals in `AT_MOST` or
`AT_LEAST`. Name some to run only those.
"""

import importlib
import json
import platform
import sys
from pathlib import Path

REPORT = Path("build/bench.json")


def main(names):
    known = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))
    if unknown := set(names) - set(known):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(known)}")
    print(f"Python {platform.python_version()} on {platform.machine()}")
    figures, missed = {}, False
    for name in names or known:
        module = importlib.import_module(f"tests.benchmarks.{name}")
        for key, figure in module.measure().items():
            goal, met = _goal(module, key, figure)
            print(
                f"{key:32}{figure:10.4g}   {goal:16}{'' if met else 'MISSED'}".rstrip(), flush=True
            )
            figures[key] = figure
            missed |= not met
    REPORT.parent.mkdir(exist_ok=True)
    REPORT.write_text(json.dumps(figures, indent=2) + "\n")
    return int(missed)


def _goal(module, key, figure):
    if (most := getattr(module, "AT_MOST", {}).get(key)) is not None:
        return f"at most {most:g}", figure <= most
    if (least := getattr(module, "AT_LEAST", {}).get(key)) is not None:
        return f"at least {least:g}", figure >= least
    return "", True


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
