"""Check growth against measured data: python -m tests.outside.check_growth FOLDER

The folder holds salmonella_chicken_rate_vs_temp.csv (Oscar 2002, as in the R package predmicror)
and fridge_temperatures_spain.csv (Jofré et al. 2019, as in biogrowth). Their licence keeps them
out of this repository.
"""

import math
import sys
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from shared_models.growth import find_organism
from shared_models.holding import Watch, read_plan
from shared_models.storage import read_item

LN_10 = math.log(10)


def table(path):
    return np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)


def salmonella_checks(folder):
    """The set was fitted to these rates, so this checks its transcription, unit and tolerance."""
    t_c, measured, _ = table(folder / "salmonella_chicken_rate_vs_temp.csv")
    organism = find_organism("salmonella")
    rates = np.array([organism.rate_per_h(each) for each in t_c]) / LN_10
    most = np.array([organism.fastest(each - 0.5, each + 0.5) for each in t_c]) / LN_10
    most *= 1 + organism.facts["rate_u95"]
    yield "Salmonella: RMS error, log/h", np.sqrt(np.mean((rates - measured) ** 2)), 0.05
    yield "Salmonella: most that a rate exceeds our upper bound, log/h", max(measured - most), 0.005


def fridge_checks(folder):
    """Listeria in a thin slice, against an ODE solver on the logged temperatures."""
    hours, *fridges_c = table(folder / "fridge_temperatures_spain.csv")
    for number, air_c in enumerate(fridges_c, 1):
        item = read_item({"shape": "slab", "size": "5mm", "h": 2, "tray_h": 2})
        watch = Watch(item, read_plan({"organism": "listeria"}))
        for step_h, t_c in zip(np.diff(hours, prepend=hours[0]), air_c, strict=True):
            watch.step(3600 * step_h, t_c, t_c)

        def slope(hour, _, air_c=air_c):
            return [0.419 * ((np.interp(hour, hours, air_c) + 2.83) / 27.83) ** 2 / LN_10]

        solved = solve_ivp(slope, (hours[0], hours[-1]), [0.0], max_step=0.02).y[0, -1]
        error = abs(watch.as_dict()["log_growth"] - solved)
        yield f"Fridge {number}: error in {solved:.3f} log of Listeria", error, 0.005


def main(folder):
    checks = [*salmonella_checks(folder), *fridge_checks(folder)]
    for name, value, goal in checks:
        print(f"{'ok  ' if value <= goal else 'MISS'}  {name}: {value:.4f} (at most {goal})")
    return not all(value <= goal for _, value, goal in checks)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
