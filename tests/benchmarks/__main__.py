"""`make bench`: measure speed and memory on one core, and hold each figure against its goal.

A benchmark is a module here with `measure() -> {key: figure}`, a line for each key in `ABOUT`,
and goals in `AT_MOST` or `AT_LEAST`.
"""

import argparse
import importlib
import json
import os
import sys
from pathlib import Path

from tests.benchmarks.tools import report

_FIGURES = Path("build/bench.json")
_NAMES = sorted(path.stem for path in Path(__file__).parent.glob("[a-z]*.py"))


def main():
    args = _arguments()
    # An idle BLAS thread spins, which would count against a peer's processor time.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
    modules = {name: importlib.import_module(f"tests.benchmarks.{name}") for name in _NAMES}
    keys = [key for module in modules.values() for key in module.ABOUT]
    print(report.machine())
    missed = []
    for module in (modules[name] for name in args.names or _NAMES):
        measured = module.measure()
        assert measured.keys() == module.ABOUT.keys(), "each figure needs its line in ABOUT"
        rows = report.rows(module, measured)
        print(*(row.line() for row in rows), sep="\n", flush=True)
        missed += [row.key for row in rows if not row.met]
        figures = _save(measured, keys)
    if args.write_docs:
        if lacking := [name for name, each in modules.items() if each.ABOUT.keys() - figures]:
            sys.exit(f"{report.PAGE} needs every figure; run {' '.join(lacking)} too")
        report.write_page(modules.values(), figures)
    if missed:
        sys.exit(f"Missed: {', '.join(missed)}")


def _arguments():
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description="Measure speed.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(_NAMES)}")
    parser.add_argument("--write-docs", action="store_true", help=f"renew {report.PAGE}")
    args = parser.parse_args()
    if unknown := [name for name in args.names if name not in _NAMES]:
        parser.error(f"no benchmark {', '.join(unknown)}; there are {', '.join(_NAMES)}")
    return args


def _save(measured, keys):
    """Add to the figures of earlier runs, and drop any that no benchmark has now."""
    known = (json.loads(_FIGURES.read_text()) if _FIGURES.exists() else {}) | measured
    figures = {key: known[key] for key in keys if key in known}
    _FIGURES.parent.mkdir(exist_ok=True)
    _FIGURES.write_text(json.dumps(figures, indent=2) + "\n")
    return figures


if __name__ == "__main__":
    main()
