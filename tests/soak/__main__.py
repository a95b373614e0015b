"""`make soak`: none lost, none stored twice, and every device on a valid set."""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

from tests.soak.run import Soak


def main():
    parser = argparse.ArgumentParser(prog="make soak ARGS=...", description=__doc__)
    parser.add_argument("--results", type=int, default=10_000)
    parser.add_argument("--kills", type=int, default=60)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    folder, start_s = Path(tempfile.mkdtemp(prefix="corecast-soak-")), time.monotonic()
    print(f"Soaking in {folder} with seed {args.seed}; it takes a few minutes.", flush=True)
    report = Soak(folder, args.seed, pace_s=1.5).run(args.results, args.kills)
    if report["reported"] < args.results:
        report["faults"].append("the devices did not make enough results")
    for name, value in report.items():
        print(f"{name:10}{value or 'none'}")
    print(f"{'time':10}{time.monotonic() - start_s:.0f} s")
    if not report["faults"]:  # Otherwise its logs and records are the evidence.
        shutil.rmtree(folder)
    return int(bool(report["faults"]))


if __name__ == "__main__":
    sys.exit(main())
