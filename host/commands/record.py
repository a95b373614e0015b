"""`corecast record`: ask a device for raw records, and save them for `corecast calibrate`."""

import argparse
import os
from pathlib import Path

from edge.console import ANSWERED, answer, flag_settings
from edge.files import write_text
from host.fleet import console
from host.fleet.commands import CONDITIONS, record
from host.fleet.connection import connect
from host.fleet.keys import keys_from
from shared_models.commands import MAX_RECORDINGS
from shared_models.errors import InputError
from shared_models.fields import Integer, Quantity
from shared_models.units import TIME

EXAMPLE = "corecast record --device line-2 --count 3 --out run.csv"

_FLAGS = (
    console.DEVICE,
    Integer("count", "how many recordings to make", (1, MAX_RECORDINGS), 1),
    Quantity("duration", "of each, where the instrument has a choice", TIME, (1.0, 604800.0)),
    Quantity("wait", "for them all (default: their length, and 15 min each)", TIME, (0.1, 3e7)),
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="FILE",
        help="a new CSV file; several are numbered, as in run-1.csv",
    )
    console.add_fleet_flags(parser, _FLAGS)


def run(args: argparse.Namespace) -> int:
    given, keys = flag_settings(args, _FLAGS), keys_from(args)
    device, paths, saved = given["device"], _new_paths(args.out, given["count"]), []
    with connect(console.broker_from(args)) as connection:
        arriving = record(connection, keys, device, len(paths), given["duration"], given["wait"])
        for made, path in zip(arriving, paths, strict=True):
            write_text(path, made.csv)
            conditions = dict.fromkeys(CONDITIONS) | made.conditions
            saved.append({"file": str(path), "samples": made.samples, **conditions})
            if not args.json:
                told = [CONDITIONS[key].format(value) for key, value in made.conditions.items()]
                print(f"Wrote {path}: {', '.join([f'{made.samples} samples', *told])}.", flush=True)
    answer(args, {"device": device, "recordings": saved}, ["Next: 'corecast calibrate'."])
    return ANSWERED


def _new_paths(out: Path, count: int) -> list[Path]:
    """Checked first: a recording costs food and time, and cannot be made again."""
    if not out.name or not os.path.isdir(out.parent) or not os.access(out.parent, os.W_OK):
        raise InputError(f"--out: cannot write {out}; name a file in a folder that exists")
    numbered = [out.with_stem(f"{out.stem}-{number + 1}") for number in range(count)]
    paths = numbered if count > 1 else [out]
    for path in paths:
        if os.path.lexists(path):
            raise InputError(f"--out: {path} exists, and is not overwritten; choose another name")
    return paths
