"""`corecast calibrate belt`: teach a product from frames and ordinary probe readings."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from edge.console import add_flags, add_output_flags, flag_settings, flag_values, printable
from edge.cooling.view import VIEW_FIELDS, read_view
from edge.files import read_calibration
from host.calibration.sets import add_set_flags, how_to_use, save_set
from host.foods import add_foods_flag, own_foods
from host.instruments.cooling.flags import LIMIT
from host.instruments.cooling.frames import FPS, FrameFile
from host.instruments.cooling.plots.teaching import draw_teaching
from host.instruments.cooling.teaching.examples import Examples, read_recordings
from host.instruments.cooling.teaching.fitting import USUAL_PROBE_U95_K, teach
from host.instruments.cooling.teaching.frames import from_frames, read_probe_rows
from host.plots import Plot, add_plot_flag
from host.progress import progress
from host.reading import Reader, add_reading_flags
from shared_models.coefficients import CoefficientSet
from shared_models.commands import PROBE_DELAYS_S
from shared_models.cooling.calibration import METHOD
from shared_models.cooling.taught_settings import COOKING_C
from shared_models.errors import InputError
from shared_models.fields import REQUIRED, Quantity
from shared_models.foods.settings import PROPERTY_FIELDS, resolve_properties
from shared_models.taught import FOOD, KEY, is_taught
from shared_models.taught.model import Model
from shared_models.units import TEMPERATURE_DIFFERENCE, TIME

EXAMPLE = (
    "corecast calibrate belt frames.npy --probed probed.csv --probe-delay 50s --fps 2 \\\n"
    "    --pixel 7.5mm --belt-speed 20mm/s --oven-distance 100mm --food chicken-breast \\\n"
    "    --out fillet.json"
)
_DELAY = Quantity(
    "probe_delay", "from the oven until each piece was probed", TIME, PROBE_DELAYS_S, REQUIRED
)
_TIME_HEADINGS = ("left_oven_s", "left oven s", "left oven (s)", "left_oven (s)", "left oven")
_FRAME_FIELDS = (_DELAY, FPS, *VIEW_FIELDS)
_FIELDS = (
    *PROPERTY_FIELDS,
    LIMIT,
    Quantity(
        "probe_u95", "the probe's accuracy", TEMPERATURE_DIFFERENCE, (0, 5), USUAL_PROBE_U95_K
    ),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        type=Path,
        nargs="+",
        metavar="FRAMES.npy",
        help="frames as for 'corecast belt'; or the .csv files that a station recorded while it "
        "was taught, which need neither --probed nor the view",
    )
    parser.add_argument(
        "--probed",
        type=Path,
        metavar="FILE",
        help="a table with left_oven_s (of a piece's middle, after the first frame), across_m "
        "(from the picture's first row) and probe_c",
    )
    add_flags(
        parser, "with frames: the probing, and the camera's view", _FRAME_FIELDS, optional=True
    )
    add_reading_flags(parser, ["probe", "across"])
    add_fit_flags(parser)


def add_fit_flags(parser: argparse.ArgumentParser) -> None:
    add_set_flags(parser, "none")
    add_flags(parser, "the food and the probe", _FIELDS)
    add_foods_flag(parser)
    add_plot_flag(parser, "each estimate against its probe reading")
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    fit, reader = fit_from(args), Reader(args)
    saved = fit(_examples(args, reader))
    reader.answer(saved.as_dict(), describe(saved, args.out))
    return 0


def fit_from(args: argparse.Namespace) -> Callable[[Examples], CoefficientSet]:
    """Check the flags at once, and give what fits, saves and plots a set."""
    plot = Plot(args)
    given = flag_settings(args, _FIELDS)
    food = resolve_properties(given, COOKING_C, own_foods(args))
    old = read_calibration(args.calibration, _old_model) if args.calibration else None

    def fit(examples: Examples) -> CoefficientSet:
        fitted = teach(
            examples,
            food,
            given["probe_u95"],
            given["limit"],
            old,
            lambda lines: progress(lines, "Simulating pieces", len(lines)),
        )
        fitted.fit[FOOD] = given["food"]
        saved = save_set(args.out, fitted)
        plot.draw(draw_teaching, args.out.name, saved, given["limit"])
        return saved

    return fit


def _old_model(text: str) -> Model | None:
    """A described product's set estimates another figure, so there is nothing to compare."""
    coefficients = CoefficientSet.parse(text, METHOD)
    return Model(coefficients) if is_taught(coefficients) else None


def _examples(args: argparse.Namespace, reader: Reader) -> Examples:
    flags = flag_values(args, _FRAME_FIELDS)
    if not args.probed and all(path.suffix.lower() != ".npy" for path in args.files):
        if flags:
            flag = "--" + next(iter(flags)).replace("_", "-")
            raise InputError(
                f"a station's recordings hold their own view and delay; leave out {flag}"
            )
        return read_recordings(args.files)
    if len(args.files) > 1:
        raise InputError("give one file of frames, or only a station's recordings")
    if not args.probed:
        raise InputError(
            "--probed is missing: the table of probe readings that goes with the frames"
        )
    given = flag_settings(args, (_DELAY, FPS))
    view = read_view(flag_values(args, VIEW_FIELDS), "--")
    probed_rows = read_probe_rows(reader.read_events(args.probed, _TIME_HEADINGS))
    return from_frames(
        FrameFile(args.files[0]), given["fps"], view, given["probe_delay"], probed_rows
    )


def describe(saved: CoefficientSet, path: Path) -> Iterator[str]:
    fit, values = saved.fit, saved.values[KEY]
    probes_c = [row["probe_c"] for row in fit["readings"] if not row["set_aside"]]
    yield (
        f"Taught from {len(probes_c)} readings of {min(probes_c):.1f} to {max(probes_c):.1f} °C, "
        f"{values['probe_delay_s']:g} s after the oven, and {fit['pieces']} pieces."
    )
    for row in fit["readings"]:
        if row["set_aside"]:
            yield f"Set aside {printable(row['name'])}: {printable(row['set_aside'])}"
    yield (
        "Each left out of the fit in turn, the readings are estimated to "
        f"{fit['mean_error_k']:.1f} K on average."
    )
    yield f"A usual piece's interval is ± {fit['u95_k']:.1f} K."
    if fit["old_mean_error_k"] is not None:
        yield f"The old set estimates them to {fit['old_mean_error_k']:.1f} K on average."
    yield from fit["advice"]
    yield f"Wrote {path}. {how_to_use(path)}"
