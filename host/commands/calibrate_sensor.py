"""`corecast calibrate sensor`: a thermometer's offset and gain, from an ice bath and others."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

from edge.console import ANSWERED, add_output_flags
from host.calibration.repeats import RunReadings, refuse_repeats
from host.calibration.sensor import LEAST_SPAN_K, Point, calibrate, read_steady
from host.calibration.sets import add_set_flags, save_set
from host.plots import Plot, add_plot_flag
from host.plots.references import draw_sensor
from host.reading import Reader, add_reading_flags
from shared_models.coefficients import CoefficientSet
from shared_models.errors import InputError, quoted
from shared_models.fields import Quantity
from shared_models.units import TEMPERATURE

EXAMPLE = "corecast calibrate sensor --ice 0.4 --point 61.1=60.2 --out top.json"
MAX_POINTS = 50

_TEMPERATURE = Quantity("temperature", "", TEMPERATURE, (-200.0, 1400.0))


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--ice",
        action="append",
        default=[],
        metavar="READING",
        help="what it read in stirred ice water: a temperature, or a recorded table",
    )
    parser.add_argument(
        "--point",
        action="append",
        default=[],
        metavar="READING=TRUE",
        help="what it read, and what a reference thermometer did; give as many as you have",
    )
    parser.add_argument("--sensor", metavar="NAME", help="its column in the tables, such as top")
    add_set_flags(parser)
    add_reading_flags(parser, ["reading"])
    add_plot_flag(parser, "the errors before and after")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    reader = Reader(args)
    if not 0 < len(args.ice) + len(args.point) <= MAX_POINTS:
        raise InputError(f"give 1 to {MAX_POINTS} readings, like --ice 0.4 --point 61.1=60.2")
    runs: list[RunReadings] = []

    def reading_c(flag: str, text: str) -> float:
        if not (os.path.exists(text) or Path(text).suffix[1:].isalpha()):
            return _temperature_c(flag, text)
        steady_c, recorded = read_steady(reader.read(Path(text)), args.sensor)
        runs.append(recorded)
        return round(steady_c, 4)

    points = [Point(reading_c("--ice", text), 0.0) for text in args.ice]
    for text in args.point:
        reading, _, reference = text.rpartition("=")
        if not reading:
            raise InputError(f"--point: {quoted(text)} is not READING=TRUE, like 61.1=60.2")
        points.append(Point(reading_c("--point", reading), _temperature_c("--point", reference)))
    refuse_repeats(runs)
    saved = save_set(args.out, calibrate(points))
    plot.draw(draw_sensor, saved)
    reader.answer(saved.as_dict(), _describe(saved, args.out))
    return ANSWERED


def _temperature_c(flag: str, text: str) -> float:
    try:
        return _TEMPERATURE.read(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    yield f"Offset {saved.values['offset_k']:+.3f} K, gain {saved.values['gain']:.5f}"
    yield f"{'Read °C':>9}{'True °C':>9}{'Left K':>9}"
    for row in saved.fit["points"]:
        yield f"{row['reading_c']:9.2f}{row['reference_c']:9.2f}{row['residual_k']:+9.3f}"
    if not saved.fit["gain_fitted"]:
        yield f"The gain is left at 1: fitting it needs points {LEAST_SPAN_K:g} K apart."
    yield f'Wrote {path}. Put calibration = "{path.name}" in that sensor\'s table on the device.'
