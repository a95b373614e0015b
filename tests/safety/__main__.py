"""Many trials of each instrument: unsafe food never passes, and every loss is counted."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.helpers.sites import served
from tests.safety.handheld import HandheldBench
from tests.safety.monitor import MonitorBench
from tests.safety.prober import ProberBench
from tests.safety.station import StationBench
from tests.safety.trial import Trial

BENCHES = {b.instrument: b for b in (StationBench, HandheldBench, MonitorBench, ProberBench)}


def run_trials(instruments, seeds, rounds):
    """Prints each fault with its script, and a tally for each instrument. True if none failed."""
    is_sound = True
    for name in instruments:
        tally = Counter()
        for seed in seeds:
            with tempfile.TemporaryDirectory() as folder, served(Path(folder)) as site:
                trial = Trial(site, BENCHES[name], seed, rounds)
                if faults := trial.run():
                    is_sound = False
                    print(f"FAILED: {name}, seed {seed}", *faults, trial.story(), sep="\n  ")
            tally += trial.bench.tally + Counter(mishaps=len(trial.bench.script))
        print(f"{name:10}" + ", ".join(f"{count} {what}" for what, count in sorted(tally.items())))
        if not (tally["unsafe"] and tally["good and passed"]):
            is_sound = False
            print("FAILED: these trials show nothing without both unsafe food and passes")
    return is_sound


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.safety", description=__doc__)
    parser.add_argument("--instrument", choices=BENCHES, action="append")
    parser.add_argument("--seed", type=int, default=1, help="the first trial's")
    parser.add_argument("--trials", type=int, default=15, help="of each instrument")
    parser.add_argument("--rounds", type=int, default=2, help="how often each mishap comes in one")
    sys.stdout.reconfigure(line_buffering=True)
    args = parser.parse_args()
    seeds = range(args.seed, args.seed + args.trials)
    return int(not run_trials(args.instrument or BENCHES, seeds, args.rounds))


if __name__ == "__main__":
    sys.exit(main())
