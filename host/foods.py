"""Where the host's commands find the user's own foods and organisms."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from edge.files import read_toml
from shared_models.errors import InputError
from shared_models.fields import Section, Settings
from shared_models.foods import Food, read_foods
from shared_models.growth import Organism
from shared_models.growth.own import read_organisms

_Entry = TypeVar("_Entry")
_FILE_FIELDS = (
    Section("foods", "a [foods.NAME] table for each food", {}),
    Section("organisms", "an [organisms.NAME] table for each organism", {}),
)


def add_foods_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--foods",
        type=Path,
        metavar="FILE",
        help="a TOML file of your own foods and organisms (default ~/.config/corecast/foods.toml)",
    )


def own_foods(args: argparse.Namespace) -> dict[str, Food]:
    """The foods in `--foods FILE`, else those in the user's configuration folder, if any."""
    return _own(args, "foods", read_foods)


def own_organisms(args: argparse.Namespace) -> dict[str, Organism]:
    """The organisms in that same file."""
    return _own(args, "organisms", read_organisms)


def _own(
    args: argparse.Namespace, table: str, read: Callable[[Any], dict[str, _Entry]]
) -> dict[str, _Entry]:
    path = args.foods or _usual_path()
    if args.foods is None and not os.path.lexists(path):
        return {}
    document = read_toml(path)
    try:
        return read(Settings(document, _FILE_FIELDS)[table])
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _usual_path() -> Path:
    folder = os.environ.get("XDG_CONFIG_HOME", "")
    if not os.path.isabs(folder):  # The XDG specification says to ignore a relative one.
        folder = os.path.expanduser("~/.config")
    return Path(folder, "corecast", "foods.toml")
