"""`corecast calibrate cooling`: fit a line to runs with a thermocouple in the core."""

import argparse
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

from edge.console import add_flags, add_output_flags, flag_settings, flag_values
from edge.files import read_calibration
from host.calibration.sets import add_set_flags, how_to_use, save_set
from host.foods import add_foods_flag, own_foods
from host.instruments.cooling.calibration.fitting import calibrate, read_run
from host.instruments.cooling.calibration.model import ENOUGH_RUNS, PLAIN_EXTRAS
from host.instruments.cooling.flags import LAG_IN_WINDOW, RUN_FIELDS
from host.instruments.cooling.plots.curves import draw_calibration
from host.plots import Plot, add_plot_flag
from host.progress import working
from host.reading import Reader, add_reading_flags
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Calibration, read_line
from shared_models.cooling.settings import PHYSICAL_FIELDS
from shared_models.errors import InputError

EXAMPLE = (
    "corecast calibrate cooling run1.csv run2.csv run3.csv --food chorizo --shape cylinder \\\n"
    "      --size 37mm --ambient 18 --oven 107 --emissivity 0.95 --out chorizo.json"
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
    add_set_flags(parser, "the settings, uncalibrated")
    add_flags(parser, "the runs", RUN_FIELDS)
    add_flags(parser, "the food and the line; the fit starts from these", PHYSICAL_FIELDS)
    add_foods_flag(parser)
    add_reading_flags(parser, ["surface", "core"], LAG_IN_WINDOW)
    add_plot_flag(parser, "the runs against the model")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    table, foods = flag_values(args, PHYSICAL_FIELDS), own_foods(args)
    line = old = read_line(table, foods, prefix="--")
    if line.least_size_m < line.size_m:
        raise InputError("--size is a range; probe the thickest items, and give their size alone")
    if args.calibration:
        old = read_line(table, foods, read_calibration(args.calibration, Calibration.parse), "--")
    given = flag_settings(args, RUN_FIELDS)
    lag_s = None if args.lag is None else given["lag"]
    runs = [read_run(reader.read(path), lag_s) for path in args.runs]
    with working("Fitting"):
        saved = save_set(args.out, calibrate(line, runs, given["probe_u95"], old))
    plot.draw(draw_calibration, runs, saved)
    reader.answer(saved.as_dict(), _describe(saved, args.out))
    return 0


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    for key, label, scale, unit in _SHOWN:
        value, u95 = saved.values[key] * scale, saved.fit["u95"][key] * scale
        yield f"{label:24} {value:6.2f} ± {u95:.2f} {unit}"
    yield from _extras(saved.values)
    yield ""
    runs = saved.fit["runs"]
    yield from _compare(runs)
    yield ""
    yield _mean_errors(runs, saved.fit["old_revision"])
    if len(runs) < ENOUGH_RUNS:
        yield f"{ENOUGH_RUNS} or more runs would show how items vary, and narrow the intervals."
    yield f"Wrote {path}. {how_to_use(path)}"


def _extras(values: Mapping[str, Any]) -> Iterator[str]:
    """Describe the coefficients that only some lines need."""
    if "vapour_flow" in values:
        yield f"{'Outward flow of vapour':24} {100 * values['vapour_flow']:6.0f} % of open water's"
    if values.get("drying_per_s"):
        yield f"{'Wet share halves in':24} {math.log(2) / values['drying_per_s']:6.0f} s"
    if "oven_felt" in values:
        felt_c = values["initial_c"] + values["oven_felt"] * (
            values["oven_c"] - values["initial_c"]
        )
        yield f"{'The oven feels like':24} {felt_c:6.0f} °C"
    if values.keys() & PLAIN_EXTRAS:
        yield "A device that does not know these last values refuses the set; update it first."


def _compare(runs: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    width = max(len("Run"), *(len(run["name"]) for run in runs)) + 2
    yield f"{'Run':{width}}Probed core       Old error       New error  Residuals (surface, core)"
    for run in runs:
        yield (
            f"{run['name']:{width}}{run['probed_core_c']:8.1f} °C"
            f"{_error(run['old_error_k'], run['old_core_u95_k']):>16}"
            f"{_error(run['error_k'], run['core_u95_k']):>16}  "
            f"{run['surface_residual_k']:.2f} K, {run['core_residual_k']:.2f} K"
        )


def _error(error_k: float | None, u95_k: float | None) -> str:
    return "no estimate" if error_k is None or u95_k is None else f"{error_k:+.1f} ± {u95_k:.1f} K"


def _mean_errors(runs: Sequence[Mapping[str, Any]], old_revision: int) -> str:
    old_k = [abs(run["old_error_k"]) for run in runs if run["old_error_k"] is not None]
    old = f"{fmean(old_k):.2f} K" if old_k else "no estimate"
    return (
        f"Mean error from the surface alone: {old} "
        f"{'with the old set' if old_revision else 'uncalibrated'}, "
        f"{fmean(abs(run['error_k']) for run in runs):.2f} K with the new set."
    )
