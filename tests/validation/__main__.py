"""`make validate`: run each method's study on the simulated bench, and write docs/validation.md.

Name some methods to redo only those. The others' tallies are then read from build/validation.
The study `taught` has its tables in docs/teaching.md.
"""

import importlib
import json
import sys
import time
from pathlib import Path

from tests.validation import page, tally, taught

METHODS = ("cooling", "freezer", "storage", "probe")
_INSTRUMENTS = dict(zip(("station", "handheld", "monitor", "prober"), METHODS, strict=True))
_ROOT = Path(__file__).parents[2]


def main(names):
    names = [_INSTRUMENTS.get(name, name) for name in names]
    known = (*METHODS, "taught")
    if unknown := set(names) - set(known):
        sys.exit(f"no method {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    if "taught" in (names or known):
        taught.write_tables()
        print("Wrote the tables in docs/teaching.md", flush=True)
        if set(names) == {"taught"}:
            return
        names = [name for name in names if name != "taught"]
    studies = {name: importlib.import_module(f"tests.validation.{name}").STUDY for name in METHODS}
    kept = {name: _ROOT / "build" / "validation" / f"{name}.json" for name in METHODS}
    for name in names or METHODS:
        began_s, setups = time.process_time(), tally.run(studies[name])
        kept[name].parent.mkdir(parents=True, exist_ok=True)
        kept[name].write_text(json.dumps(setups, indent=1) + "\n")
        cases = sum(row["cases"] for rows in setups.values() for row in rows)
        print(f"{name}: {cases} cases in {time.process_time() - began_s:.0f} s", flush=True)
    if missing := [name for name, path in kept.items() if not path.exists()]:
        print(f"The page is left as it was until these have run too: {' '.join(missing)}")
        return
    outcomes = [(studies[name], json.loads(path.read_text())) for name, path in kept.items()]
    (_ROOT / "docs" / "validation.md").write_text(page.render(outcomes), encoding="utf-8")
    print("Wrote docs/validation.md")


if __name__ == "__main__":
    main(sys.argv[1:])
