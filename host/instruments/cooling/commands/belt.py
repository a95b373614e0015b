"""`corecast belt`: replay recorded frames through the station's own code."""

import argparse
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from edge.console import (
    add_flags,
    add_output_flags,
    answer,
    exit_status,
    flag_settings,
    flag_values,
)
from edge.cooling.belt import VIEW_FIELDS, Belt, Item, read_view
from edge.cooling.item import judged_figure
from edge.cooling.judging.taught import check_view
from edge.cooling.measuring.sizes import notices
from hardware.interfaces import Frame
from host.calibration.sets import calibration_from
from host.foods import own_foods
from host.instruments.cooling.flags import add_line_flags, line_from
from host.instruments.cooling.frames import FPS, FrameFile
from host.instruments.cooling.plots.belt import draw_items
from host.plots import Plot, add_plot_flag
from host.progress import progress
from shared_models.coefficients import CoefficientSet
from shared_models.cooling import Estimator
from shared_models.cooling.calibration import METHOD
from shared_models.cooling.settings import BELT_FIELDS, WIDTH
from shared_models.cooling.taught_settings import OWN_KEYS, describes_the_line, read_taught_product
from shared_models.errors import InputError
from shared_models.taught import is_taught
from shared_models.taught.novelty import Changes
from shared_models.taught.result import Product
from shared_models.verdict import FAIL, PASS, UNCERTAIN

EXAMPLE = (
    "corecast belt frames.npy --fps 2 --pixel 7.5mm --belt-speed 20mm/s --oven-distance 100mm \\\n"
    "    --calibration fillet.json --limit poultry\n"
    "corecast belt frames.npy --fps 4 --pixel 10mm --belt-speed 8mm/s --oven-distance 50mm \\\n"
    "    --food chorizo --shape cylinder --size 36.8mm --ambient 18 --h 16.2 --oven 107 --limit 71"
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "frames",
        type=Path,
        metavar="FRAMES.npy",
        help="(time, row, column): uint16 in centikelvin, or floats in °C",
    )
    add_flags(parser, "the camera's view", (FPS, *VIEW_FIELDS))
    add_line_flags(parser, or_taught=True)
    add_flags(parser, "the outline of a described product", [WIDTH])
    add_plot_flag(parser, "the items and their cores")
    add_output_flags(parser, judges=True)


def run(args: argparse.Namespace) -> int:
    plot = Plot(args)
    fps = flag_settings(args, [FPS])["fps"]
    view = read_view(flag_values(args, VIEW_FIELDS), "--")
    estimator = _estimator(args)
    recording = FrameFile(args.frames)
    if isinstance(estimator, Product):
        check_view(view, estimator.model, recording.rows)
    belt = Belt(view, estimator, recording.rows, recording.columns)
    items: list[Item] = []
    troubles: dict[str, float] = {}
    changes = Changes()
    has_gap = False
    for index, pixels_c in enumerate(progress(recording, "Following items", recording.count)):
        items += belt.see(Frame(index / fps, pixels_c.tolist()))
        troubles.setdefault(belt.health(), index / fps)
        has_gap = has_gap or bool(belt.blindness or belt.unseen_m)
        if belt.unseen_m:
            troubles.setdefault("a stretch of belt had gone by unseen", index / fps)
        if change := changes.news(belt.change, len(items)):
            troubles[f"the line has changed since it was taught: {change}"] = index / fps
    items = sorted([*items, *belt.finish()], key=lambda item: item.left_oven_s)
    troubles.pop("ok", None)
    notes = [] if isinstance(estimator, Product) else list(notices(estimator.line).values())
    document = {
        "notes": notes,
        "items": [item.as_dict() for item in items],
        "troubles": [{"time_s": time_s, "trouble": text} for text, time_s in troubles.items()],
    }
    name = args.frames.name
    plot.draw(draw_items, name, recording, view.pixel_m, estimator, items, troubles)
    answer(args, document, [*_lines(items, troubles, isinstance(estimator, Product)), *notes])
    unseen = [UNCERTAIN] if has_gap else []  # Whatever went by then did not pass.
    return exit_status(args, [item.result.verdict for item in items] + unseen)


def _estimator(args: argparse.Namespace) -> Estimator | Product:
    coefficients = calibration_from(args, lambda text: CoefficientSet.parse(text, METHOD))
    flags = flag_values(args, BELT_FIELDS)
    if not (coefficients or describes_the_line(flags)):
        raise InputError(
            "the product is neither taught nor described; give --calibration with a set from "
            "'corecast calibrate belt', or --shape, --size and --ambient"
        )
    if not (coefficients and is_taught(coefficients)):
        return Estimator(line_from(args, BELT_FIELDS))
    if unused := [f"--{name.replace('_', '-')}" for name in flags if name not in OWN_KEYS]:
        raise InputError(f"{args.calibration} is a taught set; leave out {', '.join(unused)}")
    return read_taught_product(flags, own_foods(args), coefficients, "--")


def _lines(items: Sequence[Item], troubles: Mapping[str, float], taught: bool) -> Iterator[str]:
    if items:
        yield f"Left oven   Across   {'Reached' if taught else 'Core':<16}  Verdict"
    for item in items:
        result = item.result
        at_c, u95_k = judged_figure(result)
        figure = "unknown" if at_c is None or u95_k is None else f"{at_c:.1f} ± {u95_k:.1f} °C"
        place = f"{item.left_oven_s:7.1f} s  {1e3 * item.across_m:4.0f} mm"
        why = f": {' '.join(result.reasons)}" if result.verdict == UNCERTAIN else ""
        yield f"{place}   {figure:<16}  {result.verdict}{why}"
    counts = Counter(item.result.verdict for item in items)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in (PASS, FAIL, UNCERTAIN))
    yield f"Items: {tally}." if items else "No items: nothing warmer than the belt rode through."
    for text, time_s in troubles.items():
        yield f"At {time_s:.1f} s: {text}."
