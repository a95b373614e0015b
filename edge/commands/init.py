"""`corecast-edge init`: write an instrument's commented configuration."""

import argparse
import os
import shlex
from pathlib import Path

from edge.console import ANSWERED
from edge.files import read_text, write_text
from edge.instruments import kind_of
from shared_models.errors import InputError
from shared_models.instruments import METHODS

EXAMPLE = "corecast-edge init station --out line-2.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instrument", choices=METHODS)
    parser.add_argument("--out", type=Path, metavar="FILE", help="default INSTRUMENT.toml")


def run(args: argparse.Namespace) -> int:
    path = args.out or Path(f"{args.instrument}.toml")
    if os.path.lexists(path):
        raise InputError(f"{path} exists already; choose another name with --out, or delete it")
    write_text(path, read_text(kind_of(args.instrument).template))
    print(f"Wrote {path}. Try it on the simulated bench:")
    print(f"  corecast-edge run {shlex.quote(str(path))}")
    return ANSWERED
