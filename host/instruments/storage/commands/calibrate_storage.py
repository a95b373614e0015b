"""`corecast calibrate storage`: fit a stored food to runs with thermocouples in and on it."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, flag_values
from edge.files import read_calibration
from host.calibration.sets import add_set_flags, how_to_use, save_set, with_questions
from host.foods import add_foods_flag, own_foods
from host.instruments.storage.calibration.fitting import MAX_RUNS, calibrate
from host.instruments.storage.calibration.runs import read_run
from host.instruments.storage.plots import draw_calibration
from host.plots import Plot, add_plot_flag
from host.progress import working
from host.reading import Reader, add_reading_flags
from host.reading.flags import POINT
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError
from shared_models.storage import Calibration, read_item
from shared_models.storage.settings import PHYSICAL_FIELDS

EXAMPLE = (
    "corecast calibrate storage mapped-15.csv mapped-30.csv --shape cylinder \\\n"
    "      --size 50mm --height 40mm --out sausage.json"
)
_SHOWN = (
    ("diffusivity_m2_per_s", "Diffusivity", 1e6, "mm²/s", 4),
    ("air_biot_per_m", "h/k toward the air", 1, "1/m", 1),
    ("tray_biot_per_m", "h/k toward the tray", 1, "1/m", 1),
)
_COLUMNS = (
    ("old_mse_k2", "Old"),
    ("mse_k2", "New"),
    ("method_1_mse_k2", "Method I"),
    ("method_2_mse_k2", "Method II"),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "runs", type=Path, nargs="+", help="tables with time_s and points such as r10_z40_c"
    )
    add_set_flags(parser, "the settings, uncalibrated")
    add_flags(parser, "the food and its sensors; the fit starts from these", PHYSICAL_FIELDS)
    add_foods_flag(parser)
    add_reading_flags(parser, ["top", "bottom", "tray", "air", POINT])
    add_plot_flag(parser, "the runs against the model")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    if len(args.runs) > MAX_RUNS:
        raise InputError(f"{len(args.runs)} runs are over the limit of {MAX_RUNS}; leave some out")
    table, foods = flag_values(args, PHYSICAL_FIELDS), own_foods(args)
    item = old = read_item(table, foods, prefix="--")
    if args.calibration:
        old = read_item(table, foods, read_calibration(args.calibration, Calibration.parse), "--")
    runs = [read_run(reader.read(path), item) for path in args.runs]
    with working("Fitting"):
        saved = save_set(args.out, with_questions(calibrate(item, runs, old), args.calibration))
    plot.draw(draw_calibration, runs, saved)
    reader.answer(saved.as_dict(), _describe(saved, args.out))
    return 0


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    for key, label, scale, unit, digits in _SHOWN:
        value, u95 = saved.values[key] * scale, saved.fit["u95"][key] * scale
        yield f"{label:22}{value:.{digits}f} ± {u95:.{digits}f} {unit}"
    if paper := saved.values.get("paper"):
        yield f"{'Apparent (Eq. 3)':22}{paper['factor']:.3g}e-8 · T^{paper['exponent']:.3f} m²/s"
    old = "the old set" if saved.fit["old_revision"] else "uncalibrated"
    yield f"\nMean square error at the inner points, in K² (old: {old})"
    runs = saved.fit["runs"]
    width = max(len("Run"), *(len(run["name"]) for run in runs))
    columns = [(key, title) for key, title in _COLUMNS if key in runs[0]]
    yield f"{'Run':{width}}" + "".join(f"{title:>11}" for _, title in columns)
    for run in runs:
        yield f"{run['name']:{width}}" + "".join(f"{run[key]:11.4f}" for key, _ in columns)
    yield ""
    yield from (f"Warning: {warning}" for warning in saved.fit["warnings"])
    yield f"Wrote {path}. {how_to_use(path)}"
