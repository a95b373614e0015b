"""`corecast calibrate cooling`: fit a line to runs with a thermocouple in the core."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, answer, flag_values
from host.calibration.cooling import calibrate
from host.calibration.cooling_model import ENOUGH_RUNS, ProbedRun
from host.calibration.sets import save_set
from host.cooling import LAG
from host.foods import add_foods_flag, own_foods
from host.reading import read_log
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import read_line
from shared_models.cooling.settings import PHYSICAL_FIELDS
from shared_models.fields import Quantity, Settings
from shared_models.units import TEMPERATURE_DIFFERENCE

EXAMPLE = (
    "corecast calibrate cooling run1.csv run2.csv run3.csv --food chorizo --shape cylinder \\\n"
    "      --size 37mm --ambient 18 --oven 107 --emissivity 0.95 --out chorizo.json"
)
_RUN_FIELDS = (
    LAG,
    Quantity("probe_u95", "the core probe's accuracy", TEMPERATURE_DIFFERENCE, (0.0, 5.0), 0.5),
)
_SHOWN = (
    ("h_w_per_m2_k", "Surface coefficient h", 1, "W/m²K"),
    ("wet", "Wet share of surface", 100, "%"),
    ("conductivity_w_per_m_k", "Conductivity", 1, "W/mK"),
    ("heat_capacity_j_per_m3_k", "Heat capacity", 1e-6, "MJ/m³K"),
    ("surface_offset_k", "Surface sensor's offset", 1, "K"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "runs", type=Path, nargs="+", help="tables with the columns time_s, surface_c and core_c"
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="the set to write")
    add_flags(parser, "the runs", _RUN_FIELDS)
    add_flags(parser, "the food and the line; the fit starts from these", PHYSICAL_FIELDS)
    add_foods_flag(parser)
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    line = read_line(flag_values(args, PHYSICAL_FIELDS), own_foods(args), prefix="--")
    given = Settings(flag_values(args, _RUN_FIELDS), _RUN_FIELDS, "--")
    runs = [_read_run(path, given["lag"]) for path in args.runs]
    saved = save_set(args.out, calibrate(line, runs, given["probe_u95"]))
    answer(args, saved.as_dict(), _describe(saved, args.out))
    return 0


def _read_run(path: Path, lag_s: float) -> ProbedRun:
    log = read_log(path)
    ages_s = log.times_s - log.times_s[0] + lag_s
    return ProbedRun(path.name, ages_s, log.temperature_c("surface"), log.temperature_c("core"))


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    for key, label, scale, unit in _SHOWN:
        value, u95 = saved.values[key] * scale, saved.fit["u95"][key] * scale
        yield f"{label:24} {value:6.2f} ± {u95:.2f} {unit}"
    yield ""
    runs = saved.fit["runs"]
    width = max(len(run["name"]) for run in runs) + 2
    yield f"{'Run':{width}}Probed core  From the surface  Residuals (surface, core)"
    for run in runs:
        yield (
            f"{run['name']:{width}}{run['probed_core_c']:8.1f} °C  "
            f"{run['core_c']:7.1f} ± {run['core_u95_k']:.1f} °C  "
            f"{run['surface_residual_k']:.2f} K, {run['core_residual_k']:.2f} K"
        )
    yield ""
    if len(runs) < ENOUGH_RUNS:
        yield f"{ENOUGH_RUNS} or more runs would show how items vary, and narrow the intervals."
    yield f"Wrote revision {saved.revision} to {path}. Use it with --calibration {path}."
