"""Check the cooling method against measured cores: python -m tests.outside.check_cooling FOLDER

The folder holds cell-*.csv: the surface of a cylindrical battery cell as it cools freely, measured
by Richardson and Howey (EKF-Battery-Impedance-Temperature) with a second sensor in the core. The
cell's properties and h are theirs. Each record is tried whole, in halves, and rounded to 0.1 K.
"""

import sys
from pathlib import Path

import numpy as np

from shared_models.cooling import Estimator, read_line

CELL = {
    "shape": "cylinder",
    "size": "25.8mm",
    "h": 39.3,
    "conductivity": 0.404,
    "density": 1000,
    "specific_heat": 2468.6,
    "ambient": 7.9,
}
CORES_C = {3585: 24.1, 3640: 22.6, 3780: 19.3, 4000: 15.6}  # At each record's first reading.
WITHIN_K = 1.0


def stretches(folder):
    """The core between two records' starts is taken to fall in a straight line."""
    for start_s in CORES_C:
        times_s, surface_c = np.loadtxt(
            folder / f"cell-{start_s}.csv", delimiter=",", skiprows=1, unpack=True
        )
        half = len(times_s) // 2
        later_c = np.interp(start_s + times_s[half], list(CORES_C), list(CORES_C.values()))
        yield f"{start_s}", times_s, surface_c, CORES_C[start_s]
        yield f"{start_s}, rounded", times_s, surface_c.round(1), CORES_C[start_s]
        yield f"{start_s}, first half", times_s[:half], surface_c[:half], CORES_C[start_s]
        if start_s < max(CORES_C):
            yield f"{start_s}, second half", times_s[half:], surface_c[half:], later_c


def main(folder):
    estimator, missed = Estimator(read_line(CELL)), False
    for name, times_s, surface_c, core_c in stretches(folder):
        result = estimator.estimate((times_s - times_s[0]).tolist(), surface_c.tolist())
        if result.core_c is None:
            met, found = False, result.reasons[-1]
        else:
            met = abs(result.core_c - core_c) <= min(WITHIN_K, result.core_u95_k)
            found = f"{result.core_c:.2f} ± {result.core_u95_k:.2f} °C"
        print(f"{'ok  ' if met else 'MISS'}  Cell {name}: {found} (measured {core_c:.1f})")
        missed |= not met
    return missed


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
