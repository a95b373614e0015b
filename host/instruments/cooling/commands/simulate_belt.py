"""`corecast simulate belt`: a run of 3-D pieces under a camera, to practise on."""

import argparse
import copy
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from edge.console import ANSWERED, add_flags, add_output_flags, answer, flag_settings, flag_values
from edge.files import write_text
from hardware.simulated.pieces.cooking import USUAL_DELAY_S
from hardware.simulated.pieces.piece import TruePiece
from hardware.simulated.pieces.run import (
    CAMERA,
    MAX_PIECES,
    OVEN_DISTANCE_M,
    PIXEL_M,
    SPEED_M_PER_S,
    Run,
    turned_down,
)
from hardware.simulated.pieces.settings import LINE_FIELDS, PRODUCT_FIELDS
from host.progress import progress
from shared_models.errors import InputError
from shared_models.fields import Field, Integer, Quantity
from shared_models.units import FRACTION, LENGTH, SPEED, TIME, ZERO_C_K

EXAMPLE = "corecast simulate belt --piece fillet --count 60 --teaching --out teaching"

_FILES = _FRAMES, _PROBED, _TRUTH = "frames.npy", "probed.csv", "truth.csv"
_RUN_FIELDS = (
    Integer("count", "of pieces", (1, MAX_PIECES), 60),
    Quantity("probe_delay", "from the oven until the probe is read", TIME, (0, 600), USUAL_DELAY_S),
    Quantity("probed", "share of the sound pieces that are probed", FRACTION, (0.0, 1.0), 0.75),
)
_VIEW_FIELDS = (
    Quantity("pixel", "width of one pixel", LENGTH, (0.0002, 0.1), PIXEL_M),
    Quantity("belt_speed", "speed of the belt", SPEED, (0.001, 1.0), SPEED_M_PER_S),
    Quantity("oven_distance", "from the oven to the picture", LENGTH, (0, 20), OVEN_DISTANCE_M),
)


def _for_a_run(field: Field) -> Field:
    """A run's camera has other defaults than a station's."""
    field = copy.copy(field)
    field.default = CAMERA.get(field.name, field.default)
    return field


_LINE_FIELDS = tuple(map(_for_a_run, LINE_FIELDS))


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FOLDER", help=f"gets {', '.join(_FILES)}"
    )
    parser.add_argument(
        "--teaching",
        action="store_true",
        help="turn the oven down for the last pieces, so that some are undercooked",
    )
    add_flags(parser, "the run", _RUN_FIELDS)
    add_flags(parser, "the product", PRODUCT_FIELDS)
    add_flags(parser, "the line and its camera", (*_LINE_FIELDS, *_VIEW_FIELDS))
    add_output_flags(parser, judges=False)


def run(args: argparse.Namespace) -> int:
    fields = (*_RUN_FIELDS, *_VIEW_FIELDS, *PRODUCT_FIELDS)
    given = flag_settings(args, fields)
    count, delay_s, folder = given["count"], given["probe_delay"], args.out
    if taken := [name for name in _FILES if os.path.lexists(folder / name)]:
        raise InputError(f"{folder / taken[0]} exists; remove it, or choose another --out")
    table = flag_values(args, (*PRODUCT_FIELDS, *_LINE_FIELDS))
    view = given["pixel"], given["oven_distance"], given["belt_speed"]
    changes = turned_down(count, given["oven"]) if args.teaching else {}
    made = Run(table, count, changes, *view, prefix="--")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        _write_frames(folder / _FRAMES, made)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    probed = [(round(s, 2), round(m, 4), c) for s, m, c in made.probed(delay_s, given["probed"])]
    _write_table(folder / _PROBED, ("left_oven_s", "across_m", "probe_c"), probed)
    truths = [_truth(piece, delay_s) for piece in made.pieces]
    _write_table(folder / _TRUTH, list(truths[0]), [list(each.values()) for each in truths])

    flags = (
        f"--fps {made.optics.fps:g} --pixel {1e3 * view[0]:g}mm "
        f"--belt-speed {1e3 * given['belt_speed']:g}mm/s "
        f"--oven-distance {1e3 * given['oven_distance']:g}mm"
    )
    reached_c = [piece.reached_c(delay_s) for piece in made.pieces]
    document = {
        "pieces": count,
        "probed": len(probed),
        "frames": len(made.times_s),
        "probe_delay_s": delay_s,
        "view_flags": flags,
    }
    lines = [
        f"Simulated pieces: {count}, in {len(made.times_s)} frames. Their cold spots reached "
        f"{min(reached_c):.1f} to {max(reached_c):.1f} °C, {delay_s:g} s after the oven.",
        f"Probed: {len(probed)}. Wrote {_FRAMES}, {_PROBED} and {_TRUTH} in {folder}.",
        f"Give these flags with the frames: {flags}",
    ]
    answer(args, document, lines)
    return ANSWERED


def _truth(piece: TruePiece, delay_s: float) -> dict[str, float | str]:
    return {
        "left_oven_s": round(piece.left_oven_s, 2),
        "across_m": round(piece.across_m, 4),
        "reached_c": round(piece.reached_c(delay_s), 2),
        "core_c": round(piece.reached_c(0.0), 2),
        "thickness_m": round(piece.thickness_m, 4),
        "oven_c": piece.oven_c,
        "mishap": piece.mishap,
    }


def _write_frames(path: Path, made: Run) -> None:
    """Write the frames one by one, in centikelvin. A run that is cut short leaves no file."""
    shape = (len(made.times_s), made.optics.rows, made.optics.columns)
    try:
        with path.open("wb") as file:
            header = {"descr": "<u2", "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(file, header)
            for frame_c in progress(made, "Cooking and filming", shape[0]):
                file.write(np.rint(100 * (frame_c + ZERO_C_K)).astype("<u2").tobytes())
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def _write_table(path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    write_text(path, "".join(",".join(map(str, row)) + "\n" for row in (headings, *rows)))
